//! The BASIC compiler.

pub mod backend;
pub mod check;
mod codegen;
pub mod command;
pub mod diagnostic;
pub mod dialect;
mod hash;
pub mod index;
mod ir;
pub mod kernel;
mod lint;
pub mod listing;
mod lower;
mod optimise;
pub mod source;
mod stored;
pub mod syntax;
