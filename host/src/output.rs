//! Writing results so that nothing is lost: a file appears whole or not at all.

use std::fs::{self, File, Metadata, OpenOptions, Permissions};
use std::io::{self, Write};
use std::os::fd::AsRawFd;
use std::os::unix::fs::{FileExt, MetadataExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};

use rustix::fs::{Access, AtFlags, CWD, Mode, OFlags};
use rustix::io::Errno;

use crate::contents::{is_8080_binary, is_source};
use crate::name::{as_path, find_in_any_case, folder_of};
use crate::{Error, console};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A BASIC program. No other kind may take the place of one.
    Source,
    /// A listing, or anything for the 8080.
    Data,
    /// An object or a library for this machine. An 8080 file that it would replace is kept under another name.
    NativeObject,
    /// The same, and it may be run.
    Executable,
}

/// Creates or replaces the file at `path`.
pub fn write(path: &Path, bytes: &[u8], kind: Kind) -> Result<(), Error> {
    refuse_to_replace(path, kind)?;
    let written = match path.metadata() {
        // A device such as /dev/null is written to, rather than replaced.
        Ok(old) if !old.is_file() => fs::write(path, bytes),
        Ok(old) if old.nlink() > 1 && matches!(kind, Kind::Source | Kind::Data) => overwrite(path, bytes),
        old => behind_links(path).and_then(|target| replace(&target, bytes, kind, old.ok())),
    };
    written.map_err(Error::io("write", path))
}

/// Keeps the `contents` of a file that is about to be replaced as `NAME.old`, or `NAME.old-2` and so on, and returns that
/// path. It is a copy, so that the name never leads to nothing and a link stays a link.
pub fn back_up(path: &Path, contents: &[u8]) -> Result<PathBuf, Error> {
    let backup = vacant_with(path, "old");
    write(&backup, contents, Kind::Data).map(|()| backup)
}

/// Fails if [`write`] would refuse this path for what is there: a read-only file, or a source that would be lost.
pub fn refuse_to_replace(path: &Path, kind: Kind) -> Result<(), Error> {
    // The kernel asks only for the folder's permission to replace a file, and of root for none at all.
    let is_denied = rustix::fs::access(path, Access::WRITE_OK) == Err(Errno::ACCESS);
    if path.metadata().is_ok_and(|old| old.is_file() && (old.permissions().readonly() || is_denied)) {
        return Err(Error::io("write", path)(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only")));
    }
    // Under another letter case the source would stay, but its name would find the new file.
    let is_lost = |old: &PathBuf| behind_links(old).is_ok_and(|old| is_source(&old, kind != Kind::Data));
    match find_in_any_case(path).filter(|_| kind != Kind::Source).filter(is_lost) {
        Some(old) => Err(Error::Command(format!("{} is a source, which an output cannot replace", old.display()))),
        None => Ok(()),
    }
}

/// Where a chain of symbolic links ends, even if nothing is there yet.
fn behind_links(path: &Path) -> io::Result<PathBuf> {
    const MOST_LINKS: usize = 40;
    let chain = std::iter::successors(Some(path.to_owned()), |link| Some(folder_of(link).join(link.read_link().ok()?)));
    chain.take(MOST_LINKS).find(|path| !path.is_symlink()).ok_or(Errno::LOOP.into())
}

/// For a file with other names, which a new one would not have. The room is claimed first, so a full disk harms nothing.
fn overwrite(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let file = OpenOptions::new().write(true).open(path)?;
    let old_length = file.metadata()?.len();
    let (within, beyond) = bytes.split_at(bytes.len().min(old_length as usize));
    file.write_all_at(beyond, old_length).inspect_err(|_| _ = file.set_len(old_length))?;
    file.write_all_at(within, 0)?;
    file.set_len(bytes.len() as u64)
}

/// Fails if writing `output` would destroy `input`.
pub fn refuse_to_overwrite(input: &Path, output: &Path) -> Result<(), Error> {
    let identity =
        |path: &Path| path.metadata().ok().filter(|file| file.is_file()).map(|file| (file.dev(), file.ino()));
    if identity(input).is_some_and(|input| Some(input) == identity(output)) {
        return Err(Error::Command(format!("{} is both an input and an output", input.display())));
    }
    Ok(())
}

fn replace(path: &Path, bytes: &[u8], kind: Kind, old: Option<Metadata>) -> io::Result<()> {
    let folder = folder_of(path);
    let mode = if kind == Kind::Executable { 0o777 } else { 0o666 };
    let is_displaced = matches!(kind, Kind::NativeObject | Kind::Executable) && is_8080_binary(path);
    let make_room = || if is_displaced { keep_as_backup(path) } else { Ok(()) };
    let fill = |file: &mut File| {
        old.iter().filter(|_| !is_displaced).for_each(|old| inherit(file, old, kind));
        file.write_all(bytes)?;
        // After a power cut the name must not lead to an empty file. A build can be made again.
        if kind == Kind::Source { file.sync_data() } else { Ok(()) }
    };
    let mut names = tempfile::Builder::new();
    names.prefix(".bascom-");

    if let Some((mut file, link)) = nameless_file(folder, mode) {
        fill(&mut file)?;
        make_room()?;
        let name_it = |name: &Path| Ok(rustix::fs::linkat(CWD, &link, CWD, name, AtFlags::SYMLINK_FOLLOW)?);
        // A link cannot replace a file, so that takes a second name for the length of one rename.
        return name_it(path).or_else(|_: io::Error| Ok(names.make_in(folder, name_it)?.persist(path).map(drop)?));
    }
    let create = |name: &Path| {
        let flags = OFlags::WRONLY | OFlags::CREATE | OFlags::EXCL | OFlags::CLOEXEC;
        Ok(File::from(rustix::fs::open(name, flags, Mode::from_raw_mode(mode))?))
    };
    let mut file = names.make_in(folder, create)?;
    fill(file.as_file_mut())?;
    make_room()?;
    Ok(file.persist(path).map(drop)?)
}

/// Gives a new file the owner and the mode of the one that it replaces, as far as the file system and our rights allow.
fn inherit(new: &File, old: &Metadata, kind: Kind) {
    _ = fchown(new, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(new, None, Some(old.gid())));
    let mode = old.mode() & 0o777;
    let for_readers = if kind == Kind::Executable { (mode & 0o444) >> 2 } else { 0 };
    _ = new.set_permissions(Permissions::from_mode(mode | for_readers));
}

/// A file that vanishes with the process unless it is linked, and the path to link from; if the system has such files.
fn nameless_file(folder: &Path, mode: u32) -> Option<(File, PathBuf)> {
    let flags = OFlags::WRONLY | OFlags::TMPFILE | OFlags::CLOEXEC;
    let file = File::from(rustix::fs::open(folder, flags, Mode::from_raw_mode(mode)).ok()?);
    let link = PathBuf::from(format!("/proc/self/fd/{}", file.as_raw_fd()));
    link.exists().then_some((file, link))
}

fn vacant_with(path: &Path, extension: &str) -> PathBuf {
    let is_taken = |path: &[u8]| as_path(path).symlink_metadata().is_ok();
    as_path(&disk::path::vacant_with(path.as_os_str().as_encoded_bytes(), extension.as_bytes(), is_taken)).to_owned()
}

/// Renames `NAME.COM` to `NAME.COM.8080`, or `NAME.COM.8080-2` and so on.
fn keep_as_backup(path: &Path) -> io::Result<()> {
    let backup = vacant_with(path, "8080");
    match fs::rename(path, &backup) {
        Ok(()) => console::note(format!("note: the 8080 file {} is kept as {}", path.display(), backup.display())),
        // Another build has moved it first.
        Err(error) if error.kind() == io::ErrorKind::NotFound => {}
        Err(error) => return Err(error),
    }
    Ok(())
}
