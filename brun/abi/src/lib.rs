//! What compiled programs, the linker and the runtime agree on.
//!
//! Anything here may change. That changes [`HASH`] too, and so objects and programs that were built before are refused.

#![no_std]

mod code_page;
pub mod dialect;
pub mod error;
pub mod frame;
mod hash;
pub mod image;
pub mod ncrgraf;
pub mod program;
pub mod prompt;
pub mod routines;
mod target;

pub use code_page::CodePage;
pub use dialect::{Arithmetic, Dialect};
pub use frame::{Frame, NumberContext, Text};
pub use hash::HASH;
pub use program::{Entry, Program, Type};
pub use routines::Routine;
pub use target::Target;
