//! Locks on ranges of bytes that belong to one opening of a file, not to its process. Rustix has only the other kind.

#![allow(unsafe_code)]

use core::ops::Range;

use linux_raw_sys::general::{__NR_fcntl, F_OFD_GETLK, F_OFD_SETLK, F_RDLCK, F_UNLCK, F_WRLCK, flock};
use rustix::fd::{AsRawFd, BorrowedFd};
use rustix::io::{self, Errno};

use super::kernel::{checked, system_call};
use crate::files::Lock;
use crate::{Error, Result};

fn control(file: BorrowedFd, command: u32, kind: u32, bytes: Range<u64>) -> io::Result<flock> {
    let (l_start, l_len) = (bytes.start as i64, (bytes.end - bytes.start) as i64);
    let mut lock = flock { l_type: kind as i16, l_whence: 0, l_start, l_len, l_pid: 0 };
    // SAFETY: both commands take that structure.
    checked(unsafe { system_call(__NR_fcntl, [file.as_raw_fd() as usize, command as usize, &raw mut lock as usize]) })?;
    Ok(lock)
}

pub fn set(file: BorrowedFd, bytes: Range<u64>, lock: Lock) -> Result {
    let kind = match lock {
        Lock::Shared => F_RDLCK,
        Lock::Exclusive => F_WRLCK,
        Lock::None => F_UNLCK,
    };
    match control(file, F_OFD_SETLK, kind, bytes) {
        Ok(_) => Ok(()),
        Err(Errno::AGAIN | Errno::ACCESS) => Err(Error::InUse),
        Err(other) => Err(other.into()),
    }
}

pub fn first_held(file: BorrowedFd, bytes: Range<u64>) -> Option<u64> {
    let held = control(file, F_OFD_GETLK, F_WRLCK, bytes).ok()?;
    (held.l_type != F_UNLCK as i16).then_some(held.l_start as u64)
}
