//! A BASIC string as a value, for the runtime's own use.

use core::ops::Deref;

use abi::Text;

/// Whatever does not fit is dropped.
#[derive(Clone, Copy)]
pub struct Line {
    length: u8,
    bytes: [u8; Text::MAX_LENGTH],
}

impl Default for Line {
    fn default() -> Line {
        Line { length: 0, bytes: [0; Text::MAX_LENGTH] }
    }
}

impl Line {
    pub fn new(bytes: &[u8]) -> Line {
        let mut line = Line::default();
        line.extend(bytes);
        line
    }

    #[inline(never)]
    pub fn joined(parts: &[&[u8]]) -> Line {
        let mut line = Line::default();
        parts.iter().for_each(|part| line.extend(part));
        line
    }

    pub fn repeated(byte: u8, count: u8) -> Line {
        Line { length: count, bytes: [byte; Text::MAX_LENGTH] }
    }

    /// The digits of `value`, in a radix of at most 16.
    pub fn digits(mut value: u64, radix: u64) -> Line {
        let mut line = Line::default();
        while value > 0 || line.is_empty() {
            line.push(b"0123456789ABCDEF"[(value % radix % 16) as usize]);
            value /= radix;
        }
        line.bytes[..usize::from(line.length)].reverse();
        line
    }

    pub fn decimal(value: impl Into<u64>) -> Line {
        Line::digits(value.into(), 10)
    }

    pub fn signed(value: i64) -> Line {
        Line::joined(&[if value < 0 { b"-" } else { b"" }, &Line::decimal(value.unsigned_abs())])
    }

    pub fn room(&self) -> usize {
        Text::MAX_LENGTH - self.len()
    }

    pub fn push(&mut self, byte: u8) {
        if let Some(slot) = self.bytes.get_mut(usize::from(self.length)) {
            *slot = byte;
            self.length += 1;
        }
    }

    pub fn pop(&mut self) -> Option<u8> {
        let last = *self.last()?;
        self.length -= 1;
        Some(last)
    }

    pub fn extend(&mut self, bytes: &[u8]) {
        let count = bytes.len().min(self.room());
        self.bytes[usize::from(self.length)..][..count].copy_from_slice(&bytes[..count]);
        self.length += count as u8;
    }
}

impl FromIterator<u8> for Line {
    fn from_iter<T: IntoIterator<Item = u8>>(bytes: T) -> Line {
        let mut line = Line::default();
        bytes.into_iter().for_each(|byte| line.push(byte));
        line
    }
}

impl Deref for Line {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes[..usize::from(self.length)]
    }
}

/// `text` without the blanks and tabs at its start.
pub fn trim_start(text: &[u8]) -> &[u8] {
    &text[text.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count()..]
}

/// `text` without the blanks at its end.
pub fn trim_end(text: &[u8]) -> &[u8] {
    &text[..text.iter().rposition(|&byte| byte != b' ').map_or(0, |last| last + 1)]
}

/// What comes before the first `separator`, and what comes after it if there is one.
pub fn split_at_first(text: &[u8], separator: u8) -> (&[u8], Option<&[u8]>) {
    match text.iter().position(|&byte| byte == separator) {
        Some(at) => (&text[..at], Some(&text[at + 1..])),
        None => (text, None),
    }
}
