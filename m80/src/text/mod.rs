//! The text that is assembled: [`source`] divides files into lines, [`input`] takes the next line from a file or a macro,
//! and [`scanner`] reads the words in it.

pub mod input;
pub mod scanner;
pub mod source;
