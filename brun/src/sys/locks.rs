//! Locks on ranges of bytes that belong to one opening of a file, not to its process. Rustix has only the other kind.

use core::ops::Range;

use rustix::fd::{AsRawFd, BorrowedFd};
use rustix::io::{self, Errno};

use super::system_call;

const FCNTL: usize = 72;
const ASK: usize = 36;
const SET_AT_ONCE: usize = 37;

const SHARED: i16 = 0;
const EXCLUSIVE: i16 = 1;
const NONE: i16 = 2;

/// The kernel's `flock`.
#[repr(C)]
struct Lock {
    kind: i16,
    counted_from: i16,
    start: u64,
    length: u64,
    process: i32,
}

fn control(file: BorrowedFd, command: usize, kind: i16, bytes: Range<u64>) -> io::Result<Lock> {
    let mut lock = Lock { kind, counted_from: 0, start: bytes.start, length: bytes.end - bytes.start, process: 0 };
    // SAFETY: the structure has the kernel's layout.
    match unsafe { system_call(FCNTL, [file.as_raw_fd() as usize, command, &raw mut lock as usize]) } {
        0.. => Ok(lock),
        failure => Err(Errno::from_raw_os_error(-failure as i32)),
    }
}

/// The file must be open for reading.
pub fn share(file: BorrowedFd, bytes: Range<u64>) -> io::Result<()> {
    control(file, SET_AT_ONCE, SHARED, bytes).map(drop)
}

/// The file must be open for writing.
pub fn own(file: BorrowedFd, bytes: Range<u64>) -> io::Result<()> {
    control(file, SET_AT_ONCE, EXCLUSIVE, bytes).map(drop)
}

pub fn release(file: BorrowedFd, bytes: Range<u64>) -> io::Result<()> {
    control(file, SET_AT_ONCE, NONE, bytes).map(drop)
}

/// Where a lock begins that another opening has on some of these bytes.
pub fn first_held(file: BorrowedFd, bytes: Range<u64>) -> Option<u64> {
    control(file, ASK, EXCLUSIVE, bytes).ok().filter(|lock| lock.kind != NONE).map(|lock| lock.start)
}
