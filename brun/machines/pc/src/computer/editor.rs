//! The typing of a reply on the PC's screen, with its editing keys.

use alloc::vec::Vec;
use core::ops::Range;

use brun_core::console::carriage::Item;
use brun_core::console::{Console, Listener};
use brun_core::errors::{Result, Stop};
use brun_core::text::ascii::{BACKSPACE, ESCAPE, control};
use brun_core::text::{ShortString, trim_end};
use hardware::keyboard::{self, Key};

use super::{Echo, Pc};

const MAX_REPLY: usize = 254;
const CURSOR_RIGHT: u8 = 28;
const CURSOR_LEFT: u8 = 29;

#[derive(Default)]
struct Reply {
    text: Vec<u8>,
    cursor: usize,
    inserts: bool,
}

/// Reads a line, and shows it as it is typed. The cursor stays at its end. Blanks there are lost, as the original
/// read the reply back from the screen.
pub fn read_line(pc: &mut Pc, console: &mut Console) -> Result<ShortString> {
    pc.monitor.await_reply(true);
    let reply = edit(pc, console);
    pc.monitor.await_reply(false);
    reply
}

fn edit(pc: &mut Pc, console: &mut Console) -> Result<ShortString> {
    let is_terminal = console.keyboard.is_terminal();
    let is_command = is_terminal && console.listener == Listener::Prompt;
    let (mut reply, mut recalled) = (Reply::default(), pc.keyboard.commands.len());
    loop {
        let Key { code, scan_code, .. } = match pc.wait_for_key(console) {
            // The last line needs no line end.
            Err(Stop::EndOfInput) if !reply.text.is_empty() && !is_terminal => Key::typing(b'\r'),
            key => key?,
        };
        let (cursor, length) = (reply.cursor, reply.text.len());
        match (code, scan_code) {
            (b'\r', _) => {
                pc.keyboard.commands.extend((is_command && length > 0).then(|| reply.text.clone()));
                return reply.move_to(pc, console, length).and(Ok(ShortString::new(trim_end(&reply.text))));
            }
            (0, keyboard::UP | keyboard::DOWN) if is_command => {
                let commands = &pc.keyboard.commands;
                recalled = if scan_code == keyboard::UP {
                    recalled.saturating_sub(1)
                } else {
                    commands.len().min(recalled + 1)
                };
                let command = commands.get(recalled).cloned().unwrap_or_default();
                reply.replace(pc, console, 0..length, &command)?
            }
            (BACKSPACE, _) if cursor > 0 => reply.replace(pc, console, cursor - 1..cursor, &[])?,
            (ESCAPE, _) => reply.replace(pc, console, 0..length, &[])?,
            (0, keyboard::DELETE) if cursor < length => reply.replace(pc, console, cursor..cursor + 1, &[])?,
            (0, keyboard::INSERT) => reply.inserts ^= true,
            (0, keyboard::LEFT) => reply.move_to(pc, console, cursor.saturating_sub(1))?,
            (0, keyboard::RIGHT) => reply.move_to(pc, console, length.min(cursor + 1))?,
            (0, keyboard::HOME) => reply.move_to(pc, console, 0)?,
            (0, keyboard::END) => reply.move_to(pc, console, length)?,
            _ if code == control(b'C') && console.listener != Listener::Program => return Err(Stop::Interrupted),
            _ if code == control(b'D') && is_terminal && length == 0 => return Err(Stop::EndOfInput),
            (b' '.., _) if cursor < length && !reply.inserts => {
                reply.replace(pc, console, cursor..cursor + 1, &[code])?
            }
            (b' '.., _) if length < MAX_REPLY => reply.replace(pc, console, cursor..cursor, &[code])?,
            _ => {}
        }
    }
}

impl Reply {
    /// Moves the cursor on the screen. While that is still a stream of text, a terminal's cursor moves with it.
    fn move_to(&mut self, pc: &mut Pc, console: &mut Console, cursor: usize) -> Result {
        let (code, sequence) = if cursor < self.cursor { (CURSOR_LEFT, b"\x1B[D") } else { (CURSOR_RIGHT, b"\x1B[C") };
        for _ in 0..cursor.abs_diff(core::mem::replace(&mut self.cursor, cursor)) {
            let column = pc.monitor.screen.column();
            if pc.monitor.is_teletype() && 1 < column && column < pc.monitor.screen.columns() {
                console.display.put_verbatim(sequence)?;
                pc.monitor.for_text().write(code);
            } else {
                pc.screen(console)?.write(code);
            }
        }
        Ok(())
    }

    /// Changes a part of the text, and leaves the cursor behind the change.
    fn replace(&mut self, pc: &mut Pc, console: &mut Console, part: Range<usize>, new: &[u8]) -> Result {
        let (start, old_length) = (part.start, self.text.len());
        self.move_to(pc, console, start)?;
        self.text.splice(part, new.iter().copied());
        let blanks = core::iter::repeat_n(b' ', old_length.saturating_sub(self.text.len()));
        let rest: ShortString = self.text[start..].iter().copied().chain(blanks).collect();
        pc.print(console, Item::Text(&rest), Echo::Streamed)?;
        self.cursor += rest.len();
        self.move_to(pc, console, start + new.len())
    }
}
