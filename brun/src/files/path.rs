//! Paths on the host.

use core::ffi::CStr;
use core::mem::MaybeUninit;

use disk::path::split_folder;
use rustix::fd::{AsFd, AsRawFd, OwnedFd};
use rustix::fs::{self, FileType, Mode, OFlags, RawDir, SeekFrom, Stat};
use rustix::io::{Errno, fcntl_dupfd_cloexec};

use crate::errors::Result;
use crate::line::Line;
use crate::sandbox;
use crate::sys::{self, List, persist};

const CAPACITY: usize = 1024;
const FIRST_FREE_DESCRIPTOR: i32 = 3;

/// A zero byte always follows it.
#[derive(Clone)]
pub struct Path {
    length: usize,
    bytes: [u8; CAPACITY],
}

impl Path {
    pub fn new(bytes: &[u8]) -> Result<Path> {
        Path { length: 0, bytes: [0; CAPACITY] }.with(bytes)
    }

    /// The name under which a process can open one of its own files again.
    pub fn of_descriptor(file: &OwnedFd) -> Result<Path> {
        Path::new(b"/proc/self/fd/")?.with(&Line::signed(file.as_raw_fd().into()))
    }

    /// The folder that holds this process's executable.
    pub fn of_program_folder() -> Result<Path> {
        Path::new(split_folder(Path::of_link(c"/proc/self/exe")?.as_bytes()).0)
    }

    /// What a symbolic link holds.
    pub fn of_link(link: &CStr) -> Result<Path> {
        let mut bytes = [0; CAPACITY];
        let length = fs::readlinkat_raw(fs::CWD, link, &mut bytes[..])?;
        Path::new(&bytes[..length])
    }

    fn with(mut self, bytes: &[u8]) -> Result<Path> {
        let room = self.bytes[..CAPACITY - 1].get_mut(self.length..self.length + bytes.len());
        room.ok_or(Errno::NAMETOOLONG)?.copy_from_slice(bytes);
        self.length += bytes.len();
        Ok(self)
    }

    /// An empty path is the current folder.
    pub fn join(&self, name: &[u8]) -> Result<Path> {
        match (self.as_bytes(), name) {
            ([], _) | (_, [b'/', ..]) => Path::new(name),
            ([.., b'/'], _) => self.clone().with(name),
            _ => self.clone().with(b"/")?.with(name),
        }
    }

    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes[..self.length]
    }

    pub fn as_c_str(&self) -> &CStr {
        CStr::from_bytes_until_nul(&self.bytes).ok().filter(|path| !path.is_empty()).unwrap_or(c".")
    }

    pub fn status(&self) -> Option<Stat> {
        fs::stat(self.as_c_str()).ok()
    }

    pub fn is_executable(&self) -> bool {
        self.status().is_some_and(|status| status.st_mode & 0o111 != 0)
    }

    /// The kernel would let root write it, and anybody delete it; but its owner wanted it kept.
    pub fn is_read_only(&self) -> bool {
        self.status().is_some_and(|status| status.st_mode & 0o222 == 0)
    }

    pub fn may_be_written(&self) -> bool {
        !self.is_read_only() && fs::access(self.as_c_str(), fs::Access::WRITE_OK).is_ok()
    }

    /// Devices and pipes count.
    pub fn is_file(&self) -> bool {
        self.status().is_some_and(|status| !FileType::from_raw_mode(status.st_mode).is_dir())
    }

    /// The path for a system call that uses or changes the file, unless the sandbox refuses it.
    pub fn admitted(&self) -> Result<&CStr> {
        sandbox::admit(self).map(|()| self.as_c_str())
    }

    pub fn open(&self, flags: OFlags) -> Result<OwnedFd> {
        sandbox::admit(self).and_then(|()| self.open_anywhere(flags))
    }

    /// Only for a path in which the program has no say, or one that is merely located.
    pub fn open_anywhere(&self, flags: OFlags) -> Result<OwnedFd> {
        let flags = flags | OFlags::CLOEXEC | OFlags::NOCTTY;
        let file = persist(|| fs::open(self.as_c_str(), flags, Mode::from_raw_mode(0o666)))?;
        // If a standard stream is closed, the file must not take its place.
        Ok(if file.as_raw_fd() < FIRST_FREE_DESCRIPTOR {
            fcntl_dupfd_cloexec(file, FIRST_FREE_DESCRIPTOR)?
        } else {
            file
        })
    }

    /// Shows `visit` each name in this folder. One that cannot be read has none.
    pub fn each_name(&self, visit: &mut dyn FnMut(&[u8])) {
        let Ok(folder) = self.open(OFlags::RDONLY | OFlags::DIRECTORY) else { return };
        let mut buffer = [MaybeUninit::uninit(); 8192];
        let mut entries = RawDir::new(folder, &mut buffer);
        while let Some(Ok(entry)) = entries.next() {
            visit(entry.file_name().to_bytes());
        }
    }

    /// This path with a further extension, and a number after that if it takes one to be nobody's.
    pub fn vacant_with(&self, extension: &[u8]) -> Result<Path> {
        let first = self.clone().with(b".")?.with(extension)?;
        let (mut path, mut number) = (first.clone(), 1u64);
        while fs::lstat(path.as_c_str()).is_ok() {
            number += 1;
            path = first.clone().with(b"-")?.with(&Line::decimal(number))?;
        }
        Ok(path)
    }

    /// Copies the file, from an offset on and with its mode, to a path that is vacant. A failure leaves that vacant.
    pub fn copy_to_new(&self, new: &Path, offset: u64) -> Result {
        self.copy_for(Mode::RWXU | Mode::RWXG | Mode::RWXO, new, offset)
    }

    /// The same for a path in a public folder: the file may have owed its privacy to its own.
    pub fn copy_privately(&self, new: &Path) -> Result {
        self.copy_for(Mode::RWXU, new, 0)
    }

    fn copy_for(&self, widest: Mode, new: &Path, offset: u64) -> Result {
        let source = self.open(OFlags::RDONLY)?;
        let mode = Mode::from_raw_mode(fs::fstat(&source)?.st_mode) & widest;
        let target = fs::open(new.admitted()?, OFlags::WRONLY | OFlags::CREATE | OFlags::EXCL | OFlags::CLOEXEC, mode)?;
        fs::seek(&source, SeekFrom::Start(offset))?;
        pour(&source, &target).inspect_err(|_| _ = fs::unlink(new.as_c_str()))
    }

    /// Gives a file the bytes of this one, under all the names that it has.
    pub fn copy_over(&self, old: &Path) -> Result {
        pour(&self.open(OFlags::RDONLY)?, &old.open(OFlags::WRONLY | OFlags::CREATE | OFlags::TRUNC)?)
    }
}

fn pour(source: &OwnedFd, target: &OwnedFd) -> Result {
    let mut buffer = List::default();
    while buffer.read_from(source.as_fd(), 1 << 16)? > 0 {
        sys::drain(target.as_fd(), &mut buffer)?;
    }
    Ok(())
}
