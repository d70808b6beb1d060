//! Where GW-BASIC's files differ from BASIC-80's: devices, appending, and lengths in bytes.

use interface::routines::ABSENT;
use rustix::fd::OwnedFd;
use rustix::fs::{OFlags, SeekFrom, fstat, ftruncate, seek};
use rustix::io::pread;

use super::name::Name;
use super::path::Path;
use super::routines::{Portion, close_all, naming, open_state, transfer_record, with_channel};
use super::sequential::END_MARK;
use super::{Driver, Files, Reader, Records, SECTOR, State, Writer, settled_record};
use crate::console::carriage::Carriage;
use crate::errors::{Result, byte, code, fail};
use crate::gw::devices::{self, Device};
use crate::line::Line;
use crate::output::Item;
use crate::runtime::Runtime;
use crate::sys::List;

const LAST_RECORD: u32 = 1 << 24;

impl State {
    fn file(&self) -> Option<&OwnedFd> {
        match self {
            State::Input(Reader { file, .. })
            | State::Output(Writer { file, .. })
            | State::Random(Records { file, .. }) => Some(file),
            _ => None,
        }
    }
}

impl Files {
    pub fn has_open(&self, path: &Path) -> bool {
        let wanted = path.status().map(|status| (status.st_dev, status.st_ino));
        let mut open = self.channels.iter().filter_map(|channel| fstat(channel.state.file()?).ok());
        open.any(|status| Some((status.st_dev, status.st_ino)) == wanted)
    }
}

/// Writing goes on over a final Control-Z.
fn append(path: &Path) -> Result<State> {
    let file = path.open(OFlags::RDWR | OFlags::CREATE)?;
    let (mut end, mut last) = (seek(&file, SeekFrom::End(0)).unwrap_or(0), [0]);
    if end > 0 && pread(&file, &mut last, end - 1).is_ok() && last == [END_MARK] {
        end = seek(&file, SeekFrom::End(-1))?;
        ftruncate(&file, end)?;
    }
    let mut writer = Writer::new(file, List::default());
    writer.length = end;
    Ok(State::Output(writer))
}

fn open_named(runtime: &mut Runtime, mode: u8, number: u8, name: &[u8], length: usize) -> Result<State> {
    if let Some(driver) = devices::open(runtime, name, mode)? {
        return Ok(State::Device(driver));
    }
    let path = Name::parse(runtime, name)?.place()?;
    match mode {
        b'O' | b'A' if runtime.files.has_open(&path) => fail(code::FILE_ALREADY_OPEN),
        b'A' => append(&path),
        _ => open_state(runtime, mode, number, name, length),
    }
}

pub fn dos_open(runtime: &mut Runtime, mode: &[u8], file: i64, name: Line, record_length: i64) -> Result {
    let Some(mode @ (b'I' | b'O' | b'A' | b'R')) = mode.first().map(u8::to_ascii_uppercase) else {
        return fail(code::BAD_FILE_MODE);
    };
    let (Ok(number @ 1..), [_, ..]) = (byte(file), &name[..]) else { return fail(code::BAD_FILE_NUMBER) };
    let length = match record_length {
        ABSENT => SECTOR as usize,
        1.. => record_length as usize,
        _ => return fail(code::ILLEGAL_FUNCTION_CALL),
    };
    if !matches!(runtime.files.channel(number)?.state, State::Closed) {
        return fail(code::FILE_ALREADY_OPEN);
    }
    runtime.close_files = Some(close_all);
    runtime.files.flush();
    let state = naming(runtime, &name, |runtime| open_named(runtime, mode, number, &name, length))?;
    let channel = runtime.files.channel(number)?;
    (channel.state, channel.name, channel.carriage) = (state, name, Carriage::FILE);
    Ok(())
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

fn size(file: &OwnedFd) -> Result<u64> {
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
    let bytes = match (device_of(runtime, file)?, &runtime.files.channel(file as u8)?.state) {
        (Some(device), _) => device.status(runtime)?.2 as u64,
        (_, State::Output(writer)) => writer.length,
        (_, state) => state.file().map_or(Ok(0), size)?,
    };
    Ok((bytes as f32).into())
}

pub fn set_file_width(runtime: &mut Runtime, file: i64, width: i64) -> Result {
    match device_of(runtime, file)? {
        Some(device) => device.set_width(runtime, width),
        None => with_channel(runtime, file, |channel| byte(width).map(|width| channel.carriage.width = width)),
    }
}
