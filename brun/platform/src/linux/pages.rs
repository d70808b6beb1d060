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
        let mut pages = Pages { start: address, length: 0 };
        memory::Pages::grow(&mut pages, length).map(|()| pages)
    }
}

impl Pages {
    /// Where the mapping ends if it has this length.
    fn end_for(&self, length: usize) -> usize {
        self.start + length.next_multiple_of(PAGE)
    }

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

    fn grow(&mut self, length: usize) -> Result {
        let [old_end, new_end] = [self.length, length].map(|length| self.end_for(length));
        if new_end > old_end {
            let (flags, length) =
                (MapFlags::PRIVATE | MapFlags::FIXED_NOREPLACE | MapFlags::NORESERVE, new_end - old_end);
            // SAFETY: the kernel refuses to replace a mapping. One that is too old for the flag chooses another address.
            let start = unsafe { mmap_anonymous(pointer(old_end), length, READ_AND_WRITE, flags) }?.expose_provenance();
            let added = Some(Pages { start, length }).filter(|_| start == old_end).ok_or(Error::OutOfMemory)?;
            core::mem::forget(added);
        }
        self.length = self.length.max(length);
        Ok(())
    }

    fn renew(&mut self, length: usize) -> Result {
        self.grow(length)?;
        let [old_end, new_end] = [self.length, length.max(1)].map(|length| self.end_for(length));
        drop(Pages { start: new_end, length: old_end - new_end });
        self.length = length;
        let flags = MapFlags::PRIVATE | MapFlags::FIXED | MapFlags::NORESERVE;
        // SAFETY: it replaces only this mapping, of which nothing is on loan.
        unsafe { mmap_anonymous(pointer(self.start), new_end - self.start, READ_AND_WRITE, flags) }?;
        Ok(())
    }
}

impl Drop for Pages {
    fn drop(&mut self) {
        if self.length > 0 {
            // SAFETY: the mapping is this value's own.
            _ = unsafe { munmap(pointer(self.start), self.length) };
        }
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
    fn pages_grow_in_place_but_not_over_others() {
        const START: usize = 0x7_0000_0000;
        let (mut pages, _above) = (Linux::pages_at(START, 0).unwrap(), Linux::pages_at(START + 3 * PAGE, 1).unwrap());
        pages.grow(10).unwrap();
        pages.bytes_mut(START, 10).unwrap().fill(1);
        pages.grow(3 * PAGE).unwrap();
        assert!(pages.grow(3 * PAGE + 1).is_err());
        assert_eq!((pages.bytes(START + 9, 2), pages.addresses().len()), (Some(&[1, 0][..]), 3 * PAGE));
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
