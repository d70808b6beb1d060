//! KILL and NAME, and CP/M's FILES.

use alloc::vec::Vec;

use disk::path::split_extension;
use disk::{EXTENSION_LENGTH, Located, Name, Role, STEM_LENGTH, System};
use rustix::fs::{self, OFlags};
use rustix::io::Errno;

use super::drive_guard;
use super::names::{self, Intent, claim};
use super::opening::files_named;
use super::path::Path;
use super::sharing::{Rights, SharedFile, WHOLE_FILE};
use crate::errors::{Result, code, fail};
use crate::line::Line;
use crate::output::Item;
use crate::runtime::Runtime;

const LISTING_COLUMNS: usize = STEM_LENGTH + 1 + EXTENSION_LENGTH + 2;

/// A name as a directory shows it: in upper case and padded, with `dot` before an extension. A control code in a
/// stranger's file name must not reach the terminal.
pub fn listed(name: &[u8], dot: u8) -> Line {
    let (stem, extension) = split_extension(name);
    let padded = |part: &[u8], places: usize| -> Line {
        let shown = |index: usize| match part[..=index] {
            [.., 0..b' ' | 0x7F] | [.., 0xC2, 0x80..0xA0] => b'?',
            _ => part[index].to_ascii_uppercase(),
        };
        (0..part.len().max(places)).map(|index| if index < part.len() { shown(index) } else { b' ' }).collect()
    };
    let dot = [if extension.is_some() { dot } else { b' ' }];
    Line::joined(&[&padded(stem, STEM_LENGTH), &dot, &padded(extension.unwrap_or_default(), EXTENSION_LENGTH)])
}

/// DOS refuses a file that the program has open, and no system one that another process has locked.
fn require_unused(runtime: &mut Runtime, file: &Located) -> Result {
    if runtime.rules.system == System::Dos && runtime.files.has_open(file) {
        return fail(code::FILE_ALREADY_OPEN);
    }
    let opened = Path::new(&file.path)?.open(OFlags::RDONLY | OFlags::NONBLOCK);
    opened.map_or(Ok(()), |opened| SharedFile::new(opened, Rights::WRITE)?.require_unlocked(WHOLE_FILE))
}

/// The files that a name lets a program delete or rename: at least one.
pub fn files_at_disposal(runtime: &mut Runtime, name: &Name) -> Result<Vec<Located>> {
    let mut files = files_named(runtime, name)?;
    if name.has_wildcards() {
        files.retain(|file| !names::names(runtime).disks.is_bystander(file));
    }
    if files.is_empty() { Err(Errno::NOENT.into()) } else { Ok(files) }
}

/// Deletes all that a name stands for, or nothing if one of them is refused.
pub fn remove(runtime: &mut Runtime, name: &Name) -> Result {
    let files = files_at_disposal(runtime, name)?;
    if name.has_wildcards() {
        drive_guard::check_sweep(runtime, &files)?;
    }
    files.iter().try_for_each(|file| require_unused(runtime, file))?;
    let paths: Vec<_> = files.iter().map(|file| claim(runtime, file, Intent::Remove)).collect::<Result<_>>()?;
    for (file, path) in files.iter().zip(paths) {
        if name.has_wildcards() {
            drive_guard::note_swept(runtime, file);
        }
        fs::unlink(path.as_c_str())?;
        runtime.files.orphan(file);
    }
    Ok(())
}

pub fn kill(runtime: &mut Runtime, text: &[u8]) -> Result {
    let name = names::file_name(runtime, text, code::FILE_NOT_FOUND)?;
    if name.system == System::Cpm && name.file_name().contains(&b'*') {
        return Err(Errno::NOENT.into());
    }
    remove(runtime, &name)
}

pub fn rename(runtime: &mut Runtime, old: &[u8], new: &[u8]) -> Result {
    let old = names::file_name(runtime, old, code::FILE_NOT_FOUND)?;
    let new = names::file_name(runtime, new, code::FILE_ALREADY_EXISTS)?;
    let from = names::locate(runtime, &old, Role::Data)?;
    if !from.exists() {
        return Err(Errno::NOENT.into());
    }
    let current = names::names(runtime).disks.current_letter(old.system);
    match old.system {
        _ if old.drive.unwrap_or(current) == new.drive.unwrap_or(current) => move_file(runtime, &from, &new),
        System::Cpm => fail(code::ILLEGAL_FUNCTION_CALL),
        // The program may have been run from the drive that it names.
        System::Dos if old.drive.is_none() || new.drive.is_none() => move_file(runtime, &from, &new),
        System::Dos => fail(code::RENAME_ACROSS_DISKS),
    }
}

pub fn move_file(runtime: &mut Runtime, from: &Located, new: &Name) -> Result {
    let mut to = names::locate(runtime, new, Role::Data)?;
    names::names(runtime).disks.keep_in_folder(&mut to, new, from);
    if Path::new(&to.path)?.status().is_some() {
        return Err(Errno::EXIST.into());
    }
    require_unused(runtime, from)?;
    let target = claim(runtime, &to, Intent::Change)?;
    let source = claim(runtime, from, Intent::Rename)?;
    match fs::rename(source.as_c_str(), target.as_c_str()) {
        Err(Errno::XDEV) if from.has_two_folders() && to.has_two_folders() => {
            source.copy_to_new(&target, 0)?;
            fs::unlink(source.as_c_str())?;
        }
        result => result?,
    }
    runtime.files.orphan(from);
    Ok(())
}

pub fn list(runtime: &mut Runtime, pattern: &[u8]) -> Result {
    let pattern = names::file_name(runtime, pattern, code::BAD_FILE_NAME)?;
    let files = names::matching(runtime, &pattern)?.into_iter().filter(|file| !file.is_folder());
    let mut listing: Vec<_> = files.map(|file| listed(file.file_name(), b'.').to_vec()).collect();
    listing.sort_unstable();
    if listing.is_empty() {
        return Err(Errno::NOENT.into());
    }
    for name in listing {
        runtime.show(Item::Text(&name))?;
        let carriage = runtime.console.carriage;
        let is_full = usize::from(carriage.column) + LISTING_COLUMNS > carriage.width.into();
        runtime.show(if is_full { Item::LineEnd } else { Item::Text(b"  ") })?;
    }
    Ok(())
}
