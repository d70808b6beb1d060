//! The screen, keyboard and speaker that GW-BASIC and NCRGRAF drive, as data.
//!
//! Nothing here makes a system call or keeps a static. The runtime owns the values, and carries their pictures, escape
//! sequences and samples to the world.

#![no_std]

extern crate alloc;

pub mod codepage;
pub mod events;
mod font;
pub mod graphics;
pub mod keyboard;
pub mod macros;
pub mod ncrgraf;
pub mod picture;
pub mod screen;
pub mod sound;
pub mod terminal;

use core::ops::RangeInclusive;

/// Why a statement is refused. The value is that of `ERR`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    IllegalFunctionCall = 5,
    Overflow = 6,
    OutOfMemory = 7,
    SubscriptOutOfRange = 9,
    TypeMismatch = 13,
}

pub type Result<T = ()> = core::result::Result<T, Error>;

fn require(condition: bool) -> Result {
    if condition { Ok(()) } else { Err(Error::IllegalFunctionCall) }
}

fn within(value: i32, range: RangeInclusive<i32>) -> Result<i32> {
    require(range.contains(&value)).map(|()| value)
}

/// Checks an argument that may be left out.
fn optional(value: Option<i32>, range: RangeInclusive<i32>) -> Result<Option<i32>> {
    value.map(|value| within(value, range)).transpose()
}

/// To the nearest, halves away from zero.
fn round(value: f64) -> i32 {
    (value + 0.5f64.copysign(value)) as i32
}

/// As `CINT`.
fn to_integer(value: f64) -> Result<i32> {
    i16::try_from(round(value)).map(i32::from).map_err(|_| Error::Overflow)
}
