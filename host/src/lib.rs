//! CP/M's file names and command strings on a Linux file system: what all the tools have in common.

mod allocator;
mod command;
pub mod console;
pub mod contents;
mod error;
pub mod landlock;
mod name;
mod output;
mod printer;
mod sandbox;

pub use allocator::Allocator;
pub use command::{Field, Place, Switch, Translation};
pub use error::{Error, Status};
pub use name::{FileName, FileSystem, find_in_any_case, read};
pub use output::{Kind, back_up, refuse_to_overwrite, refuse_to_replace, write};
pub use sandbox::confine;
