//! Pitch and length, measured on the samples.

use abi::error;
use pc_hardware::macros::{Value, Variables};
use pc_hardware::sound::{Music, SAMPLE_RATE, Speaker, Tone, wav_header};
use pc_hardware::{Error, Result};

/// `A$` calls itself; every number is 8.
struct Endless;

impl Variables for Endless {
    fn named(&self, name: &[u8], _: &[i32]) -> Result<Value> {
        Ok(if name == b"A$" { Value::Text(b"XA$;".to_vec()) } else { Value::Number(8.0) })
    }

    fn at(&self, _: u8, _: u16) -> Result<Value> {
        Err(Error(error::ILLEGAL_FUNCTION_CALL))
    }
}

fn queue(text: &str) -> Result<Speaker> {
    let mut speaker = Speaker::default();
    Music::default().play(text.as_bytes(), &Endless, |tone| speaker.queue(tone)).map(|()| speaker)
}

/// The pitch in hertz, and the milliseconds that are heard and that pass.
fn measure(mut speaker: Speaker) -> (usize, usize, usize) {
    let mut bytes = Vec::new();
    speaker.advance(u64::MAX, Some(&mut bytes));
    let samples: Vec<i16> = bytes.as_chunks().0.iter().map(|&word| i16::from_le_bytes(word)).collect();
    let heard = samples.iter().filter(|&&sample| sample != 0).count();
    let cycles = samples.windows(2).filter(|pair| pair[0] > 0 && pair[1] < 0).count();
    let rate = SAMPLE_RATE as usize;
    ((cycles * rate + heard / 2) / heard.max(1), heard * 1000 / rate, samples.len() * 1000 / rate)
}

#[test]
fn notes_have_their_pitch_and_length() {
    for (text, expected) in [
        ("O2 L1 ML A", (440, 2000, 2000)),
        ("T60 O3 A", (880, 875, 1000)),
        ("MS L1 N22", (220, 1500, 2000)),
        ("ML O1 > C1.", (262, 3000, 3000)),
        ("P=N(I,2);", (0, 0, 250)),
    ] {
        assert_eq!(measure(queue(text).unwrap()), expected, "{text}");
    }
}

#[test]
fn sound_counts_clock_ticks() {
    for (hertz, expected) in [(1000, (1000, 4998, 4998)), (32767, (0, 0, 4998))] {
        let mut speaker = Speaker::default();
        speaker.queue(Tone::of_sound(hertz, 91.0).unwrap().unwrap());
        assert_eq!(measure(speaker), expected);
    }
}

#[test]
fn the_queue_empties_as_time_passes() {
    let mut speaker = queue("CDE").unwrap();
    speaker.advance(speaker.time_until(2) - 1, None);
    assert_eq!(speaker.queued(), 3);
    speaker.advance(1, None);
    assert_eq!((speaker.queued(), speaker.time_until(0)), (2, SAMPLE_RATE.into()));
}

#[test]
fn a_string_that_calls_itself_runs_out_of_memory() {
    assert_eq!(queue("XA$;").err(), Some(Error(error::OUT_OF_MEMORY)));
}

#[test]
fn the_header_gives_both_sizes() {
    let header = wav_header(1000);
    assert_eq!(
        (header.len(), &header[4..8], &header[40..]),
        (44, &1036u32.to_le_bytes()[..], &1000u32.to_le_bytes()[..])
    );
}
