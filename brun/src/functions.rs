//! The routines of the built-in functions that belong to no device.

use abi::program::Type;
use baslib::Number;

use crate::errors::{Result, byte};
use crate::line::Line;
use crate::numbers::{self, Reading};
use crate::runtime::Runtime;

/// What a port reads as when nothing answers.
const EMPTY_BUS: i64 = 0xFF;
/// Strings and variables take no guest memory, so `FRE` always finds about what a 64 KB machine had to begin with.
const FREE_BYTES: f64 = 32_000.0;

pub fn integer_text(_: &mut Runtime, value: i64) -> Result<Line> {
    Ok(numbers::format_integer(value))
}

pub fn single_text(runtime: &mut Runtime, value: f64) -> Result<Line> {
    numbers::format(runtime, Number::Single(value))
}

pub fn double_text(runtime: &mut Runtime, value: u64) -> Result<Line> {
    numbers::format(runtime, Number::Double(value))
}

pub fn value(runtime: &mut Runtime, text: &[u8]) -> Result<u64> {
    Reading::new(runtime, text, Type::Double).settle(runtime).map(numbers::bits)
}

pub fn hex_text(_: &mut Runtime, value: i64) -> Result<Line> {
    Ok(Line::digits((value as u16).into(), 16))
}

pub fn octal_text(_: &mut Runtime, value: i64) -> Result<Line> {
    Ok(Line::digits((value as u16).into(), 8))
}

pub fn repeat_byte(_: &mut Runtime, count: i64, code: i64) -> Result<Line> {
    Ok(Line::repeated(byte(code)?, byte(count)?))
}

pub fn random(runtime: &mut Runtime, argument: f64) -> Result<f64> {
    Ok(runtime.random.rnd(argument))
}

pub fn next_random(runtime: &mut Runtime) -> Result<f64> {
    Ok(runtime.random.rnd(1.0))
}

pub fn randomize(runtime: &mut Runtime, seed: i64) -> Result {
    runtime.random.randomize(seed as i16);
    Ok(())
}

pub fn free_memory(_: &mut Runtime) -> Result<f64> {
    Ok(FREE_BYTES)
}

pub fn port_in(_: &mut Runtime, port: i64) -> Result<i64> {
    byte(port).and(Ok(EMPTY_BUS))
}

pub fn port_out(_: &mut Runtime, port: i64, value: i64) -> Result {
    byte(port).and(byte(value)).map(drop)
}

/// An empty bus never changes, so there is nothing to wait for.
pub fn port_wait(_: &mut Runtime, port: i64, mask: i64, flip: i64) -> Result {
    byte(port).and(byte(mask)).and(byte(flip)).map(drop)
}
