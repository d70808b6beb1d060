//! The life of the process: its start, the loop that enters the program's regions, and the ways from generated code and
//! from signals into the runtime.
//!
//! Three rules make these sound.
//! 1. The [`Runtime`] is only reached while [`IS_BUSY`] is set, by whoever has set it, and no generated or native code
//!    runs meanwhile. So there is one `&mut` at a time, and nothing of the program's memory is on loan to Rust while
//!    that code uses it.
//! 2. A routine that stops has returned, and so dropped all that it owned, before the stack is given up.
//! 3. A routine that replaces the program always stops, so control never returns to code that is gone.

#![allow(unsafe_code)]

use core::mem::offset_of;
use core::ptr;
use core::sync::atomic::Ordering::{Relaxed, SeqCst};
use core::sync::atomic::{AtomicBool, AtomicPtr, compiler_fence};

use abi::image::FRAME_ADDRESS;
use abi::program::{Region, Site};
use abi::{Entry, Frame};
use brun_core::errors::{Halt, Result, Stop, code};
use brun_core::program::{Image, Program};
use brun_core::run::{Exit, Run};
use brun_core::statements::errors;
use brun_core::text::report;
use platform::native;
use platform::prelude::*;
use platform::signals::{Event, Signal};

use crate::runtime::Runtime;

/// It lies in the stack frame of [`brun_start`], which never returns.
static RUNTIME: AtomicPtr<Runtime> = AtomicPtr::new(ptr::null_mut());
static IS_BUSY: AtomicBool = AtomicBool::new(false);

#[inline(always)]
fn set_busy(is_busy: bool) {
    compiler_fence(SeqCst);
    IS_BUSY.store(is_busy, Relaxed);
    compiler_fence(SeqCst);
}

/// # Safety
/// The runtime must have started, and no earlier result may still be in use.
#[inline(always)]
unsafe fn claim<'a>() -> &'a mut Runtime {
    set_busy(true);
    // SAFETY: the caller's promise. There is one thread, and `on_event` keeps away from now on.
    unsafe { &mut *RUNTIME.load(Relaxed) }
}

fn frame() -> *mut Frame {
    ptr::with_exposed_provenance_mut(FRAME_ADDRESS)
}

/// # Safety
/// `stack` must be the stack pointer with which the system started the process, and this must be called only once.
#[unsafe(no_mangle)]
unsafe extern "C" fn brun_start(stack: *const usize) -> ! {
    set_busy(true);
    // SAFETY: the caller's promises.
    let image = Image::new(unsafe { native::begin(stack) }).expect("the linker has described the program");
    let messages = image.rules.messages;
    let run = Run::new(image, on_fault as *const () as usize, cpm::page_zero::lay_out).unwrap_or_else(|_| {
        report(&[messages.of_error(code::OUT_OF_MEMORY).as_bytes()]);
        native::exit(1)
    });
    let (entry, mut runtime) = (run.program.image.description.start, Runtime::new(run));
    RUNTIME.store(&raw mut runtime, Relaxed);
    // SAFETY: `on_event` follows the rules above. The frame's first page stays, and `Memory` never lends that word.
    unsafe { native::listen(on_event, frame().byte_add(offset_of!(Frame, attention)).cast()) };
    // SAFETY: the runtime has started, and is not in use.
    unsafe { native::drive(drive, entry) }
}

/// # Safety
/// As for [`claim`], and `entry` must be one of the running program's.
unsafe extern "C" fn drive(mut entry: Entry) -> ! {
    // SAFETY: the caller's promises. The linker has listed routines that take no arguments, and the compiler functions of
    // type `Region`. Each of those returns another entry.
    unsafe {
        for index in 0..serve(|runtime| Ok(runtime.run.take_due_hooks())) {
            let hook =
                serve(|Runtime { run, .. }| Ok(run.program.image.items(run.program.image.header.start_hooks)[index]));
            core::mem::transmute::<usize, unsafe extern "C" fn()>(hook as usize)();
        }
        // They stay valid for as long as this loop runs, by the third rule.
        let (code, regions) = serve(|runtime| {
            let image = &runtime.run.program.image;
            Ok((image.description.code.address, ptr::from_ref(image.items(image.description.regions))))
        });
        loop {
            let region = core::mem::transmute::<usize, Region>((code + (*regions)[entry.region()]) as usize);
            entry = region(frame(), entry);
        }
    }
}

/// Runs a routine with the runtime's state. If it stops, control does not come back.
///
/// # Safety
/// As for [`claim`]. The frames on the stack since [`drive`] must own nothing, and lend nothing but to `routine`.
#[inline(always)]
pub unsafe fn serve<T>(routine: impl FnOnce(&mut Runtime) -> Result<T>) -> T {
    // SAFETY: the caller's promises. By the time of `recover` the routine has returned.
    unsafe {
        match routine(claim()) {
            Ok(value) => {
                set_busy(false);
                if Os::pending().is_some() {
                    recover(Stop::Interrupted);
                }
                value
            }
            Err(stop) => recover(stop),
        }
    }
}

/// # Safety
/// As for [`serve`].
#[cold]
#[inline(never)]
unsafe fn recover(stop: Stop) -> ! {
    // SAFETY: the caller's promises.
    unsafe {
        let runtime = claim();
        let site = calling_site(&runtime.run.program);
        go_on(runtime.run.recover(stop, site).or_else(|halt| runtime.after(halt)))
    }
}

/// # Safety
/// As for [`serve`].
unsafe fn go_on(next: core::result::Result<Entry, Exit>) -> ! {
    match next {
        // SAFETY: the caller's promises.
        Ok(entry) => unsafe { native::drive_anew(drive, entry) },
        Err(Exit::Status(status)) => native::exit(status),
        Err(Exit::Signal(signal)) => native::die(signal),
    }
}

/// The statement that has called the runtime or BASLIB. Errors cost nothing until they happen, since it is found from
/// the return address.
///
/// # Safety
/// Only generated code may have written to the head of the frame.
unsafe fn calling_site(program: &Program) -> Option<Site> {
    // SAFETY: each region stores its stack pointer there.
    program.image.site_at(unsafe { native::latest_call(program.memory.stack_pointer()?) })
}

/// See [`NumberContext::on_fault`](abi::NumberContext::on_fault).
unsafe extern "C" fn on_fault(error: u32) {
    // SAFETY: BASLIB calls this for generated code, and owns nothing.
    unsafe { serve(|Runtime { run, .. }| errors::on_fault(&run.traps, &mut run.devices, error)) }
}

/// Hears of a signal between any two instructions. `address` is that of the next.
///
/// # Safety
/// The runtime must have started.
unsafe fn on_event(event: Event, address: usize) {
    let is_busy = IS_BUSY.load(Relaxed);
    let leave_pending = |signal| Os::set_pending(Os::pending().or(Some(signal)));
    match event {
        // The first waits for the program's next poll, or for it to want a key. A second one also ends a routine that
        // takes long, such as machine code.
        Event::Break => {
            if Os::set_wants_break(true) && is_busy {
                leave_pending(Signal::ControlC);
            }
            return Os::set_attention(true);
        }
        Event::Fault(signal) if is_busy => native::die(signal),
        Event::Signal(signal) | Event::Fault(signal) => leave_pending(signal),
        Event::Tick => {}
    }
    if is_busy {
        return;
    }
    // SAFETY: no routine is using the runtime, and none starts before this returns. What has been interrupted is
    // generated code, BASLIB, a native routine or the edge of an entry point, none of which owns anything.
    unsafe {
        let outcome = if let Event::Tick = event { claim().run.tick() } else { Ok(()) };
        set_busy(outcome.is_err());
        if let Some(stop) = outcome.err().or(Os::pending().and(Some(Stop::Interrupted))) {
            let runtime = claim();
            let site = runtime.run.program.image.site_at(address).or_else(|| calling_site(&runtime.run.program));
            go_on(runtime.after(Halt { stop, site }));
        }
    }
}

/// BASLIB's routines lead here too, so it touches no state.
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    Os::write_error(b"Internal Error\n");
    native::exit(1)
}
