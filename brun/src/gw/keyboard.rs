//! Keys from the window, the terminal, or a file or a pipe.
//!
//! What people type is gathered as it comes. A file or a pipe gives one key each time that the program asks for one, so
//! that a run can be repeated.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use pc::keyboard::Key;
use pc::terminal::decode_key;
use rustix::event::{PollFd, PollFlags};

use super::window::Input;
use super::{Pc, TICK_MICROSECONDS, editor, parts};
use crate::ascii::control;
use crate::console::{Console, KeySource, Keys};
use crate::errors::{Result, Stop};
use crate::line::Line;
use crate::runtime::Runtime;
use crate::sys::signal::{self, Signal};
use crate::sys::{self, STDIN};

pub static KEYS: KeySource = KeySource { poll: poll_key, read: read_code, read_line: editor::read_line };

#[derive(Default)]
pub struct Keyboard {
    waiting: VecDeque<Key>,
    /// For `INP(&H60)`.
    pub last_scan_code: u8,
    /// No picture has been drawn since the program last took a key.
    pub has_seen_picture: bool,
    /// What has been typed at the `Ok` prompt.
    pub commands: Vec<Vec<u8>>,
}

impl Pc {
    fn press(&mut self, key: Key) {
        self.keyboard.last_scan_code = key.scan_code;
        if self.events.traps.takes(key) {
            return self.ask_for_attention();
        }
        match self.monitor.screen.soft_key(key.scan_code).filter(|_| key.code == 0 && key.modifiers == 0) {
            Some(text) => self.keyboard.waiting.extend(text.iter().map(|&code| Key::typing(code))),
            None => self.keyboard.waiting.push_back(key),
        }
    }

    /// Takes what has been typed in the window, and on a terminal that the program has taken.
    pub(super) fn gather_keys(&mut self, console: &mut Console) -> Result {
        while let Some(input) = self.monitor.window.as_mut().and_then(|window| window.next_input()) {
            match input {
                Input::Key(key) if key.code != control(b'C') => self.press(key),
                _ => {
                    self.monitor.window = None;
                    signal::set_pending(Some(Signal::INT));
                }
            }
        }
        if self.events.traps.is_watching_keys() {
            console.keyboard.take_terminal();
        }
        if console.keyboard.is_terminal() && crate::console::terminal::is_taken() {
            if console.keyboard.can_read(0) {
                console.keyboard.read_more()?;
            }
            self.take_input(console)?;
        }
        Ok(())
    }

    /// Makes keys of what has been read: all of a terminal's, but only the first of a file's.
    fn take_input(&mut self, console: &mut Console) -> Result {
        if console.keyboard.is_terminal() {
            let typed = console.keyboard.ahead().to_vec();
            console.keyboard.sift(0, |_| true);
            let mut typed = &typed[..];
            while !typed.is_empty() {
                decode_key(&mut typed).into_iter().for_each(|key| self.press(key));
            }
        } else if !console.keyboard.ahead().is_empty() {
            match console.keyboard.key(Keys::Old)? {
                0 => self.press(Key::special(console.keyboard.key(Keys::Old)?, 0)),
                code => self.press(Key::typing(code)),
            }
        }
        Ok(())
    }

    /// Whether a key is waiting, once the program has asked for one.
    pub(super) fn has_key(&mut self, console: &mut Console) -> Result<bool> {
        self.tick_if_owed(console)?;
        if self.keyboard.waiting.is_empty() {
            console.keyboard.outlasts_input = self.monitor.window.is_some();
            if console.has_key()? {
                self.take_input(console)?;
            }
        }
        Ok(!self.keyboard.waiting.is_empty())
    }

    pub(super) fn discard_keys(&mut self) {
        self.keyboard.waiting.clear();
    }

    pub(super) fn waiting_keys(&self) -> usize {
        self.keyboard.waiting.len()
    }

    fn take_key(&mut self) -> Option<Key> {
        self.keyboard.waiting.pop_front().inspect(|_| self.keyboard.has_seen_picture = true)
    }

    pub(super) fn wait_for_key(&mut self, console: &mut Console) -> Result<Key> {
        console.prepare_for_keys();
        loop {
            if self.keyboard.waiting.is_empty() && console.keyboard.ahead().is_empty() {
                console.display.flush()?;
                self.tick(console)?;
            }
            if let Some(key) = self.take_key() {
                return Ok(key);
            } else if signal::wants_break() {
                return Err(Stop::Interrupted);
            }
            console.keyboard.outlasts_input = self.monitor.window.is_some();
            if console.keyboard.ahead().is_empty() {
                self.wait_for_input(console)?;
            }
            self.take_input(console)?;
        }
    }

    /// Returns when there may be a key, or after a tick.
    fn wait_for_input(&mut self, console: &mut Console) -> Result {
        let input = Some(STDIN).filter(|_| !console.keyboard.has_ended);
        let sources = input.into_iter().chain(self.monitor.window.as_ref().map(|window| window.socket()));
        let mut sources: Vec<PollFd> = sources.map(|source| PollFd::from_borrowed_fd(source, PollFlags::IN)).collect();
        sys::wait_for_any(&mut sources, 10 * TICK_MICROSECONDS);
        if console.keyboard.can_read(0) { console.keyboard.read_more().map(drop) } else { Ok(()) }
    }

    /// Keeps the window open for a person who has not yet had the time to look at it.
    pub(super) fn linger(&mut self, console: &mut Console) {
        let is_unseen = self.monitor.is_graphic() && !self.keyboard.has_seen_picture;
        if is_unseen && console.keyboard.is_terminal() && self.tick(console).is_ok() && self.monitor.window.is_some() {
            sys::report(&[b"The program has ended. Press a key to close its window."]);
            self.discard_keys();
            if self.wait_for_key(console) == Err(Stop::Interrupted) {
                signal::set_pending(None);
            }
        }
    }
}

fn poll_key(runtime: &mut Runtime) -> Result<Line> {
    let (pc, console) = parts(runtime);
    pc.has_key(console)?;
    Ok(match pc.take_key() {
        Some(key @ Key { code: 0, .. }) => Line::new(&[0, key.extended_code()]),
        key => key.map(|key| key.code).into_iter().collect(),
    })
}

/// `INPUT$` gets a special key as its zero alone.
pub fn read_code(runtime: &mut Runtime) -> Result<u8> {
    let (pc, console) = parts(runtime);
    pc.wait_for_key(console).map(|key| key.code)
}
