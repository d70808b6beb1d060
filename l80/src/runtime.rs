//! The runtimes that the linker carries inside itself, one for each target. The build script makes them.

use std::fs;
use std::path::Path;

use abi::Target;
use abi::image::BRUN_FILE;
use host::{Kind, console};
use l80_elf::FoundBrun;

use crate::Error;

struct Embedded {
    brun: &'static [u8],
    library: &'static [&'static [u8]],
}

// Defines `embedded`, which gives that of a target.
include!(concat!(env!("OUT_DIR"), "/embedded.rs"));

/// The shared runtime, as `BRUN.COM` holds it.
pub fn brun(target: Target) -> &'static [u8] {
    embedded(target).brun
}

/// The objects that serve as both BASLIB and OBSLIB.
pub(crate) fn library(target: Target) -> &'static [&'static [u8]] {
    embedded(target).library
}

/// Puts BRUN beside the file `program`, unless it is there. Another version's is kept under another name.
pub(crate) fn place_brun(target: Target, program: &Path) -> Result<(), Error> {
    if program.file_name().is_some_and(|name| name == BRUN_FILE) {
        return Err(Error::Command(format!("a program cannot be named {BRUN_FILE}, for that is its runtime")));
    }
    let path = program.with_file_name(BRUN_FILE);
    let is_device = program.metadata().is_ok_and(|metadata| !metadata.is_file());
    if is_device { Ok(()) } else { install(brun(target), &path).map_err(Error::Save) }
}

fn install(brun: &[u8], path: &Path) -> Result<(), host::Error> {
    let write = || host::write(path, brun, Kind::NativeObject);
    let old = read(path);
    let consequence = match FoundBrun::of(&old, brun) {
        FoundBrun::Ours => return Ok(()),
        FoundBrun::Unusable => return write(),
        FoundBrun::SameAbi => "programs that were built before run on the new one",
        FoundBrun::OtherAbi => "rebuild the programs that were built before",
    };
    host::refuse_to_replace(path, Kind::NativeObject)?;
    let backup = host::back_up(path, &old)?;
    write()?;
    let (path, backup) = (path.display(), backup.display());
    console::note(format!("note: {path} was from another version of bascom, and is kept as {backup}: {consequence}"));
    Ok(())
}

/// Whether the file at `path` is our BRUN.
pub(crate) fn is_current(target: Target, path: &Path) -> bool {
    FoundBrun::of(&read(path), brun(target)) == FoundBrun::Ours
}

/// Nothing, unless it is a plain file that can be read.
fn read(path: &Path) -> Vec<u8> {
    if path.is_file() { fs::read(path).unwrap_or_default() } else { Vec::new() }
}
