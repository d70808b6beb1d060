//! What compiled programs, the linker and the runtime agree on.
//!
//! Linked programs and object files outlive the tools that made them, so everything here only grows at its end: no
//! routine, field or number is ever removed, reordered or given a new meaning.

#![no_std]

pub mod error;
pub mod frame;
pub mod image;
pub mod ncrgraf;
pub mod program;
pub mod prompt;
pub mod routines;

pub use frame::{Frame, NumberContext, Text};
pub use program::{Arithmetic, Dialect, Entry, Program, Type};
pub use routines::Routine;
