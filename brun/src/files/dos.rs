//! Where GW-BASIC's files differ from BASIC-80's: devices, appending, locks, and lengths in bytes.

use core::ops::Range;

use abi::routines::{ABSENT, open_manner};
use disk::{Meaning, Role};
use rustix::fs::fstat;
use rustix::io::Errno;

use super::opening::{Mode, open_state, require_closed};
use super::path::Path;
use super::routines::{Portion, close_all, naming, transfer_record, with_channel};
use super::sharing::{Rights, SharedFile, WHOLE_FILE};
use super::{Driver, Records, SECTOR, State, names, settled_record};
use crate::console::carriage::Carriage;
use crate::errors::{Result, byte, code, fail};
use crate::gw::devices::{self, Device};
use crate::line::Line;
use crate::output::Item;
use crate::runtime::Runtime;

const LAST_RECORD: u32 = 1 << 24;

fn open_named(runtime: &mut Runtime, manner: (Mode, Rights), number: u8, name: &[u8], length: usize) -> Result<State> {
    let (mode, _) = manner;
    let file = match names::meaning(runtime, name)? {
        Meaning::Device { device, settings, .. } => {
            return devices::open(runtime, device, &settings, mode).map(State::Device);
        }
        Meaning::File(name) => names::locate(runtime, &name, Role::Data)?,
    };
    match mode {
        Mode::Input if !file.exists() && Path::new(&file.path)?.status().is_some() => return Err(Errno::ISDIR.into()),
        Mode::Output | Mode::Append => require_closed(runtime, &file)?,
        Mode::Input | Mode::Random => {}
    }
    open_state(runtime, manner, number, &file, length)
}

pub fn dos_open(runtime: &mut Runtime, mode: &[u8], file: i64, name: Line, record_length: i64) -> Result {
    dos_open_for(runtime, mode.first().map_or(0, |&letter| letter.into()), file, name, record_length)
}

pub fn dos_open_for(runtime: &mut Runtime, manner: i64, file: i64, name: Line, record_length: i64) -> Result {
    let Some(mode) = Mode::of_letter(manner as u8) else { return fail(code::BAD_FILE_MODE) };
    let (Ok(number @ 1..), [_, ..]) = (byte(file), &name[..]) else { return fail(code::BAD_FILE_NUMBER) };
    let length = match record_length {
        ABSENT => SECTOR as usize,
        1.. => record_length as usize,
        _ => return fail(code::ILLEGAL_FUNCTION_CALL),
    };
    if !matches!(runtime.files.channel(number)?.state, State::Closed) {
        return fail(code::FILE_ALREADY_OPEN);
    }
    // To find the end, APPEND has to read.
    if mode == Mode::Append
        && manner & (open_manner::ACCESS_READ | open_manner::ACCESS_WRITE) == open_manner::ACCESS_WRITE
    {
        return fail(code::ACCESS_ERROR);
    }
    runtime.close_files = Some(close_all);
    runtime.files.flush();
    let manner = (mode, mode.rights().with_manner(manner));
    let state = naming(runtime, &name, |runtime| open_named(runtime, manner, number, &name, length))?;
    let channel = runtime.files.channel(number)?;
    (channel.state, channel.name, channel.carriage) = (state, name, Carriage::FILE);
    Ok(())
}

/// The bytes of a range of records. Of a sequential file, or without a range, it is all of them.
fn locked_bytes(state: &State, first: f64, last: f64, given: i64) -> Result<Range<u64>> {
    let (first, last) = (record_number(first, given & 1)?, record_number(last, given & 2)?);
    let (State::Random(records), Some(last)) = (state, last.or(first)) else { return Ok(WHOLE_FILE) };
    let (first, length) = (first.unwrap_or(1), records.length as u64);
    if first > last {
        fail(code::BAD_RECORD_NUMBER)
    } else {
        Ok(u64::from(first - 1) * length..u64::from(last) * length)
    }
}

pub fn lock_records(runtime: &mut Runtime, file: i64, first: f64, last: f64, given: i64, locks: i64) -> Result {
    if device_of(runtime, file)?.is_some() {
        return Ok(());
    }
    with_channel(runtime, file, |channel| {
        let bytes = locked_bytes(&channel.state, first, last, given)?;
        // What was printed under a lock must be in the file before anybody else gets their turn.
        if let State::Output(writer) = &mut channel.state {
            writer.flush()?;
        }
        let change = if locks != 0 { SharedFile::lock } else { SharedFile::unlock };
        channel.state.file().map_or(Ok(()), |file| change(file, bytes))
    })
}

fn device_of(runtime: &mut Runtime, file: i64) -> Result<Option<Device>> {
    with_channel(runtime, file, |channel| match channel.state {
        State::Closed | State::Failed => fail(code::BAD_FILE_NUMBER),
        State::Device(driver) => Ok(Some(driver.device)),
        _ => Ok(None),
    })
}

/// The record of a GET or a PUT. For a device it is a count of bytes.
fn record_number(record: f64, is_given: i64) -> Result<Option<u32>> {
    match (record + 0.5) as u32 {
        _ if is_given == 0 => Ok(None),
        number @ 1..=LAST_RECORD => Ok(Some(number)),
        _ => fail(code::BAD_RECORD_NUMBER),
    }
}

pub fn dos_get(runtime: &mut Runtime, file: i64, record: f64, is_given: i64) -> Result {
    let record = record_number(record, is_given)?;
    let State::Device(&Driver { read: Some(read), .. }) = runtime.files.channel(byte(file)?)?.state else {
        return transfer_record(runtime, file, record, Records::get);
    };
    let bytes = read(runtime, Portion::Bytes(byte(record.map_or(SECTOR as i64, i64::from))?))?;
    settled_record(runtime, file as u8).map(|(buffer, _)| buffer.write(&bytes))
}

pub fn dos_put(runtime: &mut Runtime, file: i64, record: f64, is_given: i64) -> Result {
    let record = record_number(record, is_given)?;
    let State::Device(&Driver { print: Some(print), .. }) = runtime.files.channel(byte(file)?)?.state else {
        return transfer_record(runtime, file, record, Records::put_record);
    };
    let bytes = settled_record(runtime, file as u8)?.0.read(byte(record.map_or(SECTOR as i64, i64::from))?);
    print(runtime, Item::Text(&bytes))
}

fn size(file: &SharedFile) -> Result<u64> {
    Ok(fstat(file)?.st_size as u64)
}

pub fn dos_end_of_file(runtime: &mut Runtime, file: i64) -> Result<i64> {
    if let Some(device) = device_of(runtime, file)? {
        return Ok(-i64::from(device.status(runtime)?.0));
    }
    match &runtime.files.channel(file as u8)?.state {
        State::Random(records) => {
            Ok(-i64::from(u64::from(records.current) * records.length as u64 > size(&records.file)?))
        }
        _ => super::routines::end_of_file(runtime, file),
    }
}

pub fn dos_file_position(runtime: &mut Runtime, file: i64) -> Result<f64> {
    let count = match (device_of(runtime, file)?, &runtime.files.channel(file as u8)?.state) {
        (Some(device), _) => device.status(runtime)?.1 as u64,
        (_, State::Input(reader)) => reader.sectors_read(),
        (_, State::Output(writer)) => writer.length / SECTOR,
        (_, State::Random(records)) => records.current.into(),
        _ => 0,
    };
    Ok((count as f32).into())
}

pub fn dos_file_length(runtime: &mut Runtime, file: i64) -> Result<f64> {
    let bytes = match (device_of(runtime, file)?, &mut runtime.files.channel(file as u8)?.state) {
        (Some(device), _) => device.status(runtime)?.2 as u64,
        (_, State::Output(writer)) => writer.length,
        (_, state) => state.file().map_or(Ok(0), |file| size(file))?,
    };
    Ok((bytes as f32).into())
}

pub fn set_file_width(runtime: &mut Runtime, file: i64, width: i64) -> Result {
    match device_of(runtime, file)? {
        Some(device) => device.set_width(runtime, width),
        None => with_channel(runtime, file, |channel| byte(width).map(|width| channel.carriage.width = width)),
    }
}
