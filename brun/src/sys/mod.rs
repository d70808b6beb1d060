//! Everything that is particular to Linux or to x86-64.

#![allow(unsafe_code)]

#[cfg(runtime_image)]
pub mod freestanding;
#[cfg(runtime_image)]
mod heap;
mod list;
pub mod locks;
pub mod process;
pub mod signal;
pub mod simd;

use core::arch::asm;
use core::ffi::CStr;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fd::{AsFd, BorrowedFd, OwnedFd};
use rustix::fs::{MemfdFlags, SeekFrom, memfd_create, seek};
use rustix::io::{self, Errno};

pub use list::List;

pub const PAGE: usize = 4096;

// SAFETY: the runtime never closes the three standard streams.
pub const STDIN: BorrowedFd = unsafe { BorrowedFd::borrow_raw(0) };
// SAFETY: as above.
pub const STDOUT: BorrowedFd = unsafe { BorrowedFd::borrow_raw(1) };
// SAFETY: as above.
pub const STDERR: BorrowedFd = unsafe { BorrowedFd::borrow_raw(2) };

/// A system call that rustix leaves to a C library. The result is negative for an error.
///
/// # Safety
/// The arguments must be what that call requires.
pub unsafe fn system_call<const COUNT: usize>(number: usize, arguments: [usize; COUNT]) -> isize {
    let argument = |index: usize| arguments.get(index).copied().unwrap_or(0);
    let result;
    // SAFETY: the kernel's calling convention, with the caller's promise.
    unsafe {
        asm!("syscall", inlateout("rax") number => result, in("rdi") argument(0), in("rsi") argument(1),
            in("rdx") argument(2), in("r10") argument(3), in("r8") argument(4), in("r9") argument(5),
            lateout("rcx") _, lateout("r11") _, options(nostack));
    }
    result
}

/// Repeats a call that a harmless signal has interrupted.
pub fn persist<T>(mut call: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    loop {
        match call() {
            Err(Errno::INTR) if signal::pending().is_none() => {}
            result => return result,
        }
    }
}

/// Whether `fd` became ready within the time.
pub fn is_ready(fd: BorrowedFd, wanted: PollFlags, microseconds: u64) -> bool {
    matches!(poll(&mut [PollFd::new(&fd, wanted)], Some(&timespec(microseconds))), Ok(1..))
}

/// A signal may end the wait early.
pub fn wait_for_any(sources: &mut [PollFd], microseconds: u64) {
    _ = poll(sources, Some(&timespec(microseconds)));
}

/// Waits until `fd` is ready, a fatal signal is pending, or a break cuts short the wait for input.
pub fn wait_for(fd: BorrowedFd, wanted: PollFlags) -> io::Result<()> {
    // A signal between the test and the wait is seen when the wait runs out.
    while signal::pending().is_none() {
        let gives_up = wanted == PollFlags::IN && signal::wants_break();
        if is_ready(fd, wanted, if gives_up { 0 } else { 1_000_000 }) {
            return Ok(());
        } else if gives_up {
            break;
        }
    }
    Err(Errno::INTR)
}

/// Writes `bytes`, and leaves in it what an error kept from being written.
pub fn write_all(fd: BorrowedFd, bytes: &mut &[u8]) -> io::Result<()> {
    while !bytes.is_empty() {
        match persist(|| io::write(fd, bytes)) {
            Ok(count) => *bytes = bytes.get(count..).unwrap_or_default(),
            Err(Errno::AGAIN) => wait_for(fd, PollFlags::OUT)?,
            Err(error) => return Err(error),
        }
        // A signal cuts a blocked write short without an error.
        if !bytes.is_empty() && signal::pending().is_some() {
            return Err(Errno::INTR);
        }
    }
    Ok(())
}

/// Writes out a buffer, and leaves in it what an error kept from being written.
pub fn drain(fd: BorrowedFd, buffer: &mut List<u8>) -> io::Result<()> {
    let mut unwritten = &buffer[..];
    let result = write_all(fd, &mut unwritten);
    let written = buffer.len() - unwritten.len();
    buffer.remove_first(written);
    result
}

/// A file in memory, to be read from its start. The name is only for tools that list a process's files.
pub fn file_holding(name: &CStr, mut bytes: &[u8]) -> io::Result<OwnedFd> {
    let file = memfd_create(name, MemfdFlags::CLOEXEC)?;
    write_all(file.as_fd(), &mut bytes)?;
    seek(&file, SeekFrom::Start(0)).and(Ok(file))
}

/// Writes a line, given in parts, to standard error. There is nobody to tell if that fails.
///
/// The parts hold names and text from the program, so a code that a terminal would obey becomes a question mark.
pub fn report(parts: &[&[u8]]) {
    const LONGEST: usize = 2000;
    let (mut shown, mut length, mut before) = ([b'\n'; LONGEST + 1], 0, 0);
    for (place, &byte) in shown[..LONGEST].iter_mut().zip(parts.iter().copied().flatten()) {
        // The second set of control codes counts alone, and as UTF-8 encodes it.
        let is_of_second_set = matches!((before, byte), (0..0x80 | 0xC2, 0x80..0xA0));
        *place = if byte.is_ascii_control() || is_of_second_set { b'?' } else { byte };
        (length, before) = (length + 1, *place);
    }
    _ = write_all(STDERR, &mut &shown[..=length.min(LONGEST)]);
}

/// Asks the kernel itself: without a C library, rustix could only find its clock through `/proc`.
pub fn microseconds_now() -> u64 {
    const CLOCK_GETTIME: usize = 228;
    const MONOTONIC: usize = 1;
    let mut now = timespec(0);
    // SAFETY: the structure has the kernel's layout.
    unsafe { system_call(CLOCK_GETTIME, [MONOTONIC, &raw mut now as usize, 0, 0]) };
    now.tv_sec as u64 * 1_000_000 + now.tv_nsec as u64 / 1000
}

/// A count that rises at about the processor's speed, and takes no system call to read.
#[inline]
pub fn processor_ticks() -> u64 {
    // SAFETY: every x86-64 has the instruction.
    unsafe { core::arch::x86_64::_rdtsc() }
}

/// A signal may end it early.
pub fn sleep(microseconds: u64) {
    _ = poll(&mut [], Some(&timespec(microseconds)));
}

fn timespec(microseconds: u64) -> Timespec {
    Timespec { tv_sec: (microseconds / 1_000_000) as i64, tv_nsec: (microseconds % 1_000_000 * 1000) as i64 }
}
