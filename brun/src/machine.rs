//! CALL and USR: native routines are called here, and 8080 code is handed on.

#![allow(unsafe_code)]

use core::{mem, ptr};

use crate::errors::{Result, code, fail};
use crate::memory::guest;
use crate::runtime::Runtime;
use crate::sys::{List, signal};

/// A native routine gets this many arguments, of which it looks at those that it declares.
const NATIVE_ARGUMENTS: usize = 32;

#[derive(Default)]
pub struct Machine {
    /// The host addresses of the arguments of the CALL in progress.
    arguments: List<usize>,
    usr_addresses: [Option<u16>; 10],
}

fn call_native(runtime: &mut Runtime, target: usize) -> Result {
    /// Under the C convention, a large structure goes on the stack just as the seventh and later arguments do.
    #[repr(C)]
    struct Stacked([usize; NATIVE_ARGUMENTS - 6]);
    type Native = unsafe extern "C" fn(usize, usize, usize, usize, usize, usize, Stacked);

    let mut arguments = [0; NATIVE_ARGUMENTS];
    let given = &mut runtime.machine.arguments;
    let fitted = arguments.get_mut(..given.len()).map(|slots| slots.copy_from_slice(given));
    given.clear();
    if fitted.is_none() {
        return fail(code::ILLEGAL_FUNCTION_CALL);
    }
    // The routine may write to standard output itself.
    runtime.console.display.flush()?;
    let [first, second, third, fourth, fifth, sixth, rest @ ..] = arguments;
    // It cannot reach the runtime's state, and a signal must be able to end it.
    signal::set_busy(false);
    // SAFETY: the linker found a function of this name in a native object, which the user vouches for.
    unsafe {
        let routine = mem::transmute::<*const u8, Native>(ptr::with_exposed_provenance(target));
        routine(first, second, third, fourth, fifth, sixth, Stacked(rest));
    }
    signal::set_busy(true);
    Ok(())
}

fn run_8080<T>(runtime: &mut Runtime, _address: u16) -> Result<T> {
    Err(runtime.errors.fatal(&[b"8080 machine code cannot be run"]))
}

fn run_usr<T>(runtime: &mut Runtime, digit: i64) -> Result<T> {
    match runtime.machine.usr_addresses.get(digit as usize) {
        Some(&Some(address)) => run_8080(runtime, address),
        _ => fail(code::ILLEGAL_FUNCTION_CALL),
    }
}

pub mod routines {
    use super::*;
    use crate::line::Line;

    pub fn call_argument(runtime: &mut Runtime, address: i64) -> Result {
        runtime.machine.arguments.push(address as usize)
    }

    pub fn call_global(runtime: &mut Runtime, target: i64, name: &[u8]) -> Result {
        match target as usize {
            0 => Err(runtime.errors.fatal(&[b"Undefined Global ", name])),
            target if guest::contains(target) => run_8080(runtime, target as u16),
            target => call_native(runtime, target),
        }
    }

    pub fn call_address(runtime: &mut Runtime, address: i64) -> Result {
        run_8080(runtime, address as u16)
    }

    pub fn define_usr(runtime: &mut Runtime, digit: i64, address: i64) -> Result {
        let Some(slot) = runtime.machine.usr_addresses.get_mut(digit as usize) else { return fail(code::SYNTAX) };
        *slot = Some(address as u16);
        Ok(())
    }

    pub fn usr(runtime: &mut Runtime, digit: i64) -> Result<i64> {
        run_usr(runtime, digit)
    }

    pub fn usr_integer(runtime: &mut Runtime, digit: i64, _value: i64) -> Result<i64> {
        run_usr(runtime, digit)
    }

    pub fn usr_single(runtime: &mut Runtime, digit: i64, _value: f64) -> Result<f64> {
        run_usr(runtime, digit)
    }

    pub fn usr_double(runtime: &mut Runtime, digit: i64, _value: u64) -> Result<u64> {
        run_usr(runtime, digit)
    }

    pub fn usr_text(runtime: &mut Runtime, digit: i64, _text: Line) -> Result<Line> {
        run_usr(runtime, digit)
    }
}
