//! PRINT on the PC's screen.

use brun_core::console::Console;
use brun_core::console::carriage::{Item, UNLIMITED};
use brun_core::errors::Result;
use brun_core::text::ascii::BELL;
use hardware::sound::Tone;

use super::Pc;

const ZONE: usize = 14;
const BLANKS: [u8; 80] = [b' '; 80];

/// Whether text also goes to standard output.
#[derive(Clone, Copy, PartialEq)]
pub enum Echo {
    Streamed,
    /// For `SCRN:`. A terminal shows it all the same.
    ScreenOnly,
}

impl Pc {
    /// `WIDTH`
    pub(crate) fn set_columns(&mut self, console: &mut Console, columns: i32) -> Result {
        if columns != UNLIMITED.into() && columns as usize != self.monitor.screen.columns() {
            self.screen(console)?.set_width(columns)?;
        }
        Ok(())
    }

    pub(crate) fn print(&mut self, console: &mut Console, item: Item, echo: Echo) -> Result {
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
