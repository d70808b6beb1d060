//! The files that are devices: `SCRN:`, `KYBD:`, `LPT1:` and `COM1:`, with their kin.

use super::serial::{BUFFER_SIZE, Port};
use super::{TICK_MICROSECONDS, keyboard, parts, pc, text};
use crate::errors::{Result, byte, code, fail};
use crate::files::Driver;
use crate::files::routines::Portion;
use crate::line::{Line, split_at_first};
use crate::output::printer;
use crate::runtime::Runtime;

#[derive(Clone, Copy, PartialEq)]
pub enum Device {
    Screen,
    Keyboard,
    Printer,
    Serial(usize),
    Null,
}

static SCREEN: Driver = Driver { device: Device::Screen, print: Some(text::print_on_device), read: None };
static PRINTER: Driver = Driver { device: Device::Printer, print: Some(printer::print), read: None };
static KEYBOARD: Driver = Driver {
    device: Device::Keyboard,
    print: None,
    read: Some(|runtime, portion| read(runtime, portion, keyboard::read_code)),
};
static SERIAL: [Driver; 2] = [serial_driver::<0>(), serial_driver::<1>()];
static NULL: Driver =
    Driver { device: Device::Null, print: Some(|_, _| Ok(())), read: Some(|_, _| fail(code::INPUT_PAST_END)) };

const fn serial_driver<const INDEX: usize>() -> Driver {
    Driver {
        device: Device::Serial(INDEX),
        print: Some(|runtime, item| {
            let habits = runtime.habits;
            let port = port(runtime, INDEX)?;
            let mut carriage = port.carriage;
            carriage.print(port, item, habits, carriage.column > 0).map(|()| port.carriage = carriage)
        }),
        read: Some(|runtime, portion| read(runtime, portion, receive::<INDEX>)),
    }
}

/// The device that a file name stands for, and what follows its colon.
fn find(name: &[u8], is_input: bool) -> Option<(&'static Driver, &[u8])> {
    let (device, settings) = split_at_first(name.trim_ascii(), b':');
    let device = device.to_ascii_uppercase();
    let driver = match (device.strip_prefix(b"\\DEV\\").unwrap_or(&device), settings) {
        (b"KYBD", Some(_)) => &KEYBOARD,
        (b"CON", _) if is_input => &KEYBOARD,
        (b"SCRN" | b"CONS", Some(_)) | (b"CON", _) => &SCREEN,
        (b"LPT", Some(_)) | (b"LPT1" | b"LPT2" | b"LPT3" | b"PRN", _) => &PRINTER,
        (b"COM1" | b"AUX", _) => &SERIAL[0],
        (b"COM2", _) => &SERIAL[1],
        (b"NUL", _) => &NULL,
        _ => return None,
    };
    Some((driver, settings.unwrap_or_default()))
}

/// None if the name is a plain file's.
pub fn open(runtime: &mut Runtime, name: &[u8], mode: u8) -> Result<Option<&'static Driver>> {
    let Some((driver, settings)) = find(name, mode == b'I') else { return Ok(None) };
    match (mode, driver) {
        (b'I', Driver { read: None, .. }) | (b'O' | b'A', Driver { print: None, .. }) => {
            return fail(code::BAD_FILE_MODE);
        }
        (_, &Driver { device: Device::Serial(index), .. }) => {
            pc(runtime).ports[index] = Some(Port::open(runtime.invocation, index, settings)?)
        }
        _ => {}
    }
    Ok(Some(driver))
}

fn port(runtime: &mut Runtime, index: usize) -> Result<&mut Port> {
    pc(runtime).ports[index].as_mut().map_or(fail(code::DEVICE_UNAVAILABLE), Ok)
}

fn receive<const INDEX: usize>(runtime: &mut Runtime) -> Result<u8> {
    loop {
        let port = port(runtime, INDEX)?;
        if !port.buffer.is_empty() {
            return Ok(port.buffer.remove(0));
        } else if port.has_ended {
            return fail(code::INPUT_PAST_END);
        }
        port.receive(TICK_MICROSECONDS);
        let (pc, console) = parts(runtime);
        pc.tick(console)?;
    }
}

/// A device cannot be read ahead, so an item takes no more than its own bytes and the one that ends it.
fn read(runtime: &mut Runtime, portion: Portion, next: fn(&mut Runtime) -> Result<u8>) -> Result<Line> {
    if let Portion::Bytes(count) = portion {
        return (0..count).map(|_| next(runtime)).collect();
    }
    let (mut text, mut is_quoted) = (Line::default(), false);
    while text.room() > 0 {
        match next(runtime)? {
            b'\r' => break,
            b'\n' if text.is_empty() => {}
            b',' if !is_quoted && matches!(portion, Portion::Item(_)) => break,
            byte => {
                is_quoted ^= byte == b'"';
                text.push(byte);
            }
        }
    }
    if matches!(portion, Portion::Line) {
        return Ok(text);
    }
    let item = text.trim_ascii();
    Ok(Line::new(item.strip_prefix(b"\"").map_or(item, |quoted| split_at_first(quoted, b'"').0)))
}

impl Device {
    /// `EOF`, `LOC` and `LOF`
    pub fn status(self, runtime: &mut Runtime) -> Result<(bool, usize, usize)> {
        Ok(match self {
            Device::Serial(index) => {
                port(runtime, index).map(Port::received).map(|count| (count == 0, count, BUFFER_SIZE - count))?
            }
            Device::Keyboard => (false, pc(runtime).waiting_keys().min(1), 1),
            Device::Screen | Device::Printer | Device::Null => (true, 0, 0),
        })
    }

    pub fn set_width(self, runtime: &mut Runtime, width: i64) -> Result {
        let width =
            byte(width).and_then(|width| if width == 0 { fail(code::ILLEGAL_FUNCTION_CALL) } else { Ok(width) })?;
        match self {
            Device::Screen => text::routines::set_screen_width(runtime, width.into(), interface::routines::ABSENT)?,
            Device::Printer => runtime.printer.carriage.width = width,
            Device::Serial(index) => pc(runtime).ports[index].iter_mut().for_each(|port| port.carriage.width = width),
            Device::Keyboard | Device::Null => {}
        }
        Ok(())
    }
}

pub mod routines {
    use super::*;

    pub fn set_device_width(runtime: &mut Runtime, name: &[u8], width: i64) -> Result {
        find(name, false).map_or(fail(code::BAD_FILE_NAME), |(driver, _)| driver.device.set_width(runtime, width))
    }
}
