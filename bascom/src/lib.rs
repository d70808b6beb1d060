//! The BASIC compiler.

pub mod backend;
pub mod check;
pub mod command;
pub mod diagnostic;
pub mod dialect;
pub mod index;
pub mod kernel;
mod lint;
pub mod listing;
pub mod source;
pub mod syntax;
mod codegen;
mod ir;
mod lower;
mod optimise;
