//! Reading names, numbers and strings from one line.

use std::fmt;
use std::ops::Range;

/// What an empty argument leaves in an expansion. It counts only in strings, IRPC and IFIDN.
pub const NULL_ARGUMENT: u8 = 0;

/// A range of columns in the line that is being assembled.
pub type Columns = Range<usize>;

/// The significant characters of a name, in upper case.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Word([u8; Self::SIGNIFICANT]);

impl Word {
    const SIGNIFICANT: usize = 16;

    pub fn new(text: impl AsRef<[u8]>) -> Self {
        let mut word = Self::default();
        for (place, byte) in word.0.iter_mut().zip(text.as_ref().iter().filter(|&&byte| !is_glue(byte))) {
            *place = byte.to_ascii_uppercase();
        }
        word
    }

    pub fn as_bytes(&self) -> &[u8] {
        &self.0[..self.0.iter().position(|&byte| byte == 0).unwrap_or(Self::SIGNIFICANT)]
    }

    /// MACRO-80's alphabet, in which an initial underscore comes before `@` and the letters.
    pub fn sort_key(self) -> impl Ord {
        (!b"$.?_".contains(&self.0[0]), self.0)
    }
}

impl fmt::Display for Word {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&String::from_utf8_lossy(self.as_bytes()))
    }
}

pub fn starts_name(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || matches!(byte, b'$' | b'.' | b'?' | b'@' | b'_')
}

pub fn continues_name(byte: u8) -> bool {
    starts_name(byte) || byte.is_ascii_digit()
}

/// What an expansion leaves between the parts of a name, and is no part of it.
pub fn is_glue(byte: u8) -> bool {
    matches!(byte, b'&' | NULL_ARGUMENT)
}

pub fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

pub fn is_quote(byte: u8) -> bool {
    matches!(byte, b'\'' | b'"')
}

/// A place in a line. To look ahead, copy it.
#[derive(Clone, Copy)]
pub struct Scanner<'line> {
    text: &'line [u8],
    pub column: usize,
}

pub struct Quoted {
    pub characters: Vec<u8>,
    pub closed: bool,
}

impl<'line> Scanner<'line> {
    pub fn new(text: &'line [u8], column: usize) -> Self {
        Self { text, column }
    }

    pub fn rest(&self) -> &'line [u8] {
        &self.text[self.column..]
    }

    pub fn peek(&self) -> Option<u8> {
        self.text.get(self.column).copied()
    }

    pub fn take(&mut self) -> Option<u8> {
        self.peek().inspect(|_| self.column += 1)
    }

    pub fn take_while(&mut self, wanted: impl Fn(u8) -> bool) -> &'line [u8] {
        let start = self.column;
        while self.peek().is_some_and(&wanted) {
            self.column += 1;
        }
        &self.text[start..self.column]
    }

    pub fn take_rest(&mut self) -> &'line [u8] {
        self.take_while(|_| true)
    }

    /// Takes `byte` if it comes next, with no blank before it.
    pub fn take_adjacent(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.column += usize::from(found);
        found
    }

    /// Returns the column of what follows the blanks.
    pub fn skip_blanks(&mut self) -> usize {
        self.take_while(|byte| is_blank(byte) || byte == NULL_ARGUMENT);
        if self.rest().starts_with(&[b'&', NULL_ARGUMENT]) {
            self.take_while(|byte| is_blank(byte) || is_glue(byte));
        }
        self.column
    }

    pub fn accept(&mut self, byte: u8) -> bool {
        self.skip_blanks();
        self.take_adjacent(byte)
    }

    /// Whether only blanks and a comment remain.
    pub fn at_end(&mut self) -> bool {
        self.skip_blanks();
        matches!(self.peek(), None | Some(b';'))
    }

    pub fn at_end_of_operand(&mut self) -> bool {
        self.at_end() || self.peek() == Some(b',')
    }

    /// The columns read since `start`, without the blanks at their end.
    pub fn since(&self, start: usize) -> Columns {
        start..start + self.text[start..self.column].trim_ascii_end().len()
    }

    /// The columns from here to the comment.
    pub fn remainder(mut self) -> Columns {
        let start = self.skip_blanks();
        self.take_while(|byte| byte != b';');
        self.since(start)
    }

    pub fn name(&mut self) -> Option<Word> {
        self.skip_blanks();
        let first = self.rest().iter().find(|&&byte| !is_glue(byte))?;
        starts_name(*first).then(|| Word::new(self.take_while(|byte| continues_name(byte) || is_glue(byte))))
    }

    /// A string in either kind of quotes, in which a doubled quote stands for one.
    pub fn quoted(&mut self) -> Option<Quoted> {
        self.skip_blanks();
        let quote = self.peek().filter(|&byte| is_quote(byte))?;
        self.column += 1;
        let mut characters = Vec::new();
        while let Some(byte) = self.take() {
            if byte == quote && !self.take_adjacent(quote) {
                return Some(Quoted { characters, closed: true });
            }
            characters.push(byte);
        }
        Some(Quoted { characters, closed: false })
    }

    /// The low 16 bits of a number, and its value as far as 32 bits hold it. The error is the radix that one of its digits
    /// exceeds.
    pub fn number(&mut self, default_radix: u8) -> Option<Result<(u16, u32), u8>> {
        let (digits, radix) = match self.rest() {
            [b'X' | b'x', b'\'', ..] => {
                self.column += 2;
                let digits = self.take_while(|byte| byte.is_ascii_hexdigit());
                if !self.take_adjacent(b'\'') {
                    return Some(Err(16));
                }
                (digits, 16)
            }
            [b'0'..=b'9', ..] => self.digits_and_radix(default_radix),
            _ => return None,
        };
        Some(digits.iter().try_fold((0u16, 0u32), |(bits, size), &digit| {
            let digit = char::from(digit).to_digit(radix.into()).ok_or(radix)?;
            let bits = bits.wrapping_mul(radix.into()).wrapping_add(digit as u16);
            Ok((bits, size.saturating_mul(radix.into()).saturating_add(digit)))
        }))
    }

    fn digits_and_radix(&mut self, default_radix: u8) -> (&'line [u8], u8) {
        let digits = self.take_while(|byte| byte.is_ascii_hexdigit());
        let suffix = match self.peek().map(|byte| byte.to_ascii_uppercase()) {
            Some(b'H') => Some(16),
            Some(b'O' | b'Q') => Some(8),
            _ => None,
        };
        self.column += usize::from(suffix.is_some());
        // B and D are suffixes only where they cannot be digits.
        match (suffix, digits) {
            (Some(radix), _) => (digits, radix),
            (None, [binary @ .., b'B' | b'b']) if default_radix <= 0xB => (binary, 2),
            (None, [decimal @ .., b'D' | b'd']) if default_radix <= 0xD => (decimal, 10),
            (None, _) => (digits, default_radix),
        }
    }
}
