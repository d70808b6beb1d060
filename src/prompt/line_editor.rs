//! The typing of a line on a terminal, with a cursor and a history.
//!
//! The keys come from the child, which is the terminal's only reader. So what is typed or pasted ahead reaches the
//! prompt and the program in its order, which an editor that reads for itself could not promise.

use abi::prompt::Order;
use host::console;
use keys::{Sequence, Symbol};

use super::child::{Child, Message};
use super::{Halt, Outcome};

/// In bytes.
pub const MAX_LINE: usize = 255;
const USUAL_WIDTH: usize = 80;

#[derive(Default)]
pub struct LineEditor {
    history: Vec<Vec<u8>>,
}

struct Typing<'a> {
    lead: &'a str,
    line: Vec<u8>,
    cursor: usize,
    width: usize,
    /// How far the terminal's cursor is from the start of the lead, in cells.
    shown_at: usize,
}

impl LineEditor {
    pub fn read(&mut self, child: &mut Child, lead: &str, line: Vec<u8>) -> Outcome<Vec<u8>> {
        let mut typing = Typing { lead, cursor: line.len(), line, width: USUAL_WIDTH, shown_at: 0 };
        let (mut recalled, mut draft) = (self.history.len(), Vec::new());
        if !lead.is_empty() {
            typing.redraw();
        }
        let ending = loop {
            let key = match child.ask(Message::bare(Order::ReadKey)) {
                Ok(key) => key,
                Err(halt) => break Err(halt),
            };
            typing.width = usize::try_from(key.numbers[0]).ok().filter(|&width| width > 0).unwrap_or(USUAL_WIDTH);
            let wanted = match (cursor_key(&key.bytes), &key.bytes[..]) {
                (_, b"\r" | b"\n") => break Ok(()),
                (_, b"\x04") if typing.line.is_empty() => break Err(Halt::EndOfInput),
                (Some(Symbol::Up), _) => recalled.saturating_sub(1),
                (Some(Symbol::Down), _) => self.history.len().min(recalled + 1),
                (_, key) => {
                    typing.press(key);
                    continue;
                }
            };
            if recalled == self.history.len() {
                draft = typing.line.clone();
            }
            recalled = wanted;
            typing.line.clone_from(self.history.get(recalled).unwrap_or(&draft));
            typing.cursor = typing.line.len();
            typing.redraw();
        };
        if typing.cursor < typing.line.len() {
            typing.cursor = typing.line.len();
            typing.redraw();
        }
        ending?;
        child.show("\n")?;
        let whole = [lead.replace('*', " ").as_bytes(), &typing.line].concat();
        if !typing.line.trim_ascii().is_empty() && self.history.last() != Some(&whole) {
            self.history.push(whole);
        }
        Ok(typing.line)
    }

    /// Goes on, on a new row, with a line that edit mode has begun.
    pub fn take_over(&mut self, child: &mut Child, lead: &str, line: Vec<u8>) -> Outcome<Vec<u8>> {
        child.show("\n")?;
        self.read(child, lead, line)
    }
}

impl Typing<'_> {
    fn press(&mut self, key: &[u8]) {
        let (start, end) = (0, self.line.len());
        let before = self.line[..self.cursor].iter().rposition(|&byte| begins_character(byte)).unwrap_or(start);
        let after = (self.cursor + 1..end).find(|&at| begins_character(self.line[at])).unwrap_or(end);
        let word =
            self.line[..self.cursor].trim_ascii_end().iter().rposition(|&byte| byte == b' ').map_or(0, |at| at + 1);
        let (cursor, deleted) = match (cursor_key(key), key) {
            (Some(Symbol::Left), _) => (before, 0),
            (Some(Symbol::Right), _) => (after, 0),
            (Some(Symbol::Home), _) => (start, 0),
            (Some(Symbol::End), _) => (end, 0),
            (Some(Symbol::Delete), _) => (self.cursor, after - self.cursor),
            (_, b"\x7F" | b"\x08") => (before, self.cursor - before),
            (_, b"\x0B") => (self.cursor, end - self.cursor),
            (_, b"\x17") => (word, self.cursor - word),
            (_, b"\x15" | b"\x18") => (start, end),
            (_, &[byte @ (b'\t' | b' '..)]) => return self.insert(byte),
            _ => return,
        };
        self.cursor = cursor;
        self.line.drain(cursor..cursor + deleted);
        self.redraw();
    }

    fn insert(&mut self, byte: u8) {
        if self.lead.len() + self.line.len() >= MAX_LINE {
            return console::print("\x07");
        }
        self.line.insert(self.cursor, byte);
        self.cursor += 1;
        if self.cursor == self.line.len() && !(self.shown_at + 1).is_multiple_of(self.width) {
            self.shown_at += usize::from(begins_character(byte));
            console::print([shown(byte)]);
        } else {
            self.redraw();
        }
    }

    fn redraw(&mut self) {
        let cells = |text: &[u8]| self.lead.len() + text.iter().filter(|&&byte| begins_character(byte)).count();
        let (cursor, end) = (cells(&self.line[..self.cursor]), cells(&self.line));
        let moved = |count: usize, way: char| if count > 0 { format!("\x1B[{count}{way}") } else { String::new() };
        let mut codes = format!("\r{}{}", moved(self.shown_at / self.width, 'A'), self.lead).into_bytes();
        codes.extend(self.line.iter().map(|&byte| shown(byte)));
        // A terminal stays in its last column until one more character comes.
        if end > 0 && end % self.width == 0 {
            codes.extend(b" \r");
        }
        codes.extend(b"\x1B[J");
        if cursor < end {
            let (up, right) = (moved(end / self.width - cursor / self.width, 'A'), moved(cursor % self.width, 'C'));
            codes.extend(format!("\r{up}{right}").bytes());
        }
        self.shown_at = cursor;
        console::print(codes);
    }
}

/// A key of the cursor pad, or the control key that stands for it in a shell.
fn cursor_key(bytes: &[u8]) -> Option<Symbol> {
    Some(match bytes {
        b"\x01" => Symbol::Home,
        b"\x02" => Symbol::Left,
        b"\x04" => Symbol::Delete,
        b"\x05" => Symbol::End,
        b"\x06" => Symbol::Right,
        b"\x0E" => Symbol::Down,
        b"\x10" => Symbol::Up,
        _ => Sequence::at_start_of(bytes)?.key?.symbol,
    })
}

fn begins_character(byte: u8) -> bool {
    byte & 0xC0 != 0x80
}

/// A tab or a line feed takes one cell.
fn shown(byte: u8) -> u8 {
    if byte.is_ascii_control() { b' ' } else { byte }
}
