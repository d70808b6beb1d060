//! Links ELF objects into static executables, without any I/O.
//!
//! A link has four phases, and each only borrows from those before it:
//!
//! 1. `input` reads objects and archives;
//! 2. `reach` follows relocations from the roots, and so finds the sections that are needed;
//! 3. `layout` gives them addresses;
//! 4. `output` writes the file, with `header` at its start.
//!
//! `program` and `brun` drive these phases, and decide what each symbol means. `x86_64` knows the processor.

mod brun;
mod error;
mod header;
mod input;
mod layout;
mod output;
mod program;
mod reach;
mod x86_64;

pub use brun::{is_as_new, link_brun, needed_members};
pub use error::Error;
pub use header::{Companion, Guest, GuestArea, Surroundings, is_outdated};
pub use input::{ARCHIVE_MAGIC, GuestSection, Member, Object, Runtime, is_native, members};
pub use program::{Global, Link, Part};
pub use reach::Undefined;
