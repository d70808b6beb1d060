//! Anonymous mappings.

#![allow(unsafe_code)]

use core::ops::Range;
use core::{ptr, slice};

use rustix::mm::{Advice, MapFlags, ProtFlags, madvise, mmap_anonymous, munmap};

use super::Linux;
use crate::memory::{self, Memory};
use crate::{Error, Result};

pub const PAGE: usize = 4096;
/// Zeroing more than this is left to the kernel, which does not touch what was never used.
const MOST_TO_OVERWRITE: usize = 64 * PAGE;
const READ_AND_WRITE: ProtFlags = ProtFlags::READ.union(ProtFlags::WRITE);

pub struct Pages {
    start: usize,
    length: usize,
}

fn pointer<T>(address: usize) -> *mut T {
    ptr::with_exposed_provenance_mut(address)
}

/// A new mapping, wherever there is room.
pub fn map(length: usize) -> Result<*mut u8> {
    // SAFETY: it replaces nothing.
    Ok(unsafe { mmap_anonymous(ptr::null_mut(), length, READ_AND_WRITE, MapFlags::PRIVATE) }?.cast())
}

impl Memory for Linux {
    type Pages = Pages;

    fn pages(length: usize) -> Result<Pages> {
        Ok(Pages { start: map(length)?.expose_provenance(), length })
    }

    fn pages_at(address: usize, length: usize) -> Result<Pages> {
        let flags = MapFlags::PRIVATE | MapFlags::FIXED_NOREPLACE | MapFlags::NORESERVE;
        // SAFETY: the kernel refuses to replace a mapping. One that is too old for the flag chooses another address.
        let start = unsafe { mmap_anonymous(pointer(address), length, READ_AND_WRITE, flags) }?.expose_provenance();
        Some(Pages { start, length }).filter(|_| start == address).ok_or(Error::OutOfMemory)
    }
}

impl Pages {
    #[inline]
    fn inside(&self, address: usize, length: usize) -> Option<*mut u8> {
        (length <= self.length.checked_sub(address.wrapping_sub(self.start))?).then(|| pointer(address))
    }
}

impl memory::Pages for Pages {
    #[inline]
    fn addresses(&self) -> Range<usize> {
        self.start..self.start + self.length
    }

    #[inline]
    fn bytes(&self, address: usize, length: usize) -> Option<&[u8]> {
        // SAFETY: they lie in the mapping, which is borrowed for as long.
        Some(unsafe { slice::from_raw_parts(self.inside(address, length)?, length) })
    }

    #[inline]
    fn bytes_mut(&mut self, address: usize, length: usize) -> Option<&mut [u8]> {
        // SAFETY: as in `bytes`.
        Some(unsafe { slice::from_raw_parts_mut(self.inside(address, length)?, length) })
    }

    fn zero(&mut self, address: usize, length: usize) -> Option<()> {
        self.inside(address, length)?;
        let end = address + length;
        let whole_pages = address.next_multiple_of(PAGE)..end - end % PAGE;
        // SAFETY: they lie in the mapping, and such pages read as zeros once they are given back.
        let give_back = || unsafe { madvise(pointer(whole_pages.start), whole_pages.len(), Advice::LinuxDontNeed) };
        if length > MOST_TO_OVERWRITE && give_back().is_ok() {
            self.bytes_mut(address, whole_pages.start - address)?.fill(0);
            self.bytes_mut(whole_pages.end, end - whole_pages.end)?.fill(0);
        } else {
            self.bytes_mut(address, length)?.fill(0);
        }
        Some(())
    }

    fn renew(&mut self, length: usize) -> Result {
        let [old_end, new_end] = [self.length, length].map(|length| self.start + length.max(1).next_multiple_of(PAGE));
        if new_end > old_end {
            core::mem::forget(Linux::pages_at(old_end, new_end - old_end)?);
        } else if new_end < old_end {
            drop(Pages { start: new_end, length: old_end - new_end });
        }
        self.length = length;
        let flags = MapFlags::PRIVATE | MapFlags::FIXED | MapFlags::NORESERVE;
        // SAFETY: it replaces only this mapping, of which nothing is on loan.
        unsafe { mmap_anonymous(pointer(self.start), new_end - self.start, READ_AND_WRITE, flags) }?;
        Ok(())
    }
}

impl Drop for Pages {
    fn drop(&mut self) {
        // SAFETY: the mapping is this value's own.
        _ = unsafe { munmap(pointer(self.start), self.length) };
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::memory::Pages as _;

    #[test]
    fn only_what_lies_inside_is_lent() {
        let pages = Linux::pages(100).unwrap();
        let start = pages.addresses().start;
        assert_eq!(pages.bytes(start + 98, 2), Some(&[0, 0][..]));
        assert_eq!([pages.bytes(start + 98, 3), pages.bytes(start - 1, 1), pages.bytes(start, usize::MAX)], [None; 3]);
    }

    #[test]
    fn a_long_stretch_is_zeroed_to_the_byte() {
        let mut pages = Linux::pages(1 << 20).unwrap();
        let start = pages.addresses().start;
        pages.bytes_mut(start, 1 << 20).unwrap().fill(1);
        pages.zero(start + 5, 900_000).unwrap();
        let bytes = pages.bytes(start, 1 << 20).unwrap();
        assert!(bytes.iter().enumerate().all(|(at, &byte)| byte == u8::from(!(5..900_005).contains(&at))));
    }
}
