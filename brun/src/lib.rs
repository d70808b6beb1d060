//! The runtime, which holds all the state of a running program.
//!
//! It uses neither `std` nor a C library. [`exports`] makes an entry point for each routine of the interface, [`driver`]
//! hands it the [`Runtime`](runtime::Runtime), and the `routines` of the other modules do the work, one module for each
//! family of statements. A routine that cannot go on returns a [`Stop`](errors::Stop).
//!
//! A stand-alone program keeps only the code that its routines reach. So what every program needs refers to the rest
//! (files, the printer, another dialect's messages) only through pointers, which the routines that need them install.

#![no_std]

extern crate alloc;
#[cfg(test)]
extern crate std;

mod ascii;
mod chain;
mod console;
mod data;
mod dialect;
mod driver;
mod ending;
mod errors;
mod exports;
mod files;
mod functions;
mod gw;
mod input;
mod line;
mod loader;
mod loops;
mod machine;
mod memory;
mod numbers;
mod output;
mod pace;
mod program;
mod prompt;
mod runtime;
mod sandbox;
mod sys;
