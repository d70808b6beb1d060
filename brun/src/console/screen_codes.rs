//! Turns the screen codes of the terminals of 1981 into ANSI's. ANSI's own pass unchanged.

use crate::ascii::{ESCAPE, control};
use crate::errors::Result;
use crate::sys::List;

/// The terminal that the program was written for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Model {
    /// The ADM-3A, with what the Kaypro and the Televideo added.
    Adm3a,
    /// The Heath H19, and the VT52 that it extends.
    Heath,
    Raw,
}

impl Model {
    /// From the value of `BASCOM_TERMINAL`.
    pub fn named(name: &[u8]) -> Model {
        match name {
            _ if name.eq_ignore_ascii_case(b"raw") => Model::Raw,
            _ if name.eq_ignore_ascii_case(b"heath") || name.eq_ignore_ascii_case(b"vt52") => Model::Heath,
            _ => Model::Adm3a,
        }
    }
}

/// The start of a code, and what stands for it, side by side and closed by a blank: slices would cost ten times as
/// much in every executable. `~` is ANSI's `ESC [`.
type Codes = &'static [u8];

const ADM_CONTROLS: Codes = b"\x0B~A \x0C~C \x17~J \x18~K \x1A~H~2J \x1E~H ";
const ADM_ESCAPES: Codes = b"E~L R~M T~K t~K Y~J y~J *~H~2J :~H~2J +~H~2J ;~H~2J Q~@ W~P )~2m (~22m j~7m k~27m ";
/// The Kaypro's `ESC B n` and `ESC C n`.
const KAYPRO_ON: Codes = b"0~7m 1~2m 2~5m 3~4m 4~?25h 6~s ";
const KAYPRO_OFF: Codes = b"0~27m 1~22m 2~25m 3~24m 4~?25l 6~u ";
const HEATH_ESCAPES: Codes = b"A~A B~B C~C D~D E~H~2J H~H I\x1BM J~J K~K L~L M~M N~P @~4h O~4l b~1J j~s k~u l~2K o~1K \
    p~7m q~27m v~?7h w~?7l z~m~H~2J F G = > < ";
/// The Heath's `ESC x n` and `ESC y n`.
const HEATH_SET: Codes = b"5~?25l ";
const HEATH_RESET: Codes = b"5~?25h ";

#[derive(Clone, Copy)]
enum State {
    Text,
    Escape,
    /// One more byte chooses from this table.
    Option(Codes),
    Row,
    Column {
        row: u8,
    },
}

pub struct Translator {
    pub model: Model,
    state: State,
    /// The program has set something that must not outlast it, such as reverse video or a hidden cursor.
    pub has_set_modes: bool,
}

impl Translator {
    pub fn new(model: Model) -> Translator {
        Translator { model, state: State::Text, has_set_modes: false }
    }

    #[inline(never)]
    pub fn translate(&mut self, byte: u8, out: &mut List<u8>) -> Result {
        let state = core::mem::replace(&mut self.state, State::Text);
        self.state = match (state, self.model, byte) {
            (_, Model::Raw, _) => return out.push(byte),
            (State::Text, _, ESCAPE) => State::Escape,
            // A line feed keeps its column, but the kernel would add a carriage return to it.
            (State::Text, _, b'\n') => return spell(b"\x1BD", out),
            (State::Text, Model::Adm3a, ..b' ') => return self.replace(ADM_CONTROLS, byte, &[byte], out),
            (State::Text, Model::Heath, _) if byte == control(b'Z') => State::Text,
            (State::Text, ..) => return out.push(byte),
            (State::Escape, Model::Adm3a, b'=') | (State::Escape, Model::Heath, b'Y') => State::Row,
            (State::Escape, Model::Adm3a, b'B') => State::Option(KAYPRO_ON),
            (State::Escape, Model::Adm3a, b'C') => State::Option(KAYPRO_OFF),
            (State::Escape, Model::Heath, b'x') => State::Option(HEATH_SET),
            (State::Escape, Model::Heath, b'y') => State::Option(HEATH_RESET),
            (State::Escape, Model::Adm3a, _) => return self.replace(ADM_ESCAPES, byte, &[ESCAPE, byte], out),
            (State::Escape, Model::Heath, _) => return self.replace(HEATH_ESCAPES, byte, &[ESCAPE, byte], out),
            (State::Option(codes), ..) => return self.replace(codes, byte, b"", out),
            (State::Row, ..) => State::Column { row: byte },
            (State::Column { row }, ..) => {
                for (before, place) in [(&b"~"[..], row), (b";", byte)] {
                    let number = (place & 0x7F).saturating_sub(b' ') + 1;
                    spell(before, out)?;
                    spell(&[b'0' + number / 10, b'0' + number % 10][usize::from(number < 10)..], out)?;
                }
                return spell(b"H", out);
            }
        };
        Ok(())
    }

    fn replace(&mut self, codes: Codes, code: u8, otherwise: &[u8], out: &mut List<u8>) -> Result {
        let Some(ansi) = codes.split(|&byte| byte == b' ').find_map(|entry| entry.strip_prefix(&[code])) else {
            return out.extend(otherwise);
        };
        self.has_set_modes |= matches!(ansi.last(), Some(b'm' | b'h' | b'l'));
        spell(ansi, out)
    }
}

#[inline(never)]
fn spell(ansi: &[u8], out: &mut List<u8>) -> Result {
    ansi.iter().try_for_each(|&byte| if byte == b'~' { out.extend(b"\x1B[") } else { out.push(byte) })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn check(model: Model, old: &str, ansi: &str) {
        let (mut translator, mut out) = (Translator::new(model), List::default());
        old.bytes().try_for_each(|byte| translator.translate(byte, &mut out)).unwrap();
        assert_eq!(core::str::from_utf8(&out), Ok(ansi));
    }

    #[test]
    fn each_model_clears_and_moves() {
        check(Model::Adm3a, "\x1A\x1B=\"*a\x1BB0b\x18", "\x1B[H\x1B[2J\x1B[3;11Ha\x1B[7mb\x1B[K");
        check(Model::Heath, "\x1BE\x1BY\"*a\x1Bx5\x1BF", "\x1B[H\x1B[2J\x1B[3;11Ha\x1B[?25l");
        check(Model::Raw, "\x1A\x1B=ab", "\x1A\x1B=ab");
    }

    #[test]
    fn ansi_passes() {
        for model in [Model::Adm3a, Model::Heath] {
            check(model, "\x1B[1;2H\x1B7\x07", "\x1B[1;2H\x1B7\x07");
        }
    }
}
