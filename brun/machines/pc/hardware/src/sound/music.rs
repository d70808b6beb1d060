//! `PLAY`

use core::ops::RangeInclusive;

use abi::error;

use super::Tone;
use crate::macros::{Commands, Variables, low_byte};
use crate::{Error, Result, require, within};

/// The semitones from C up to each of the notes A to G.
const SEMITONES: [i32; 7] = [9, 11, 0, 2, 4, 5, 7];
const CONCERT_A: i32 = 34;
const NORMAL: f64 = 7.0 / 8.0;

/// The settings that last from one `PLAY` to the next.
pub struct Music {
    octave: i32,
    /// The notes in a whole one.
    length: i32,
    /// Quarter notes a minute.
    tempo: i32,
    audible_part: f64,
    /// `MB`: the program does not wait for its tones.
    pub in_background: bool,
}

impl Default for Music {
    fn default() -> Music {
        Music { octave: 4, length: 4, tempo: 120, audible_part: NORMAL, in_background: false }
    }
}

impl Music {
    /// Hands over each tone as it is read, so those before an error are heard.
    pub fn play(&mut self, text: &[u8], variables: &dyn Variables, mut sound: impl FnMut(Tone)) -> Result {
        let mut commands = Commands::new(text, variables);
        while let Some(letter) = commands.letter()? {
            match letter {
                b'A'..=b'G' => {
                    let note = 12 * self.octave + semitone(letter, &mut commands)? + 1;
                    sound(self.note(note, &mut commands)?);
                }
                b'N' => sound(self.note(byte(&mut commands, 0..=84)?, &mut commands)?),
                b'P' => match byte(&mut commands, 0..=64)? {
                    0 => {}
                    length => sound(self.tone(0, length, &mut commands)),
                },
                b'O' => self.octave = byte(&mut commands, 0..=6)?,
                b'>' => self.octave = (self.octave + 1).min(6),
                b'<' => self.octave = (self.octave - 1).max(0),
                b'L' => self.length = byte(&mut commands, 1..=64)?,
                b'T' => self.tempo = byte(&mut commands, 32..=255)?,
                b'M' => match commands.take_if(|_| true) {
                    Some(b'N') => self.audible_part = NORMAL,
                    Some(b'L') => self.audible_part = 1.0,
                    Some(b'S') => self.audible_part = 3.0 / 4.0,
                    Some(b'F') => self.in_background = false,
                    Some(b'B') => self.in_background = true,
                    _ => return Err(Error(error::ILLEGAL_FUNCTION_CALL)),
                },
                _ => return Err(Error(error::ILLEGAL_FUNCTION_CALL)),
            }
        }
        Ok(())
    }

    /// A length of its own may follow.
    fn note(&self, note: i32, commands: &mut Commands) -> Result<Tone> {
        let length = within(low_byte(commands.digits()?), 0..=64)?;
        Ok(self.tone(note, if length == 0 { self.length } else { length }, commands))
    }

    /// Note 0 is a rest. A dot adds half its length, and each further dot half as much as the one before.
    fn tone(&self, note: i32, length: i32, commands: &mut Commands) -> Tone {
        let mut seconds = 4.0 * 60.0 / f64::from(self.tempo * length);
        let mut addition = seconds;
        while commands.take(b'.') {
            addition /= 2.0;
            seconds += addition;
        }
        let hertz = if note == 0 { 0.0 } else { 440.0 * libm::exp2(f64::from(note - CONCERT_A) / 12.0) };
        Tone::new(hertz, seconds, self.audible_part)
    }
}

fn byte(commands: &mut Commands, range: RangeInclusive<i32>) -> Result<i32> {
    within(low_byte(commands.argument()?), range)
}

/// A sharp or a flat must be a black key.
fn semitone(letter: u8, commands: &mut Commands) -> Result<i32> {
    let natural = SEMITONES[usize::from(letter - b'A')];
    let Some(sign) = commands.take_if(|byte| matches!(byte, b'#' | b'+' | b'-')) else { return Ok(natural) };
    let semitone = natural + if sign == b'-' { -1 } else { 1 };
    require(!SEMITONES.contains(&semitone.rem_euclid(12))).map(|()| semitone)
}
