//! From text to a [`Tree`]. Parsing never fails: a faulty statement keeps its fault, and the part before it.

mod keyword;
mod lexer;
mod lines;
mod parser;
mod pieces;
mod tree;
mod walk;

pub use keyword::{Keyword, Role};
pub use lines::MAX_LINE_NUMBER;
pub use parser::parse;
pub use pieces::{Piece, pieces};
pub use tree::*;
