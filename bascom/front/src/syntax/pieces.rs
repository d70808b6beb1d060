//! Text cut into its words without being parsed, for the tools that must treat a faulty line like any other.

use abi::Type;

use super::Keyword;
use super::lexer::{Lexer, Token, is_blank};
use super::lines::line_number;
use crate::dialect::Options;
use crate::source::{END, Span};

/// Only blanks lie between two pieces.
#[derive(Clone, Debug, PartialEq)]
pub enum Piece {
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
pub fn pieces(text: &[u8], options: &Options) -> Vec<(Piece, Span)> {
    let (mut lexer, mut pieces) = (Lexer::new(text, options), Vec::new());
    while lexer.position < text.len() {
        let start = lexer.position + text[lexer.position..].iter().take_while(|&&byte| is_blank(byte)).count();
        lexer.position = start + text[start..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        if text[start] != END {
            let span = Span::new(start, lexer.position);
            pieces.push((Piece::Head(line_number(&text[span.range()]).filter(|_| lexer.position > start)), span));
            statements(text, options, &mut lexer, &mut pieces);
            pieces.push((Piece::End, Span::at(lexer.position as u32)));
        }
        lexer.position += 1;
    }
    pieces
}

fn statements(text: &[u8], options: &Options, lexer: &mut Lexer, pieces: &mut Vec<(Piece, Span)>) {
    let mut wants_line = false;
    loop {
        let (token, span) = lexer.next();
        let is_digits = text[span.range()].iter().all(|&byte| byte.is_ascii_digit() || is_blank(byte));
        let piece = match token {
            Token::EndOfLine if text[span.start as usize] == END => return,
            Token::EndOfLine => {
                let remark = span.start as usize + 1;
                pieces.push((Piece::Apostrophe, Span::new(remark - 1, remark)));
                return pieces.push((Piece::Literal, Span::new(remark, lexer.position)));
            }
            Token::Keyword(keyword) => Piece::Keyword(keyword),
            Token::Symbol(b'?') => Piece::Keyword(Keyword::Print),
            Token::Name(name, sign) => Piece::Name(lexer.names[name].clone(), sign),
            Token::Function(name, sign) => Piece::Function(lexer.names[name].clone(), sign),
            Token::Number if wants_line && is_digits => {
                line_number(&text[span.range()]).map_or(Piece::Literal, Piece::LineNumber)
            }
            Token::Number => Piece::Number,
            Token::Bits(bits) => Piece::Bits(bits),
            Token::Text => Piece::Literal,
            Token::Relation(_) | Token::Symbol(_) => Piece::Symbols,
        };
        wants_line = match token {
            Token::Keyword(keyword) => takes_lines(keyword, options),
            Token::Number | Token::Relation(_) | Token::Symbol(b',' | b'-') => wants_line,
            _ => false,
        };
        pieces.push((piece, span));
        match token {
            Token::Keyword(Keyword::Rem) => lexer.skip_line(),
            Token::Keyword(Keyword::Data) => _ = lexer.data(),
            _ => continue,
        }
        pieces.push((Piece::Literal, Span::new(span.end as usize, lexer.position)));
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
