//! A BASIC string as a value, for the runtime's own use.

use core::fmt;
use core::ops::Deref;

use abi::Text;
use baslib::Buffer;

/// At most 255 bytes, held in place. Whatever does not fit is dropped.
///
/// A move takes all 256 bytes, so a routine that is called often lends a slice instead.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct ShortString {
    bytes: [u8; Text::MAX_LENGTH],
    length: u8,
}

impl Default for ShortString {
    fn default() -> ShortString {
        ShortString { length: 0, bytes: [0; Text::MAX_LENGTH] }
    }
}

impl ShortString {
    #[inline(always)]
    pub fn new(bytes: &[u8]) -> ShortString {
        let mut string = ShortString::default();
        string.extend(bytes);
        string
    }

    #[inline(never)]
    pub fn joined(parts: &[&[u8]]) -> ShortString {
        let mut string = ShortString::default();
        parts.iter().for_each(|part| string.extend(part));
        string
    }

    pub fn repeated(byte: u8, count: u8) -> ShortString {
        ShortString { length: count, bytes: [byte; Text::MAX_LENGTH] }
    }

    /// The digits of `value`, in a radix of at most 16.
    #[inline(never)]
    pub fn digits(value: u64, radix: u64) -> ShortString {
        ShortString::new(Buffer::new().digits(value, radix))
    }

    pub fn decimal(value: impl Into<u64>) -> ShortString {
        ShortString::digits(value.into(), 10)
    }

    pub fn signed(value: i64) -> ShortString {
        ShortString::joined(&[if value < 0 { b"-" } else { b"" }, &ShortString::decimal(value.unsigned_abs())])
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

    pub fn clear(&mut self) {
        self.length = 0;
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

impl FromIterator<u8> for ShortString {
    fn from_iter<T: IntoIterator<Item = u8>>(bytes: T) -> ShortString {
        let mut string = ShortString::default();
        bytes.into_iter().for_each(|byte| string.push(byte));
        string
    }
}

impl Deref for ShortString {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes[..usize::from(self.length)]
    }
}

impl PartialEq for ShortString {
    fn eq(&self, other: &ShortString) -> bool {
        **self == **other
    }
}

impl fmt::Debug for ShortString {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "\"{}\"", self.escape_ascii())
    }
}
