//! KILL, NAME and FILES.

use rustix::fs;
use rustix::io::Errno;

use super::name::{EXTENSION, Name, STEM};
use super::path::{Path, split_folder};
use crate::errors::{Result, code, fail};
use crate::line::{Line, split_at_first};
use crate::output::Item;
use crate::runtime::Runtime;
use crate::sys::List;

const LISTING_COLUMNS: usize = STEM + 1 + EXTENSION + 2;

/// A place of a stem or an extension as CP/M's directory holds it: in upper case, and padded.
fn place(part: &[u8], index: usize) -> u8 {
    part.get(index).map_or(b' ', u8::to_ascii_uppercase)
}

fn matches_part(pattern: &[u8], part: &[u8], expands_star: bool) -> bool {
    expands_star && pattern == b"*"
        || (0..pattern.len().max(part.len())).all(|index| [b'?', place(part, index)].contains(&place(pattern, index)))
}

/// The names of the files that `pattern` matches, sorted.
fn matching(pattern: &Name, expands_star: bool) -> Result<List<Line>> {
    let mut names = List::<Line>::default();
    pattern.folder.each_name(&mut |name| {
        let (stem, extension) = split_at_first(name, b'.');
        let is_match = !stem.is_empty()
            && matches_part(&pattern.stem, stem, expands_star)
            && matches_part(&pattern.extension.unwrap_or_default(), extension.unwrap_or_default(), expands_star);
        if is_match && pattern.folder.join(name)?.is_file() { names.push(Line::new(name)) } else { Ok(()) }
    })?;
    names.sort_unstable_by(|a, b| listed(a)[..].cmp(&listed(b)[..]));
    if names.is_empty() { Err(Errno::NOENT.into()) } else { Ok(names) }
}

fn listed(name: &[u8]) -> Line {
    let (stem, extension) = split_at_first(name, b'.');
    let padded = |part: &[u8], places| (0..part.len().max(places)).map(|index| place(part, index)).collect::<Line>();
    let dot = if extension.is_some() { b"." } else { b" " };
    Line::joined(&[&padded(stem, STEM), dot, &padded(extension.unwrap_or_default(), EXTENSION)])
}

fn remove(runtime: &mut Runtime, path: &Path) -> Result {
    let status = path.status();
    fs::unlink(path.admitted()?)?;
    runtime.files.orphan(status);
    Ok(())
}

pub fn kill(runtime: &mut Runtime, name: &[u8]) -> Result {
    let name = Name::parse(runtime, name)?;
    if name.file_name().contains(&b'?') {
        return matching(&name, false)?.iter().try_for_each(|found| remove(runtime, &name.folder.join(found)?));
    }
    let path = name.find(runtime)?.ok_or(Errno::NOENT)?;
    remove(runtime, &path)
}

pub fn rename(runtime: &mut Runtime, old: &[u8], new: &[u8]) -> Result {
    let (old, mut new) = (Name::parse(runtime, old)?, Name::parse(runtime, new)?);
    let from = old.find(runtime)?.ok_or(Errno::NOENT)?;
    if old.drive.unwrap_or(b'A') != new.drive.unwrap_or(b'A') {
        return fail(code::ILLEGAL_FUNCTION_CALL);
    }
    if new.folder.as_bytes() == old.folder.as_bytes() {
        // A file that was found beside the program stays there.
        new.folder = Path::new(split_folder(from.as_bytes()).0)?;
    }
    let to = new.place()?;
    if to.status().is_some() {
        return Err(Errno::EXIST.into());
    }
    fs::rename(from.admitted()?, to.admitted()?)?;
    runtime.files.orphan(to.status());
    Ok(())
}

pub fn list(runtime: &mut Runtime, pattern: &[u8]) -> Result {
    for name in matching(&Name::parse(runtime, pattern)?, true)?.iter() {
        runtime.show(Item::Text(&listed(name)))?;
        let carriage = runtime.console.carriage;
        let is_full = usize::from(carriage.column) + LISTING_COLUMNS > carriage.width.into();
        runtime.show(if is_full { Item::LineEnd } else { Item::Text(b"  ") })?;
    }
    Ok(())
}
