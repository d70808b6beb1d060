//! PRINT, LPRINT and WRITE, on whatever is selected; WIDTH; and TRON.

use baslib::Number;
use disk::Device;

use super::files::refusal_to_write;
use super::using::Format;
use crate::console::carriage::Item;
use crate::devices::Devices;
use crate::errors::{Result, byte, code, fail};
use crate::files::Files;
use crate::files::channels::State;
use crate::files::sharing::WHOLE_FILE;
use crate::numbers;
use crate::program::Memory;
use crate::text::{ShortString, trim_start};

/// Where a statement prints, if not on the screen.
#[derive(Clone, Copy)]
enum Destination {
    Printer,
    Device(u8, Device),
    Sequential(u8),
    Record(u8),
}

/// Only the routines that select a destination name this, so a program that prints on the screen alone is without it.
type PrintElsewhere = fn(&mut Printing, Destination, Item) -> Result;

fn print_elsewhere(Printing { devices, files, memory, .. }: &mut Printing, to: Destination, item: Item) -> Result {
    match to {
        Destination::Printer => devices.print(Device::Printer, item),
        Destination::Device(number, device) => {
            devices.print_in_file(device, &mut files.channels.get(number).carriage, item)
        }
        Destination::Sequential(number) | Destination::Record(number) => {
            files.channels.with(number.into(), |channel| channel.print(item, files.rules.layout, memory))
        }
    }
}

/// What lasts between the routines of one statement, and TRON.
#[derive(Default)]
pub struct Output {
    selected: Option<(Destination, PrintElsewhere)>,
    pub(super) format: Format,
    pub is_tracing: bool,
}

impl Output {
    pub fn select_console(&mut self) {
        self.selected = None;
    }

    /// Only then does printing write to the program's memory.
    pub fn goes_to_record(&self) -> bool {
        matches!(self.selected, Some((Destination::Record(_), _)))
    }
}

/// What printing needs.
pub struct Printing<'a> {
    pub output: &'a mut Output,
    pub devices: &'a mut Devices,
    pub files: &'a mut Files,
    pub memory: &'a mut Memory,
}

impl Printing<'_> {
    #[inline]
    pub fn print(&mut self, item: Item) -> Result {
        match self.output.selected {
            None => self.devices.show(item),
            Some((destination, print)) => print(self, destination, item),
        }
    }

    fn print_number(&mut self, mut text: ShortString) -> Result {
        text.push(b' ');
        self.print(Item::Value(&text))
    }

    fn write_number(&mut self, text: ShortString) -> Result {
        self.print(Item::Text(trim_start(&text)))
    }

    fn end_with(mut self, item: Item) -> Result {
        self.print(item)?;
        end_output(self.output)
    }
}

pub fn select_file(Printing { output, files, .. }: Printing, file: i64) -> Result {
    let destination = files.channels.with(file, |channel| match &mut channel.state {
        State::Output(writer) => {
            if writer.buffer.is_empty() {
                writer.file.require_unlocked(WHOLE_FILE)?;
            }
            Ok(Destination::Sequential(file as u8))
        }
        State::Random(_) => Ok(Destination::Record(file as u8)),
        State::Device(device) if device.can_be_written() => Ok(Destination::Device(file as u8, *device)),
        state => fail(refusal_to_write(files.rules, file, state)),
    })?;
    output.selected = Some((destination, print_elsewhere));
    Ok(())
}

pub fn select_printer(output: &mut Output) -> Result {
    output.selected = Some((Destination::Printer, print_elsewhere));
    Ok(())
}

pub fn print_integer(mut printing: Printing, value: i64) -> Result {
    printing.print_number(numbers::format_integer(value))
}

pub fn print_single(mut printing: Printing, value: f64) -> Result {
    let text = printing.memory.numbers().format(Number::Single(value))?;
    printing.print_number(text)
}

pub fn print_double(mut printing: Printing, value: u64) -> Result {
    let text = printing.memory.numbers().format(Number::Double(value))?;
    printing.print_number(text)
}

#[inline]
pub fn print_text(mut printing: Printing, text: &[u8]) -> Result {
    printing.print(Item::Value(text))
}

pub fn print_zone(mut printing: Printing) -> Result {
    printing.print(Item::Zone)
}

pub fn print_tab(mut printing: Printing, position: i64) -> Result {
    printing.print(Item::Tab(position.max(0) as u16))
}

pub fn print_spaces(mut printing: Printing, count: i64) -> Result {
    printing.print(Item::Spaces(count.max(0) as u16))
}

pub fn end_line(printing: Printing) -> Result {
    printing.end_with(Item::PrintEnd)
}

pub fn end_formatted_line(printing: Printing) -> Result {
    printing.end_with(Item::LineEnd)
}

pub fn end_output(output: &mut Output) -> Result {
    output.select_console();
    Ok(())
}

pub fn write_integer(mut printing: Printing, value: i64) -> Result {
    printing.write_number(numbers::format_integer(value))
}

pub fn write_single(mut printing: Printing, value: f64) -> Result {
    let text = printing.memory.numbers().format(Number::Single(value))?;
    printing.write_number(text)
}

pub fn write_double(mut printing: Printing, value: u64) -> Result {
    let text = printing.memory.numbers().format(Number::Double(value))?;
    printing.write_number(text)
}

pub fn write_text(mut printing: Printing, text: &[u8]) -> Result {
    [b"\"", text, b"\""].into_iter().try_for_each(|part| printing.print(Item::Text(part)))
}

pub fn write_comma(mut printing: Printing) -> Result {
    printing.print(Item::Text(b","))
}

pub fn end_write(printing: Printing) -> Result {
    printing.end_with(Item::RecordEnd)
}

fn checked_width(devices: &Devices, width: i64) -> Result<u8> {
    if width < devices.rules().narrowest_width.into() { fail(code::ILLEGAL_FUNCTION_CALL) } else { byte(width) }
}

pub fn set_width(devices: &mut Devices, width: i64) -> Result {
    devices.console.carriage.width = checked_width(devices, width)?;
    Ok(())
}

pub fn set_printer_width(devices: &mut Devices, width: i64) -> Result {
    devices.printer.carriage.width = checked_width(devices, width)?;
    Ok(())
}

pub fn set_nulls(devices: &mut Devices, count: i64) -> Result {
    devices.console.display.nulls = byte(count)?;
    Ok(())
}

pub fn position(devices: &mut Devices) -> Result<i64> {
    Ok(devices.console.position())
}

pub fn printer_position(devices: &mut Devices) -> Result<i64> {
    Ok(devices.printer.carriage.position(devices.rules().layout))
}

pub fn set_trace(output: &mut Output, on: i64) -> Result {
    output.is_tracing = on != 0;
    Ok(())
}

pub fn trace_line(Printing { output, devices, .. }: Printing, line: i64) -> Result {
    if output.is_tracing {
        devices.show(Item::Text(&ShortString::joined(&[b"[", &ShortString::signed(line), b"]"])))?;
    }
    Ok(())
}
