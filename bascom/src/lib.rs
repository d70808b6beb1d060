//! The BASIC compiler.

pub mod backend;
pub mod index;
pub mod kernel;
