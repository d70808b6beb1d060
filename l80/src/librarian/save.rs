//! Saves a library so that nothing is lost of the file that it replaces.

use std::path::Path;

use host::{Kind, console};

use super::Error;
use super::module::{self, Module};
use crate::archive;

/// The modules are all of one kind.
pub fn save(path: &Path, modules: &[Module]) -> Result<(), Error> {
    let (bytes, kind) = if modules.iter().any(|module| module.is_native) {
        let objects = modules.iter().map(|module| (format!("{}.o", module.name), &module.bytes[..]));
        (archive::assemble(objects).map_err(|cause| Error::CannotWrite(cause.to_string()))?, Kind::NativeObject)
    } else {
        (modules.iter().flat_map(|module| &module.bytes).copied().chain([rel::END_OF_FILE]).collect(), Kind::Data)
    };
    if path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0) {
        make_way(path, modules)?;
    }
    Ok(host::write(path, &bytes, kind)?)
}

/// Refuses to replace anything but a library, and keeps a copy of one that has a module which the new one lacks.
fn make_way(path: &Path, modules: &[Module]) -> Result<(), Error> {
    let bytes = host::read(path)?;
    let is_lone_object = host::contents::is_native(&bytes) && !l80_elf::is_archive(&bytes);
    let Some(earlier) = module::parse(path, &bytes).ok().filter(|_| !is_lone_object) else {
        let cause = format!("{} is no library, or a damaged one: delete it, or choose another name", path.display());
        return Err(Error::CannotWrite(cause));
    };
    let mut unmatched = Vec::from_iter(modules);
    let is_lost = |old: &&Module| {
        let successor = unmatched.iter().position(|new| new.is_native == old.is_native && new.is_named(&old.name));
        successor.map(|index| unmatched.swap_remove(index)).is_none()
    };
    let lost: Vec<_> = earlier.iter().filter(is_lost).map(|module| module.name.as_str()).collect();
    if lost.is_empty() {
        return Ok(());
    }
    let copy = host::back_up(path, &bytes)?;
    let (path, copy) = (path.display(), copy.display());
    console::note(format!("note: the new {path} lacks {}, so the earlier one is kept as {copy}", lost.join(", ")));
    Ok(())
}
