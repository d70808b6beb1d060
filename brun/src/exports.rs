//! The entry points that generated code calls, made from the table in [`abi::routines`]. Each turns its
//! arguments into Rust's types and calls the function of the same name, so the compiler holds the two together.

#![allow(unsafe_code)]

use core::ptr;

use crate::driver::serve;
use crate::errors::Stop;
use crate::line::Line;
use crate::memory::Address;
use crate::sys::simd::{Destination, PaddedText};

/// Every routine, under its name in the table.
mod routines {
    pub use crate::chain::routines::*;
    pub use crate::data::routines::*;
    pub use crate::dialect::routines::*;
    pub use crate::errors::routines::*;
    pub use crate::files::dos::*;
    pub use crate::files::routines::*;
    pub use crate::functions::*;
    pub use crate::gw::routines::*;
    pub use crate::input::routines::*;
    pub use crate::loops::routines::*;
    pub use crate::machine::routines::*;
    pub use crate::memory::routines::*;
    pub use crate::output::routines::*;
    pub use crate::pace::routines::*;
    pub use crate::prompt::routines::*;
    pub use crate::sys::simd::{compare_text, copy_text, find_text, justify_left, justify_right, overwrite_text};
}

/// A type that a routine may take for an argument that arrives as `Raw`.
trait Argument<Raw> {
    fn from_raw(raw: Raw) -> Self;
}

impl<T> Argument<T> for T {
    fn from_raw(raw: T) -> T {
        raw
    }
}

impl Argument<PaddedText> for &[u8] {
    fn from_raw(raw: PaddedText) -> Self {
        // SAFETY: a routine that takes a slice has finished with it before it writes to any string of the program.
        unsafe { raw.as_slice() }
    }
}

impl Argument<PaddedText> for Line {
    fn from_raw(raw: PaddedText) -> Line {
        Line::new(Argument::from_raw(raw))
    }
}

impl Argument<i64> for Destination {
    fn from_raw(raw: i64) -> Destination {
        Destination(ptr::with_exposed_provenance_mut(raw as usize))
    }
}

impl Argument<i64> for Address {
    fn from_raw(raw: i64) -> Address {
        // SAFETY: generated code passes the addresses of its own variables.
        unsafe { Address::new(raw as usize) }
    }
}

fn deliver(text: &Line, buffer: *mut u8) -> usize {
    // SAFETY: generated code gives a buffer with room for any string.
    unsafe { buffer.copy_from_nonoverlapping(text.as_ptr(), text.len()) };
    text.len()
}

#[rustfmt::skip]
macro_rules! raw {
    (Integer) => { i64 };
    (Word) => { i64 };
    (Single) => { f64 };
    (Double) => { u64 };
    (Text) => { PaddedText };
    (TextVariable) => { i64 };
}

macro_rules! call {
    (Pure $function:ident($($argument:ident),*)) => {
        routines::$function($(Argument::from_raw($argument)),*)
    };
    (Ends $function:ident($($argument:ident),*)) => {
        serve(|runtime| Err::<(), Stop>(routines::$function(runtime, $(Argument::from_raw($argument)),*)))
    };
    (Chains $($call:tt)*) => { call!(Ends $($call)*) };
    ($effect:ident $function:ident($($argument:ident),*)) => {
        serve(|runtime| routines::$function(runtime, $(Argument::from_raw($argument)),*))
    };
}

macro_rules! entry_point {
    ($effect:ident $function:ident($($argument:ident: $kind:ident),*) -> Text) => {
        #[cfg_attr(runtime_image, unsafe(export_name = concat!("brun_", stringify!($function))))]
        extern "C" fn $function(buffer: *mut u8, $($argument: raw!($kind)),*) -> usize {
            serve(|runtime| Ok(deliver(&routines::$function(runtime, $(Argument::from_raw($argument)),*)?, buffer)))
        }
    };
    ($effect:ident $function:ident($($argument:ident: $kind:ident),*) $(-> $result:ident)?) => {
        #[cfg_attr(runtime_image, unsafe(export_name = concat!("brun_", stringify!($function))))]
        extern "C" fn $function($($argument: raw!($kind)),*) $(-> raw!($result))? {
            call!($effect $function($($argument),*))
        }
    };
}

macro_rules! entry_points {
    ($($(#[$doc:meta])* $effect:ident $name:ident = $function:ident $parameters:tt $(-> $result:ident)?;)*) => {
        $(entry_point!($effect $function $parameters $(-> $result)?);)*

        /// Only the runtime image exports them. This keeps them in use in any other build.
        #[cfg(not(runtime_image))]
        const _: &[*const ()] = &[$($function as _,)* crate::driver::brun_start as _];
    };
}

abi::with_routines!(entry_points);
