//! The speaker: a queue of tones, and the square wave that they make.

mod music;

use alloc::collections::VecDeque;
use alloc::vec::Vec;

pub use music::Music;

use crate::{Result, require};

/// Samples a second. Each is a signed 16-bit word, low byte first.
pub const SAMPLE_RATE: u32 = 44_100;
const AMPLITUDE: i16 = 6000;
pub const CLOCK_TICKS_PER_SECOND: f64 = 1_193_182.0 / 65_536.0;

/// A sound and the silence after it, in samples.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tone {
    hertz: f64,
    audible: u64,
    length: u64,
}

impl Tone {
    pub const BEEP: Tone = Tone::new(800.0, 0.25, 1.0);

    /// What is too high for the samples is too high for the ear; programs use it as a rest.
    const fn new(hertz: f64, seconds: f64, audible_part: f64) -> Tone {
        let length = seconds * SAMPLE_RATE as f64;
        let is_heard = hertz > 0.0 && hertz < SAMPLE_RATE as f64 / 2.0;
        Tone {
            hertz,
            audible: if is_heard { (length * audible_part + 0.5) as u64 } else { 0 },
            length: (length + 0.5) as u64,
        }
    }

    /// `SOUND`. A length of zero gives no tone: it silences the speaker.
    pub fn of_sound(hertz: i32, clock_ticks: f64) -> Result<Option<Tone>> {
        require((hertz == 0 || hertz >= 37) && (0.0..=65_535.0).contains(&clock_ticks))?;
        Ok((clock_ticks > 0.0).then(|| Tone::new(hertz.into(), clock_ticks / CLOCK_TICKS_PER_SECOND, 1.0)))
    }
}

#[derive(Default)]
pub struct Speaker {
    /// What is left of each; the first is sounding.
    tones: VecDeque<Tone>,
    /// In cycles.
    phase: f64,
}

impl Speaker {
    pub fn queue(&mut self, tone: Tone) {
        self.tones.push_back(tone);
    }

    pub fn silence(&mut self) {
        self.tones.clear();
    }

    /// The tones that are not over.
    pub fn queued(&self) -> usize {
        self.tones.len()
    }

    /// The samples until no more than this many tones are queued.
    pub fn time_until(&self, queued: usize) -> u64 {
        self.tones.iter().rev().skip(queued).map(|tone| tone.length).sum()
    }

    /// Lets time pass. The samples are appended to `output`, up to the end of the last tone.
    pub fn advance(&mut self, mut samples: u64, mut output: Option<&mut Vec<u8>>) {
        while let Some(tone) = self.tones.front_mut() {
            let passed = samples.min(tone.length);
            if let Some(output) = &mut output {
                for index in 0..passed {
                    self.phase += tone.hertz / f64::from(SAMPLE_RATE);
                    self.phase -= f64::from(self.phase as u32);
                    let level = if self.phase < 0.5 { AMPLITUDE } else { -AMPLITUDE };
                    output.extend(if index < tone.audible { level.to_le_bytes() } else { [0; 2] });
                }
            }
            (tone.length, tone.audible) = (tone.length - passed, tone.audible.saturating_sub(passed));
            samples -= passed;
            if tone.length > 0 {
                break;
            }
            self.tones.pop_front();
        }
    }
}

/// The start of a WAV file whose samples take this many bytes.
pub fn wav_header(size: u32) -> Vec<u8> {
    const PCM_MONO: [u8; 4] = [1, 0, 1, 0];
    const TWO_BYTES_16_BITS: [u8; 4] = [2, 0, 16, 0];
    let word = u32::to_le_bytes;
    let format = [word(16), PCM_MONO, word(SAMPLE_RATE), word(2 * SAMPLE_RATE), TWO_BYTES_16_BITS];
    [&b"RIFF"[..], &word(size.saturating_add(36)), b"WAVEfmt ", format.as_flattened(), b"data", &word(size)].concat()
}
