//! Standard input as a keyboard of 1981, whether it is a terminal, a pipe or a file.

use alloc::vec::Vec;

use keys::{Sequence, Symbol};
use platform::Input;
use platform::prelude::*;

use super::screen_codes::Model;
use crate::errors::{Grow, Result, Stop};
use crate::text::ascii::{BACKSPACE, ESCAPE, RUBOUT, control};
use crate::text::{ShortString, printable_prefix};

const BLOCK: usize = 4096;
/// A program that has taken so many bytes is reading data, not a few replies between commands.
const MOST_SPARED: usize = 1024;
/// How long the rest of a key's sequence may lag behind its Escape.
const SEQUENCE_MICROSECONDS: u64 = 30_000;

/// What a terminal's Backspace and arrows are wanted for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum KeyUse {
    /// The program reads them, and expects the codes of its own terminal.
    Program,
    Editing,
    /// They pass as they come.
    Verbatim,
}

pub struct Keyboard {
    input: Input,
    /// Bytes that were read ahead, from `next` on.
    typed: Vec<u8>,
    next: usize,
    /// How many of them a terminal took before its mode was changed, and so ended its lines with line feeds.
    typed_early: usize,
    is_terminal: Option<bool>,
    model: Model,
    /// Keys also come from a window, so the end of the input only means that no more come from here.
    pub outlasts_input: bool,
    pub has_ended: bool,
    /// A file or a pipe is not read ahead, so that no command in it is lost with the process.
    pub spares_input: bool,
    /// How many bytes have been read singly since the last command.
    spared: usize,
}

impl Keyboard {
    /// It begins with the keys that the program before this one could not give back.
    pub fn new(model: Model) -> Keyboard {
        let typed = Os::inherited_keys().to_vec();
        Keyboard {
            input: Input::default(),
            typed_early: typed.len(),
            typed,
            next: 0,
            is_terminal: None,
            model,
            outlasts_input: false,
            has_ended: false,
            spares_input: false,
            spared: 0,
        }
    }

    pub fn is_terminal(&mut self) -> bool {
        *self.is_terminal.get_or_insert_with(Os::input_is_terminal)
    }

    #[inline]
    pub fn take_terminal(&mut self) {
        if self.is_terminal != Some(false) {
            self.take_if_terminal();
        }
    }

    #[inline(never)]
    fn take_if_terminal(&mut self) {
        if self.is_terminal() && Os::take_terminal() {
            while self.input.is_ready(0) && Os::is_in_foreground() && self.read_more().is_ok() {}
            self.typed_early = self.ahead().len();
        }
    }

    /// Lines that were typed ahead may be meant for the shell, so a program that has only printed leaves them alone.
    pub fn listen_for_flow_keys(&mut self) {
        if !Os::has_taken_terminal() && self.is_terminal() && !self.can_read(0) {
            self.take_terminal();
        }
    }

    pub fn ahead(&self) -> &[u8] {
        self.typed.get(self.next..).unwrap_or_default()
    }

    /// Of what a file or a pipe has given, the first keys that can only mean themselves: at most `most`.
    pub fn characters_ahead(&self, most: usize) -> &[u8] {
        let ahead = if self.is_terminal == Some(false) { self.ahead() } else { &[] };
        let printable = &ahead[..printable_prefix(&ahead[..most.min(ahead.len())])];
        &printable[..memchr::memchr(RUBOUT, printable).unwrap_or(printable.len())]
    }

    pub fn skip(&mut self, count: usize) {
        self.next += count;
        self.typed_early = self.typed_early.saturating_sub(count);
    }

    /// Comes before each key of a command.
    pub(super) fn spare_again(&mut self) {
        if core::mem::take(&mut self.spared) >= MOST_SPARED {
            self.give_back_unread();
        }
    }

    /// Reads more, for which it waits. Returns where in [`Keyboard::ahead`] that begins.
    pub fn read_more(&mut self) -> Result<usize> {
        self.typed.drain(..core::mem::take(&mut self.next).min(self.typed.len()));
        let (old, mut bytes) = (self.typed.len(), [0; BLOCK]);
        let count = match (self.is_terminal(), self.spares_input && self.spared < MOST_SPARED) {
            (true, _) => self.input.read(&mut bytes),
            (false, true) => self.input.read(&mut bytes[..1]).inspect(|_| self.spared += 1),
            (false, false) => self.input.read_ahead(&mut bytes),
        }?;
        if count == 0 && !self.outlasts_input {
            return Err(Stop::EndOfInput);
        }
        self.has_ended |= count == 0;
        self.typed.try_extend(&bytes[..count]).and(Ok(old))
    }

    /// Takes the bytes that `is_taken` claims out of [`Keyboard::ahead`], from `start` on.
    pub fn sift(&mut self, start: usize, mut is_taken: impl FnMut(u8) -> bool) {
        self.typed.extract_if(self.next + start.., |byte| is_taken(*byte)).for_each(drop);
    }

    /// Whether reading would not have to wait. It waits a while itself to find out.
    pub fn can_read(&mut self, microseconds: u64) -> bool {
        if self.has_ended {
            Os::sleep(microseconds);
            return false;
        }
        self.input.is_ready(microseconds) && (!self.is_terminal() || Os::is_in_foreground())
    }

    /// The next key. The end of a line in a file or a pipe is a carriage return.
    #[inline]
    pub fn key(&mut self, key_use: KeyUse) -> Result<u8> {
        match *self.ahead() {
            [key @ b' '..RUBOUT, ..] => {
                self.skip(1);
                Ok(key)
            }
            _ => self.translated_key(key_use),
        }
    }

    #[inline(never)]
    fn translated_key(&mut self, key_use: KeyUse) -> Result<u8> {
        let is_terminal = self.is_terminal();
        if self.ahead().is_empty() {
            self.read_more()?;
        }
        let &first = self.ahead().first().ok_or(Stop::EndOfInput)?;
        let is_early = self.typed_early > 0;
        self.typed_early -= usize::from(is_early);
        let translates = is_terminal && self.model != Model::Raw && key_use != KeyUse::Verbatim;
        let (key, length) = match first {
            b'\n' if !is_terminal || is_early => (b'\r', 1),
            b'\r' if !is_terminal => (first, 1 + usize::from(self.has_ahead(2) && self.ahead()[1] == b'\n')),
            ESCAPE if is_terminal && key_use == KeyUse::Editing => self.editing_key(),
            ESCAPE if translates => self.old_terminals_key(),
            RUBOUT if translates => (BACKSPACE, 1),
            _ => (first, 1),
        };
        self.next += length;
        Ok(key)
    }

    pub(super) fn whole_key(&mut self) -> Result<ShortString> {
        if self.ahead().is_empty() {
            self.read_more()?;
        }
        let length = self.is_terminal().then(|| self.sequence()).flatten().map_or(1, |sequence| sequence.length);
        (0..length).map(|_| self.key(KeyUse::Verbatim)).collect()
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

    /// The escape sequence that comes next, as far as it comes at once.
    fn sequence(&mut self) -> Option<Sequence> {
        if self.ahead().first() != Some(&ESCAPE) || !self.has_ahead(3) {
            return None;
        }
        loop {
            let sequence = Sequence::at_start_of(self.ahead())?;
            if sequence.is_complete || !self.has_ahead(sequence.length + 1) {
                return Some(sequence);
            }
        }
    }

    /// What the old terminal sent for the key that begins with an Escape, and for how many bytes that stands.
    fn old_terminals_key(&mut self) -> (u8, usize) {
        let Some(Sequence { key: Some(key), length, .. }) = self.sequence() else { return (ESCAPE, 1) };
        let code = match (key.symbol, length) {
            (Symbol::Up, 3) => control(b'K'),
            (Symbol::Down, 3) => control(b'J'),
            (Symbol::Right, 3) => control(b'L'),
            (Symbol::Left, 3) => control(b'H'),
            (Symbol::Home, 3) => control(b'^'),
            (Symbol::Delete, 4) => return (RUBOUT, length),
            _ => return (ESCAPE, 1),
        };
        // The Heath's is today's without the bracket.
        if self.model == Model::Heath { (ESCAPE, 2) } else { (code, length) }
    }

    /// The same in a reply, where Left and Delete rub out and the rest mean nothing.
    fn editing_key(&mut self) -> (u8, usize) {
        let Some(Sequence { key, length, .. }) = self.sequence() else { return (ESCAPE, 1) };
        let rubs_out = [Symbol::Left, Symbol::Delete].into_iter().any(|symbol| key == Some(symbol.into()));
        (if rubs_out { BACKSPACE } else { ESCAPE }, length)
    }

    /// Leaves what was read ahead to whoever reads standard input next, where that can be done.
    pub fn give_back_unread(&mut self) {
        let returned = self.input.give_back(self.ahead().len());
        self.typed.truncate(self.typed.len() - returned);
    }
}
