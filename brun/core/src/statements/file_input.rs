//! INPUT#, LINE INPUT# and INPUT$ from a file, a record or a device.

use abi::Type;
use disk::Device;

use super::errors::settle;
use super::files::FileAccess;
use super::input::checked_count;
use super::replies::{Reply, Value};
use crate::devices::Devices;
use crate::errors::{Result, byte, code, fail};
use crate::files::channels::State;
use crate::files::items::Source;
use crate::text::{ShortString, split_at_first};

/// What to take from a file.
#[derive(Clone, Copy)]
pub(super) enum Portion {
    Item(Type),
    Line,
    Bytes(u8),
}

fn take(source: &mut impl Source, portion: Portion) -> Result<ShortString> {
    match portion {
        Portion::Item(kind) => source.item(kind != Type::Text),
        Portion::Line => source.line(),
        Portion::Bytes(count) => source.bytes(count),
    }
}

/// A device cannot be read ahead, so an item takes no more than its own bytes and the one that ends it.
#[cold]
pub(super) fn take_from_device(devices: &mut Devices, device: Device, portion: Portion) -> Result<ShortString> {
    if let Portion::Bytes(count) = portion {
        return (0..count).map(|_| devices.read(device)).collect();
    }
    let (mut text, mut is_quoted) = (ShortString::default(), false);
    while text.room() > 0 {
        match devices.read(device)? {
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
    Ok(ShortString::new(item.strip_prefix(b"\"").map_or(item, |quoted| split_at_first(quoted, b'"').0)))
}

fn read(
    FileAccess { files, program, devices, .. }: &mut FileAccess,
    file: i64,
    portion: Portion,
) -> Result<ShortString> {
    let is_text = !matches!(portion, Portion::Bytes(_));
    let channel = files.channels.get(byte(file)?);
    let taken = match &mut channel.state {
        State::Input(reader) if is_text => reader.begin_text().and_then(|()| take(reader, portion)),
        State::Input(reader) => take(reader, portion),
        State::Random(records) => take(&mut records.text(&mut program.memory), portion),
        State::Device(device) if device.can_be_read() => return take_from_device(devices, *device, portion),
        State::Output(_) | State::Device(_) => fail(code::BAD_FILE_MODE),
        State::Closed | State::Failed if is_text => fail(files.rules.closed_input_error),
        State::Closed | State::Failed => fail(files.rules.closed_bytes_error),
    };
    taken.map_err(|stop| stop.about(&[&channel.name]))
}

pub fn input_from_file((mut access, reply): (FileAccess, &mut Reply), file: i64, types: &[u8]) -> Result {
    reply.clear();
    for kind in types.iter().map(|&sign| Type::of_sign(sign)) {
        let text = read(&mut access, file, Portion::Item(kind))?;
        reply.push(match kind {
            Type::Text => Value::Text(text),
            _ => settle(access.program.memory.numbers().parse(&text, kind), access.traps, access.devices)?.into(),
        })?;
    }
    Ok(())
}

pub fn line_input_from_file(mut access: FileAccess, file: i64) -> Result<ShortString> {
    read(&mut access, file, Portion::Line)
}

pub fn read_bytes(mut access: FileAccess, count: i64, file: i64) -> Result<ShortString> {
    let count = checked_count(access.files.rules, count)?;
    read(&mut access, file, Portion::Bytes(count))
}
