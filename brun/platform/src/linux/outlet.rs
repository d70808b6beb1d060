//! Bursts of output, which a timer's signal writes. It does not go through the runtime, which may be busy for long.

#![allow(unsafe_code)]

use core::ffi::c_void;
use core::sync::atomic::Ordering::{Relaxed, SeqCst};
use core::sync::atomic::{AtomicBool, compiler_fence};

use rustix::fd::{AsRawFd, BorrowedFd, RawFd};
use rustix::process::Signal;

use super::files::File;
use super::io::{self, STDOUT};
use super::timer::Timer;
use super::{Linux, signals};
use crate::Result;
use crate::clock::Clock;
use crate::outlet::{self, Outlets};

/// Well within one frame of a monitor.
const DELAY_MICROSECONDS: u64 = 4000;
const ROOM: usize = 16 << 10;
/// A burst is so many writes, each within so many ticks of the processor after the last. A statement or two are none, so
/// a debugger that steps over them shows all that they print.
const WRITES_BEFORE_BURST: u32 = 8;
const LONGEST_GAP: u64 = 5_000_000;

/// The queues, in the order in which they are written. What has been printed on paper is there before the screen says so.
const OF_FILE: usize = 0;
const OF_STANDARD_OUTPUT: usize = 1;

struct Queue {
    target: RawFd,
    /// It takes bytes, since the timer is running.
    is_open: bool,
    close_writes: u32,
    written_at: u64,
    length: usize,
    bytes: [u8; ROOM],
}

struct Queues {
    queues: [Queue; 2],
    timer: Option<Timer>,
    is_timing: bool,
}

static mut QUEUES: Queues = Queues {
    queues: [const { Queue { target: 0, is_open: false, close_writes: 0, written_at: 0, length: 0, bytes: [0; ROOM] } };
        2],
    timer: None,
    is_timing: false,
};
static ARE_IN_USE: AtomicBool = AtomicBool::new(false);

/// None if this call has interrupted another.
#[inline(always)]
fn with_queues<T>(action: impl FnOnce(&mut Queues) -> T) -> Option<T> {
    if ARE_IN_USE.load(Relaxed) {
        return None;
    }
    ARE_IN_USE.store(true, Relaxed);
    compiler_fence(SeqCst);
    let queues = &raw mut QUEUES;
    // SAFETY: there is one thread, and the flag keeps its signal handlers away.
    let result = action(unsafe { &mut *queues });
    compiler_fence(SeqCst);
    ARE_IN_USE.store(false, Relaxed);
    Some(result)
}

impl Queue {
    /// After a failure the rest stays, and the queue is closed. So its owner writes next, and meets the error.
    #[inline(never)]
    fn write(&mut self, more: &mut &[u8]) -> rustix::io::Result<()> {
        // SAFETY: the owner keeps the target open, and empties the queue when it goes.
        let target = unsafe { BorrowedFd::borrow_raw(self.target) };
        let mut rest = &self.bytes[..self.length];
        if rest.is_empty() && more.is_empty() {
            return Ok(());
        }
        let result = io::write(target, &mut rest).and_then(|()| io::write(target, more));
        let unwritten = self.length - rest.len()..self.length;
        self.length = unwritten.len();
        self.bytes.copy_within(unwritten, 0);
        self.written_at = Linux::processor_ticks();
        if result.is_err() {
            (self.is_open, self.close_writes) = (false, 0);
        }
        result
    }
}

impl Queues {
    /// Counts a write that was not gathered, and opens the queue for the next ones if there is a burst.
    #[cold]
    fn note_write(&mut self, index: usize) {
        let queue = &mut self.queues[index];
        let is_close = Linux::processor_ticks().wrapping_sub(queue.written_at) < LONGEST_GAP;
        queue.close_writes = if is_close { queue.close_writes.saturating_add(1) } else { 0 };
        if queue.close_writes >= WRITES_BEFORE_BURST {
            self.timer = self.timer.or_else(|| Timer::new(Signal::VTALARM, on_timer));
            if !self.is_timing {
                self.is_timing = self.timer.is_some_and(|timer| timer.repeat(DELAY_MICROSECONDS));
            }
            queue.is_open = self.is_timing;
        }
    }
}

#[inline(never)]
pub fn write_gathered() {
    with_queues(|all| all.queues.iter_mut().for_each(|queue| _ = queue.write(&mut &[][..])));
}

/// Also ends the bursts and stops the timer, whose signal would cut a wait short.
#[inline(never)]
pub fn settle() {
    with_queues(|all| {
        if let (Some(timer), true) = (all.timer, core::mem::take(&mut all.is_timing)) {
            timer.repeat(0);
            all.queues.iter_mut().for_each(|queue| queue.is_open = false);
        }
    });
    write_gathered();
}

/// If it finds the queues in use, the timer's next signal does the work.
unsafe extern "C" fn on_timer(_: Signal, _: *const c_void, context: *const c_void) {
    // SAFETY: the kernel is the caller.
    unsafe { signals::undisturbed(settle, context) }
}

pub struct Outlet {
    index: usize,
    _file: Option<File>,
}

impl Outlet {
    fn new(index: usize, target: RawFd, file: Option<File>) -> Outlet {
        with_queues(|all| all.queues[index].target = target);
        Outlet { index, _file: file }
    }
}

impl Outlets for Linux {
    type Outlet = Outlet;

    fn standard_output() -> Outlet {
        Outlet::new(OF_STANDARD_OUTPUT, STDOUT.as_raw_fd(), None)
    }

    fn outlet_to(file: File) -> Outlet {
        Outlet::new(OF_FILE, file.0.as_raw_fd(), Some(file))
    }

    fn end_bursts() {
        settle();
    }
}

impl outlet::Outlet for Outlet {
    fn gather(&mut self, bytes: &[u8]) -> bool {
        let taken = with_queues(|all| {
            let queue = &mut all.queues[self.index];
            let Some(room) = queue.bytes.get_mut(queue.length..queue.length + bytes.len()).filter(|_| queue.is_open)
            else {
                all.note_write(self.index);
                return false;
            };
            room.copy_from_slice(bytes);
            queue.length += bytes.len();
            true
        });
        taken == Some(true)
    }

    fn write(&mut self, bytes: &mut &[u8]) -> Result {
        let written = with_queues(|Queues { queues, .. }| {
            _ = queues[self.index ^ 1].write(&mut &[][..]);
            queues[self.index].write(bytes)
        });
        Ok(written.unwrap_or(Err(rustix::io::Errno::INTR))?)
    }
}

impl Drop for Outlet {
    fn drop(&mut self) {
        settle();
        with_queues(|all| all.queues[self.index].length = 0);
    }
}
