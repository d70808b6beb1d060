//! The arguments and the environment, where the kernel has put them.

#![allow(unsafe_code)]

use core::ffi::{CStr, c_char};
use core::ptr;
use core::sync::atomic::AtomicPtr;
use core::sync::atomic::Ordering::Relaxed;

/// Null, or the stack pointer with which the kernel started the process.
static FIRST_STACK: AtomicPtr<usize> = AtomicPtr::new(ptr::null_mut());

/// A list of C strings with a null pointer after it, which lasts as long as the process.
pub struct Strings(*const *const c_char);

impl Iterator for Strings {
    type Item = &'static [u8];

    fn next(&mut self) -> Option<&'static [u8]> {
        // SAFETY: the type's promise, and the cursor stays on the closing null pointer.
        unsafe {
            let string = self.0.as_ref()?.as_ref()?;
            self.0 = self.0.add(1);
            Some(CStr::from_ptr(string).to_bytes())
        }
    }
}

/// # Safety
/// `stack` must be the stack pointer with which the kernel started the process.
#[cfg(runtime_image)]
pub unsafe fn remember(stack: *const usize) {
    FIRST_STACK.store(stack.cast_mut(), Relaxed);
    #[cfg(feature = "own-start")]
    // SAFETY: that is the environment which the kernel has made, and rustix has not been used yet.
    unsafe {
        rustix::param::init(environment_at(stack).0.cast_mut().cast());
    }
}

/// For the start-up stub, which has no statics.
///
/// # Safety
/// `stack` must be the stack pointer with which the kernel started the process.
pub unsafe fn environment_at(stack: *const usize) -> Strings {
    // SAFETY: the kernel put there a count, the arguments, a null pointer and the environment.
    Strings(unsafe { stack.add(2 + *stack) }.cast())
}

pub fn arguments() -> Strings {
    let stack = FIRST_STACK.load(Relaxed);
    Strings(if stack.is_null() { ptr::null() } else { stack.wrapping_add(1).cast() })
}

pub fn environment() -> Strings {
    let stack = FIRST_STACK.load(Relaxed);
    // SAFETY: only `remember` stores anything else than null.
    if stack.is_null() { Strings(ptr::null()) } else { unsafe { environment_at(stack) } }
}
