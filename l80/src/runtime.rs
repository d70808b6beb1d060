//! The runtime that the linker carries inside itself. The build script makes it.

use std::fs;
use std::path::Path;

use abi::image::BRUN_FILE;

use crate::Error;

/// The shared runtime, as `BRUN.COM` holds it.
pub const BRUN: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/BRUN.COM"));

/// The objects that serve as both BASLIB and OBSLIB.
pub(crate) const LIBRARY: &[&[u8]] = include!(concat!(env!("OUT_DIR"), "/objects.rs"));

/// Puts BRUN beside the file `program`, unless one as new is there.
pub fn place_brun(program: &Path) -> Result<(), Error> {
    if program.file_name().is_some_and(|name| name == BRUN_FILE) {
        return Err(Error::Command(format!("a program cannot be named {BRUN_FILE}, for that is its runtime")));
    }
    let path = program.with_file_name(BRUN_FILE);
    let is_device = program.metadata().is_ok_and(|metadata| !metadata.is_file());
    if is_device || is_current(&path) {
        return Ok(());
    }
    let was_outdated = holds(&path, l80_elf::is_outdated);
    host::write(&path, BRUN, host::Kind::NativeObject).map_err(Error::Save)?;
    if was_outdated {
        host::console::note(format!("note: {} was from an older l80: link its other programs again", path.display()));
    }
    Ok(())
}

/// Whether the file at `path` is a BRUN as new as ours.
pub(crate) fn is_current(path: &Path) -> bool {
    holds(path, |other| l80_elf::is_as_new(other, BRUN))
}

fn holds(path: &Path, test: impl Fn(&[u8]) -> bool) -> bool {
    path.is_file() && fs::read(path).is_ok_and(|bytes| test(&bytes))
}
