//! Text without control codes, which is nearly all that is printed and needs no layout if it fits its line.

use alloc::vec::Vec;

const WORD: usize = size_of::<u64>();

#[inline(always)]
fn has_control_code(word: &[u8; WORD]) -> bool {
    let word = u64::from_ne_bytes(*word);
    word.wrapping_sub(u64::from_ne_bytes([b' '; WORD])) & !word & u64::from_ne_bytes([0x80; WORD]) != 0
}

#[inline(always)]
pub fn is_plain(text: &[u8]) -> bool {
    match (text, text.last_chunk(), text.first_chunk::<4>().zip(text.last_chunk::<4>())) {
        (&[only], ..) => only >= b' ',
        (_, Some(last), _) => !has_control_code(last) && !text.as_chunks().0.iter().any(has_control_code),
        (.., Some((&first, &last))) => !has_control_code(&zerocopy::transmute!([first, last])),
        _ => text.iter().all(|&code| code >= b' '),
    }
}

/// Adds to a buffer, unless it would have to grow or to hold more than `most` bytes.
#[inline(always)]
pub fn append_within(buffer: &mut Vec<u8>, text: &[u8], most: usize) -> bool {
    match *text {
        _ if buffer.len() + text.len() > most => return false,
        [only] if buffer.len() != buffer.capacity() => buffer.push(only),
        [] | [_, _, ..] if text.len() <= buffer.capacity() - buffer.len() => buffer.extend_from_slice(text),
        _ => return false,
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_control_code_is_found_at_any_place() {
        for (length, at) in (1..20).flat_map(|length| (0..length).map(move |at| (length, at))) {
            for (code, others) in (0..=u8::MAX).flat_map(|code| [(code, b' '), (code, 0x80), (code, 0xFF)]) {
                let mut text = std::vec![others; length];
                text[at] = code;
                assert_eq!(is_plain(&text), code >= b' ', "{text:?}");
            }
        }
    }
}
