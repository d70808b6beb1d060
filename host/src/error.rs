//! How a tool fails.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{fmt, io};

use crate::console;

/// How a run ended. The worse status is the greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Success = 0,
    /// The input has errors, or a file could not be read or written.
    Failure = 1,
    WrongCommand = 2,
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        let status = if status == Status::Success && console::output_was_lost() { Status::Failure } else { status };
        Self::from(status as u8)
    }
}

/// Displays as the cause alone, since each tool has its own 1981 words to put before it.
#[derive(Debug)]
pub enum Error {
    Command(String),
    NotFound(PathBuf),
    Io { action: &'static str, path: PathBuf, cause: io::Error },
}

impl Error {
    pub(crate) fn io(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::Io { action, path: path.to_owned(), cause }
    }

    pub fn status(&self) -> Status {
        match self {
            Self::Command(_) => Status::WrongCommand,
            Self::NotFound(_) | Self::Io { .. } => Status::Failure,
        }
    }

    /// Prints the error in the words of BASCOM, MACRO-80 and CREF-80.
    pub fn report(&self) -> Status {
        console::note(match self {
            Self::Command(cause) => format!("?Command error: {cause}"),
            Self::NotFound(path) => format!("?File not found: {}", path.display()),
            Self::Io { .. } => format!("?File error: {self}"),
        });
        self.status()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Command(cause) => formatter.write_str(cause),
            Self::NotFound(path) => write!(formatter, "there is no file {}", path.display()),
            Self::Io { action, path, cause } => write!(formatter, "cannot {action} {}: {cause}", path.display()),
        }
    }
}

impl std::error::Error for Error {}
