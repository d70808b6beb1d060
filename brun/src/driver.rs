//! The life of a run: the start, the loop that enters the program's regions, and the ways from generated code and from
//! signal handlers into the runtime.

#![allow(unsafe_code)]

use core::arch::asm;
use core::ffi::c_void;
use core::ptr;
use core::sync::atomic::Ordering::Relaxed;
use core::sync::atomic::{AtomicPtr, AtomicUsize};

use abi::Entry;

use crate::ending::{self, Ending};
use crate::errors::explain::{Explain, explain};
use crate::errors::{Result, Stop};
use crate::runtime::Runtime;
use crate::sys::process::Invocation;
use crate::sys::signal::{self, Context, Signal};
use crate::{loader, program, sandbox};

/// It lies in the stack frame of [`start`], which never returns.
static RUNTIME: AtomicPtr<Runtime> = AtomicPtr::new(ptr::null_mut());
/// The stack pointer just below that frame.
static STACK_BASE: AtomicUsize = AtomicUsize::new(0);

const FATAL_SIGNALS: [Signal; 9] = [
    Signal::INT,
    Signal::TERM,
    Signal::HUP,
    Signal::QUIT,
    Signal::PIPE,
    Signal::XCPU,
    Signal::SEGV,
    Signal::ILL,
    Signal::FPE,
];

/// Starts a program on BRUN, where nothing is gained by leaving code out.
///
/// # Safety
/// As for [`start`].
#[cfg_attr(runtime_image, unsafe(no_mangle))]
pub unsafe extern "C" fn brun_start(stack: *const usize) -> ! {
    if loader::header().is_sandboxed != 0 {
        sandbox::enter();
    }
    // SAFETY: the caller's promise.
    unsafe { start(stack, Some(explain)) }
}

/// # Safety
/// `stack` must be the stack pointer with which the kernel started the process.
pub unsafe fn start(stack: *const usize, explain: Option<Explain>) -> ! {
    signal::set_busy(true);
    // SAFETY: the caller's promise.
    let mut runtime = Runtime::new(unsafe { Invocation::new(stack) }, loader::program());
    runtime.errors.explain = explain;
    for fatal in FATAL_SIGNALS {
        signal::catch(fatal, on_fatal_signal);
    }
    // Past a limit on file size, the write then fails as it does on a full disk.
    signal::catch(Signal::XFSZ, on_harmless_signal);
    if let Err(stop) = runtime.start() {
        ending::finish(&mut runtime, Ending::Stopped(stop), None);
    }
    let entry = runtime.program.start;
    RUNTIME.store(&raw mut runtime, Relaxed);
    // SAFETY: this aligns the stack for a call and notes where it stands; the frame above stays as it is.
    unsafe {
        asm!("and rsp, -16", "mov [{}], rsp", "call {}", in(reg) STACK_BASE.as_ptr(), sym drive, in("edi") entry.0,
            options(noreturn))
    }
}

/// Drops all stack frames, those of generated code included, and goes on at `entry`.
pub fn unwind_to(entry: Entry) -> ! {
    // SAFETY: no frame below the base owns anything: a routine has returned by the time that its `Stop` gets here.
    unsafe {
        asm!("mov rsp, {}", "call {}", in(reg) STACK_BASE.load(Relaxed), sym drive, in("edi") entry.0, options(noreturn))
    }
}

extern "C" fn drive(mut entry: Entry) -> ! {
    let (program, are_hooks_due) = serve(|runtime| Ok((runtime.program, core::mem::take(&mut runtime.are_hooks_due))));
    if are_hooks_due {
        loader::start_hooks().for_each(|hook| hook());
    }
    loop {
        // SAFETY: every entry comes from the program, and its frame is mapped.
        entry = unsafe { program::region(program, entry)(program::frame(), entry) };
    }
}

/// Runs a routine with the runtime's state. If it stops, control does not come back.
#[inline(always)]
pub fn serve<T>(routine: impl FnOnce(&mut Runtime) -> Result<T>) -> T {
    signal::set_busy(true);
    // SAFETY: there is one thread, routines do not nest, and a signal handler keeps away while the runtime is busy.
    match routine(unsafe { &mut *RUNTIME.load(Relaxed) }) {
        Ok(value) => {
            signal::set_busy(false);
            if signal::pending().is_some() {
                settle(Stop::Interrupted);
            }
            value
        }
        Err(stop) => settle(stop),
    }
}

#[cold]
#[inline(never)]
fn settle(stop: Stop) -> ! {
    signal::set_busy(true);
    // SAFETY: as in `serve`, whose routine has returned.
    let runtime = unsafe { &mut *RUNTIME.load(Relaxed) };
    if let Stop::Enter(entry) = stop {
        unwind_to(entry);
    }
    let stop = runtime.rules.renumbered(stop);
    let mut site = program::calling_site(runtime.program);
    runtime.abandon_statement();
    match site.as_mut().and_then(|site| runtime.errors.trap(stop, site)) {
        Some(handler) => unwind_to(handler),
        None => ending::finish(runtime, Ending::Stopped(stop), site),
    }
}

/// Runs an action from the handler of a harmless signal, unless a routine is running. If it stops, the run ends.
pub fn serve_between_routines(context: Context, action: fn(&mut Runtime) -> Result) {
    if signal::is_busy() {
        return;
    }
    signal::set_busy(true);
    // SAFETY: no routine is using the state, and none starts before the handler returns.
    let runtime = unsafe { &mut *RUNTIME.load(Relaxed) };
    let outcome = action(runtime);
    signal::set_busy(false);
    if let Some(stop) = outcome.err().or(signal::pending().and(Some(Stop::Interrupted))) {
        signal::set_busy(true);
        let site = program::site_at(runtime.program, context.address());
        ending::finish(runtime, Ending::Stopped(stop), site.or_else(|| program::calling_site(runtime.program)));
    }
}

extern "C" fn on_fatal_signal(signal: Signal, _: *const c_void, context: Context) {
    if !signal::is_busy() {
        signal::set_busy(true);
        // SAFETY: no routine is using the state, and the interrupted code never goes on.
        let runtime = unsafe { &mut *RUNTIME.load(Relaxed) };
        let site = program::site_at(runtime.program, context.address());
        let site = site.or_else(|| program::calling_site(runtime.program));
        ending::finish(runtime, Ending::Signalled(signal), site);
    }
    if matches!(signal, Signal::SEGV | Signal::ILL | Signal::FPE) {
        // The faulting instruction cannot be finished first.
        ending::die(signal);
    }
    signal::set_pending(signal::pending().or(Some(signal)));
}

extern "C" fn on_harmless_signal(_: Signal, _: *const c_void, _: Context) {}
