//! The typing of a line, with its editing keys.

use super::carriage::{Item, Paper};
use super::{Console, KeyUse, Listener};
use crate::errors::{Result, Stop};
use crate::text::ShortString;
use crate::text::ascii::{BACKSPACE, BELL, RUBOUT, control};

struct Typed<'a> {
    text: &'a mut ShortString,
    /// The column at which each byte was typed, which tells how much of a tab to rub out.
    columns: ShortString,
}

impl Console {
    /// Reads a line into an empty string, and shows it as it is typed. The cursor stays at its end. With a capacity,
    /// the line also ends as soon as it is that long.
    pub fn read_line(&mut self, capacity: Option<usize>, text: &mut ShortString) -> Result {
        let is_terminal = self.keyboard.is_terminal();
        let mut typed = Typed { text, columns: ShortString::default() };
        if capacity.is_none() {
            self.take_unedited_line(typed.text)?;
        }
        while Some(typed.text.len()) != capacity {
            let key = match self.wait_for_key(KeyUse::Editing) {
                // The last line needs no line end.
                Err(Stop::EndOfInput) if !typed.text.is_empty() && !is_terminal => break,
                result => result?,
            };
            match key {
                b'\r' | b'\n' => break,
                BACKSPACE | RUBOUT => self.rub_out(&mut typed)?,
                _ if key == control(b'U') || key == control(b'X') => {
                    while !typed.text.is_empty() {
                        self.rub_out(&mut typed)?;
                    }
                }
                _ if key == control(b'C') && self.listener != Listener::Program => return Err(Stop::Interrupted),
                _ if key == control(b'A') && self.listener == Listener::Prompt => {
                    typed.text.push(key);
                    break;
                }
                _ if key == control(b'R') => {
                    self.print(Item::LineEnd)?;
                    typed.columns.clear();
                    core::mem::take(typed.text).iter().try_for_each(|&key| self.type_in(key, &mut typed))?;
                }
                _ if key == control(b'D') && is_terminal && typed.text.is_empty() => return Err(Stop::EndOfInput),
                _ if key < b' ' && key != b'\t' && key != BELL => {}
                _ if capacity.is_none() && typed.text.len() == self.rules.longest_reply => {
                    self.print(Item::Text(&[BELL]))?
                }
                _ => self.type_in(key, &mut typed)?,
            }
        }
        Ok(())
    }

    /// Takes all of a line but its end in one step, if it is there and has no editing key.
    fn take_unedited_line(&mut self, text: &mut ShortString) -> Result {
        self.prepare_for_keys();
        let line = self.keyboard.characters_ahead(self.rules.longest_reply);
        if let ([_, ..], Some(b'\r' | b'\n')) = (line, self.keyboard.ahead().get(line.len())) {
            text.extend(line);
            self.keyboard.skip(text.len());
            if !self.print_plain(text) {
                self.print(Item::Text(text))?;
            }
        }
        Ok(())
    }

    fn type_in(&mut self, key: u8, typed: &mut Typed) -> Result {
        typed.text.push(key);
        typed.columns.push(self.carriage.column);
        self.print(Item::Text(&[key]))
    }

    fn rub_out(&mut self, Typed { text, columns }: &mut Typed) -> Result {
        let (Some(mut byte), Some(mut column)) = (text.pop(), columns.pop()) else { return Ok(()) };
        let is_continuation = |byte: u8| byte & 0xC0 == 0x80;
        let mut extra_bytes = 0;
        // A character of several bytes goes whole, and took one place on the screen.
        while is_continuation(byte) && text.last().is_some_and(|last| !last.is_ascii()) {
            (byte, column) = text.pop().zip(columns.pop()).unwrap_or_default();
            extra_bytes += 1;
        }
        self.carriage.column = self.carriage.column.saturating_sub(extra_bytes);
        if self.carriage.column == 0 && column > 0 {
            return self.rub_out_above(column);
        }
        let places = self.carriage.column.checked_sub(column).unwrap_or(self.carriage.column);
        (0..places).try_for_each(|_| self.print(Item::Text(&[BACKSPACE, b' ', BACKSPACE])))
    }

    /// Goes back over a line end that the margin put into a reply, and rubs out the line above from `column` on.
    fn rub_out_above(&mut self, column: u8) -> Result {
        if self.display.is_terminal() {
            self.display.put(&ShortString::joined(&[b"\x1B[A\x1B[", &ShortString::decimal(column), b"C\x1B[K"]))?;
        }
        self.carriage.column = column;
        Ok(())
    }
}
