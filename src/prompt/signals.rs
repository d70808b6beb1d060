//! The prompt outlives every signal that it can, since it holds the only copy of the program's text.

#![allow(unsafe_code)]

use std::ffi::c_int;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicI32};

use rustix::process::{Pid, Signal, kill_process};

const IGNORE: usize = 1;

static CHILD: AtomicI32 = AtomicI32::new(0);
static WAS_TOLD_TO_END: AtomicBool = AtomicBool::new(false);

unsafe extern "C" {
    fn signal(number: c_int, handler: usize) -> usize;
}

extern "C" fn do_nothing(_: c_int) {}

/// The prompt is always ready for the end of its child, and learns of its own that way.
extern "C" fn pass_on(number: c_int) {
    WAS_TOLD_TO_END.store(true, SeqCst);
    if let Some((child, signal)) = Pid::from_raw(CHILD.load(SeqCst)).zip(Signal::from_named_raw(number)) {
        _ = kill_process(child, signal);
    }
}

/// The terminal sends its signals to both processes, and it is for the child to act on them; and a SAVE past a limit on
/// file size must only fail. A handler, unlike ignoring a signal, is not inherited. If our parent left `SIGCHLD`
/// ignored, the kernel would discard the child's status.
pub fn catch() {
    for outlived in [Signal::INT, Signal::QUIT, Signal::XFSZ, Signal::CHILD] {
        // SAFETY: this is the C library's function, and the handler touches nothing.
        unsafe { signal(outlived.as_raw(), do_nothing as *const () as usize) };
    }
    for ending in [Signal::HUP, Signal::TERM].map(Signal::as_raw) {
        // SAFETY: as above; this handler touches only atomics. Under `nohup` the signal stays ignored.
        unsafe {
            if signal(ending, pass_on as *const () as usize) == IGNORE {
                signal(ending, IGNORE);
            }
        }
    }
}

pub fn pass_on_to(child: Option<Pid>) {
    CHILD.store(Pid::as_raw(child), SeqCst);
    if let Some(child) = child.filter(|_| was_told_to_end()) {
        _ = kill_process(child, Signal::TERM);
    }
}

pub fn was_told_to_end() -> bool {
    WAS_TOLD_TO_END.load(SeqCst)
}
