//! The folders of DOS: CHDIR, MKDIR, RMDIR and FILES. The process itself stays in the folder where it began.

use alloc::format;
use alloc::vec::Vec;

use disk::{Located, Name, Role, System};
use rustix::fs::{self, Mode};
use rustix::io::Errno;

use super::pc;
use crate::errors::{Result, Stop, code, fail};
use crate::files::directory::listed;
use crate::files::names::{self, ask};
use crate::files::path::Path;
use crate::files::routines::naming;
use crate::line::Line;
use crate::output::Item;
use crate::runtime::Runtime;
use crate::sandbox;

/// The cells that `FILES` gives to a name.
const LISTING_COLUMNS: usize = 18;

/// The name of all that is in a folder, and the folder's path.
pub fn folder_named(runtime: &mut Runtime, text: &[u8]) -> Result<(Name, Path)> {
    let all = ask(runtime, |_| Name::all_in(System::Dos, text))?;
    let path = Path::new(&ask(runtime, |disks| disks.folder_of(&all))?)?;
    sandbox::admit(&path).and(Ok((all, path)))
}

fn existing_folder(runtime: &mut Runtime, text: &[u8]) -> Result<(Name, Path)> {
    if text.is_empty() { fail(code::BAD_FILE_NAME) } else { folder_named(runtime, text) }
}

fn refusal(reason: Errno) -> Stop {
    Stop::Error { number: code::ACCESS_ERROR, reason: Some(reason) }
}

pub fn free_bytes(runtime: &mut Runtime, within: &Name) -> Result<u64> {
    let folder = Path::new(&ask(runtime, |disks| disks.folder_of(within))?)?;
    Ok(fs::statvfs(folder.as_c_str()).map_or(0, |disk| disk.f_bavail.saturating_mul(disk.f_frsize)))
}

fn list(runtime: &mut Runtime, text: &[u8]) -> Result {
    let pattern = match text.trim_ascii() {
        [] | [.., b':' | b'\\' | b'/'] => folder_named(runtime, text)?.0,
        _ => names::file_name(runtime, text, code::FILE_NOT_FOUND)?,
    };
    let found: Vec<Located> = names::matching(runtime, &pattern)?;
    let title = ask(runtime, |disks| disks.shown_folder(&pattern))?;
    runtime.show(Item::Text(&title)).and(runtime.show(Item::LineEnd))?;
    if found.is_empty() {
        return Err(Errno::NOENT.into());
    }
    for row in found.chunks(pc(runtime).monitor.screen.columns() / LISTING_COLUMNS) {
        for (index, file) in row.iter().enumerate() {
            runtime.show(Item::Spaces((index > 0).into()))?;
            let kind = if file.is_folder() { b"<DIR>" } else { b"     " };
            runtime.show(Item::Text(&Line::joined(&[&listed(file.file_name(), b'.'), kind])))?;
        }
        runtime.show(Item::LineEnd)?;
    }
    let free = free_bytes(runtime, &pattern)?;
    runtime.show(Item::Text(format!(" {free} Bytes free\r\r").as_bytes()))
}

pub mod routines {
    use super::*;

    pub fn change_folder(runtime: &mut Runtime, text: &[u8]) -> Result {
        naming(runtime, text, |runtime| {
            let (all, _) = existing_folder(runtime, text)?;
            ask(runtime, |disks| disks.change_folder(&all))
        })
    }

    pub fn make_folder(runtime: &mut Runtime, text: &[u8]) -> Result {
        naming(runtime, text, |runtime| {
            let name = names::file_name(runtime, text, code::ACCESS_ERROR)?;
            let file = names::locate(runtime, &name, Role::Data)?;
            if file.exists() || folder_named(runtime, text).is_ok() {
                return Err(refusal(Errno::EXIST));
            }
            fs::mkdir(Path::new(&file.path)?.admitted()?, Mode::from_raw_mode(0o777)).map_err(refusal)
        })
    }

    pub fn remove_folder(runtime: &mut Runtime, text: &[u8]) -> Result {
        naming(runtime, text, |runtime| {
            let (_, folder) = existing_folder(runtime, text)?;
            // The sandbox itself is a name in a folder outside.
            sandbox::admit(&folder.join(b"..")?)?;
            fs::rmdir(folder.admitted()?).map_err(refusal)
        })
    }

    pub fn dos_list_files(runtime: &mut Runtime, pattern: &[u8]) -> Result {
        naming(runtime, pattern, |runtime| list(runtime, pattern))
    }
}
