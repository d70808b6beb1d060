//! Waiting and writing, which signals may interrupt.

#![allow(unsafe_code)]

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fd::BorrowedFd;
use rustix::io::{self, Errno};

use super::Linux;
use crate::signals::Signals;

// SAFETY: the runtime never closes the three standard streams.
pub const STDIN: BorrowedFd = unsafe { BorrowedFd::borrow_raw(0) };
// SAFETY: as above.
pub const STDOUT: BorrowedFd = unsafe { BorrowedFd::borrow_raw(1) };
// SAFETY: as above.
pub const STDERR: BorrowedFd = unsafe { BorrowedFd::borrow_raw(2) };

/// Repeats a call that a harmless signal has interrupted.
pub fn persist<T>(mut call: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    loop {
        match call() {
            Err(Errno::INTR) if Linux::pending().is_none() => {}
            result => return result,
        }
    }
}

/// Whether one of them became ready within the time. A signal may end the wait early.
pub fn wait_for_any(sources: &mut [PollFd], microseconds: u64) -> bool {
    let time =
        Timespec { tv_sec: (microseconds / 1_000_000) as i64, tv_nsec: (microseconds % 1_000_000 * 1000) as i64 };
    matches!(poll(sources, Some(&time)), Ok(1..))
}

pub fn is_ready(fd: BorrowedFd, wanted: PollFlags, microseconds: u64) -> bool {
    wait_for_any(&mut [PollFd::new(&fd, wanted)], microseconds)
}

/// Waits until `fd` is ready, a signal is pending, or a break cuts short the wait for input.
pub fn wait_for(fd: BorrowedFd, wanted: PollFlags) -> io::Result<()> {
    // A signal between the test and the wait is seen when the wait runs out.
    while Linux::pending().is_none() {
        let gives_up = wanted == PollFlags::IN && Linux::wants_break();
        if is_ready(fd, wanted, if gives_up { 0 } else { 1_000_000 }) {
            return Ok(());
        } else if gives_up {
            break;
        }
    }
    Err(Errno::INTR)
}

/// Leaves in `bytes` what an error kept from being written.
pub fn write(fd: BorrowedFd, bytes: &mut &[u8]) -> io::Result<()> {
    while !bytes.is_empty() {
        match persist(|| io::write(fd, bytes)) {
            Ok(count) => *bytes = bytes.get(count..).unwrap_or_default(),
            Err(Errno::AGAIN) => wait_for(fd, PollFlags::OUT)?,
            Err(error) => return Err(error),
        }
        // A signal cuts a blocked write short without an error.
        if !bytes.is_empty() && Linux::pending().is_some() {
            return Err(Errno::INTR);
        }
    }
    Ok(())
}
