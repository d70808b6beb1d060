//! MACRO-80, the assembler for the 8080 and the Z80, and CREF-80, its cross-referencer.
//!
//! The assembler keeps no tree. As in 1981 it reads the text twice, a line at a time, because a macro can build any
//! line and a conditional can ask which pass it is in. [`input`] supplies the lines, [`assembler`] carries each one
//! out, and the results collect in [`module`] and [`listing`].

mod assembler;
mod command;
mod cref;
mod diagnostic;
mod fault;
mod input;
mod intel;
mod listing;
mod module;
mod operation;
mod scanner;
mod source;
mod symbols;
mod value;
mod zilog;

pub use command::{Assembled, assemble_file, cref80, m80, rehearse};
