//! The control characters that Rust has no escape for.

pub const BELL: u8 = 7;
pub const BACKSPACE: u8 = 8;
pub const ESCAPE: u8 = 27;
pub const RUBOUT: u8 = 127;

/// What a letter sends with the Control key.
pub const fn control(letter: u8) -> u8 {
    letter & 0x1F
}
