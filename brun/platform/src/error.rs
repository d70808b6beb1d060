//! Why the system has refused something.

pub type Result<T = ()> = core::result::Result<T, Error>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    /// A signal that ends the run has cut the call short.
    Interrupted,
    NotFound,
    NotAFolder,
    IsAFolder,
    Exists,
    NotEmpty,
    AccessDenied,
    NotPermitted,
    ReadOnlyDisk,
    NotOpenForWriting,
    NoSpace,
    OverQuota,
    FileTooLarge,
    TooManyFiles,
    TooManyFilesInSystem,
    NameTooLong,
    BadCharacterInName,
    TooManyLinks,
    OtherDisk,
    /// The file is a program that is running.
    Running,
    /// Another opening of the file has it locked.
    InUse,
    InputOutput,
    OutOfMemory,
    /// The reader of a pipe has gone.
    BrokenPipe,
    /// There is no such command, or it cannot be started.
    CannotStart,
    /// With the system's own number.
    Other(u16),
}

impl Error {
    pub fn is_disk_full(self) -> bool {
        matches!(self, Error::NoSpace | Error::OverQuota | Error::FileTooLarge)
    }
}
