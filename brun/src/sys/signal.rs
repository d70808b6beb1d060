//! Signals. One that ends the run does so from its handler, unless the runtime is in the middle of something: then it
//! is left pending until that is done. So generated code polls nothing.

use core::arch::naked_asm;
use core::ffi::c_void;
use core::ptr;
use core::sync::atomic::Ordering::{Relaxed, SeqCst};
use core::sync::atomic::{AtomicBool, AtomicI32, compiler_fence};

use rustix::mm::{MapFlags, ProtFlags, mmap_anonymous};
pub use rustix::process::Signal;
use rustix::process::{getpid, kill_process};

use super::system_call;

const SIGACTION: usize = 13;
const SIGRETURN: usize = 15;
const ALARM: usize = 37;
const SIGALTSTACK: usize = 131;

const DEFAULT: usize = 0;
const IGNORE: usize = 1;
const WITH_CONTEXT: usize = 4;
const WITH_RESTORER: usize = 0x0400_0000;
const ON_SPARE_STACK: usize = 0x0800_0000;
/// A handler may never return, so it must not block its own signal.
const NOT_BLOCKED: usize = 0x4000_0000;
/// Which word of the kernel's `ucontext` holds the interrupted address.
const INSTRUCTION_POINTER: usize = 21;

static BUSY: AtomicBool = AtomicBool::new(false);
static PENDING: AtomicI32 = AtomicI32::new(0);
static WANTS_BREAK: AtomicBool = AtomicBool::new(false);

pub type Handler = extern "C" fn(signal: Signal, information: *const c_void, context: Context);

/// The state of the code that a signal interrupted.
#[repr(transparent)]
pub struct Context(*const usize);

impl Context {
    pub fn address(&self) -> usize {
        // SAFETY: only the kernel makes a `Context`.
        unsafe { self.0.add(INSTRUCTION_POINTER).read() }
    }
}

/// Says whether the runtime's state is in use, and so out of a handler's reach.
#[inline(always)]
pub fn set_busy(busy: bool) {
    compiler_fence(SeqCst);
    BUSY.store(busy, Relaxed);
    compiler_fence(SeqCst);
}

pub fn is_busy() -> bool {
    BUSY.load(Relaxed)
}

#[inline(always)]
pub fn pending() -> Option<Signal> {
    match PENDING.load(Relaxed) {
        0 => None,
        // SAFETY: the number came from a `Signal`.
        number => Some(unsafe { Signal::from_raw_unchecked(number) }),
    }
}

pub fn set_pending(signal: Option<Signal>) {
    PENDING.store(signal.map_or(0, Signal::as_raw), Relaxed);
}

/// Under the `Ok` prompt Control-C ends nothing, but asks for a break at the next place where the run can go on.
pub fn wants_break() -> bool {
    WANTS_BREAK.load(Relaxed)
}

/// Returns what it was.
pub fn set_wants_break(is_wanted: bool) -> bool {
    WANTS_BREAK.swap(is_wanted, Relaxed)
}

#[unsafe(naked)]
extern "C" fn restorer() {
    naked_asm!("mov eax, {}", "syscall", const SIGRETURN)
}

/// Returns the action that was in force.
#[inline(never)]
fn set_action(signal: Signal, action: usize) -> usize {
    let stack = if signal == Signal::SEGV { ON_SPARE_STACK } else { 0 };
    let new = [action, WITH_CONTEXT | WITH_RESTORER | NOT_BLOCKED | stack, restorer as *const () as usize, 0];
    let mut old = [0; 4];
    // SAFETY: both have the layout of the kernel's `sigaction`, whose mask takes 8 bytes.
    unsafe { system_call(SIGACTION, [signal.as_raw() as usize, &raw const new as usize, &raw mut old as usize, 8]) };
    old[0]
}

/// A signal that the parent process had ignored, as `nohup` does, stays ignored.
pub fn catch(signal: Signal, handler: Handler) {
    if set_action(signal, handler as usize) == IGNORE {
        set_action(signal, IGNORE);
    }
}

/// Gives the handler of `SIGSEGV` a stack of its own, so that it can still run when the usual one has overflowed.
pub fn provide_spare_stack() {
    /// Ample for ending a run. Pages that are never touched cost nothing.
    const SIZE: usize = 256 << 10;
    static IS_PROVIDED: AtomicBool = AtomicBool::new(false);
    if IS_PROVIDED.load(Relaxed) {
        return;
    }
    IS_PROVIDED.store(true, Relaxed);
    // SAFETY: the mapping is new and is never unmapped, and the array has the layout of the kernel's `stack_t`.
    unsafe {
        if let Ok(start) = mmap_anonymous(ptr::null_mut(), SIZE, ProtFlags::READ | ProtFlags::WRITE, MapFlags::PRIVATE)
        {
            let stack = [start as usize, 0, SIZE];
            system_call(SIGALTSTACK, [&raw const stack as usize, 0]);
        }
    }
}

/// Gives a signal its usual effect, even if the parent process had ignored it.
pub fn reset(signal: Signal) {
    set_action(signal, DEFAULT);
}

/// Lets a signal have its usual effect, now.
pub fn suffer(signal: Signal) {
    reset(signal);
    _ = kill_process(getpid(), signal);
}

/// Has `SIGALRM` sent after a while.
pub fn set_alarm(seconds: usize) {
    // SAFETY: the call takes no address.
    unsafe { system_call(ALARM, [seconds, 0, 0, 0]) };
}

/// Has a signal sent again and again. Neither a child nor a program that replaces this one inherits the timer.
pub fn repeat(signal: Signal, microseconds: u64, handler: Handler) {
    const TIMER_CREATE: usize = 222;
    const TIMER_SETTIME: usize = 223;
    const MONOTONIC: usize = 1;
    set_action(signal, handler as usize);
    let (mut event, mut timer) = ([0i32; 16], 0i32);
    event[2] = signal.as_raw();
    let interval_and_start = [[microseconds / 1_000_000, microseconds % 1_000_000 * 1000]; 2];
    // SAFETY: the two arrays have the layouts of the kernel's `sigevent` and `itimerspec`.
    unsafe {
        if system_call(TIMER_CREATE, [MONOTONIC, &raw const event as usize, &raw mut timer as usize, 0]) == 0 {
            system_call(TIMER_SETTIME, [timer as usize, 0, &raw const interval_and_start as usize, 0]);
        }
    }
}
