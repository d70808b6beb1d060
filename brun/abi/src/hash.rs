//! One number that stands for the whole ABI.

/// A hash of this crate's code, without its comments and spacing: routines, layouts, addresses, error numbers and
/// dialects. Objects, programs and BRUN carry it, and work together only if theirs are equal.
pub const HASH: u64 = include!(concat!(env!("OUT_DIR"), "/hash.rs"));
