//! PRINT, LPRINT and WRITE, on whichever device is selected.

pub mod printer;
pub mod using;

use crate::errors::Result;
use crate::runtime::Runtime;

#[derive(Clone, Copy)]
pub enum Item<'a> {
    /// It goes to a new line if it does not fit on this one.
    Value(&'a [u8]),
    /// It breaks at the margin.
    Text(&'a [u8]),
    Zone,
    Tab(u16),
    Spaces(u16),
    LineEnd,
    /// The end of a WRITE, which fills up a record.
    RecordEnd,
}

pub type Device = fn(&mut Runtime, Item) -> Result;

fn print(runtime: &mut Runtime, item: Item) -> Result {
    runtime.selected.unwrap_or(runtime.screen)(runtime, item)
}

pub mod routines {
    use baslib::Number;

    pub use super::printer::routines::*;
    pub use super::using::routines::*;
    use super::*;
    use crate::errors::{byte, code, fail};
    use crate::line::{Line, trim_start};
    use crate::numbers;

    const NARROWEST: u8 = 15;

    fn print_number(runtime: &mut Runtime, mut text: Line) -> Result {
        text.push(b' ');
        print(runtime, Item::Value(&text))
    }

    pub fn print_integer(runtime: &mut Runtime, value: i64) -> Result {
        print_number(runtime, numbers::format_integer(value))
    }

    pub fn print_single(runtime: &mut Runtime, value: f64) -> Result {
        print_number(runtime, numbers::format(runtime, Number::Single(value))?)
    }

    pub fn print_double(runtime: &mut Runtime, value: u64) -> Result {
        print_number(runtime, numbers::format(runtime, Number::Double(value))?)
    }

    pub fn print_text(runtime: &mut Runtime, text: &[u8]) -> Result {
        print(runtime, Item::Value(text))
    }

    pub fn print_zone(runtime: &mut Runtime) -> Result {
        print(runtime, Item::Zone)
    }

    pub fn print_tab(runtime: &mut Runtime, position: i64) -> Result {
        print(runtime, Item::Tab(position.max(0) as u16))
    }

    pub fn print_spaces(runtime: &mut Runtime, count: i64) -> Result {
        print(runtime, Item::Spaces(count.max(0) as u16))
    }

    pub fn end_line(runtime: &mut Runtime) -> Result {
        print(runtime, Item::LineEnd)?;
        end_output(runtime)
    }

    pub fn end_output(runtime: &mut Runtime) -> Result {
        runtime.selected = None;
        Ok(())
    }

    fn write_number(runtime: &mut Runtime, text: Line) -> Result {
        print(runtime, Item::Text(trim_start(&text)))
    }

    pub fn write_integer(runtime: &mut Runtime, value: i64) -> Result {
        write_number(runtime, numbers::format_integer(value))
    }

    pub fn write_single(runtime: &mut Runtime, value: f64) -> Result {
        write_number(runtime, numbers::format(runtime, Number::Single(value))?)
    }

    pub fn write_double(runtime: &mut Runtime, value: u64) -> Result {
        write_number(runtime, numbers::format(runtime, Number::Double(value))?)
    }

    /// The text is a copy, since it may be a field of the record that is being written.
    pub fn write_text(runtime: &mut Runtime, text: Line) -> Result {
        [b"\"", &text[..], b"\""].into_iter().try_for_each(|part| print(runtime, Item::Text(part)))
    }

    pub fn write_comma(runtime: &mut Runtime) -> Result {
        print(runtime, Item::Text(b","))
    }

    pub fn end_write(runtime: &mut Runtime) -> Result {
        print(runtime, Item::RecordEnd)?;
        end_output(runtime)
    }

    pub(super) fn checked_width(runtime: &Runtime, width: i64) -> Result<u8> {
        match byte(width)? {
            ..NARROWEST if !runtime.is_interpreter() => fail(code::ILLEGAL_FUNCTION_CALL),
            width => Ok(width),
        }
    }

    pub fn set_width(runtime: &mut Runtime, width: i64) -> Result {
        runtime.console.carriage.width = checked_width(runtime, width)?;
        Ok(())
    }

    pub fn set_nulls(runtime: &mut Runtime, count: i64) -> Result {
        runtime.console.display.nulls = byte(count)?;
        Ok(())
    }

    pub fn position(runtime: &mut Runtime) -> Result<i64> {
        Ok(runtime.console.carriage.position(runtime.habits))
    }

    pub fn set_trace(runtime: &mut Runtime, on: i64) -> Result {
        runtime.is_tracing = on != 0;
        Ok(())
    }

    pub fn trace_line(runtime: &mut Runtime, line: i64) -> Result {
        if runtime.is_tracing {
            runtime.show(Item::Text(&Line::joined(&[b"[", &Line::signed(line), b"]"])))?;
        }
        Ok(())
    }
}
