//! Strings of bytes.

pub mod ascii;
mod short_string;

use platform::prelude::*;
use platform::simd::{self, CHUNK};
pub use short_string::ShortString;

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

/// How many bytes come before the first control character.
#[inline]
pub fn printable_prefix(bytes: &[u8]) -> usize {
    let (chunks, tail) = bytes.as_chunks::<CHUNK>();
    for (index, &chunk) in chunks.iter().enumerate() {
        if let found @ 1.. = simd::at_most(chunk, b' ' - 1) {
            return index * CHUNK + found.trailing_zeros() as usize;
        }
    }
    chunks.len() * CHUNK + tail.iter().take_while(|&&byte| byte >= b' ').count()
}

/// Writes a line, given in parts, to standard error.
///
/// The parts hold names and text from the program, so a code that a terminal would obey becomes a question mark.
#[cold]
#[inline(never)]
pub fn report(parts: &[&[u8]]) {
    // It takes no heap, since it must be able to say that there is none.
    const LONGEST: usize = 2000;
    let (mut shown, mut length, mut before) = ([b'\n'; LONGEST + 1], 0, 0);
    for (place, &byte) in shown[..LONGEST].iter_mut().zip(parts.iter().copied().flatten()) {
        // The second set of control codes counts alone, and as UTF-8 encodes it.
        let is_of_second_set = matches!((before, byte), (0..0x80 | 0xC2, 0x80..0xA0));
        *place = if byte.is_ascii_control() || is_of_second_set { b'?' } else { byte };
        (length, before) = (length + 1, *place);
    }
    Os::write_error(&shown[..=length.min(LONGEST)]);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_printable_prefix_ends_at_a_control_character() {
        for at in 0..40 {
            let mut bytes = [200; 40];
            bytes[at] = 31;
            assert_eq!((printable_prefix(&bytes), printable_prefix(&bytes[..at])), (at, at));
        }
    }
}
