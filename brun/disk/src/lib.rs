//! What a BASIC program means by the name of a file.
//!
//! The runtime, the prompt and the compiler's search for CHAIN targets all ask here, so a name means one file to every
//! statement. [`Name::parse`] reads the text, and [`Disks`] finds the file among the folders that stand for drives. The
//! crate changes nothing, and sees the file system only through a [`Host`].

#![no_std]

extern crate alloc;

mod device;
mod disks;
mod name;
pub mod path;
mod pattern;

use alloc::vec::Vec;

pub use device::Device;
pub use disks::{Disks, Drive, Located, Role, drive_folder};
pub use name::{EXTENSION_LENGTH, Meaning, Name, STEM_LENGTH};

/// Whose rules a name follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum System {
    Cpm,
    Dos,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    BadName,
    /// A folder on the way does not exist.
    NoFolder,
    /// A program for CP/M has named a device that only the PC has.
    DeviceOfPc,
}

/// Tells files apart, whatever their paths: on Linux, the numbers of device and inode.
pub type Identity = (u64, u64);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    File,
    Folder,
    /// One of the host's devices, or a pipe.
    Special,
}

/// What a path leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry {
    pub kind: Kind,
    pub identity: Identity,
}

/// The file system and the environment. Paths have `/` between their parts, and the empty one is the current folder.
pub trait Host {
    /// An empty variable counts as none.
    fn variable(&self, name: &[u8]) -> Option<Vec<u8>>;
    /// Follows symbolic links.
    fn entry(&self, path: &[u8]) -> Option<Entry>;
    /// Shows `visit` each name in a folder. One that cannot be read has none.
    fn each_name(&self, folder: &[u8], visit: &mut dyn FnMut(&[u8]));

    /// Shows `visit` each name in a folder that differs from this one at most in its letter case.
    fn each_spelling(&self, folder: &[u8], name: &[u8], visit: &mut dyn FnMut(&[u8])) {
        self.each_name(folder, &mut |other| {
            if other.eq_ignore_ascii_case(name) {
                visit(other);
            }
        });
    }

    /// Whether a file is one of the host's own executables or scripts. It matters only in the search for data.
    fn is_command(&self, _path: &[u8]) -> bool {
        false
    }

    /// What has this name in a folder: exactly, or else in any letter case.
    fn find_in_any_case(&self, folder: &[u8], name: &[u8], is_wanted: fn(Kind) -> bool) -> Option<(Vec<u8>, Entry)> {
        let look_up = |name: &[u8]| {
            let path = path::join(folder, name);
            self.entry(&path).filter(|entry| is_wanted(entry.kind)).map(|entry| (path, entry))
        };
        look_up(name).or_else(|| {
            // The first in sorted order, so that the choice does not depend on the file system.
            let mut first: Option<(Vec<u8>, Entry)> = None;
            self.each_spelling(folder, name, &mut |other| {
                if let Some(found) = look_up(other)
                    && first.as_ref().is_none_or(|first| found.0 < first.0)
                {
                    first = Some(found);
                }
            });
            first
        })
    }
}

impl Kind {
    pub fn is_folder(self) -> bool {
        self == Kind::Folder
    }

    /// Devices and pipes count.
    pub fn holds_bytes(self) -> bool {
        self != Kind::Folder
    }
}
