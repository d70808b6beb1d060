//! Microsoft's relocatable object format for the 8080.
//!
//! A `.REL` file is a stream of bits, taken from the high end of each byte. It holds any number of modules, each a
//! list of [`Item`]s that ends on a byte boundary, and then [`END_OF_FILE`]. A library is simply such a file with
//! several modules, so one is made by joining [`Module::bytes`].

mod item;
mod read;
mod write;

pub use item::{Address, Item, Name, Operator, Segment, Term};
pub use read::{Error, Module, read};
pub use write::Writer;

/// The item that closes a file, padded to a byte. Whatever follows it is the unused part of a CP/M record.
pub const END_OF_FILE: u8 = 0x9E;
