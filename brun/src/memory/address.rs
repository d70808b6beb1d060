//! Addresses of memory that generated code also uses, to which Rust therefore keeps no references.

#![allow(unsafe_code)]

use core::ptr;

use rustix::mm::{Advice, MapFlags, ProtFlags, madvise, mmap_anonymous, munmap};

use crate::errors::{Result, code, fail};
use crate::line::Line;
use crate::sys::{List, PAGE};

/// Zeroing more than this is left to the kernel, which does not touch what was never used.
const MOST_TO_OVERWRITE: usize = 64 * PAGE;

/// The start of a variable, an array, a record buffer or a part of guest memory. Its users keep within that object.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Address(usize);

impl Address {
    /// # Safety
    /// It must be the address of such an object, in private anonymous memory.
    pub const unsafe fn new(address: usize) -> Address {
        Address(address)
    }

    /// The list must neither grow nor be dropped while the address is in use.
    pub fn of(list: &List<u8>) -> Address {
        Address(list.address())
    }

    pub const fn get(self) -> usize {
        self.0
    }

    pub const fn plus(self, offset: usize) -> Address {
        Address(self.0 + offset)
    }

    fn pointer(self) -> *mut u8 {
        ptr::with_exposed_provenance_mut(self.0)
    }

    /// Lends the bytes to an action that touches nothing else of the program's.
    pub fn with_bytes<T>(self, length: usize, action: impl FnOnce(&mut [u8]) -> T) -> T {
        // SAFETY: the type's promise; generated code is waiting for the routine.
        action(unsafe { core::slice::from_raw_parts_mut(self.pointer(), length) })
    }

    pub fn read(self, length: u8) -> Line {
        self.with_bytes(length.into(), |bytes| Line::new(bytes))
    }

    pub fn write(self, bytes: &[u8]) {
        // SAFETY: the type's promise.
        unsafe { self.pointer().copy_from(bytes.as_ptr(), bytes.len()) };
    }

    /// A little-endian number of `size` bytes.
    pub fn load(self, size: usize) -> u64 {
        let mut bytes = [0; 8];
        self.with_bytes(size, |source| bytes[..size].copy_from_slice(source));
        u64::from_le_bytes(bytes)
    }

    pub fn store(self, size: usize, value: u64) {
        self.write(&value.to_le_bytes()[..size]);
    }

    /// The pointer that generated code or the runtime has stored here, unless it is null.
    pub fn follow(self) -> Option<Address> {
        Some(Address(self.load(size_of::<usize>()) as usize)).filter(|target| target.0 != 0)
    }

    /// The two may overlap.
    pub fn copy_from(self, source: Address, length: usize) {
        // SAFETY: the type's promise.
        unsafe { self.pointer().copy_from(source.pointer(), length) };
    }

    pub fn zero(self, length: usize) {
        let (first_page, end) = (Address(self.0.next_multiple_of(PAGE)), self.0 + length);
        let last_page = Address(end - end % PAGE);
        // SAFETY: the pages lie within the object, and such memory reads as zeros once it is given back.
        let give_back =
            || unsafe { madvise(first_page.pointer().cast(), last_page.0 - first_page.0, Advice::LinuxDontNeed) };
        if length > MOST_TO_OVERWRITE && give_back().is_ok() {
            self.with_bytes(first_page.0 - self.0, |bytes| bytes.fill(0));
            last_page.with_bytes(end - last_page.0, |bytes| bytes.fill(0));
        } else {
            self.with_bytes(length, |bytes| bytes.fill(0));
        }
    }
}

/// Replaces the `old_size` bytes at `address` by `size` zeros, which cost nothing until they are touched.
///
/// # Safety
/// The range must be set aside for the caller, and nothing may still refer to what it held.
pub unsafe fn map_afresh(address: usize, old_size: usize, size: usize) -> Result {
    let (start, flags) =
        (ptr::without_provenance_mut(address), MapFlags::PRIVATE | MapFlags::FIXED | MapFlags::NORESERVE);
    // SAFETY: the caller's promise.
    let mapped = unsafe {
        // The start is never without a page, as a signal handler may write there.
        if let Some(surplus) = old_size.checked_sub(size.next_multiple_of(PAGE)) {
            _ = munmap(ptr::without_provenance_mut(address + old_size - surplus), surplus);
        }
        mmap_anonymous(start, size, ProtFlags::READ | ProtFlags::WRITE, flags)
    };
    mapped.map(drop).or(fail(code::OUT_OF_MEMORY))
}
