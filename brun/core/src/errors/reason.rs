//! What lies behind an error of a file or a device.

use abi::dialect::Machine;
use abi::error as code;
use platform::Error;

use crate::text::ShortString;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    System(Error),
    Sandbox,
    /// An UNLOCK matches no LOCK.
    NotLocked,
    /// A program for CP/M has named `LPT1:` or its kin.
    DeviceOfPc,
    /// APPEND would have mixed two encodings.
    Utf16,
    /// A command of SHELL's has operands that it does not take.
    WrongOperands,
    CommandFailed,
}

impl Reason {
    /// The value of `ERR`. DOS tells more causes apart than CP/M.
    pub fn error(self, machine: Machine) -> u8 {
        let is_dos = machine == Machine::Pc;
        let Reason::System(error) = self else {
            return if self == Reason::NotLocked && is_dos { code::PERMISSION_DENIED } else { code::DISK_IO };
        };
        match error {
            Error::AccessDenied | Error::NotPermitted | Error::ReadOnlyDisk if is_dos => code::PERMISSION_DENIED,
            Error::NotOpenForWriting | Error::InUse if is_dos => code::PERMISSION_DENIED,
            Error::OtherDisk if is_dos => code::RENAME_ACROSS_DISKS,
            Error::IsAFolder | Error::Running if is_dos => code::ACCESS_ERROR,
            Error::NotFound | Error::NotAFolder => code::FILE_NOT_FOUND,
            Error::Exists => code::FILE_ALREADY_EXISTS,
            Error::NoSpace | Error::OverQuota | Error::FileTooLarge => code::DISK_FULL,
            Error::TooManyFiles | Error::TooManyFilesInSystem => code::TOO_MANY_FILES,
            Error::NameTooLong | Error::IsAFolder | Error::BadCharacterInName => code::BAD_FILE_NAME,
            Error::OutOfMemory => code::OUT_OF_MEMORY,
            _ => code::DISK_IO,
        }
    }

    pub fn description(self) -> ShortString {
        let text = match self {
            Reason::Sandbox => "Refused by the sandbox",
            Reason::NotLocked => "No LOCK has exactly these records",
            Reason::DeviceOfPc => "A device of the PC, which needs --dialect gw",
            Reason::Utf16 => "Is UTF-16, to which APPEND cannot add: save it as plain text",
            Reason::WrongOperands => "The command does not take these names or switches",
            Reason::CommandFailed => "The command has failed, so its file is not written",
            Reason::System(error) => match error {
                Error::Interrupted => "Interrupted",
                Error::NotFound => "No such file or directory",
                Error::NotAFolder => "Not a directory",
                Error::IsAFolder => "Is a directory",
                Error::Exists => "File exists",
                Error::NotEmpty => "Directory not empty",
                Error::AccessDenied => "Permission denied",
                Error::NotPermitted => "Operation not permitted",
                Error::ReadOnlyDisk => "Read-only file system",
                Error::NotOpenForWriting => "Not open for writing",
                Error::NoSpace => "No space left on device",
                Error::OverQuota => "Disk quota exceeded",
                Error::FileTooLarge => "File too large",
                Error::TooManyFiles => "Too many open files",
                Error::TooManyFilesInSystem => "Too many open files in system",
                Error::NameTooLong => "File name too long",
                Error::BadCharacterInName => "The file system does not take a character of the name",
                Error::TooManyLinks => "Too many levels of symbolic links",
                Error::OtherDisk => "Invalid cross-device link",
                Error::Running => "Text file busy",
                Error::InUse => "Locked under another file number, or by another process",
                Error::InputOutput => "Input/output error",
                Error::OutOfMemory => "Cannot allocate memory",
                Error::BrokenPipe => "Broken pipe",
                Error::CannotStart => "No such command, neither of DOS nor of this system",
                Error::Other(number) => return ShortString::joined(&[b"system error ", &ShortString::decimal(number)]),
            },
        };
        ShortString::new(text.as_bytes())
    }
}
