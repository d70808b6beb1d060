//! The bytes and escape sequences that terminals send for keys.

use crate::codepage;
use crate::keyboard::{self as pc, Key};

const ESCAPE: u8 = 0x1B;
const RUBOUT: u8 = 0x7F;
const BACKSPACE: u8 = 8;

/// Takes the first key from the bytes, which a terminal sent together. A key that a PC lacks is dropped.
pub fn decode_key(bytes: &mut &[u8]) -> Option<Key> {
    let (length, key) = match **bytes {
        [] => (0, None),
        [ESCAPE, b'[', b'[', letter @ b'A'..=b'E', ..] => (4, Some(Key::special(pc::F1 + letter - b'A', 0))),
        [ESCAPE, b'[' | b'O', ref rest @ ..] if !rest.is_empty() => {
            let (parameters, rest) =
                rest.split_at(rest.iter().take_while(|byte| byte.is_ascii_digit() || **byte == b';').count());
            (bytes.len().min(3 + parameters.len()), rest.first().and_then(|&last| sequence(parameters, last)))
        }
        [ESCAPE, letter, ..] if letter.is_ascii_alphanumeric() => (2, Some(Key::typing(letter).with_alt())),
        [RUBOUT, ..] => (1, Some(Key::typing(BACKSPACE))),
        [b'\n', ..] => (1, Some(Key::typing(b'\r'))),
        _ => {
            let character = bytes.utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next());
            (character.map_or(1, char::len_utf8), character.and_then(codepage::from_char).map(Key::typing))
        }
    };
    *bytes = &bytes[length..];
    key
}

/// ESC [ number ; modifiers last
fn sequence(parameters: &[u8], last: u8) -> Option<Key> {
    let mut numbers =
        parameters.split(|&byte| byte == b';').map(|digits| str::from_utf8(digits).ok()?.parse::<u8>().ok());
    let scan_code = match (last, numbers.next().flatten()) {
        (b'A', _) => pc::UP,
        (b'B', _) => pc::DOWN,
        (b'C', _) => pc::RIGHT,
        (b'D', _) => pc::LEFT,
        (b'H', _) | (b'~', Some(1 | 7)) => pc::HOME,
        (b'F', _) | (b'~', Some(4 | 8)) => pc::END,
        (b'Z', _) => pc::TAB,
        (b'P'..=b'S', _) => pc::F1 + last - b'P',
        (b'~', Some(2)) => pc::INSERT,
        (b'~', Some(3)) => pc::DELETE,
        (b'~', Some(5)) => pc::PAGE_UP,
        (b'~', Some(6)) => pc::PAGE_DOWN,
        (b'~', Some(number @ 11..=15)) => pc::F1 + number - 11,
        (b'~', Some(number @ 17..=21)) => pc::F1 + number - 12,
        _ => return None,
    };
    let held = numbers.next().flatten().unwrap_or(1).saturating_sub(1);
    let modifiers = [(1, pc::SHIFT), (2, pc::ALT), (4, pc::CONTROL)]
        .map(|(bit, modifier)| if held & bit == 0 { 0 } else { modifier });
    Some(Key::special(scan_code, modifiers.into_iter().sum()))
}
