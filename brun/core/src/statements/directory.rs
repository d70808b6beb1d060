//! KILL, NAME, FILES, and the statements for the folders of DOS.

use alloc::vec::Vec;

use disk::{EXTENSION_LENGTH, Role, STEM_LENGTH, System};
use platform::Error;

use super::files::{FileAccess, is_device_of_basic};
use crate::console::carriage::Item;
use crate::devices::Devices;
use crate::errors::{About, Result, code, fail};
use crate::files::Files;
use crate::files::directory::listed;
use crate::files::names::Names;
use crate::text::ShortString;

/// The columns that FILES gives to a name.
const CPM_LISTING_COLUMNS: usize = STEM_LENGTH + 1 + EXTENSION_LENGTH + 2;
const DOS_LISTING_COLUMNS: usize = 18;

fn error_for_device(name: &[u8]) -> u8 {
    if is_device_of_basic(name) { code::DEVICE_UNAVAILABLE } else { code::FILE_NOT_FOUND }
}

pub fn kill(files: &mut Files, text: &[u8]) -> Result {
    let removed = files.names.file_name(text, error_for_device(text)).and_then(|name| match name.system {
        System::Cpm if name.file_name().contains(&b'*') => Err(Error::NotFound.into()),
        _ => files.remove(&name),
    });
    removed.about(text)
}

pub fn rename(files: &mut Files, old: &[u8], new: &[u8]) -> Result {
    rename_file(files, old, new).map_err(|stop| stop.about(&[old, b" AS ", new]))
}

fn rename_file(files: &mut Files, old: &[u8], new: &[u8]) -> Result {
    let old = files.names.file_name(old, error_for_device(old))?;
    let new = files.names.file_name(new, code::FILE_ALREADY_EXISTS)?;
    let from = files.names.locate(&old, Role::Data)?;
    if !from.exists() {
        return Err(Error::NotFound.into());
    }
    let current = files.names.disks().current_letter(old.system);
    match old.system {
        _ if old.drive.unwrap_or(current) == new.drive.unwrap_or(current) => files.move_file(&from, &new),
        System::Cpm => fail(code::ILLEGAL_FUNCTION_CALL),
        // The program may have been run from the drive that it names.
        System::Dos if old.drive.is_none() || new.drive.is_none() => files.move_file(&from, &new),
        System::Dos => fail(code::RENAME_ACROSS_DISKS),
    }
}

pub fn list_files(FileAccess { files, devices, .. }: FileAccess, pattern: &[u8]) -> Result {
    let list = if files.names.system == System::Cpm { list_under_cpm } else { list_under_dos };
    list(&mut files.names, devices, pattern).about(pattern)
}

fn list_under_cpm(names: &mut Names, devices: &mut Devices, text: &[u8]) -> Result {
    let pattern = names.file_name(text, code::BAD_FILE_NAME)?;
    let files = names.matching(&pattern)?.into_iter().filter(|file| !file.is_folder());
    let mut listing: Vec<_> = files.map(|file| listed(file.file_name(), b'.').to_vec()).collect();
    listing.sort_unstable();
    if listing.is_empty() {
        return Err(Error::NotFound.into());
    }
    for name in listing {
        devices.show(Item::Text(&name))?;
        let carriage = devices.console.carriage;
        let is_full = usize::from(carriage.column) + CPM_LISTING_COLUMNS > carriage.width.into();
        devices.show(if is_full { Item::LineEnd } else { Item::Text(b"  ") })?;
    }
    Ok(())
}

fn list_under_dos(names: &mut Names, devices: &mut Devices, text: &[u8]) -> Result {
    let pattern = match text.trim_ascii() {
        [] | [.., b':' | b'\\' | b'/'] => names.folder_named(text)?.0,
        _ => names.file_name(text, code::FILE_NOT_FOUND)?,
    };
    let found = names.matching(&pattern)?;
    devices.show_line(&names.ask(|disks| disks.shown_folder(&pattern))?)?;
    if found.is_empty() {
        return Err(Error::NotFound.into());
    }
    let columns = devices.machine.as_ref().map_or(0, |machine| machine.columns());
    for row in found.chunks((columns / DOS_LISTING_COLUMNS).max(1)) {
        for (index, file) in row.iter().enumerate() {
            devices.show(Item::Spaces((index > 0).into()))?;
            let kind = if file.is_folder() { b"<DIR>" } else { b"     " };
            devices.show(Item::Text(&ShortString::joined(&[
                &listed(&names.in_code_page(file.file_name()), b'.'),
                kind,
            ])))?;
        }
        devices.show(Item::LineEnd)?;
    }
    let free = ShortString::decimal(names.free_bytes(&pattern)?);
    devices.show(Item::Text(&ShortString::joined(&[b" ", &free, b" Bytes free\r\r"])))
}

pub fn change_folder(files: &mut Files, name: &[u8]) -> Result {
    files.names.change_folder(name).about(name)
}

pub fn make_folder(files: &mut Files, name: &[u8]) -> Result {
    files.names.make_folder(name).about(name)
}

pub fn remove_folder(files: &mut Files, name: &[u8]) -> Result {
    files.names.remove_folder(name).about(name)
}
