//! One number that stands for the whole ABI.

/// Objects and programs carry it, and are refused by a linker or a runtime that has another.
pub const HASH: u64 = size_of::<crate::Program>() as u64;
