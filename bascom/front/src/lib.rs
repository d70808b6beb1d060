//! The compiler's front end: from the bytes of a source to a checked kernel program. It does no I/O.
//!
//! [`analyse`] is all of it in one call. Each module uses only those above it in this table.
//!
//! | Module | Job |
//! | --- | --- |
//! | [`text`], [`diagnostic`], [`dialect`] | Places in a program, what is said of them, and the rules that apply |
//! | [`kernel`] | The language into which a program is translated |
//! | [`builtins`] | The table of keywords, with the signatures of statements and functions |
//! | [`lexer`] | Cuts text into tokens |
//! | [`source`] | Makes one clean text of any form of file, and of those that it includes |
//! | [`stored`] | A program as an interpreter keeps it |
//! | [`syntax`] | Parses the text into a tree of what was written |
//! | `fold` | Reads constants, and computes with them |
//! | [`resolve`] | Finds what line numbers and names stand for, and pairs loops |
//! | [`flow`] | Finds which declarations and loops may be in force where they act as the program runs |
//! | [`check`] | Finds the remaining mistakes, and translates the tree into the kernel language |
//! | [`analysis`] | Runs these stages in their order |

pub mod analysis;
pub mod builtins;
pub mod check;
pub mod diagnostic;
pub mod dialect;
pub mod flow;
mod fold;
pub mod kernel;
pub mod lexer;
pub mod resolve;
pub mod source;
pub mod stored;
pub mod syntax;
pub mod text;

pub use analysis::analyse;
