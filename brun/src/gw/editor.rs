//! The typing of a reply on the PC's screen, with its editing keys.

use alloc::vec::Vec;

use pc::keyboard::{self, Key};

use super::{parts, pc, screen};
use crate::ascii::{BACKSPACE, ESCAPE, control};
use crate::errors::{Result, Stop};
use crate::line::{Line, trim_end};
use crate::output::Item;
use crate::runtime::Runtime;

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
pub fn read_line(runtime: &mut Runtime) -> Result<Line> {
    pc(runtime).monitor.await_reply(true);
    let reply = edit(runtime);
    pc(runtime).monitor.await_reply(false);
    reply
}

fn edit(runtime: &mut Runtime) -> Result<Line> {
    let is_terminal = runtime.console.keyboard.is_terminal();
    let is_command = is_terminal && runtime.prompt.is_reading_command;
    let (mut reply, mut recalled) = (Reply::default(), pc(runtime).keyboard.commands.len());
    loop {
        let (pc, console) = parts(runtime);
        let Key { code, scan_code, .. } = match pc.wait_for_key(console) {
            // The last line needs no line end.
            Err(Stop::EndOfInput) if !reply.text.is_empty() && !is_terminal => Key::typing(b'\r'),
            key => key?,
        };
        let (cursor, length) = (reply.cursor, reply.text.len());
        match (code, scan_code) {
            (b'\r', _) => {
                pc.keyboard.commands.extend((is_command && length > 0).then(|| reply.text.clone()));
                return reply.move_to(runtime, length).and(Ok(Line::new(trim_end(&reply.text))));
            }
            (0, keyboard::UP | keyboard::DOWN) if is_command => {
                let commands = &pc.keyboard.commands;
                recalled = if scan_code == keyboard::UP {
                    recalled.saturating_sub(1)
                } else {
                    commands.len().min(recalled + 1)
                };
                let command = commands.get(recalled).cloned().unwrap_or_default();
                reply.replace(runtime, 0..length, &command)?
            }
            (BACKSPACE, _) if cursor > 0 => reply.replace(runtime, cursor - 1..cursor, &[])?,
            (ESCAPE, _) => reply.replace(runtime, 0..length, &[])?,
            (0, keyboard::DELETE) if cursor < length => reply.replace(runtime, cursor..cursor + 1, &[])?,
            (0, keyboard::INSERT) => reply.inserts ^= true,
            (0, keyboard::LEFT) => reply.move_to(runtime, cursor.saturating_sub(1))?,
            (0, keyboard::RIGHT) => reply.move_to(runtime, length.min(cursor + 1))?,
            (0, keyboard::HOME) => reply.move_to(runtime, 0)?,
            (0, keyboard::END) => reply.move_to(runtime, length)?,
            _ if code == control(b'C') && runtime.prompt.pause.is_some() => return Err(Stop::Interrupted),
            _ if code == control(b'D') && is_terminal && length == 0 => return Err(Stop::EndOfInput),
            (b' '.., _) if cursor < length && !reply.inserts => reply.replace(runtime, cursor..cursor + 1, &[code])?,
            (b' '.., _) if length < MAX_REPLY => reply.replace(runtime, cursor..cursor, &[code])?,
            _ => {}
        }
    }
}

impl Reply {
    /// Moves the cursor on the screen. While that is still a stream of text, a terminal's cursor moves with it.
    fn move_to(&mut self, runtime: &mut Runtime, cursor: usize) -> Result {
        let (code, sequence) = if cursor < self.cursor { (CURSOR_LEFT, b"\x1B[D") } else { (CURSOR_RIGHT, b"\x1B[C") };
        for _ in 0..cursor.abs_diff(core::mem::replace(&mut self.cursor, cursor)) {
            let (pc, console) = parts(runtime);
            let column = pc.monitor.screen.column();
            if pc.monitor.is_teletype() && 1 < column && column < pc.monitor.screen.columns() {
                console.display.put_verbatim(sequence)?;
                pc.monitor.for_text().write(code);
            } else {
                screen(runtime)?.write(code);
            }
        }
        Ok(())
    }

    /// Changes a part of the text, and leaves the cursor behind the change.
    fn replace(&mut self, runtime: &mut Runtime, part: core::ops::Range<usize>, new: &[u8]) -> Result {
        let (start, old_length) = (part.start, self.text.len());
        self.move_to(runtime, start)?;
        self.text.splice(part, new.iter().copied());
        let blanks = core::iter::repeat_n(b' ', old_length.saturating_sub(self.text.len()));
        let rest: Line = self.text[start..].iter().copied().chain(blanks).collect();
        runtime.show(Item::Text(&rest))?;
        self.cursor += rest.len();
        self.move_to(runtime, start + new.len())
    }
}
