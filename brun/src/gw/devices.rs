//! The files that are devices: `SCRN:`, `KYBD:`, `LPT1:` and `COM1:`, with their kin.

use disk::{Meaning, System};

use super::serial::{BUFFER_SIZE, Port};
use super::{TICK_MICROSECONDS, keyboard, parts, pc, text};
use crate::errors::{Result, byte, code, fail};
use crate::files::Driver;
use crate::files::opening::Mode;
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

fn driver(device: disk::Device, is_input: bool) -> &'static Driver {
    match device {
        disk::Device::Keyboard => &KEYBOARD,
        disk::Device::Console if is_input => &KEYBOARD,
        disk::Device::Screen | disk::Device::Console => &SCREEN,
        disk::Device::Printer => &PRINTER,
        disk::Device::Serial(index) => &SERIAL[index],
        disk::Device::Null => &NULL,
    }
}

pub fn open(runtime: &mut Runtime, device: disk::Device, settings: &[u8], mode: Mode) -> Result<&'static Driver> {
    let driver = driver(device, mode == Mode::Input);
    match (mode, driver) {
        (Mode::Input, Driver { read: None, .. }) | (Mode::Output | Mode::Append, Driver { print: None, .. }) => {
            return fail(code::BAD_FILE_MODE);
        }
        (_, &Driver { device: Device::Serial(index), .. }) => {
            pc(runtime).ports[index] = Some(Port::open(runtime.invocation, index, settings)?)
        }
        _ => {}
    }
    Ok(driver)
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
            Device::Screen => text::routines::set_screen_width(runtime, width.into(), abi::routines::ABSENT)?,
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
        match Meaning::of(System::Dos, name) {
            Ok(Meaning::Device { device, .. }) => driver(device, false).device.set_width(runtime, width),
            _ => fail(code::BAD_FILE_NAME),
        }
    }
}
