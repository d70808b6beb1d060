//! The terminal's mode, which is given back for as long as the program is suspended.

#![allow(unsafe_code)]

use core::ffi::c_void;
use core::mem::MaybeUninit;
use core::sync::atomic::AtomicBool;
use core::sync::atomic::Ordering::SeqCst;

use rustix::process::{Signal, getpgrp};
use rustix::termios::{
    InputModes, LocalModes, OptionalActions, SpecialCodeIndex, Termios, isatty, tcgetattr, tcgetpgrp, tcgetwinsize,
    tcsetattr,
};

use super::input::Input;
use super::io::{self, STDERR, STDIN, STDOUT};
use super::{Linux, outlet, signals};
use crate::terminal::Terminal;

/// The program uses the keyboard.
static IS_TAKEN: AtomicBool = AtomicBool::new(false);
/// [`ORIGINAL`] holds the mode to go back to.
static IS_CHANGED: AtomicBool = AtomicBool::new(false);
static mut ORIGINAL: MaybeUninit<Termios> = MaybeUninit::uninit();

impl Terminal for Linux {
    type Input = Input;

    fn input_is_terminal() -> bool {
        isatty(STDIN)
    }

    fn output_is_terminal() -> bool {
        isatty(STDOUT)
    }

    fn terminal_size() -> (u16, u16) {
        tcgetwinsize(STDOUT).map_or((0, 0), |size| (size.ws_col, size.ws_row))
    }

    fn write_error(mut bytes: &[u8]) {
        outlet::write_gathered();
        _ = io::write(STDERR, &mut bytes);
    }

    fn take_terminal() -> bool {
        let is_new = !IS_TAKEN.swap(true, SeqCst);
        if is_new {
            signals::catch(Signal::TSTP, on_suspend);
            signals::catch(Signal::CONT, on_continue);
            change_mode();
        }
        is_new
    }

    fn has_taken_terminal() -> bool {
        IS_TAKEN.load(SeqCst)
    }

    fn give_terminal_back() {
        IS_TAKEN.store(false, SeqCst);
        restore_mode();
    }

    fn is_in_foreground() -> bool {
        tcgetpgrp(STDIN).ok().is_none_or(|group| group == getpgrp())
    }
}

fn change_mode() {
    let is_wanted = Linux::has_taken_terminal() && Linux::is_in_foreground();
    let (true, Ok(mut mode)) = (is_wanted, tcgetattr(STDIN)) else { return };
    if !IS_CHANGED.load(SeqCst) {
        // SAFETY: there is one thread, and nothing reads it until the flag is set.
        unsafe { (&raw mut ORIGINAL).write(MaybeUninit::new(mode.clone())) };
        IS_CHANGED.store(true, SeqCst);
    }
    mode.local_modes -= LocalModes::ICANON | LocalModes::ECHO | LocalModes::IEXTEN;
    mode.input_modes -= InputModes::ICRNL | InputModes::INLCR | InputModes::IGNCR | InputModes::IXON;
    mode.special_codes[SpecialCodeIndex::VMIN] = 1;
    mode.special_codes[SpecialCodeIndex::VTIME] = 0;
    _ = tcsetattr(STDIN, OptionalActions::Now, &mode);
}

fn restore_mode() {
    if IS_CHANGED.load(SeqCst) && Linux::is_in_foreground() {
        // SAFETY: the flag says that it has been written, and keeps it from being written again.
        _ = tcsetattr(STDIN, OptionalActions::Now, unsafe { &*(&raw const ORIGINAL).cast::<Termios>() });
        IS_CHANGED.store(false, SeqCst);
    }
}

unsafe extern "C" fn on_suspend(signal: Signal, _: *const c_void, context: *const c_void) {
    // SAFETY: the kernel is the caller.
    unsafe { signals::undisturbed(outlet::write_gathered, context) };
    restore_mode();
    signals::suffer(signal);
    signals::catch(signal, on_suspend);
    // A process that has no shell above it is not stopped, and so gets no signal to continue.
    change_mode();
}

extern "C" fn on_continue(_: Signal, _: *const c_void, _: *const c_void) {
    change_mode();
}
