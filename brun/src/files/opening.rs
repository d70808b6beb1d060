//! Opening a file by its name, for every statement and command that reads or writes one.

use alloc::vec::Vec;

use disk::{Kind, Located, Meaning, Name, Role};
use rustix::fd::AsFd;
use rustix::fs::{OFlags, ftruncate};
use rustix::io::Errno;

use super::names::{self, Intent, claim};
use super::path::Path;
use super::sharing::{Rights, SharedFile, WHOLE_FILE};
use super::{Reader, Records, State, Writer, append, record_buffer};
use crate::errors::{Result, code, fail};
use crate::runtime::Runtime;
use crate::sys::{self, List};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Input,
    Output,
    Append,
    Random,
}

impl Mode {
    pub fn of_letter(letter: u8) -> Option<Mode> {
        Some(match letter.to_ascii_uppercase() {
            b'I' => Mode::Input,
            b'O' => Mode::Output,
            b'A' => Mode::Append,
            b'R' => Mode::Random,
            _ => return None,
        })
    }

    pub fn rights(self) -> Rights {
        match self {
            Mode::Input => Rights::READ,
            Mode::Output | Mode::Append => Rights::WRITE,
            Mode::Random => Rights::BOTH,
        }
    }
}

/// Writers always add to the end, so that none writes over another.
pub fn open_file(runtime: &mut Runtime, file: &Located, mode: Mode, mut rights: Rights) -> Result<SharedFile> {
    // What was installed with the program may be read-only, and then a new version goes into the current folder.
    if mode == Mode::Output
        && file.exists()
        && file.has_two_folders()
        && !Path::new(&file.path)?.may_be_written()
        && let Some(cover) = names::names(runtime).disks.cover(file)
    {
        return open_file(runtime, &cover, mode, rights);
    }
    let intent = match mode {
        Mode::Input => Intent::Read,
        Mode::Random if file.exists() && !rights.may_write() => Intent::Read,
        Mode::Output => Intent::Replace,
        Mode::Append | Mode::Random => Intent::Change,
    };
    let path = claim(runtime, file, intent)?;
    let is_special = file.entry.is_some_and(|entry| entry.kind == Kind::Special);
    let may_write = || if file.exists() && path.is_read_only() { Err(Errno::ACCESS.into()) } else { Ok(()) };
    let opened = match mode {
        Mode::Input => path.open(OFlags::RDONLY)?,
        // A file that may only be read fails at its first PUT.
        Mode::Random => may_write().and_then(|()| path.open(OFlags::RDWR | OFlags::CREATE)).or_else(|stop| {
            rights.uses = [true, false];
            path.open(OFlags::RDONLY).or(Err(stop))
        })?,
        _ if is_special => path.open(OFlags::WRONLY | OFlags::APPEND)?,
        _ => may_write().and_then(|()| path.open(OFlags::RDWR | OFlags::CREATE | OFlags::APPEND))?,
    };
    let mut opened = SharedFile::new(opened, rights)?;
    if matches!(mode, Mode::Output | Mode::Append) && file.exists() && !is_special {
        opened.require_unlocked(WHOLE_FILE)?;
        if mode == Mode::Output {
            runtime.files.read_ahead_in(file)?;
            ftruncate(&opened, 0)?;
        }
    }
    Ok(opened)
}

/// DOS lets nobody write a file that the program has open.
pub fn require_closed(runtime: &mut Runtime, file: &Located) -> Result {
    if !runtime.files.has_open(file) {
        return Ok(());
    }
    // Two drives that are one folder have a better message.
    claim(runtime, file, Intent::Change).and(fail(code::FILE_ALREADY_OPEN))
}

pub fn writer(runtime: &mut Runtime, file: &Located, mode: Mode, rights: Rights, buffer: List<u8>) -> Result<Writer> {
    let mut writer = Writer::new(open_file(runtime, file, mode, rights)?, buffer);
    if mode == Mode::Append && file.entry.is_some_and(|entry| entry.kind == Kind::File) {
        append::find_end(runtime, &mut writer, file)?;
    }
    Ok(writer)
}

/// What a file number holds after OPEN.
pub(super) fn open_state(
    runtime: &mut Runtime,
    (mode, rights): (Mode, Rights),
    number: u8,
    file: &Located,
    length: usize,
) -> Result<State> {
    let spare = core::mem::take(&mut runtime.files.channel(number)?.spare);
    Ok(match mode {
        Mode::Input => State::Input(Reader::new(open_file(runtime, file, mode, rights)?, spare)),
        Mode::Output | Mode::Append => State::Output(writer(runtime, file, mode, rights, spare)?),
        Mode::Random => {
            let mut opened = open_file(runtime, file, mode, rights)?;
            // Only an ACCESS clause gives its own error to GET and PUT.
            opened.rights = rights;
            State::Random(Records::new(opened, record_buffer(runtime, number, length)?, length))
        }
    })
}

/// The first `most` bytes of a file, or a few more.
pub fn read_file(runtime: &mut Runtime, file: &Located, most: usize) -> Result<List<u8>> {
    let mut opened = open_file(runtime, file, Mode::Input, Rights::READ)?;
    opened.require_unlocked(WHOLE_FILE)?;
    List::read_to_end(opened.as_fd(), most)
}

pub fn write_file(runtime: &mut Runtime, file: &Located, mut bytes: &[u8]) -> Result {
    Ok(sys::write_all(open_file(runtime, file, Mode::Output, Rights::WRITE)?.as_fd(), &mut bytes)?)
}

/// The file of a BLOAD or a BSAVE. None stands for `NUL`.
pub fn memory_image(runtime: &mut Runtime, text: &[u8]) -> Result<Option<Located>> {
    match names::meaning(runtime, text)? {
        Meaning::File(name) => names::locate(runtime, &Name::or_extension(name, b"BAS"), Role::Data).map(Some),
        Meaning::Device { device: disk::Device::Null, .. } => Ok(None),
        Meaning::Device { .. } => fail(code::BAD_FILE_MODE),
    }
}

/// The files that a name or a pattern stands for.
pub fn files_named(runtime: &mut Runtime, name: &Name) -> Result<Vec<Located>> {
    let mut files = match name.has_wildcards() {
        true => names::matching(runtime, name)?,
        false => Vec::from([names::locate(runtime, name, Role::Data)?]),
    };
    files.retain(|file| file.exists() && !file.is_folder());
    Ok(files)
}
