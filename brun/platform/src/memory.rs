//! Memory that the runtime shares with generated code, which knows it by its addresses.

use core::ops::Range;

use crate::Result;

pub trait Memory {
    type Pages: Pages;

    /// Zeros, which cost nothing until they are touched.
    fn pages(length: usize) -> Result<Self::Pages>;
    /// The same at an address of the caller's choice, which must be vacant. The length may be zero.
    fn pages_at(address: usize, length: usize) -> Result<Self::Pages>;
}

/// Owns a stretch of memory, and lends only what lies inside. It holds no reference to its bytes in between, so
/// generated code may use them whenever none is on loan.
pub trait Pages {
    fn addresses(&self) -> Range<usize>;
    fn bytes(&self, address: usize, length: usize) -> Option<&[u8]>;
    fn bytes_mut(&mut self, address: usize, length: usize) -> Option<&mut [u8]>;
    /// It touches little of a long stretch that was never used.
    fn zero(&mut self, address: usize, length: usize) -> Option<()>;
    /// Adds zeros at the end, where there must be vacant room, so that they have at least this length.
    fn grow(&mut self, length: usize) -> Result;
    /// Makes them `length` zeros at the same address. The first page is there throughout.
    fn renew(&mut self, length: usize) -> Result;
}
