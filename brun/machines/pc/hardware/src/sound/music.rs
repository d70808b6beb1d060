//! `PLAY`

use abi::error;

use super::Tone;
use crate::macros::{Commands, Variables};
use crate::{Error, Result, optional, require, within};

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
                    let length = optional(commands.optional_number()?, 0..=64)?.filter(|&length| length > 0);
                    sound(self.tone(note, length.unwrap_or(self.length), &mut commands));
                }
                b'N' => sound(self.tone(within(commands.number()?, 0..=84)?, self.length, &mut commands)),
                b'P' => match within(commands.number()?, 0..=64)? {
                    0 => while commands.take(b'.') {},
                    length => sound(self.tone(0, length, &mut commands)),
                },
                b'O' => self.octave = within(commands.number()?, 0..=6)?,
                b'>' => self.octave = (self.octave + 1).min(6),
                b'<' => self.octave = (self.octave - 1).max(0),
                b'L' => self.length = within(commands.number()?, 1..=64)?,
                b'T' => self.tempo = within(commands.number()?, 32..=255)?,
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

    /// Note 0 is a rest. Each dot that follows makes it half as long again.
    fn tone(&self, note: i32, length: i32, commands: &mut Commands) -> Tone {
        const LONGEST_SECONDS: f64 = 3600.0;
        let mut seconds = 4.0 * 60.0 / f64::from(self.tempo * length);
        while commands.take(b'.') {
            seconds = LONGEST_SECONDS.min(seconds * 1.5);
        }
        let hertz = if note == 0 { 0.0 } else { 440.0 * libm::exp2(f64::from(note - CONCERT_A) / 12.0) };
        Tone::new(hertz, seconds, self.audible_part)
    }
}

/// A sharp or a flat must be a black key.
fn semitone(letter: u8, commands: &mut Commands) -> Result<i32> {
    let natural = SEMITONES[usize::from(letter - b'A')];
    let Some(sign) = commands.take_if(|byte| matches!(byte, b'#' | b'+' | b'-')) else { return Ok(natural) };
    let semitone = natural + if sign == b'-' { -1 } else { 1 };
    require(!SEMITONES.contains(&semitone.rem_euclid(12))).map(|()| semitone)
}
