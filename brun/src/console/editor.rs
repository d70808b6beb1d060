//! The typing of a line, with its editing keys.

use super::Keys;
use crate::ascii::{BACKSPACE, BELL, RUBOUT, control};
use crate::errors::{Result, Stop};
use crate::line::Line;
use crate::output::Item;
use crate::runtime::Runtime;

/// An interpreter takes one more.
const MAX_REPLY: usize = 254;

/// Reads a line, and shows it as it is typed. The cursor stays at its end.
pub fn read_line(runtime: &mut Runtime) -> Result<Line> {
    read_line_into(runtime, None)
}

/// The same, but with a capacity the line also ends as soon as it is that long.
pub fn read_line_into(runtime: &mut Runtime, capacity: Option<usize>) -> Result<Line> {
    let is_terminal = runtime.console.keyboard.is_terminal();
    let mut line = Line::default();
    // The column at which each byte was typed, which tells how much of a tab to rub out.
    let mut columns = Line::default();
    while Some(line.len()) != capacity {
        let key = match runtime.console.wait_for_key(Keys::Editing) {
            // The last line needs no line end.
            Err(Stop::EndOfInput) if !line.is_empty() && !is_terminal => return Ok(line),
            result => result?,
        };
        match key {
            b'\r' | b'\n' => return Ok(line),
            BACKSPACE | RUBOUT => rub_out(runtime, &mut line, &mut columns)?,
            key if key == control(b'U') || key == control(b'X') => {
                while !line.is_empty() {
                    rub_out(runtime, &mut line, &mut columns)?;
                }
            }
            key if key == control(b'C') && runtime.prompt.pause.is_some() => return Err(Stop::Interrupted),
            key if key == control(b'A') && runtime.prompt.is_reading_command => {
                return Ok(Line::joined(&[&line, &[key]]));
            }
            key if key == control(b'R') => {
                runtime.show(Item::LineEnd)?;
                columns = Line::default();
                line.iter().try_for_each(|&byte| echo(runtime, byte, &mut columns))?;
            }
            key if key == control(b'D') && is_terminal && line.is_empty() => return Err(Stop::EndOfInput),
            key if key < b' ' && key != b'\t' && key != BELL => {}
            _ if capacity.is_none() && line.len() == MAX_REPLY + usize::from(runtime.is_interpreter()) => {
                runtime.show(Item::Text(&[BELL]))?
            }
            key => {
                line.push(key);
                echo(runtime, key, &mut columns)?;
            }
        }
    }
    Ok(line)
}

fn echo(runtime: &mut Runtime, key: u8, columns: &mut Line) -> Result {
    columns.push(runtime.console.carriage.column);
    runtime.show(Item::Text(&[key]))
}

fn rub_out(runtime: &mut Runtime, line: &mut Line, columns: &mut Line) -> Result {
    let (Some(mut byte), Some(mut column)) = (line.pop(), columns.pop()) else { return Ok(()) };
    let is_continuation = |byte: u8| byte & 0xC0 == 0x80;
    let mut extra_bytes = 0;
    // A character of several bytes goes whole, and took one place on the screen.
    while is_continuation(byte) && line.last().is_some_and(|last| !last.is_ascii()) {
        (byte, column) = line.pop().zip(columns.pop()).unwrap_or_default();
        extra_bytes += 1;
    }
    let carriage = &mut runtime.console.carriage;
    carriage.column = carriage.column.saturating_sub(extra_bytes);
    if carriage.column == 0 && column > 0 {
        return runtime.console.rub_out_above(column);
    }
    let places = carriage.column.checked_sub(column).unwrap_or(carriage.column);
    (0..places).try_for_each(|_| runtime.show(Item::Text(&[BACKSPACE, b' ', BACKSPACE])))
}
