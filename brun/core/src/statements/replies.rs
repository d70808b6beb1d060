//! The items of a reply or of a file, on their way to variables.

use alloc::vec::Vec;

use abi::Type;
use baslib::Number;

use crate::errors::{Grow, Result, code, fail};
use crate::numbers::{self, Numbers, Parsed};
use crate::text::{split_at_first, trim_end, trim_start};

#[derive(Clone, Copy)]
pub enum Value {
    /// As [`numbers::bits`] gives them.
    Number(u64),
    /// Where it lies among the reply's texts.
    Text { start: usize, end: usize },
    /// Too large for its integer, which an interpreter finds only on assigning it.
    Overflow,
}

impl From<Number> for Value {
    fn from(number: Number) -> Value {
        Value::Number(numbers::bits(number))
    }
}

impl Value {
    pub fn bits(&self) -> u64 {
        if let Value::Number(bits) = *self { bits } else { 0 }
    }
}

/// An item as it was written.
#[derive(Debug, PartialEq)]
pub struct Written<'a> {
    text: &'a [u8],
    is_quoted: bool,
}

/// An item of the right form for its variable, though it may be too large.
pub enum Converted<'a> {
    Number(Parsed),
    Text(&'a [u8]),
}

impl<'a> Written<'a> {
    /// The first item and what follows its comma, if it has one. Fails if text follows a closing quote.
    pub fn first(line: &'a [u8]) -> Option<(Written<'a>, Option<&'a [u8]>)> {
        let line = trim_start(line);
        let Some(quoted) = line.strip_prefix(b"\"") else {
            let (text, rest) = split_at_first(line, b',');
            return Some((Written { text: trim_end(text), is_quoted: false }, rest));
        };
        let (text, after) = split_at_first(quoted, b'"');
        let (stray, rest) = split_at_first(after.unwrap_or_default(), b',');
        trim_start(stray).is_empty().then_some((Written { text, is_quoted: true }, rest))
    }

    pub fn convert(&self, kind: Type, numbers: &mut Numbers) -> Option<Converted<'a>> {
        match kind {
            Type::Text => Some(Converted::Text(self.text)),
            _ if self.is_quoted => None,
            _ => Some(numbers.parse(self.text, kind)).filter(|parsed| parsed.is_whole_text).map(Converted::Number),
        }
    }
}

/// The items that the last INPUT or INPUT# read.
#[derive(Default)]
pub struct Reply {
    pub(super) values: Vec<Value>,
    texts: Vec<u8>,
    taken: usize,
}

impl Reply {
    pub(super) fn clear(&mut self) {
        self.values.clear();
        self.texts.clear();
        self.taken = 0;
    }

    #[inline]
    pub(super) fn push(&mut self, value: Value) -> Result {
        self.values.try_push(value)
    }

    pub(super) fn push_text(&mut self, text: &[u8]) -> Result {
        let start = self.texts.len();
        self.texts.try_extend(text)?;
        self.push(Value::Text { start, end: self.texts.len() })
    }

    pub(super) fn take_text(&mut self) -> Result<&[u8]> {
        Ok(if let Value::Text { start, end } = *self.take()? { &self.texts[start..end] } else { &[] })
    }

    #[inline]
    pub(super) fn take(&mut self) -> Result<&Value> {
        self.taken += 1;
        match self.values.get(self.taken - 1) {
            Some(Value::Overflow) => fail(code::OVERFLOW),
            Some(value) => Ok(value),
            None => fail(code::INTERNAL),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_keep_commas_and_blanks() {
        let item = |text, is_quoted| Written { text, is_quoted };
        assert_eq!(Written::first(b" a b , c"), Some((item(b"a b", false), Some(&b" c"[..]))));
        assert_eq!(Written::first(b" \" a, \" ,"), Some((item(b" a, ", true), Some(&b""[..]))));
        assert_eq!(Written::first(b"\"open, "), Some((item(b"open, ", true), None)));
        assert_eq!(Written::first(b"\"a\"b"), None);
    }
}
