//! The programs that start each other with CHAIN and RUN: a CHAIN system. The one that starts another is its caller,
//! and the one that is started is the callee.
//!
//! A [`Launch`] is such a statement. [`ChainSystem`] follows the launches before the run, as far as the text tells.
//! [`callee`] compiles a program that only the run comes upon.

pub mod callee;
pub(crate) mod common;
mod launch;
mod merge;
mod system;

pub use launch::{Launch, LaunchKind, Start};
pub use merge::Merge;
pub use system::ChainSystem;
