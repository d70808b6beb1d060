//! Just enough of BASIC's grammar to tell code from strings, remarks and DATA before the lexer runs.

use super::{END, JOIN, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Item {
    /// A name or a keyword.
    Word,
    /// A string, a remark, the items of DATA, or what an underscore drops.
    Literal,
    /// `%INCLUDE` and the rest of its physical line, which ends at `end`.
    Include { start: usize, end: usize },
    /// Any other byte, by its offset.
    Other(usize),
}

pub const INCLUDE: &[u8] = b"%INCLUDE";

pub struct Scanner<'a> {
    text: &'a [u8],
    at: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Scanner { text, at: 0 }
    }

    fn skip_while(&mut self, mut wanted: impl FnMut(u8) -> bool) {
        self.at += self.text[self.at..].iter().take_while(|&&byte| wanted(byte)).count();
    }

    fn skip_one_of(&mut self, bytes: &[u8]) {
        self.at += usize::from(self.text.get(self.at).is_some_and(|byte| bytes.contains(byte)));
    }

    fn word(&mut self, start: usize) -> Item {
        self.skip_while(|byte| byte.is_ascii_alphanumeric() || byte == b'.');
        let word = &self.text[start..self.at];
        if word.eq_ignore_ascii_case(b"REM") {
            self.skip_while(|byte| byte != END);
        } else if word.eq_ignore_ascii_case(b"DATA") {
            let mut quoted = false;
            self.skip_while(|byte| {
                quoted ^= byte == b'"';
                byte != END && (quoted || byte != b':')
            });
        } else {
            self.skip_one_of(b"%");
            return Item::Word;
        }
        Item::Literal
    }
}

/// Where the names stand in remarks of the form `REM $INCLUDE: 'NAME'`.
pub fn includes_in_remarks(text: &[u8]) -> Vec<Span> {
    fn behind<'a>(text: &'a [u8], word: &[u8]) -> Option<&'a [u8]> {
        let (start, rest) = text.trim_ascii_start().split_at_checked(word.len())?;
        start.eq_ignore_ascii_case(word).then_some(rest)
    }
    let (mut scanner, mut start, mut names) = (Scanner::new(text), 0, Vec::new());
    while let Some(item) = scanner.next() {
        let piece = &text[std::mem::replace(&mut start, scanner.at)..scanner.at];
        let remark = behind(piece, b"REM").or(behind(piece, b"'")).filter(|_| item == Item::Literal);
        if let Some(name) = remark.and_then(|rest| behind(behind(behind(rest, b"$INCLUDE")?, b":")?, b"'"))
            && let Some(length) = name.iter().position(|&byte| byte == b'\'')
        {
            names.push(Span::new(scanner.at - name.len(), scanner.at - name.len() + length));
        }
    }
    names
}

impl Iterator for Scanner<'_> {
    type Item = Item;

    fn next(&mut self) -> Option<Item> {
        let start = self.at;
        let first = *self.text.get(start)?;
        self.at += 1;
        let in_physical_line = |byte| byte != END && byte != JOIN;
        match first {
            b'"' => {
                self.skip_while(|byte| byte != END && byte != b'"');
                self.skip_one_of(b"\"");
            }
            b'\'' => self.skip_while(|byte| byte != END),
            b'_' => self.skip_while(in_physical_line),
            b'%' if self.text[start..].get(..INCLUDE.len()).is_some_and(|word| word.eq_ignore_ascii_case(INCLUDE)) => {
                self.skip_while(in_physical_line);
                return Some(Item::Include { start, end: self.at });
            }
            _ if first.is_ascii_alphabetic() => return Some(self.word(start)),
            _ => return Some(Item::Other(start)),
        }
        Some(Item::Literal)
    }
}
