//! Sound: the speaker's queue runs by the clock, and its samples go to a player and to a WAV file.

use alloc::vec::Vec;
use core::ffi::CStr;

use pc::sound::{Music, SAMPLE_RATE, Speaker, Tone, wav_header};
use rustix::fd::{AsFd, OwnedFd};
use rustix::fs::OFlags;
use rustix::io::pwrite;
use rustix::net::{AddressFamily, SendFlags, SocketFlags, SocketType, send, socketpair};

use super::variables::ProgramVariables;
use super::{Pc, TICK_MICROSECONDS, parts, pc};
use crate::console::Console;
use crate::errors::Result;
use crate::files::path::Path;
use crate::runtime::Runtime;
use crate::sys::process::Invocation;
use crate::{sandbox, sys};

/// How many tones may wait while the program goes on.
const BACKGROUND_TONES: usize = 32;
/// The silence that a player gets first, so that it does not run dry between two ticks.
const LEAD_SAMPLES: usize = SAMPLE_RATE as usize / 10;
/// A WAV file cannot say that it is longer.
const LONGEST_RECORDING: u32 = u32::MAX - 64;

/// Runs the first player that is installed and works. The shell leaves it behind, so that nobody need wait for it.
const PLAYER: &CStr = c"exec 3<&0 2>/dev/null; {
    pacat --raw --format=s16le --rate=44100 --channels=1 --latency-msec=60 ||
    aplay -q -t raw -f S16_LE -r 44100 -c 1 -B 100000 ||
    pw-cat --playback --raw --format=s16 --rate=44100 --channels=1 -
} <&3 >/dev/null &";

struct Recording {
    file: Result<OwnedFd>,
    size: u32,
}

pub struct Audio {
    invocation: Invocation,
    /// Nobody listens, so time is skipped where a program would wait.
    is_hurried: bool,
    speaker: Speaker,
    music: Music,
    /// How far the speaker has played, in samples of the system's clock. None before the first tone.
    played: Option<u64>,
    player: Option<OwnedFd>,
    recording: Option<Recording>,
}

fn samples_now() -> u64 {
    sys::microseconds_now() / 10 * u64::from(SAMPLE_RATE) / 100_000
}

impl Audio {
    pub fn new(invocation: Invocation, is_hurried: bool) -> Audio {
        let (speaker, music) = Default::default();
        Audio { invocation, is_hurried, speaker, music, played: None, player: None, recording: None }
    }

    pub fn queued(&self) -> usize {
        self.speaker.queued()
    }

    fn start(&mut self) {
        self.open_recording();
        if self.recording.is_none() && !self.is_hurried && !sandbox::is_on() {
            self.player = self.start_player();
            self.send(&[0; 2 * LEAD_SAMPLES]);
        }
        self.played = Some(samples_now());
    }

    fn open_recording(&mut self) {
        self.recording = self.invocation.variable(b"BASCOM_SOUND").map(|path| {
            let file = Path::new(path).and_then(|path| path.open(OFlags::WRONLY | OFlags::CREATE | OFlags::TRUNC));
            let mut recording = Recording { file, size: 0 };
            recording.write(&wav_header(0));
            recording
        });
    }

    /// A socket, unlike a pipe, can be written without a signal when the player has gone.
    fn start_player(&self) -> Option<OwnedFd> {
        let (ours, theirs) = socketpair(AddressFamily::UNIX, SocketType::STREAM, SocketFlags::CLOEXEC, None).ok()?;
        self.invocation.run([c"/bin/sh", c"-c", PLAYER].into_iter(), theirs.as_fd(), sys::STDERR).ok().and(Some(ours))
    }

    /// What a slow player has no room for is dropped.
    fn send(&self, samples: &[u8]) {
        if let Some(player) = &self.player {
            _ = send(player, samples, SendFlags::NOSIGNAL | SendFlags::DONTWAIT);
        }
    }

    /// Plays up to the present.
    pub fn keep_up(&mut self) {
        let now = samples_now();
        let Some(played) = self.played.as_mut().map(|played| core::mem::replace(played, now)) else { return };
        self.advance(now - played);
    }

    fn advance(&mut self, mut samples: u64) {
        if self.player.is_none() && self.recording.is_none() {
            return self.speaker.advance(samples, None);
        }
        let mut bytes = Vec::new();
        while samples > 0 {
            let part = samples.min(SAMPLE_RATE.into());
            samples -= part;
            bytes.clear();
            self.speaker.advance(part, Some(&mut bytes));
            if let Some(recording) =
                self.recording.as_mut().filter(|recording| LONGEST_RECORDING - recording.size >= bytes.len() as u32)
            {
                recording.size += bytes.len() as u32;
                recording.write(&bytes);
            }
            bytes.resize(2 * part as usize, 0);
            self.send(&bytes);
        }
    }

    pub fn close(&mut self) -> Result {
        if self.played.replace(samples_now()).is_none() {
            self.open_recording();
        }
        self.player = None;
        let Some(Recording { file, size }) = self.recording.take() else { return Ok(()) };
        // A pipe keeps the header that it began with.
        file.map(|file| _ = pwrite(file, &wav_header(size), 0))
            .inspect_err(|_| sys::report(&[b"cannot write the file of BASCOM_SOUND"]))
    }
}

impl Recording {
    fn write(&mut self, mut bytes: &[u8]) {
        if let Ok(Err(error)) = self.file.as_ref().map(|file| sys::write_all(file.as_fd(), &mut bytes)) {
            self.file = Err(error.into());
        }
    }
}

impl Pc {
    pub(super) fn queue_tone(&mut self, tone: Tone) {
        if self.audio.played.is_none() {
            self.audio.start();
            self.start_ticking();
        }
        self.audio.keep_up();
        self.audio.speaker.queue(tone);
    }

    /// Waits until no more than this many tones are queued.
    pub(super) fn wait_for_sound(&mut self, console: &mut Console, tones: usize) -> Result {
        self.watch_for_events();
        while let samples @ 1.. = self.audio.speaker.time_until(tones) {
            if self.audio.is_hurried {
                self.audio.advance(samples);
                self.watch_for_events();
            } else {
                console.display.flush()?;
                sys::sleep(TICK_MICROSECONDS.min(samples * 1_000_000 / u64::from(SAMPLE_RATE) + 1));
                self.tick(console)?;
            }
        }
        Ok(())
    }

    /// Waits as a statement does after it has queued its tones. In the foreground it leaves this many to sound on.
    pub(super) fn wait_for_room(&mut self, console: &mut Console, in_foreground: usize) -> Result {
        self.wait_for_sound(console, if self.audio.music.in_background { BACKGROUND_TONES } else { in_foreground })
    }
}

pub mod routines {
    use super::*;

    pub fn beep(runtime: &mut Runtime) -> Result {
        let (pc, console) = parts(runtime);
        pc.queue_tone(Tone::BEEP);
        pc.wait_for_room(console, 0)
    }

    pub fn sound(runtime: &mut Runtime, hertz: i64, clock_ticks: f64) -> Result {
        let (pc, console) = parts(runtime);
        match Tone::of_sound(hertz as i32, clock_ticks)? {
            Some(tone) => pc.queue_tone(tone),
            None => {
                pc.audio.keep_up();
                pc.audio.speaker.silence();
            }
        }
        pc.wait_for_room(console, 1)
    }

    pub fn play(runtime: &mut Runtime, text: &[u8], signs: &[u8]) -> Result {
        let variables = ProgramVariables { program: runtime.program, signs };
        let (pc, console) = parts(runtime);
        let mut tones = Vec::new();
        let parsed = pc.audio.music.play(text, &variables, |tone| tones.push(tone));
        tones.into_iter().for_each(|tone| pc.queue_tone(tone));
        pc.wait_for_room(console, 0).and(Ok(parsed?))
    }

    /// Where nothing waits for sound, a note ends each time that the program asks.
    pub fn queued_notes(runtime: &mut Runtime, _dummy: f64) -> Result<i64> {
        let audio = &mut pc(runtime).audio;
        audio.keep_up();
        let queued = audio.queued();
        if audio.is_hurried {
            audio.advance(audio.speaker.time_until(queued.saturating_sub(1)));
        }
        Ok(if audio.music.in_background { queued as i64 } else { 0 })
    }
}
