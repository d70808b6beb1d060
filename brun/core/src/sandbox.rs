//! The runtime's half of `bascom run --sandbox`, which holds on any system.
//!
//! The process starts in the program's folder and never leaves it, so the sandbox is the current folder. A path is
//! judged by where the system says that it leads, never by its spelling.

use disk::Kind;
use disk::path::{join, split_folder};
use platform::File;
use platform::files::Opening;
use platform::prelude::*;

use crate::errors::{Reason, Result};

/// The first program of a run settles it, and each part that names files keeps a copy. So not even CHAIN leads out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sandbox {
    Off,
    On,
}

impl Sandbox {
    pub fn is_on(self) -> bool {
        self == Sandbox::On
    }

    /// For what starts code that was not compiled for this run.
    pub fn forbid(self) -> Result {
        if self.is_on() { Err(Reason::Sandbox.into()) } else { Ok(()) }
    }

    /// Lets a plain file or a folder in the sandbox pass, and a vacant name there.
    pub fn admit(self, path: &[u8]) -> Result<&[u8]> {
        if self.is_on() && !is_inside(path) { Err(Reason::Sandbox.into()) } else { Ok(path) }
    }

    pub fn open(self, path: &[u8], how: Opening) -> Result<File> {
        Ok(Os::open(self.admit(path)?, how)?)
    }

    pub fn write_file(self, path: &[u8], bytes: &[u8]) -> Result {
        Ok(self.open(path, Opening::Replace)?.write_all(bytes)?)
    }
}

fn is_inside(path: &[u8]) -> bool {
    let existing = match Os::status(path).map(|status| status.entry.kind) {
        Some(Kind::File | Kind::Folder) => path,
        Some(Kind::Special) => return false,
        // A link to nothing would have the file made at its far end.
        None if Os::is_taken(path) => return false,
        None => split_folder(path).0,
    };
    let real = |path| Os::real_path(path).map(|real| join(&real, b""));
    matches!((real(existing), real(b"")), (Ok(path), Ok(folder)) if path.starts_with(&folder))
}
