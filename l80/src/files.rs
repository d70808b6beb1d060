//! What goes into a link, and what comes out.

use std::path::{Path, PathBuf};

use abi::Target;

use crate::{Error, Warning, runtime};

/// An object file or a library of any kind that the linker knows.
#[derive(Clone, Debug)]
pub struct Input {
    /// Names it in messages. The libraries that it requests are sought beside it.
    pub path: PathBuf,
    pub bytes: Vec<u8>,
}

impl Input {
    pub fn read(path: &Path) -> Result<Self, Error> {
        Ok(Self { path: path.into(), bytes: host::read(path)? })
    }
}

#[derive(Debug)]
pub struct Executable {
    pub target: Target,
    pub bytes: Vec<u8>,
    /// Whether the BASIC program was compiled without `/O`.
    pub needs_brun: bool,
    pub warnings: Vec<Warning>,
}

impl Executable {
    /// Writes the file, and BRUN beside it if need be.
    pub fn save(&self, path: &Path) -> Result<(), Error> {
        if self.needs_brun {
            runtime::place_brun(self.target, path)?;
        }
        host::write(path, &self.bytes, host::Kind::Executable).map_err(Error::Save)
    }
}
