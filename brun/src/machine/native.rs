//! Routines in C or Rust.

#![allow(unsafe_code)]

use core::{mem, ptr};

use crate::errors::{Result, code, fail};
use crate::runtime::Runtime;
use crate::sys::signal;

/// A native routine gets this many arguments, of which it looks at those that it declares.
const NATIVE_ARGUMENTS: usize = 32;

pub fn call(runtime: &mut Runtime, target: usize) -> Result {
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
    // Its recursion may overflow the stack, and the files must be saved even then.
    signal::provide_spare_stack();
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
