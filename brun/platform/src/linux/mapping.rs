//! Files in memory.
//!
//! The kernel answers a page that it cannot give, as when the file has shrunk or the disk is full, with a signal. Its
//! handler puts a blank page there, so that the copy can finish, and marks the copy as failed.

#![allow(unsafe_code)]

use core::ffi::c_void;
use core::ptr;
use core::sync::atomic::Ordering::{Relaxed, SeqCst};
use core::sync::atomic::{AtomicBool, compiler_fence};

use rustix::fd::BorrowedFd;
use rustix::mm::{MapFlags, ProtFlags, mmap, mmap_anonymous, munmap};
use rustix::process::Signal;

use super::pages::PAGE;
use super::signals;
use crate::{Result, files};

/// Which word of the kernel's `siginfo` holds the address of a fault.
const FAULT_ADDRESS: usize = 2;

static IS_COPYING: AtomicBool = AtomicBool::new(false);
static HAS_FAILED: AtomicBool = AtomicBool::new(false);

pub struct Mapping {
    start: *mut u8,
    length: usize,
    may_write: bool,
    /// One of its pages is no longer the file's.
    is_spoilt: bool,
}

impl Mapping {
    pub(super) fn new(file: BorrowedFd, length: usize) -> Result<Mapping> {
        signals::claim(Signal::BUS, on_missing_page);
        let map = |may_write| {
            let rights = if may_write { ProtFlags::READ | ProtFlags::WRITE } else { ProtFlags::READ };
            // SAFETY: it replaces nothing.
            let start = unsafe { mmap(ptr::null_mut(), length, rights, MapFlags::SHARED, file, 0) }?.cast();
            Ok(Mapping { start, length, may_write, is_spoilt: false })
        };
        map(true).or_else(|_| map(false))
    }

    /// Gives `copy` the address of `count` bytes, and tells whether they were all there. Others may be writing them, so
    /// no reference is ever made to them.
    #[inline(always)]
    fn guarded(&mut self, offset: u64, count: usize, copy: impl FnOnce(*mut u8)) -> bool {
        if self.is_spoilt || offset.saturating_add(count as u64) > self.length as u64 {
            return false;
        }
        IS_COPYING.store(true, Relaxed);
        compiler_fence(SeqCst);
        copy(self.start.wrapping_add(offset as usize));
        compiler_fence(SeqCst);
        IS_COPYING.store(false, Relaxed);
        if HAS_FAILED.load(Relaxed) {
            HAS_FAILED.store(false, Relaxed);
            self.is_spoilt = true;
        }
        !self.is_spoilt
    }
}

impl files::Mapping for Mapping {
    fn length(&self) -> u64 {
        self.length as u64
    }

    #[inline]
    fn read(&mut self, bytes: &mut [u8], offset: u64) -> bool {
        // SAFETY: that many bytes lie in the mapping, into which no slice points.
        self.guarded(offset, bytes.len(), |from| unsafe {
            from.copy_to_nonoverlapping(bytes.as_mut_ptr(), bytes.len())
        })
    }

    #[inline]
    fn write(&mut self, bytes: &[u8], offset: u64) -> bool {
        // SAFETY: as in `read`, and the mapping may be written.
        let copy = |to: *mut u8| unsafe { to.copy_from_nonoverlapping(bytes.as_ptr(), bytes.len()) };
        self.may_write && self.guarded(offset, bytes.len(), copy)
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // SAFETY: the mapping is this value's own.
        _ = unsafe { munmap(self.start.cast(), self.length) };
    }
}

unsafe extern "C" fn on_missing_page(signal: Signal, information: *const c_void, _: *const c_void) {
    // SAFETY: the kernel is the caller. During a copy, only a page of the mapping can be missing.
    let replace_page = || unsafe {
        let page =
            information.cast::<*mut c_void>().add(FAULT_ADDRESS).read().map_addr(|address| address / PAGE * PAGE);
        mmap_anonymous(page, PAGE, ProtFlags::READ | ProtFlags::WRITE, MapFlags::PRIVATE | MapFlags::FIXED)
    };
    if IS_COPYING.load(Relaxed) && replace_page().is_ok() {
        HAS_FAILED.store(true, Relaxed);
    } else {
        signals::suffer(signal);
    }
}

#[cfg(test)]
mod tests {
    use super::super::Linux;
    use super::*;
    use crate::files::{File, FileSystem, Mapping};

    #[test]
    fn a_page_that_the_file_has_lost_fails_the_copy() {
        let file = Linux::file_holding(&[1; 2 * PAGE]).unwrap();
        let (mut mapping, mut bytes) = (file.map(2 * PAGE as u64).unwrap(), [0; 3]);
        let edge = PAGE as u64 - 1;
        assert!(mapping.write(&[2, 3], edge));
        assert_eq!((file.read_at(&mut bytes, edge), bytes), (Ok(3), [2, 3, 1]));
        assert!(!mapping.read(&mut bytes, 2 * edge));

        file.set_length(PAGE as u64).unwrap();
        assert!(!mapping.read(&mut bytes, edge));
        assert!(!mapping.write(&[4], edge + 1));
    }
}
