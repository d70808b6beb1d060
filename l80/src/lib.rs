//! The linker and the library manager.
//!
//! `linker` decides what is loaded. It leaves 8080 modules to `i8080`, and native objects to `routines`, which chooses
//! them, and the `l80-elf` crate, which links them.
//! `session` is LINK-80's dialogue around it, and [`link`] does the same in one call. `librarian` is LIB-80.

mod archive;
mod error;
mod i8080;
pub mod librarian;
mod linker;
mod memory_file;
mod ncrgraf;
mod routines;
mod runtime;
pub mod session;
mod tool;

use std::path::{Path, PathBuf};

pub use error::{Error, Warning};
pub use l80_elf::{Companion, Surroundings};
use linker::Linker;
pub use memory_file::MemoryFile;
pub use runtime::{BRUN, place_brun};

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
    pub bytes: Vec<u8>,
    /// Whether the BASIC program was compiled without `/O`.
    pub needs_brun: bool,
    pub warnings: Vec<Warning>,
}

impl Executable {
    /// Writes the file, and BRUN beside it if need be.
    pub fn save(&self, path: &Path) -> Result<(), Error> {
        if self.needs_brun {
            place_brun(path)?;
        }
        host::write(path, &self.bytes, host::Kind::Executable).map_err(Error::Save)
    }
}

/// Links a BASIC program with its routines. Unlike LINK-80, it refuses a program with an undefined global.
pub fn link(
    _target: abi::Target,
    inputs: impl IntoIterator<Item = Input>,
    surroundings: &Surroundings,
) -> Result<Executable, Error> {
    let mut linker = Linker::default();
    for input in inputs {
        linker.load(input)?;
    }
    linker.search_requests()?;
    linker.search(&ncrgraf::library())?;
    let warnings = linker.take_warnings();
    let program = linker.program(surroundings)?.ok_or(Error::NoProgram)?;
    let undefined = linker.undefined();
    if !undefined.is_empty() {
        return Err(Error::Undefined(undefined.into_keys().collect()));
    }
    let mut executable = linker.executable(&program)?;
    executable.warnings.splice(..0, warnings);
    Ok(executable)
}
