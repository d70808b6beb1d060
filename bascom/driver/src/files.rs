//! Where the driver gets the files that a program includes or chains to.

use std::path::{Path, PathBuf};

use front::dialect::Dialect;
use front::source::{Decoded, Unreadable};

use crate::error::Error;

/// The files on a disk, or an editor's texts. An error is a sentence for the user that names the file.
pub trait Files {
    fn read(&self, path: &Path) -> Result<Vec<u8>, String>;

    /// The file that `%INCLUDE name` means, where it stands in the file `from`.
    fn find_include(&self, name: &str, from: &Path) -> Result<PathBuf, String>;

    /// The same for all paths that lead to one file.
    fn canonical(&self, path: &Path) -> PathBuf;

    /// The folders and drives, in which the program that a CHAIN names is sought as the runtime will seek it.
    fn folders(&self) -> &dyn disk::Host;
}

impl disk::Host for &dyn Files {
    fn variable(&self, name: &[u8]) -> Option<Vec<u8>> {
        self.folders().variable(name)
    }

    fn entry(&self, path: &[u8]) -> Option<disk::Entry> {
        self.folders().entry(path)
    }

    fn each_name(&self, folder: &[u8], visit: &mut dyn FnMut(&[u8])) {
        self.folders().each_name(folder, visit);
    }
}

/// A program's file: text, tokenised or protected.
#[derive(Clone)]
pub struct File {
    pub path: PathBuf,
    pub bytes: Vec<u8>,
}

impl File {
    /// Its own text, without the files that it includes.
    pub fn decode(&self, dialect: Option<Dialect>) -> Result<Decoded, Error> {
        Decoded::new(&self.bytes, dialect).map_err(|cause| self.not_basic(cause))
    }

    pub(crate) fn not_basic(&self, cause: Unreadable) -> Error {
        Error::NotBasic { path: self.path.clone(), cause }
    }
}
