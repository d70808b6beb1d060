//! The kernel's signals, as the runtime's [`Event`]s.

#![allow(unsafe_code)]

use core::arch::naked_asm;
use core::ffi::c_void;
use core::sync::atomic::Ordering::{Relaxed, SeqCst};
use core::sync::atomic::{AtomicBool, AtomicPtr, AtomicU8, AtomicU64};

use linux_raw_sys::general::{
    __NR_alarm, __NR_rt_sigaction, __NR_rt_sigprocmask, __NR_rt_sigreturn, SA_NODEFER, SA_ONSTACK, SA_RESTORER,
    SA_SIGINFO, SIG_UNBLOCK, SIGINT, SIGPIPE,
};
use rustix::process::{Signal as Number, getpid, kill_process};

use super::Linux;
use super::kernel::system_call;
use super::timer::Timer;
use crate::signals::{Event, Signal, Signals};

const DEFAULT: usize = 0;
const IGNORE: usize = 1;
/// Which word of the kernel's `ucontext` holds the interrupted address.
const INSTRUCTION_POINTER: usize = 21;
/// A process that does not expect this signal ignores it.
const TICK: Number = Number::URG;

/// The kernel's number, or 0.
static PENDING: AtomicU8 = AtomicU8::new(0);
static WANTS_BREAK: AtomicBool = AtomicBool::new(false);
static IS_TICK_OWED: AtomicBool = AtomicBool::new(false);
/// A handler is running that must not be abandoned. See [`undisturbed`].
static IS_UNDISTURBED: AtomicBool = AtomicBool::new(false);
/// Null, or the word that a program polls.
static ATTENTION: AtomicPtr<AtomicU64> = AtomicPtr::new(core::ptr::null_mut());
/// Hears of each event, and of the address of the code that it has interrupted. It need not return.
static mut LISTENER: unsafe fn(Event, usize) = |_, _| {};

pub type Handler = unsafe extern "C" fn(signal: Number, information: *const c_void, context: *const c_void);

fn signal_of(number: u8) -> Signal {
    match number.into() {
        SIGINT => Signal::ControlC,
        SIGPIPE => Signal::BrokenPipe,
        _ => Signal::Other(number),
    }
}

pub fn number_of(signal: Signal) -> u8 {
    match signal {
        Signal::ControlC => SIGINT as u8,
        Signal::BrokenPipe => SIGPIPE as u8,
        Signal::Other(number) => number,
    }
}

#[unsafe(naked)]
extern "C" fn restorer() {
    naked_asm!("mov eax, {}", "syscall", const __NR_rt_sigreturn)
}

/// Returns the action that was in force.
#[inline(never)]
fn set_action(signal: Number, action: usize) -> usize {
    // A handler may never return, so it must not block its own signal.
    let flags = SA_SIGINFO | SA_RESTORER | SA_NODEFER | if signal == Number::SEGV { SA_ONSTACK } else { 0 };
    let (new, mut old) = ([action, flags as usize, restorer as *const () as usize, 0], [0; 4]);
    // SAFETY: both have the layout of the kernel's `sigaction`, whose mask takes 8 bytes. The action is a `Handler`, or
    // one of the two constants.
    unsafe {
        system_call(__NR_rt_sigaction, [signal.as_raw() as usize, &raw const new as usize, &raw mut old as usize, 8])
    };
    old[0]
}

/// A signal that the parent process had ignored, as `nohup` does, stays ignored.
pub fn catch(signal: Number, handler: Handler) {
    if set_action(signal, handler as usize) == IGNORE {
        set_action(signal, IGNORE);
    }
}

/// For a signal that the runtime causes itself, and so needs whatever the parent process had done about it.
pub fn claim(signal: Number, handler: Handler) {
    set_action(signal, handler as usize);
    let set = 1u64 << (signal.as_raw() - 1);
    // SAFETY: that is the kernel's set of signals, which takes 8 bytes.
    unsafe { system_call(__NR_rt_sigprocmask, [SIG_UNBLOCK as usize, &raw const set as usize, 0, 8]) };
}

/// Gives a signal its usual effect, even if the parent process had ignored it.
pub fn reset(signal: Number) {
    set_action(signal, DEFAULT);
}

/// Lets a signal have its usual effect, now.
pub fn suffer(signal: Number) {
    reset(signal);
    _ = kill_process(getpid(), signal);
}

/// # Safety
/// `listener` must be fit to be called between any two instructions, and this must be called only once. `attention`
/// must stay valid, and Rust must not use it otherwise.
#[cfg(runtime_image)]
pub unsafe fn listen(listener: unsafe fn(Event, usize), attention: *mut u64) {
    unsafe extern "C" fn on_signal(number: Number, _: *const c_void, context: *const c_void) {
        let signal = signal_of(number.as_raw() as u8);
        let is_fault = matches!(number, Number::SEGV | Number::ILL | Number::FPE);
        // SAFETY: the kernel is the caller.
        unsafe { tell(if is_fault { Event::Fault(signal) } else { Event::Signal(signal) }, context) }
    }
    extern "C" fn on_harmless_signal(_: Number, _: *const c_void, _: *const c_void) {}

    // SAFETY: no handler has been set that could read it.
    unsafe { LISTENER = listener };
    ATTENTION.store(attention.cast(), Relaxed);
    let requests = [Number::INT, Number::TERM, Number::HUP, Number::QUIT, Number::PIPE, Number::XCPU];
    for number in requests.into_iter().chain([Number::SEGV, Number::ILL, Number::FPE]) {
        catch(number, on_signal);
    }
    // Past a limit on file size, the write then fails as it does on a full disk.
    catch(Number::XFSZ, on_harmless_signal);
}

/// # Safety
/// `context` must be what the kernel has given a handler.
unsafe fn tell(event: Event, context: *const c_void) {
    match (event, IS_UNDISTURBED.load(SeqCst)) {
        (Event::Signal(signal), true) => Linux::set_pending(Linux::pending().or(Some(signal))),
        (Event::Tick, true) => {}
        // SAFETY: the caller's promise, and that of whoever called `listen`.
        _ => unsafe { LISTENER(event, context.cast::<usize>().add(INSTRUCTION_POINTER).read()) },
    }
}

/// Does a handler's work, from which the listener could not tell that it must keep away. A signal that comes meanwhile
/// is left pending, which ends any wait, and is told afterwards.
///
/// # Safety
/// As for [`tell`].
pub unsafe fn undisturbed(work: fn(), context: *const c_void) {
    let (was_pending, was_undisturbed) = (Linux::pending().is_some(), IS_UNDISTURBED.swap(true, SeqCst));
    work();
    IS_UNDISTURBED.store(was_undisturbed, SeqCst);
    if let (Some(signal), false) = (Linux::pending(), was_pending) {
        // SAFETY: the caller's promise.
        unsafe { tell(Event::Signal(signal), context) }
    }
}

unsafe extern "C" fn on_break(_: Number, _: *const c_void, context: *const c_void) {
    // SAFETY: the kernel is the caller.
    unsafe { tell(Event::Break, context) }
}

unsafe extern "C" fn on_tick(_: Number, _: *const c_void, context: *const c_void) {
    IS_TICK_OWED.store(true, Relaxed);
    // SAFETY: the kernel is the caller.
    unsafe { tell(Event::Tick, context) }
}

impl Signals for Linux {
    #[inline(always)]
    fn pending() -> Option<Signal> {
        Some(PENDING.load(Relaxed)).filter(|&number| number != 0).map(signal_of)
    }

    fn set_pending(signal: Option<Signal>) {
        PENDING.store(signal.map_or(0, number_of), Relaxed);
    }

    fn make_control_c_a_break() {
        catch(Number::INT, on_break);
    }

    fn wants_break() -> bool {
        WANTS_BREAK.load(Relaxed)
    }

    fn set_wants_break(is_wanted: bool) -> bool {
        WANTS_BREAK.swap(is_wanted, Relaxed)
    }

    fn set_attention(is_wanted: bool) {
        // SAFETY: whoever has called `listen` has promised it.
        if let Some(attention) = unsafe { ATTENTION.load(Relaxed).as_ref() } {
            attention.store((is_wanted || Self::wants_break()).into(), Relaxed);
        }
    }

    fn start_ticking(microseconds: u64) {
        Timer::new(TICK, on_tick).map(|timer| timer.repeat(microseconds));
    }

    #[inline]
    fn is_tick_owed() -> bool {
        IS_TICK_OWED.load(Relaxed)
    }

    fn take_tick() {
        IS_TICK_OWED.store(false, Relaxed);
    }

    fn set_deadline(seconds: u32) {
        // SAFETY: the call takes no address.
        unsafe { system_call(__NR_alarm, [seconds as usize]) };
    }
}
