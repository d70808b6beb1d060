//! The compiler's front end: from the bytes of a source to a checked kernel program. It does no I/O.

pub mod check;
pub mod diagnostic;
pub mod dialect;
pub mod index;
pub mod kernel;
pub mod source;
pub mod stored;
pub mod syntax;
