//! The runtime's way to [`disk`], which knows what a name means. Every statement gets its path from [`claim`].

use alloc::boxed::Box;
use alloc::vec::Vec;

use disk::{Disks, Entry, Kind, Located, Meaning, Name, Role};
use rustix::fs::{FileType, OFlags};
use rustix::io::{Errno, read};

use super::drive_guard::{self, DriveGuard};
use super::path::Path;
use crate::errors::{Result, Stop, code, fail};
use crate::runtime::Runtime;
use crate::sys::process::Invocation;
use crate::{loader, sandbox};

/// What a statement is about to do with a file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Intent {
    Read,
    /// Add to it, or write parts of it.
    Change,
    Replace,
    Remove,
    /// Take its name away.
    Rename,
}

impl Intent {
    pub fn needs_file(self) -> bool {
        matches!(self, Intent::Read | Intent::Remove | Intent::Rename)
    }
}

pub struct Names {
    pub disks: Disks<Linux>,
    pub guard: DriveGuard,
}

pub struct Linux(Invocation);

impl disk::Host for Linux {
    fn variable(&self, name: &[u8]) -> Option<Vec<u8>> {
        self.0.variable(name).map(<[u8]>::to_vec)
    }

    fn entry(&self, path: &[u8]) -> Option<Entry> {
        let status = Path::new(path).ok()?.status()?;
        let kind = match FileType::from_raw_mode(status.st_mode) {
            FileType::RegularFile => Kind::File,
            FileType::Directory => Kind::Folder,
            _ => Kind::Special,
        };
        Some(Entry { kind, identity: (status.st_dev, status.st_ino) })
    }

    fn each_name(&self, folder: &[u8], visit: &mut dyn FnMut(&[u8])) {
        if let Ok(folder) = Path::new(folder) {
            folder.each_name(visit);
        }
    }

    fn is_command(&self, path: &[u8]) -> bool {
        let mut start = [0; 4];
        let file = Path::new(path).ok().filter(Path::is_executable).and_then(|path| path.open(OFlags::RDONLY).ok());
        file.is_some_and(|file| read(file, &mut start).is_ok()) && matches!(&start, b"\x7FELF" | [b'#', b'!', ..])
    }
}

pub fn names(runtime: &mut Runtime) -> &mut Names {
    let (invocation, is_at_prompt) = (runtime.invocation, runtime.prompt.pause.is_some());
    runtime.files.finish_guard = Some(drive_guard::finish);
    runtime.files.names.get_or_insert_with(|| {
        // What is typed at the prompt has no folder of its own.
        let home = loader::home().map_or_else(Path::of_program_folder, Path::new).ok().filter(|_| !is_at_prompt);
        let disks = Disks::new(Linux(invocation), home.as_ref().map(Path::as_bytes));
        Box::new(Names { disks, guard: DriveGuard::default() })
    })
}

/// Asks a question of the disks, and turns their refusal into the dialect's error.
pub fn ask<T>(
    runtime: &mut Runtime,
    question: impl FnOnce(&mut Disks<Linux>) -> core::result::Result<T, disk::Error>,
) -> Result<T> {
    question(&mut names(runtime).disks).map_err(|error| match error {
        disk::Error::BadName => Stop::error(code::BAD_FILE_NAME),
        disk::Error::NoFolder if runtime.rules.system == disk::System::Dos => Stop::error(code::PATH_NOT_FOUND),
        disk::Error::NoFolder => Errno::NOENT.into(),
        disk::Error::DeviceOfPc => Stop::Error { number: code::BAD_FILE_NAME, reason: Some(DEVICE_OF_PC) },
    })
}

/// The reason for refusing `LPT1:` and its kin under CP/M. No local file system gives it.
pub const DEVICE_OF_PC: Errno = Errno::NOSTR;

pub fn meaning(runtime: &mut Runtime, text: &[u8]) -> Result<Meaning> {
    let system = runtime.rules.system;
    ask(runtime, |disks| {
        let meaning = Meaning::of(system, text)?;
        if let Meaning::Device { within: Some(folder), .. } = &meaning {
            disks.folder_of(folder)?;
        }
        Ok(meaning)
    })
}

/// For a statement that has no use for a device, and raises this error if it gets one.
pub fn file_name(runtime: &mut Runtime, text: &[u8], for_device: u8) -> Result<Name> {
    if let Meaning::File(name) = meaning(runtime, text)? { Ok(name) } else { fail(for_device) }
}

pub fn locate(runtime: &mut Runtime, name: &Name, role: Role) -> Result<Located> {
    if name.system == disk::System::Dos && name.has_wildcards() {
        return fail(code::BAD_FILE_NAME);
    }
    let file = ask(runtime, |disks| disks.locate(name, role))?;
    sandbox::admit(&Path::new(file.folder())?).and(Ok(file))
}

/// The files and folders that a pattern matches.
pub fn matching(runtime: &mut Runtime, pattern: &Name) -> Result<Vec<Located>> {
    if let Ok(folder) = names(runtime).disks.folder_of(pattern) {
        sandbox::admit(&Path::new(&folder)?)?;
    }
    ask(runtime, |disks| disks.matching(pattern))
}

/// The path of a file, once nothing speaks against what is intended.
pub fn claim(runtime: &mut Runtime, file: &Located, intent: Intent) -> Result<Path> {
    let path = Path::new(&file.path)?;
    sandbox::admit(&path)?;
    if matches!(intent, Intent::Replace | Intent::Remove) && file.exists() && path.is_read_only() {
        return Err(Errno::ACCESS.into());
    }
    drive_guard::check(runtime, file, intent)?;
    if file.exists() {
        names(runtime).disks.settle(file);
    } else if intent.needs_file() {
        return Err(Errno::NOENT.into());
    }
    Ok(path)
}
