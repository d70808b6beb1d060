//! Paths on the host.

use core::ffi::CStr;
use core::mem::MaybeUninit;

use rustix::fd::{AsRawFd, OwnedFd};
use rustix::fs::{self, FileType, Mode, OFlags, RawDir, Stat};
use rustix::io::{Errno, fcntl_dupfd_cloexec};

use crate::errors::Result;
use crate::line::Line;
use crate::sandbox;
use crate::sys::persist;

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

    pub fn is_folder(&self) -> bool {
        self.status().is_some_and(|status| FileType::from_raw_mode(status.st_mode).is_dir())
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
    pub fn each_name(&self, visit: &mut dyn FnMut(&[u8]) -> Result) -> Result {
        let Ok(folder) = self.open(OFlags::RDONLY | OFlags::DIRECTORY) else { return Ok(()) };
        let mut buffer = [MaybeUninit::uninit(); 8192];
        let mut entries = RawDir::new(folder, &mut buffer);
        while let Some(Ok(entry)) = entries.next() {
            visit(entry.file_name().to_bytes())?;
        }
        Ok(())
    }

    /// The file in this folder with this name: exactly, or else in any letter case.
    pub fn find_in_any_case(&self, name: &[u8]) -> Result<Option<Path>> {
        let exact = self.join(name)?;
        if exact.is_file() {
            return Ok(Some(exact));
        }
        let mut found: Option<Path> = None;
        self.each_name(&mut |other| {
            if other.eq_ignore_ascii_case(name) {
                let path = self.join(other)?;
                // The first in sorted order, so that the choice does not depend on the file system.
                if path.is_file() && found.as_ref().is_none_or(|found| path.as_bytes() < found.as_bytes()) {
                    found = Some(path);
                }
            }
            Ok(())
        })?;
        Ok(found)
    }
}

/// The folders of a path, with their last slash, and the name in them.
pub fn split_folder(path: &[u8]) -> (&[u8], &[u8]) {
    path.split_at(path.iter().rposition(|&byte| byte == b'/').map_or(0, |slash| slash + 1))
}
