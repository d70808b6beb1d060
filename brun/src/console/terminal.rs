//! The terminal's mode. The runtime takes the keys as they are typed, and gives the old mode back at every ending and
//! for as long as the program is suspended.

#![allow(unsafe_code)]

use core::ffi::c_void;
use core::mem::MaybeUninit;
use core::sync::atomic::AtomicBool;
use core::sync::atomic::Ordering::SeqCst;

use rustix::process::getpgrp;
use rustix::termios::{
    InputModes, LocalModes, OptionalActions, SpecialCodeIndex, Termios, tcgetattr, tcgetpgrp, tcsetattr,
};

use crate::sys::STDIN;
use crate::sys::signal::{self, Context, Signal};

/// The program uses the keyboard.
static WANTED: AtomicBool = AtomicBool::new(false);
/// [`ORIGINAL`] holds the mode to go back to.
static CHANGED: AtomicBool = AtomicBool::new(false);
static mut ORIGINAL: MaybeUninit<Termios> = MaybeUninit::uninit();

/// Whether keys can be read without being stopped for it, as a job in the background would be.
pub fn is_foreground() -> bool {
    tcgetpgrp(STDIN).ok().is_none_or(|group| group == getpgrp())
}

/// Returns whether it had not been taken yet.
pub fn take() -> bool {
    let is_new = !WANTED.swap(true, SeqCst);
    if is_new {
        signal::catch(Signal::TSTP, on_suspend);
        signal::catch(Signal::CONT, on_continue);
        change_mode();
    }
    is_new
}

pub fn is_taken() -> bool {
    WANTED.load(SeqCst)
}

pub fn give_back() {
    WANTED.store(false, SeqCst);
    restore_mode();
}

fn change_mode() {
    let (true, Ok(mut mode)) = (is_taken() && is_foreground(), tcgetattr(STDIN)) else { return };
    if !CHANGED.load(SeqCst) {
        // SAFETY: nothing reads it until the flag is set.
        unsafe { (&raw mut ORIGINAL).write(MaybeUninit::new(mode.clone())) };
        CHANGED.store(true, SeqCst);
    }
    mode.local_modes -= LocalModes::ICANON | LocalModes::ECHO | LocalModes::IEXTEN;
    mode.input_modes -= InputModes::ICRNL | InputModes::INLCR | InputModes::IGNCR | InputModes::IXON;
    mode.special_codes[SpecialCodeIndex::VMIN] = 1;
    mode.special_codes[SpecialCodeIndex::VTIME] = 0;
    _ = tcsetattr(STDIN, OptionalActions::Now, &mode);
}

fn restore_mode() {
    if CHANGED.load(SeqCst) && is_foreground() {
        // SAFETY: the flag says that it has been written, and keeps it from being written again.
        _ = tcsetattr(STDIN, OptionalActions::Now, unsafe { &*(&raw const ORIGINAL).cast::<Termios>() });
        CHANGED.store(false, SeqCst);
    }
}

extern "C" fn on_suspend(signal: Signal, _: *const c_void, _: Context) {
    restore_mode();
    signal::suffer(signal);
    signal::catch(signal, on_suspend);
    // A process that has no shell above it is not stopped, and so gets no signal to continue.
    change_mode();
}

extern "C" fn on_continue(_: Signal, _: *const c_void, _: Context) {
    change_mode();
}
