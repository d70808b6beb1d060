//! Keys, and the bytes that a terminal sends for them. The runtime's keyboards and the `Ok` prompt all ask here.

#![no_std]

use anstyle_parse::{AsciiParser, Params, Parser, Perform};

const ESCAPE: u8 = 0x1B;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Key {
    pub symbol: Symbol,
    pub modifiers: Modifiers,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol {
    /// Return, Tab, Backspace and Escape are their control characters.
    Character(char),
    Up,
    Down,
    Left,
    Right,
    Home,
    End,
    PageUp,
    PageDown,
    Insert,
    Delete,
    /// Tab with Shift.
    BackTab,
    /// F1 to F10.
    Function(u8),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Modifiers {
    pub shift: bool,
    pub control: bool,
    pub alt: bool,
}

impl From<Symbol> for Key {
    fn from(symbol: Symbol) -> Key {
        Key { symbol, modifiers: Modifiers::default() }
    }
}

/// An escape sequence at the start of a terminal's input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sequence {
    pub length: usize,
    /// If not, it has taken all of the input, and its end has yet to come.
    pub is_complete: bool,
    /// None for a key that no old keyboard had.
    pub key: Option<Key>,
}

impl Sequence {
    /// It takes three bytes to tell a sequence from the Escape key.
    pub fn at_start_of(bytes: &[u8]) -> Option<Sequence> {
        let complete = |length, key| Sequence { length, is_complete: true, key };
        match *bytes {
            // The function keys of the Linux console.
            [ESCAPE, b'[', b'[', letter @ b'A'..=b'E', ..] => {
                Some(complete(4, Some(Symbol::Function(letter - b'A' + 1).into())))
            }
            // What follows `ESC O` has the same form as what follows `ESC [`.
            [ESCAPE, b'[' | b'O', ref rest @ ..] if !rest.is_empty() => {
                let (mut parser, mut reader) = (Parser::<AsciiParser>::new(), Reader::default());
                for (index, &byte) in b"\x1B[".iter().chain(rest).enumerate() {
                    if index >= 2 && !matches!(byte, b' '..=b'~') {
                        return Some(complete(index + 1, None));
                    }
                    parser.advance(&mut reader, byte);
                    if index >= 2 && byte >= b'@' {
                        return Some(complete(index + 1, reader.key));
                    }
                }
                Some(Sequence { length: bytes.len(), is_complete: false, key: None })
            }
            _ => None,
        }
    }
}

#[derive(Default)]
struct Reader {
    key: Option<Key>,
}

impl Perform for Reader {
    /// ESC [ number ; modifiers last
    fn csi_dispatch(&mut self, parameters: &Params, intermediates: &[u8], _is_too_long: bool, last: u8) {
        let mut numbers = parameters.iter().filter_map(|parts| parts.first().copied());
        let symbol = match (last, numbers.next().unwrap_or(0)) {
            _ if !intermediates.is_empty() => return,
            (b'A', _) => Symbol::Up,
            (b'B', _) => Symbol::Down,
            (b'C', _) => Symbol::Right,
            (b'D', _) => Symbol::Left,
            (b'H', _) | (b'~', 1 | 7) => Symbol::Home,
            (b'F', _) | (b'~', 4 | 8) => Symbol::End,
            (b'Z', _) => Symbol::BackTab,
            (b'P'..=b'S', _) => Symbol::Function(last - b'P' + 1),
            (b'~', 2) => Symbol::Insert,
            (b'~', 3) => Symbol::Delete,
            (b'~', 5) => Symbol::PageUp,
            (b'~', 6) => Symbol::PageDown,
            (b'~', number @ 11..=15) => Symbol::Function(number as u8 - 10),
            (b'~', number @ 17..=21) => Symbol::Function(number as u8 - 11),
            _ => return,
        };
        let held = numbers.next().unwrap_or(1).saturating_sub(1);
        let modifiers = Modifiers { shift: held & 1 != 0, alt: held & 2 != 0, control: held & 4 != 0 };
        self.key = Some(Key { symbol, modifiers });
    }
}

/// Takes the first key off bytes that a terminal sent together. What stands for no key is taken too.
pub fn take(bytes: &mut &[u8]) -> Option<Key> {
    let typed = |character| Some(Key::from(Symbol::Character(character)));
    let (length, key) = match **bytes {
        [] => (0, None),
        _ if let Some(sequence) = Sequence::at_start_of(bytes) => (sequence.length, sequence.key),
        [ESCAPE, letter, ..] if letter.is_ascii_alphanumeric() => {
            let modifiers = Modifiers { alt: true, ..Modifiers::default() };
            (2, Some(Key { symbol: Symbol::Character(letter.into()), modifiers }))
        }
        [0x7F, ..] => (1, typed('\x08')),
        [b'\n', ..] => (1, typed('\r')),
        _ => {
            let character = bytes.utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next());
            (character.map_or(1, char::len_utf8), character.and_then(typed))
        }
    };
    *bytes = &bytes[length..];
    key
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sequence_ends_at_its_last_letter() {
        let read = |bytes: &[u8]| Sequence::at_start_of(bytes).map(|it| (it.length, it.is_complete, it.key));
        assert_eq!(read(b"\x1BOAx"), Some((3, true, Some(Symbol::Up.into()))));
        assert_eq!(read(b"\x1B[3~x"), Some((4, true, Some(Symbol::Delete.into()))));
        assert_eq!(read(b"\x1B[[Ex"), Some((4, true, Some(Symbol::Function(5).into()))));
        assert_eq!(read(b"\x1B[?1;2cx"), Some((7, true, None)));
        assert_eq!(read(b"\x1B[1;"), Some((4, false, None)));
        assert_eq!([read(b"\x1B["), read(b"\x1Bxy")], [None; 2]);
    }

    #[test]
    fn modifiers_are_read() {
        let key = take(&mut &b"\x1B[1;6D"[..]).unwrap();
        assert_eq!((key.symbol, key.modifiers), (Symbol::Left, Modifiers { shift: true, control: true, alt: false }));
    }
}
