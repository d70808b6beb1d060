//! Linked programs: the one that is running, and those that may take its place.

use abi::image::Header;

/// Why a file cannot be run. The greater one has more to tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Refusal {
    NotFound,
    /// It is not a file of the kind wanted, or is damaged or unreadable.
    BadFormat,
    /// It was made by another version of the tools.
    OtherVersion,
    /// The system lets no code run from where it lies.
    Forbidden,
    NoMemory,
}

pub trait Loader {
    type LinkedFile: LinkedFile;
    type LoadedProgram: LoadedProgram<LinkedFile = Self::LinkedFile>;

    /// Checks that a file can take the place of the running program, and changes nothing.
    fn open_linked(path: &[u8]) -> Result<Self::LinkedFile, Refusal>;
}

pub trait LinkedFile {
    fn header(&self) -> &Header;
    /// Fills `bytes` with what the program will have at an address among its constants.
    fn read(&self, address: usize, bytes: &mut [u8]) -> Option<()>;
}

/// Owns the place of the running program. The start-up code makes the only one.
pub trait LoadedProgram {
    type LinkedFile;

    /// Its code and constants, from [`PROGRAM_ADDRESS`](abi::image::PROGRAM_ADDRESS) on.
    fn bytes(&self) -> &[u8];
    /// After a failure there is no program at all, and so no bytes.
    fn replace(&mut self, next: Self::LinkedFile) -> Result<(), Refusal>;
}
