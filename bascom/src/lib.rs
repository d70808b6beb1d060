//! The BASIC compiler.

pub mod backend;
pub mod diagnostic;
pub mod dialect;
pub mod index;
pub mod kernel;
pub mod listing;
pub mod source;
pub mod syntax;
