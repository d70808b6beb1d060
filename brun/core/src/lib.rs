//! The portable part of the runtime: all that a BASIC program means, on any system and any machine.
//!
//! It reaches the world only through [`platform`], and the emulated computers only through two traits:
//! [`Machine`](devices::Machine) for the screen and the keys, and [`Processor`](statements::calls::Processor) for machine
//! code. The modules stand below in the order of their layers, and each uses only those before it.
//!
//! A *routine* is a function that generated code calls, by way of the crate `brun`. Its first parameter names the parts
//! of the [`Run`](run::Run) that it needs. One that cannot go on returns a [`Stop`](errors::Stop): nothing here exits
//! or unwinds.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(test)]
extern crate std;

pub mod text;

pub mod errors;

pub mod numbers;
pub mod sandbox;

pub mod console;
pub mod program;

pub mod devices;
pub mod files;

pub mod statements;

pub mod run;

pub mod chain;

pub mod prompt;

#[cfg(not(runtime_image))]
pub mod testing;
