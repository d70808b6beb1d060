//! The runtime's half of `bascom run --sandbox`, which holds on any kernel.
//!
//! The process starts in the program's folder and never leaves it, so the sandbox is the current folder. A path is
//! judged by where the kernel says that it leads, never by its spelling.

use core::sync::atomic::AtomicBool;
use core::sync::atomic::Ordering::Relaxed;

use disk::path::split_folder;
use rustix::fs::{self, FileType, OFlags};
use rustix::io::Errno;

use crate::errors::Result;
use crate::files::path::Path;

/// The reason that a refusal carries. No local file system gives it.
pub const REFUSED: Errno = Errno::REMOTE;

static IS_ON: AtomicBool = AtomicBool::new(false);

/// There is no way out, not even by CHAIN.
pub fn enter() {
    IS_ON.store(true, Relaxed);
}

pub fn is_on() -> bool {
    IS_ON.load(Relaxed)
}

/// For what starts code that was not compiled for this run.
pub fn forbid() -> Result {
    if is_on() { Err(REFUSED.into()) } else { Ok(()) }
}

/// Lets a plain file or a folder in the sandbox pass, and a vacant name there.
pub fn admit(path: &Path) -> Result {
    if !is_on() {
        return Ok(());
    }
    let is_inside = match path.status().map(|status| FileType::from_raw_mode(status.st_mode)) {
        Some(FileType::RegularFile | FileType::Directory) => leads_inside(path),
        Some(_) => false,
        // A link to nothing would have the file made at its far end.
        None if fs::lstat(path.as_c_str()).is_ok() => false,
        None => leads_inside(&Path::new(split_folder(path.as_bytes()).0)?),
    };
    if is_inside { Ok(()) } else { forbid() }
}

fn leads_inside(path: &Path) -> bool {
    let real =
        |path: &Path| Path::of_link(Path::of_descriptor(&path.open_anywhere(OFlags::PATH)?)?.as_c_str())?.join(b"");
    let folder = Path::new(b".").and_then(|folder| real(&folder));
    matches!((real(path), folder), (Ok(path), Ok(folder)) if path.as_bytes().starts_with(folder.as_bytes()))
}
