//! Output that somebody may be watching, and which therefore cannot wait in a buffer until that is full.

use alloc::vec::Vec;

use crate::Result;
use crate::files::{self, FileSystem};

pub trait Outlets: FileSystem {
    type Outlet: Outlet;

    fn standard_output() -> Self::Outlet;
    /// Only one file at a time may have one.
    fn outlet_to(file: Self::File) -> Self::Outlet;
    /// Writes what all have gathered, so that nothing is left to interrupt whatever comes next.
    fn end_bursts();
}

/// Gathers a burst of small writes into one.
///
/// The platform writes what it has gathered within a few milliseconds, whatever the program is doing by then. It also
/// does so before anything that could show the delay: a write to another outlet or to standard error, a wait, the
/// opening of a file, and the start of a child.
pub trait Outlet {
    /// Takes all the bytes or none. It takes none outside a burst, after a failure, and once after each of its own
    /// writes, which gives the caller its turn to do what need not be done for every item.
    fn gather(&mut self, bytes: &[u8]) -> bool;
    /// Writes what has been gathered, and then `bytes`. Leaves in those what an error kept from being written.
    fn write(&mut self, bytes: &mut &[u8]) -> Result;

    /// Empties a buffer, if its bytes can be gathered.
    #[inline]
    fn gather_from(&mut self, buffer: &mut Vec<u8>) -> bool {
        let is_taken = self.gather(buffer);
        if is_taken {
            buffer.clear();
        }
        is_taken
    }

    /// Writes out a buffer, and leaves in it what an error kept from being written.
    fn drain(&mut self, buffer: &mut Vec<u8>) -> Result {
        files::drain(buffer, |bytes| self.write(bytes))
    }
}
