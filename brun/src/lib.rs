//! Where the runtime meets generated code. The work is done by the crates in the folders beside this one.
//!
//! `exports` makes an entry point for each routine of the ABI, and `dispatch` lends it the parts of the `runtime` that
//! it needs. All three exist only in the runtime that programs are linked with, which `l80/build.rs` builds.

#![no_std]

extern crate alloc;
#[cfg(test)]
extern crate std;

#[cfg(runtime_image)]
mod dispatch;
#[cfg(runtime_image)]
mod exports;
pub mod passed_text;
#[cfg(runtime_image)]
mod runtime;

// Its entry points are a part of the runtime.
use baslib as _;
