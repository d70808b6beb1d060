//! Edit mode, made for printing terminals: subcommands of one key each move along a line and print what they pass.

use abi::prompt::Order;
use front::source::{END, JOIN};

use super::Outcome;
use super::child::{Child, Message};
use super::line_editor::{LineEditor, MAX_LINE};

const BELL: u8 = 0x07;
const BACKSPACE: u8 = 0x08;
const ENTER: u8 = b'\r';
const ESCAPE: u8 = 0x1B;
const RUBOUT: u8 = 0x7F;

struct Editing<'a> {
    child: &'a mut Child,
    line: Vec<u8>,
    cursor: usize,
    /// What is yet to be shown.
    echo: Vec<u8>,
}

/// The changed line, or none if the user quits. An arrow key hands the line to the editor, if there is one.
pub fn edit(
    child: &mut Child,
    editor: Option<&mut LineEditor>,
    lead: &str,
    original: &[u8],
) -> Outcome<Option<Vec<u8>>> {
    let mut editing = Editing { child, line: original.to_vec(), cursor: 0, echo: lead.into() };
    let mut count = None;
    let is_kept = loop {
        let key = match editing.whole_key()?[..] {
            [digit @ b'0'..=b'9'] => {
                count = Some((count.unwrap_or(0) * 10 + usize::from(digit - b'0')).min(MAX_LINE));
                continue;
            }
            [key] => key.to_ascii_uppercase(),
            _ => match editor {
                Some(editor) => return editor.take_over(editing.child, lead, editing.line).map(Some),
                None => ESCAPE,
            },
        };
        match key {
            b'E' => break true,
            b'Q' => break false,
            b'L' | b'A' => {
                match key {
                    b'L' => editing.advance(MAX_LINE),
                    _ => editing.line = original.to_vec(),
                }
                editing.cursor = 0;
                editing.echo.extend([&[END], lead.as_bytes()].concat());
                count = None;
            }
            _ if editing.subcommand(key, count.take().unwrap_or(1).max(1))? => {
                editing.advance(usize::MAX);
                break true;
            }
            _ => {}
        }
    };
    editing.echo.push(END);
    editing.flush()?;
    Ok(is_kept.then_some(editing.line))
}

impl Editing<'_> {
    /// Returns whether it was ended by Enter.
    fn subcommand(&mut self, key: u8, count: usize) -> Outcome<bool> {
        match key {
            ENTER => return Ok(true),
            b' ' => self.advance(count),
            RUBOUT | BACKSPACE => {
                for _ in 0..count.min(self.cursor) {
                    self.cursor -= 1;
                    self.echo.push(if key == RUBOUT { self.line[self.cursor] } else { BACKSPACE });
                }
            }
            b'D' if self.cursor == self.line.len() => {}
            b'D' => self.delete(count),
            b'S' => self.search(count).map(|distance| self.advance(distance))?,
            b'K' => self.search(count).map(|distance| self.delete(distance))?,
            b'C' => self.change(count)?,
            b'I' | b'X' | b'H' => {
                match key {
                    b'X' => self.advance(usize::MAX),
                    b'H' => self.line.truncate(self.cursor),
                    _ => {}
                }
                return self.insert();
            }
            _ => self.echo.push(BELL),
        }
        Ok(false)
    }

    fn advance(&mut self, count: usize) {
        let end = self.cursor.saturating_add(count).min(self.line.len());
        self.echo.extend(&self.line[self.cursor..end]);
        self.cursor = end;
    }

    fn delete(&mut self, count: usize) {
        let deleted = self.line.drain(self.cursor..(self.cursor + count).min(self.line.len()));
        self.echo.extend([b'\\'].into_iter().chain(deleted).chain([b'\\']));
    }

    /// How far it is to an occurrence of the next key, not counting one at the cursor; or else to the end.
    fn search(&mut self, count: usize) -> Outcome<usize> {
        let (wanted, ahead) = (self.key()?, &self.line[self.cursor..]);
        Ok((1..ahead.len()).filter(|&distance| ahead[distance] == wanted).nth(count - 1).unwrap_or(ahead.len()))
    }

    fn change(&mut self, count: usize) -> Outcome {
        let end = (self.cursor + count).min(self.line.len());
        while self.cursor < end {
            match self.key()? {
                key if is_text(key) => {
                    self.line[self.cursor] = key;
                    self.advance(1);
                }
                _ => self.echo.push(BELL),
            }
        }
        Ok(())
    }

    /// Returns whether it was ended by Enter rather than by Escape.
    fn insert(&mut self) -> Outcome<bool> {
        loop {
            match self.key()? {
                key @ (ENTER | ESCAPE) => return Ok(key == ENTER),
                RUBOUT | BACKSPACE | b'_' if self.cursor == 0 => {}
                key @ (RUBOUT | BACKSPACE | b'_') => {
                    self.cursor -= 1;
                    self.line.remove(self.cursor);
                    self.echo.push(if key == BACKSPACE { BACKSPACE } else { b'_' });
                }
                key if is_text(key) && self.line.len() < MAX_LINE => {
                    self.line.insert(self.cursor, key);
                    self.advance(1);
                }
                key if is_text(key) => self.echo.push(BELL),
                _ => {}
            }
        }
    }

    fn key(&mut self) -> Outcome<u8> {
        Ok(if let [key] = self.whole_key()?[..] { key } else { 0 })
    }

    fn whole_key(&mut self) -> Outcome<Vec<u8>> {
        self.flush()?;
        Ok(self.child.ask(Message::bare(Order::ReadKey))?.bytes)
    }

    fn flush(&mut self) -> Outcome {
        let echo = Vec::from_iter(self.echo.drain(..).map(|byte| if byte == JOIN { END } else { byte }));
        self.child.show(echo)
    }
}

fn is_text(key: u8) -> bool {
    key >= b' ' || key == b'\t' || key == BELL
}
