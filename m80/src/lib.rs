//! MACRO-80, the assembler for the 8080 and the Z80, and CREF-80, its cross-referencer.
//!
//! The assembler keeps no tree. As in 1981 it reads the text twice, a line at a time, because a macro can build any
//! line and a conditional can ask which pass it is in. [`text`] supplies the lines. [`assembler`] carries each one
//! out, with the tables in [`operation`] and [`symbols`]. The results collect in [`output`], and the faults in
//! [`diagnostic`].

mod assembler;
mod command;
mod diagnostic;
mod operation;
mod output;
mod symbols;
mod text;

pub use command::{Assembled, assemble_file, command_lines, cref80, m80, rehearse};
