//! The console: standard input and output as the terminal of a CP/M machine.

pub mod carriage;
mod display;
pub mod editor;
mod keyboard;
mod lookahead;
mod screen_codes;
pub mod terminal;

use carriage::{Carriage, Paper};
use display::Display;
use keyboard::Keyboard;
pub use keyboard::Keys;
use screen_codes::Model;

use crate::ascii::control;
use crate::errors::{Result, Stop};
use crate::line::Line;
use crate::output::Item;
use crate::runtime::Runtime;
use crate::sys;
use crate::sys::process::Invocation;

/// Polls that find no key and follow one another more closely than this are a loop that waits for one.
const IDLE_GAP_MICROSECONDS: u64 = 50;
const POLLS_BEFORE_RESTING: u32 = 16;
/// About as long as a turn of such a loop took in 1981, so that one that counts its turns still gives time to answer.
const REST_MICROSECONDS: u64 = 2000;
/// After the end of the input, a loop that prints nothing for this many turns is taken to wait for ever.
const POLLS_AFTER_THE_END: u32 = 1 << 17;

/// Another way to the keys, for `INKEY$`, `INPUT$` and `INPUT`.
pub struct KeySource {
    pub poll: fn(&mut Runtime) -> Result<Line>,
    pub read: fn(&mut Runtime) -> Result<u8>,
    pub read_line: fn(&mut Runtime) -> Result<Line>,
}

pub struct Console {
    pub carriage: Carriage,
    pub display: Display,
    pub keyboard: Keyboard,
    idle_polls: u32,
    polls_after_the_end: u32,
    last_poll: u64,
}

/// Prints on the console, unless a screen has taken its place in [`Runtime::screen`].
pub fn print(runtime: &mut Runtime, item: Item) -> Result {
    let habits = runtime.habits;
    let Console { carriage, display, .. } = &mut runtime.console;
    carriage.print(display, item, habits, carriage.column > 0)?;
    if display.is_terminal() {
        runtime.console.keyboard.listen_for_flow_keys();
        runtime.console.display.flush()?;
        runtime.console.obey_flow_keys()?;
    }
    Ok(())
}

impl Console {
    pub fn new(invocation: Invocation) -> Console {
        let model = Model::named(invocation.variable(b"BASCOM_TERMINAL").unwrap_or_default());
        let (display, keyboard) = (Display::new(model), Keyboard::new(model));
        Console { carriage: Carriage::CONSOLE, display, keyboard, idle_polls: 0, polls_after_the_end: 0, last_poll: 0 }
    }

    /// Control-O drops output until the next one, and Control-S holds the program until another key. Other keys wait
    /// to be read.
    fn obey_flow_keys(&mut self) -> Result {
        let mut is_held = false;
        while is_held || terminal::is_taken() && self.keyboard.can_read(0) {
            let start = match self.keyboard.read_more() {
                Err(Stop::EndOfInput) => break,
                result => result?,
            };
            self.keyboard.sift(start, |key| {
                let was_held = core::mem::replace(&mut is_held, key == control(b'S'));
                self.display.is_muted ^= key == control(b'O');
                was_held || is_held || key == control(b'O') || key == control(b'Q')
            });
        }
        Ok(())
    }

    /// Comes before a prompt, so that Control-O does not hide it and the terminal does not echo a quick answer.
    pub fn prepare_for_keys(&mut self) {
        self.idle_polls = 0;
        self.display.is_muted = false;
        self.keyboard.take_terminal();
    }

    pub fn wait_for_key(&mut self, keys: Keys) -> Result<u8> {
        self.prepare_for_keys();
        if self.keyboard.ahead().is_empty() {
            self.display.flush()?;
        }
        self.keyboard.key(keys)
    }

    /// The program has drawn something, so its next poll is not that of a loop which only waits.
    pub fn note_work(&mut self) {
        (self.idle_polls, self.polls_after_the_end) = (0, 0);
    }

    /// Whether a key is there. A loop that does little else is slowed down so that it leaves the processor alone.
    pub fn has_key(&mut self) -> Result<bool> {
        if self.keyboard.ahead().is_empty() {
            self.keyboard.take_terminal();
            if self.display.has_unwritten() {
                self.polls_after_the_end = 0;
                self.display.flush()?;
            }
            let is_idle = sys::microseconds_now() - self.last_poll < IDLE_GAP_MICROSECONDS;
            self.idle_polls =
                if is_idle { self.idle_polls.saturating_add(1) } else { self.idle_polls.saturating_sub(1) };
            let rest = if is_idle && self.idle_polls > POLLS_BEFORE_RESTING { REST_MICROSECONDS } else { 0 };
            match self.keyboard.can_read(rest).then(|| self.keyboard.read_more()) {
                Some(Err(Stop::EndOfInput)) if self.polls_after_the_end < POLLS_AFTER_THE_END => {
                    self.polls_after_the_end += u32::from(is_idle)
                }
                result => _ = result.transpose()?,
            }
            self.last_poll = sys::microseconds_now();
        }
        Ok(!self.keyboard.ahead().is_empty())
    }

    /// Goes back over a line end that the margin put into a reply, and rubs out the line above from `column` on.
    fn rub_out_above(&mut self, column: u8) -> Result {
        if self.display.is_terminal() {
            for part in [b"\x1B[A\x1B[", &Line::decimal(column)[..], b"C\x1B[K"] {
                self.display.put(part)?;
            }
        }
        self.carriage.column = column;
        Ok(())
    }

    /// Writes out what is left and gives the terminal back.
    pub fn close(&mut self) -> Result {
        self.keyboard.give_back_unread();
        terminal::give_back();
        self.display.close()
    }
}
