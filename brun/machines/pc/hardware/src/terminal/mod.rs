//! A screen as the escape sequences of a colour terminal.

mod frame;

use alloc::string::String;
use core::fmt::Write;

pub use frame::Frame;
use frame::Look;

use crate::picture::Colour;

/// A terminal's columns and rows.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Size {
    pub columns: usize,
    pub rows: usize,
}

/// Keeps what the terminal shows, so as to send only what changes.
#[derive(Default)]
pub struct Painter {
    shown: Frame,
}

impl Painter {
    pub fn paint(&mut self, frame: Frame) -> String {
        let mut output = String::new();
        if frame == self.shown {
            return output;
        }
        output.push_str("\x1B[?25l");
        if frame.size != self.shown.size {
            self.shown.cells.clear();
            output.push_str("\x1B[0m\x1B[2J");
        }
        let (mut next, mut look) = (None, None);
        for (index, cell) in
            frame.cells.iter().enumerate().filter(|&(index, cell)| self.shown.cells.get(index) != Some(cell))
        {
            let (row, column) = (index / frame.size.columns, index % frame.size.columns);
            if next.replace((row, column + 1)) != Some((row, column)) {
                move_cursor(&mut output, (row, column));
            }
            if look.replace(cell.look) != Some(cell.look) {
                let Look { foreground, background, blinks } = cell.look;
                let blink = if blinks { ";5" } else { "" };
                let _ =
                    write!(output, "\x1B[0;38;5;{};48;5;{}{blink}m", cube_index(foreground), cube_index(background));
            }
            output.push(cell.character);
        }
        output.push_str("\x1B[0m");
        if let Some(cursor) = frame.cursor {
            move_cursor(&mut output, cursor);
            output.push_str("\x1B[?25h");
        }
        self.shown = frame;
        output
    }

    /// Leaves the picture standing, with the cursor on a clear row below it.
    pub fn finish(self) -> String {
        let mut output = String::new();
        let used_rows = self.shown.used_rows();
        move_cursor(&mut output, (used_rows.saturating_sub(1), 0));
        output + if used_rows > 0 { "\r\n" } else { "" } + "\x1B[0m\x1B[J\x1B[?25h"
    }
}

fn move_cursor(output: &mut String, (row, column): (usize, usize)) {
    let _ = write!(output, "\x1B[{};{}H", row + 1, column + 1);
}

/// The nearest of the 6 × 6 × 6 colours that terminals do not let their themes change.
fn cube_index(colour: Colour) -> u8 {
    16 + colour.levels().into_iter().fold(0, |index, level| index * 6 + [0, 1, 3, 5][usize::from(level)])
}
