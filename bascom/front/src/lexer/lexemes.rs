//! Text cut into its words without being parsed, for the tools that must treat a faulty line like any other.

use abi::Type;

use super::{Lexer, Token, is_blank, line_number};
use crate::builtins::Keyword;
use crate::dialect::Options;
use crate::text::{END, Span};

/// Only blanks lie between two lexemes.
#[derive(Clone, Debug, PartialEq)]
pub enum Lexeme {
    /// Begins each line that is not empty.
    Head(Option<u16>),
    Keyword(Keyword),
    /// In upper case, and without its sign.
    Name(String, Option<Type>),
    /// The same behind `FN`.
    Function(String, Option<Type>),
    LineNumber(u16),
    Number,
    /// Its value, if it has one.
    Bits(Option<u16>),
    /// An operator or a mark.
    Symbols,
    /// A string, the text of a remark, the items of DATA, or a number that no line can have.
    Literal,
    Apostrophe,
    End,
}

/// The text must end in [`END`], unless it is empty.
pub fn lexemes(text: &[u8], options: &Options) -> Vec<(Lexeme, Span)> {
    let (mut lexer, mut lexemes) = (Lexer::new(text, options), Vec::new());
    while lexer.position < text.len() {
        let start = lexer.position + text[lexer.position..].iter().take_while(|&&byte| is_blank(byte)).count();
        lexer.position = start + text[start..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        if text[start] != END {
            let span = Span::new(start, lexer.position);
            lexemes.push((Lexeme::Head(line_number(&text[span.range()]).filter(|_| lexer.position > start)), span));
            statements(text, options, &mut lexer, &mut lexemes);
            lexemes.push((Lexeme::End, Span::at(lexer.position as u32)));
        }
        lexer.position += 1;
    }
    lexemes
}

fn statements(text: &[u8], options: &Options, lexer: &mut Lexer, lexemes: &mut Vec<(Lexeme, Span)>) {
    let mut wants_line = false;
    loop {
        let (token, span) = lexer.next_token();
        let is_digits = text[span.range()].iter().all(|&byte| byte.is_ascii_digit() || is_blank(byte));
        let lexeme = match token {
            Token::EndOfLine if text[span.start as usize] == END => return,
            Token::EndOfLine => {
                let remark = span.start as usize + 1;
                lexemes.push((Lexeme::Apostrophe, Span::new(remark - 1, remark)));
                return lexemes.push((Lexeme::Literal, Span::new(remark, lexer.position)));
            }
            Token::Keyword(keyword) => Lexeme::Keyword(keyword),
            Token::Symbol(b'?') => Lexeme::Keyword(Keyword::Print),
            Token::Name(name, sign) => Lexeme::Name(lexer.names[name].clone(), sign),
            Token::Function(name, sign) => Lexeme::Function(lexer.names[name].clone(), sign),
            Token::Number if wants_line && is_digits => {
                line_number(&text[span.range()]).map_or(Lexeme::Literal, Lexeme::LineNumber)
            }
            Token::Number => Lexeme::Number,
            Token::Bits(bits) => Lexeme::Bits(bits),
            Token::Text => Lexeme::Literal,
            Token::Comparison(_) | Token::Symbol(_) => Lexeme::Symbols,
        };
        wants_line = match token {
            Token::Keyword(keyword) => takes_lines(keyword, options),
            Token::Number | Token::Comparison(_) | Token::Symbol(b',' | b'-') => wants_line,
            _ => false,
        };
        lexemes.push((lexeme, span));
        match token {
            Token::Keyword(Keyword::Rem) => lexer.skip_line(),
            Token::Keyword(Keyword::Data) => _ = lexer.data(),
            _ => continue,
        }
        lexemes.push((Lexeme::Literal, Span::new(span.end as usize, lexer.position)));
    }
}

fn takes_lines(keyword: Keyword, options: &Options) -> bool {
    use Keyword::{Auto, Delete, Edit, Else, Erl, Gosub, Goto, List, Llist, Renum, Restore, Resume, Return, Run, Then};
    match keyword {
        Goto | Gosub | Then | Else | Restore | Resume | Run | Erl | Auto | Delete | Edit | List | Llist | Renum => true,
        Return => options.rules().returns_to_line,
        _ => false,
    }
}
