//! BEEP, SOUND and PLAY.

use alloc::vec::Vec;

use brun_core::errors::Result;
use hardware::sound::Tone;

use super::variables::ProgramVariables;
use super::{Connected, WithProgram};
use crate::Pc;

pub fn beep(Connected { pc, console }: Connected) -> Result {
    pc.queue_tone(Tone::BEEP);
    pc.wait_for_room(console, 0)
}

pub fn sound(Connected { pc, console }: Connected, hertz: i64, clock_ticks: f64) -> Result {
    match Tone::of_sound(hertz as i32, clock_ticks)? {
        Some(tone) => pc.queue_tone(tone),
        None => {
            pc.audio.keep_up();
            pc.audio.speaker.silence();
        }
    }
    pc.wait_for_room(console, 1)
}

pub fn play(WithProgram { pc, console, program, .. }: WithProgram, text: &[u8], signs: &[u8]) -> Result {
    let mut tones = Vec::new();
    let parsed = pc.audio.music.play(text, &ProgramVariables { program, signs }, |tone| tones.push(tone));
    tones.into_iter().for_each(|tone| pc.queue_tone(tone));
    pc.wait_for_room(console, 0).and(Ok(parsed?))
}

/// Where nothing waits for sound, a note ends each time that the program asks.
pub fn queued_notes(Pc { audio, .. }: &mut Pc, _dummy: f64) -> Result<i64> {
    audio.keep_up();
    let queued = audio.speaker.queued();
    if audio.is_hurried {
        audio.advance(audio.speaker.time_until(queued.saturating_sub(1)));
    }
    Ok(if audio.music.in_background { queued as i64 } else { 0 })
}
