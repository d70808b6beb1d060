//! Standard input as a keyboard of 1981, whether it is a terminal, a pipe or a file.

use rustix::event::PollFlags;
use rustix::io::{self, Errno};
use rustix::termios::isatty;

use super::lookahead::{BLOCK, Lookahead};
use super::screen_codes::Model;
use super::terminal;
use crate::ascii::{BACKSPACE, ESCAPE, RUBOUT, control};
use crate::errors::{Result, Stop};
use crate::line::Line;
use crate::sys::{self, List, STDIN};

/// How long the rest of a key's sequence may lag behind its Escape.
const SEQUENCE_MICROSECONDS: u64 = 30_000;

/// What a terminal's Backspace and arrows are wanted for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keys {
    /// The program reads them, and expects the codes of its own terminal.
    Old,
    Editing,
}

pub struct Keyboard {
    /// Bytes that were read ahead, from `next` on.
    typed: List<u8>,
    next: usize,
    lookahead: Lookahead,
    /// How many of them a terminal took before its mode was changed, and so ended its lines with line feeds.
    typed_early: usize,
    is_terminal: Option<bool>,
    model: Model,
    /// Keys also come from a window, so the end of the input only means that no more come from here.
    pub outlasts_input: bool,
    pub has_ended: bool,
    /// A file or a pipe is not read ahead, so that none of it is lost with the process.
    pub spares_input: bool,
}

impl Keyboard {
    pub fn new(model: Model) -> Keyboard {
        let (outlasts_input, has_ended) = (false, false);
        Keyboard {
            typed: List::default(),
            next: 0,
            lookahead: Lookahead::default(),
            typed_early: 0,
            is_terminal: None,
            model,
            outlasts_input,
            has_ended,
            spares_input: false,
        }
    }

    pub fn is_terminal(&mut self) -> bool {
        *self.is_terminal.get_or_insert_with(|| isatty(STDIN))
    }

    pub fn take_terminal(&mut self) {
        if self.is_terminal() && terminal::take() {
            while sys::is_ready(STDIN, PollFlags::IN, 0) && terminal::is_foreground() && self.read_more().is_ok() {}
            self.typed_early = self.ahead().len();
        }
    }

    /// Lines that were typed ahead may be meant for the shell, so a program that has only printed leaves them alone.
    pub fn listen_for_flow_keys(&mut self) {
        if !terminal::is_taken() && self.is_terminal() && !self.can_read(0) {
            self.take_terminal();
        }
    }

    pub fn ahead(&self) -> &[u8] {
        self.typed.get(self.next..).unwrap_or_default()
    }

    /// Reads more, for which it waits. Returns where in [`Keyboard::ahead`] that begins.
    pub fn read_more(&mut self) -> Result<usize> {
        self.typed.remove_first(core::mem::take(&mut self.next));
        let (old, mut bytes) = (self.typed.len(), [0; BLOCK]);
        self.lookahead.take_all();
        loop {
            sys::wait_for(STDIN, PollFlags::IN).map_err(|_| Stop::Interrupted)?;
            let count = match (self.is_terminal(), self.spares_input) {
                (true, _) => io::read(STDIN, &mut bytes),
                (false, true) => io::read(STDIN, &mut bytes[..1]),
                (false, false) => self.lookahead.read(&mut bytes),
            };
            match count {
                Ok(count @ 1..) => return self.typed.extend(&bytes[..count.min(bytes.len())]).map(|()| old),
                Err(Errno::INTR | Errno::AGAIN) => {}
                _ if self.outlasts_input => {
                    self.has_ended = true;
                    return Ok(old);
                }
                _ => return Err(Stop::EndOfInput),
            }
        }
    }

    /// Takes the bytes that `is_taken` claims out of [`Keyboard::ahead`], from `start` on.
    pub fn sift(&mut self, start: usize, mut is_taken: impl FnMut(u8) -> bool) {
        let mut kept = self.next + start;
        for index in self.next + start..self.typed.len() {
            let byte = self.typed[index];
            self.typed[kept] = byte;
            kept += usize::from(!is_taken(byte));
        }
        self.typed.truncate(kept);
    }

    /// Whether reading would not have to wait. It waits a while itself to find out.
    pub fn can_read(&mut self, microseconds: u64) -> bool {
        if self.has_ended {
            sys::sleep(microseconds);
            return false;
        }
        self.lookahead.take_all();
        sys::is_ready(STDIN, PollFlags::IN, microseconds) && (!self.is_terminal() || terminal::is_foreground())
    }

    /// The next key. The end of a line in a file or a pipe is a carriage return.
    pub fn key(&mut self, keys: Keys) -> Result<u8> {
        let is_terminal = self.is_terminal();
        if self.ahead().is_empty() {
            self.read_more()?;
        }
        let &first = self.ahead().first().ok_or(Stop::EndOfInput)?;
        self.next += 1;
        let is_early = self.typed_early > 0;
        self.typed_early -= usize::from(is_early);
        Ok(match first {
            b'\n' if !is_terminal || is_early => b'\r',
            b'\r' if !is_terminal => {
                self.next += usize::from(self.has_ahead(1) && self.ahead()[0] == b'\n');
                first
            }
            ESCAPE if is_terminal && keys == Keys::Editing => self.editing_escape(),
            _ if !is_terminal || self.model == Model::Raw => first,
            RUBOUT => BACKSPACE,
            ESCAPE => self.escape(),
            _ => first,
        })
    }

    /// The next key with its whole sequence, just as a terminal sends it.
    pub fn whole_key(&mut self) -> Result<Line> {
        let model = core::mem::replace(&mut self.model, Model::Raw);
        let first = self.key(Keys::Old);
        self.model = model;
        let mut key = Line::new(&[first?]);
        if key[0] == ESCAPE && self.is_terminal() && self.has_ahead(2) && matches!(self.ahead()[0], b'[' | b'O') {
            while self.has_ahead(1) && !matches!(key[..], [_, _, .., b'@'..=u8::MAX]) {
                key.push(self.ahead()[0]);
                self.next += 1;
            }
        }
        Ok(key)
    }

    /// Whether `count` bytes are there, or come at once.
    fn has_ahead(&mut self, count: usize) -> bool {
        while self.ahead().len() < count {
            if !self.can_read(SEQUENCE_MICROSECONDS) || self.read_more().is_err() {
                return false;
            }
        }
        true
    }

    /// What the old terminal sent for the key whose sequence may have begun.
    fn escape(&mut self) -> u8 {
        let (true, &[b'[' | b'O', letter, ..]) = (self.has_ahead(2), self.ahead()) else { return ESCAPE };
        let (key, length) = match (self.model, letter) {
            // The Heath's is today's without the bracket.
            (Model::Heath, b'A'..=b'D' | b'H') => (ESCAPE, 1),
            (_, b'A') => (control(b'K'), 2),
            (_, b'B') => (control(b'J'), 2),
            (_, b'C') => (control(b'L'), 2),
            (_, b'D') => (control(b'H'), 2),
            (_, b'H') => (control(b'^'), 2),
            (_, b'3') if self.has_ahead(3) && self.ahead()[2] == b'~' => (RUBOUT, 3),
            _ => (ESCAPE, 0),
        };
        self.next += length;
        key
    }

    /// Takes a key's whole sequence. Left and Delete rub out, and the rest mean nothing in a reply.
    fn editing_escape(&mut self) -> u8 {
        let (true, [b'[' | b'O', rest @ ..]) = (self.has_ahead(2), self.ahead()) else { return ESCAPE };
        let key = if matches!(rest, [b'D', ..] | [b'3', b'~', ..]) { BACKSPACE } else { ESCAPE };
        self.next += 1 + rest.iter().position(|&byte| byte >= b'@').map_or(rest.len(), |last| last + 1);
        key
    }

    /// Leaves what was read ahead to whoever reads standard input next, where that can be done.
    pub fn give_back_unread(&mut self) {
        let returned = self.lookahead.give_back(self.ahead().len());
        self.typed.truncate(self.typed.len() - returned);
    }

    /// Takes the keys that the program before this one could not give back.
    pub fn inherit(&mut self, keys: &[u8]) -> Result {
        self.typed_early = keys.len();
        self.typed.extend(keys)
    }
}
