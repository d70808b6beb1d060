//! From text to a [`Tree`], which holds what was written and nothing of how it will run.
//!
//! Parsing never fails: a faulty statement keeps its fault, and the part before it.

mod lines;
mod parser;
mod tree;

pub use parser::parse;
pub use tree::*;
