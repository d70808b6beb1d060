//! One module for each command of `bascom`, each with a function `run`.

pub mod build;
pub mod check;
pub mod classic;
pub mod compile_callee;
pub mod explain;
pub mod list;
pub mod renum;
pub mod run;
pub mod xref;
