//! Why the driver cannot go on.

use std::fmt;
use std::path::PathBuf;

use front::source::Unreadable;

#[derive(Debug)]
pub enum Error {
    /// A diagnostic among the session's messages says why.
    Reported,
    /// A file cannot be read, in the words of the provider of files.
    File(String),
    /// A file holds no program.
    NotBasic { path: PathBuf, cause: Unreadable },
    /// A program passes a limit that only shows once it is laid out.
    TooLarge { name: String, limit: String },
}

impl Error {
    /// What the user can do about it.
    pub fn remedy(&self) -> Option<&'static str> {
        if let Error::NotBasic { cause, .. } = self { Some(cause.remedy) } else { None }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Error::Reported => formatter.write_str("the program has errors"),
            Error::File(cause) => formatter.write_str(cause),
            Error::NotBasic { path, cause } => write!(formatter, "{} is {}", path.display(), cause.what),
            Error::TooLarge { name, limit } => write!(formatter, "{name} is too large: {limit}"),
        }
    }
}

impl std::error::Error for Error {}
