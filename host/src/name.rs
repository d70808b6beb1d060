//! File names as they are typed, and the files that they stand for.

use std::ffi::{OsStr, OsString};
use std::io::Read;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use disk::{Entry, Host, Kind};

use crate::{Error, sandbox};

const LARGEST_INPUT: u64 = 256 << 20;

/// `B:NAME.EXT`, where the name may be a Unix path.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct FileName {
    /// In upper case.
    drive: Option<char>,
    folder: PathBuf,
    stem: String,
    /// Empty for `NAME.`, which has none and wants none.
    extension: Option<String>,
}

impl FileName {
    pub fn parse(text: &str) -> Result<Self, Error> {
        let (drive, path) = match text.as_bytes() {
            [letter, b':', ..] if letter.is_ascii_alphabetic() => {
                (Some(char::from(letter.to_ascii_uppercase())), text[2..].trim_start())
            }
            _ => (None, text),
        };
        let (folder, file) = path.split_at(path.rfind('/').map_or(0, |slash| slash + 1));
        if let Some(wrong) = file.chars().find(|&character| "*?=:<>".contains(character) || character.is_control()) {
            return Err(Error::Command(format!("a file name cannot hold {wrong:?}")));
        }
        let (stem, extension) = file.rsplit_once('.').map_or((file, None), |(stem, extension)| (stem, Some(extension)));
        Ok(Self { drive, folder: folder.into(), stem: stem.into(), extension: extension.map(String::from) })
    }

    /// The name without drive, folder and extension. It is empty in `B:`.
    pub fn stem(&self) -> &str {
        &self.stem
    }

    /// The same name with no extension given, so that a default applies.
    pub fn without_extension(&self) -> Self {
        Self { extension: None, ..self.clone() }
    }

    /// `B:` as an output stands for the name of the source on that drive.
    pub(crate) fn or_stem_of(self, source: &Self) -> Self {
        if self.stem.is_empty() { Self { stem: source.stem.clone(), ..self } } else { self }
    }

    /// The path as typed, which is where an output goes. The default extension, given in upper case, follows the
    /// case of the name.
    pub fn path(&self, default_extension: &str) -> PathBuf {
        let extension = match &self.extension {
            Some(extension) => extension.clone(),
            None if self.stem.chars().any(char::is_lowercase) => default_extension.to_lowercase(),
            None => default_extension.to_owned(),
        };
        let dot = if extension.is_empty() { "" } else { "." };
        let drive = self.drive.and_then(|letter| disk::drive_folder(&FileSystem, letter as u8, &[Vec::new()]));
        as_path(&drive.unwrap_or_default()).join(&self.folder).join(format!("{}{dot}{extension}", self.stem))
    }

    /// The existing file of this name, in any letter case.
    pub fn find(&self, default_extension: &str) -> Result<PathBuf, Error> {
        let path = self.path(default_extension);
        find_in_any_case(&path).ok_or(Error::NotFound(path))
    }

    /// Like [`find`](Self::find), for a name in a source file: it is sought beside that file first.
    pub fn find_beside(&self, source: &Path, default_extension: &str) -> Result<PathBuf, Error> {
        let beside = find_in_any_case(&source.with_file_name(self.path(default_extension)));
        beside.map_or_else(|| self.find(default_extension), Ok)
    }
}

/// The file system, as [`disk`] sees it from the tools.
pub struct FileSystem;

pub(crate) fn as_path(bytes: &[u8]) -> &Path {
    Path::new(OsStr::from_bytes(bytes))
}

fn or_current(folder: &[u8]) -> &Path {
    as_path(if folder.is_empty() { b"." } else { folder })
}

impl Host for FileSystem {
    fn variable(&self, name: &[u8]) -> Option<Vec<u8>> {
        env::var_os(OsStr::from_bytes(name)).map(OsString::into_vec).filter(|value| !value.is_empty())
    }

    fn entry(&self, path: &[u8]) -> Option<Entry> {
        let status = or_current(path).metadata().ok()?;
        let kind = match status.file_type() {
            kind if kind.is_file() => Kind::File,
            kind if kind.is_dir() => Kind::Folder,
            _ => Kind::Special,
        };
        Some(Entry { kind, identity: (status.dev(), status.ino()) })
    }

    fn each_name(&self, folder: &[u8], visit: &mut dyn FnMut(&[u8])) {
        let entries = fs::read_dir(or_current(folder)).into_iter().flatten().flatten();
        entries.for_each(|entry| visit(entry.file_name().as_bytes()));
    }
}

/// The file at `path`; failing that, the first whose name differs from it only in letter case.
pub fn find_in_any_case(path: &Path) -> Option<PathBuf> {
    let (folder, name) = disk::path::split_folder(path.as_os_str().as_bytes());
    FileSystem.find_in_any_case(folder, name, Kind::holds_bytes).map(|(path, _)| OsString::from_vec(path).into())
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The bytes of an input file.
pub fn read(path: &Path) -> Result<Vec<u8>, Error> {
    sandbox::admit(path).and_then(|()| fs::File::open(path)).and_then(contents).map_err(|cause| match cause.kind() {
        io::ErrorKind::NotFound => Error::NotFound(path.to_owned()),
        _ => Error::io("read", path)(cause),
    })
}

/// A device or a pipe has no size to go by, and may never end.
fn contents(file: fs::File) -> io::Result<Vec<u8>> {
    let size = file.metadata()?.len();
    if size <= LARGEST_INPUT {
        let mut bytes = Vec::with_capacity(size as usize);
        if file.take(LARGEST_INPUT + 1).read_to_end(&mut bytes)? as u64 <= LARGEST_INPUT {
            return Ok(bytes);
        }
    }
    Err(io::Error::other(format!("it is larger than {} MB", LARGEST_INPUT >> 20)))
}
