//! PRINT on the PC's screen, and the statements that control it.

use pc::sound::Tone;

use super::{Pc, given, parts, pc, screen};
use crate::ascii::BELL;
use crate::console::Console;
use crate::console::carriage::UNLIMITED;
use crate::errors::{Result, code, fail};
use crate::output::Item;
use crate::runtime::Runtime;

const ZONE: usize = 14;
const BLANKS: [u8; 80] = [b' '; 80];

/// Whether text also goes to standard output.
#[derive(Clone, Copy, PartialEq)]
enum Echo {
    Streamed,
    /// For `SCRN:`. A terminal shows it all the same.
    ScreenOnly,
}

pub fn print(runtime: &mut Runtime, item: Item) -> Result {
    let (pc, console) = parts(runtime);
    pc.print(console, item, Echo::Streamed)
}

pub fn print_on_device(runtime: &mut Runtime, item: Item) -> Result {
    let (pc, console) = parts(runtime);
    pc.print(console, item, if pc.monitor.is_teletype() { Echo::Streamed } else { Echo::ScreenOnly })
}

impl Pc {
    fn print(&mut self, console: &mut Console, item: Item, echo: Echo) -> Result {
        let screen = &self.monitor.screen;
        let (column, width) = (screen.cells_before_cursor(), screen.columns());
        let (new_lines, text) = match item {
            Item::Value(text) => (screen.lacks_room_for(text).into(), text),
            Item::Text(text) => (0, text),
            Item::Zone if column / ZONE + 1 >= width / ZONE => (1, &[][..]),
            Item::Zone => (0, &BLANKS[..ZONE - column % ZONE]),
            Item::Tab(position) => {
                let target = usize::from(position.saturating_sub(1)) % width;
                ((target < column).into(), &BLANKS[..target.checked_sub(column).unwrap_or(target)])
            }
            Item::Spaces(count) => (0, &BLANKS[..usize::from(count) % width]),
            Item::LineEnd | Item::RecordEnd => (1 + usize::from(screen.is_row_full()), &[][..]),
        };
        self.write(console, &b"\r\r"[..new_lines], echo)?;
        self.write(console, text, echo)?;
        self.tick_if_owed(console)?;
        if self.monitor.is_teletype() { console.display.flush() } else { Ok(()) }
    }

    fn write(&mut self, console: &mut Console, text: &[u8], echo: Echo) -> Result {
        if text.iter().any(|code| matches!(code, 11 | 12 | 28..=31)) {
            self.screen(console)?;
        }
        // A terminal may be wider than the screen, so it is told where the rows break.
        let is_teletype = self.monitor.is_teletype();
        for &code in text {
            if is_teletype && code != BELL {
                let wraps = self.monitor.screen.is_row_full() && !matches!(code, b'\r' | b'\n');
                self.monitor.stream(console, &[b'\r', code][usize::from(!wraps)..])?;
            }
            match code {
                BELL => self.queue_tone(Tone::BEEP),
                _ => self.monitor.for_text().write(code),
            }
        }
        if text.contains(&BELL) {
            self.wait_for_room(console, 1)?;
        }
        if echo == Echo::Streamed && !is_teletype { self.monitor.stream(console, text) } else { Ok(()) }
    }
}

pub mod routines {
    use super::*;

    pub fn set_mode(runtime: &mut Runtime, mode: i64, burst: i64, active_page: i64, visible_page: i64) -> Result {
        Ok(screen(runtime)?.set_mode([mode, burst, active_page, visible_page].map(given))?)
    }

    pub fn clear_screen(runtime: &mut Runtime, part: i64) -> Result {
        Ok(screen(runtime)?.clear(given(part))?)
    }

    pub fn locate(runtime: &mut Runtime, row: i64, column: i64, shown: i64, first_line: i64, last_line: i64) -> Result {
        Ok(screen(runtime)?.locate([row, column, shown, first_line, last_line].map(given))?)
    }

    pub fn set_colour(runtime: &mut Runtime, first: i64, second: i64, third: i64) -> Result {
        Ok(screen(runtime)?.set_colour([first, second, third].map(given))?)
    }

    pub fn set_screen_width(runtime: &mut Runtime, columns: i64, rows: i64) -> Result {
        match (given(columns).filter(|&columns| columns != UNLIMITED.into()), given(rows)) {
            (Some(columns), None | Some(25)) if columns as usize != pc(runtime).monitor.screen.columns() => {
                Ok(screen(runtime)?.set_width(columns)?)
            }
            (_, None | Some(25)) => Ok(()),
            _ => fail(code::ILLEGAL_FUNCTION_CALL),
        }
    }

    pub fn set_band(runtime: &mut Runtime, top: i64, bottom: i64) -> Result {
        Ok(screen(runtime)?.set_band(given(top).zip(given(bottom)))?)
    }

    pub fn copy_page(runtime: &mut Runtime, from: i64, to: i64) -> Result {
        Ok(screen(runtime)?.copy_page(from as i32, to as i32)?)
    }

    pub fn cursor_row(runtime: &mut Runtime) -> Result<i64> {
        Ok(pc(runtime).monitor.screen.row() as i64)
    }

    pub fn cursor_column(runtime: &mut Runtime) -> Result<i64> {
        Ok(pc(runtime).monitor.screen.column() as i64)
    }

    pub fn read_screen(runtime: &mut Runtime, row: i64, column: i64, attribute: i64) -> Result<i64> {
        Ok(pc(runtime).monitor.screen.read(row as i32, column as i32, given(attribute))?.into())
    }

    pub fn define_key(runtime: &mut Runtime, number: i64, text: &[u8]) -> Result {
        let pc = pc(runtime);
        Ok(match number {
            ..=10 => pc.monitor.for_text().set_soft_key(number as i32, text),
            _ => pc.events.traps.define_key(number as i32, text),
        }?)
    }

    pub fn show_keys(runtime: &mut Runtime, on: i64) -> Result {
        let screen = if on == 0 { pc(runtime).monitor.for_text() } else { screen(runtime)? };
        screen.set_key_line(on != 0);
        Ok(())
    }

    pub fn list_keys(runtime: &mut Runtime) -> Result {
        let list = pc(runtime).monitor.screen.soft_key_list();
        print(runtime, Item::Text(&list))
    }
}
