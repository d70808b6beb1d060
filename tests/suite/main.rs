//! Tests of the tools as a user runs them. They are one binary, since each would cost a link.

mod assembler;
mod commands;
mod debugging;
mod dialect_choice;
mod double_functions;
mod faults;
mod fixtures;
mod inline_doubles;
mod inline_roots;
mod limits;
mod linking;
mod machine_code;
mod manual;
mod messages;
mod mutations;
mod optimiser;
mod prompt;
mod running;
mod samples;
mod sandbox;
mod subscripts;
#[path = "../support/mod.rs"]
mod support;
mod surroundings;
mod users_files;
