//! Writing results so that nothing is lost: a file appears whole or not at all.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use rustix::fs::{AtFlags, CWD, Mode, OFlags};

use crate::name::folder_of;
use crate::{Error, console};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A listing, or anything for the 8080.
    Data,
    /// An object or a library for this machine. An 8080 file that it would replace is kept under another name.
    NativeObject,
    /// The same, and it may be run.
    Executable,
}

/// Creates or replaces the file at `path`.
pub fn write(path: &Path, bytes: &[u8], kind: Kind) -> Result<(), Error> {
    // A link is followed, and a device such as /dev/null is written to, rather than replaced.
    let written = match path.metadata() {
        Ok(metadata) if !metadata.is_file() => fs::write(path, bytes),
        Ok(_) if path.is_symlink() => path.canonicalize().and_then(|target| replace(&target, bytes, kind)),
        _ => replace(path, bytes, kind),
    };
    written.map_err(Error::io("write", path))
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

fn replace(path: &Path, bytes: &[u8], kind: Kind) -> io::Result<()> {
    let folder = folder_of(path);
    let mode = if kind == Kind::Executable { 0o777 } else { 0o666 };
    let make_room = || if kind != Kind::Data && is_8080_binary(path) { keep_as_backup(path) } else { Ok(()) };
    let mut names = tempfile::Builder::new();
    names.prefix(".bascom-");

    if let Some((mut file, link)) = nameless_file(folder, mode) {
        file.write_all(bytes)?;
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
    file.as_file_mut().write_all(bytes)?;
    make_room()?;
    Ok(file.persist(path).map(drop)?)
}

/// A file that vanishes with the process unless it is linked, and the path to link from; if the system has such files.
fn nameless_file(folder: &Path, mode: u32) -> Option<(File, PathBuf)> {
    let flags = OFlags::WRONLY | OFlags::TMPFILE | OFlags::CLOEXEC;
    let file = File::from(rustix::fs::open(folder, flags, Mode::from_raw_mode(mode)).ok()?);
    let link = PathBuf::from(format!("/proc/self/fd/{}", file.as_raw_fd()));
    link.exists().then_some((file, link))
}

fn is_8080_binary(path: &Path) -> bool {
    const NATIVE_SIGNATURES: [&[u8]; 2] = [b"\x7fELF", b"!<arch>\n"];
    let mut start = Vec::new();
    path.extension().is_some_and(|extension| ["COM", "REL"].iter().any(|old| extension.eq_ignore_ascii_case(old)))
        && File::open(path).and_then(|file| file.take(8).read_to_end(&mut start)).is_ok_and(|length| length > 0)
        && !NATIVE_SIGNATURES.iter().any(|signature| start.starts_with(signature))
}

/// Renames `NAME.COM` to `NAME.COM.8080`, or `NAME.COM.8080-2` and so on.
fn keep_as_backup(path: &Path) -> io::Result<()> {
    let mut backup = path.with_added_extension("8080");
    for number in 2.. {
        if backup.symlink_metadata().is_err() {
            break;
        }
        backup = path.with_added_extension(format!("8080-{number}"));
    }
    match fs::rename(path, &backup) {
        Ok(()) => console::note(format!("note: the 8080 file {} is kept as {}", path.display(), backup.display())),
        // Another build has moved it first.
        Err(error) if error.kind() == io::ErrorKind::NotFound => {}
        Err(error) => return Err(error),
    }
    Ok(())
}

/// Appends a listing to the printer's file, with its tabs expanded and its last page ejected.
pub(crate) fn print_listing(text: &[u8]) -> Result<(), Error> {
    const FORM_FEED: u8 = 0x0C;
    let mut paper = Vec::with_capacity(text.len());
    let mut column = 0;
    for &byte in text {
        match byte {
            b'\r' => {}
            b'\n' | FORM_FEED => {
                paper.push(byte);
                column = 0;
            }
            _ => {
                let (byte, width) = if byte == b'\t' { (b' ', 8 - column % 8) } else { (byte, 1) };
                paper.resize(paper.len() + width, byte);
                column += width;
            }
        }
    }
    paper.push(FORM_FEED);
    let path =
        std::env::var_os("BASCOM_PRINTER").filter(|path| !path.is_empty()).map(PathBuf::from).unwrap_or_else(|| {
            console::note("note: printing to PRINTER.TXT; set BASCOM_PRINTER to choose another file");
            "PRINTER.TXT".into()
        });
    let printer = OpenOptions::new().append(true).create(true).open(&path);
    printer.and_then(|mut printer| printer.write_all(&paper)).map_err(Error::io("print to", &path))
}
