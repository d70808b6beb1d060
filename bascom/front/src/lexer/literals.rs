//! Tells code from strings, remarks and DATA in a file that is still being loaded, whatever its dialect may be.

use super::{INCLUDE, Lexer, Token, WordRules};
use crate::builtins::Keyword;
use crate::text::Span;

/// A stretch of text that is no code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LiteralKind {
    String,
    /// From its REM or its apostrophe on.
    Remark,
    Data,
    /// An underscore and the rest of its physical line.
    Continuation,
    /// `%INCLUDE` and the rest of its physical line.
    Include,
}

/// The text must end in [`END`](crate::text::END), unless it is empty.
pub fn literals(text: &[u8]) -> impl Iterator<Item = (LiteralKind, Span)> {
    let mut lexer = Lexer::with_keywords(text, WordRules::default(), [Keyword::Rem, Keyword::Data]);
    // Digits are passed over, since the number of a line would take the D of DATA for its exponent.
    let matters = |byte: &u8| byte.is_ascii_alphabetic() || b"\"'_%".contains(byte);
    std::iter::from_fn(move || {
        loop {
            lexer.position += text[lexer.position..].iter().position(matters)?;
            let start = lexer.position;
            let kind = match lexer.next_token().0 {
                Token::Text => LiteralKind::String,
                Token::EndOfLine | Token::Keyword(Keyword::Rem) => LiteralKind::Remark,
                Token::Keyword(Keyword::Data) => LiteralKind::Data,
                Token::Symbol(b'_') => LiteralKind::Continuation,
                Token::Symbol(b'%') if lexer.spells(start, INCLUDE) => LiteralKind::Include,
                _ => continue,
            };
            match kind {
                LiteralKind::String => {}
                LiteralKind::Remark => lexer.skip_line(),
                LiteralKind::Data => _ = lexer.data(),
                LiteralKind::Continuation | LiteralKind::Include => lexer.skip_physical_line(),
            }
            return Some((kind, Span::new(start, lexer.position)));
        }
    })
}
