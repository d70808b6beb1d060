//! The code pages of DOS: what the bytes of a PC's text stand for.

use oem_cp::code_table::*;
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout};

/// By number, what the bytes from 128 on stand for. The commonest come first.
static PAGES: [(u16, &[char; 128]); 13] = [
    (437, &DECODING_TABLE_CP437),
    (850, &DECODING_TABLE_CP850),
    (852, &DECODING_TABLE_CP852),
    (865, &DECODING_TABLE_CP865),
    (866, &DECODING_TABLE_CP866),
    (737, &DECODING_TABLE_CP737),
    (775, &DECODING_TABLE_CP775),
    (855, &DECODING_TABLE_CP855),
    (858, &DECODING_TABLE_CP858),
    (860, &DECODING_TABLE_CP860),
    (861, &DECODING_TABLE_CP861),
    (862, &DECODING_TABLE_CP862),
    (863, &DECODING_TABLE_CP863),
];

/// What the screen shows for the control codes, in every page.
const PICTURES: &str = " ☺☻♥♦♣♠•◘○◙♂♀♪♫☼►◄↕‼¶§▬↨↑↓→←∟↔▲▼";
const RUBOUT: (u8, char) = (0x7F, '⌂');

/// The default is 437, that of the first PC.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, FromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(transparent)]
pub struct CodePage(u8);

impl CodePage {
    pub fn all() -> impl Iterator<Item = CodePage> {
        (0..PAGES.len() as u8).map(CodePage)
    }

    pub fn number(self) -> u16 {
        PAGES[usize::from(self.0)].0
    }

    fn upper_half(self) -> &'static [char; 128] {
        PAGES[usize::from(self.0)].1
    }

    /// A byte as text, in which a control code is itself.
    pub fn character(self, code: u8) -> char {
        code.checked_sub(128).map_or(code.into(), |index| self.upper_half()[usize::from(index)])
    }

    /// A byte as the screen shows it.
    pub fn glyph(self, code: u8) -> char {
        if code == RUBOUT.0 { RUBOUT.1 } else { PICTURES.chars().nth(code.into()).unwrap_or(self.character(code)) }
    }

    /// The reverse of both.
    pub fn code(self, character: char) -> Option<u8> {
        if character.is_ascii() {
            return Some(character as u8);
        }
        let is_it = |listed: char| listed == character;
        let upper = self.upper_half().iter().copied().position(is_it).map(|index| index as u8 + 128);
        upper.or_else(|| Some(PICTURES.chars().position(is_it)? as u8)).or(is_it(RUBOUT.1).then_some(RUBOUT.0))
    }
}
