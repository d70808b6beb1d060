//! A growable array in pages of its own. Unlike a `Vec`, it makes a BASIC error of running out of memory.

use core::ops::{Deref, DerefMut};
use core::ptr::{self, NonNull};
use core::slice;

use rustix::fd::BorrowedFd;
use rustix::io;
use rustix::mm::{MapFlags, MremapFlags, ProtFlags, mmap_anonymous, mremap, munmap};

use super::{PAGE, persist};
use crate::errors::{Result, code, fail};

pub struct List<T> {
    items: NonNull<T>,
    length: usize,
    capacity: usize,
}

impl<T> Default for List<T> {
    fn default() -> Self {
        List { items: NonNull::dangling(), length: 0, capacity: 0 }
    }
}

impl<T> List<T> {
    /// Makes room for `more` items. Room that was never used reads as zeros and costs nothing until it is touched.
    #[inline]
    pub fn reserve(&mut self, more: usize) -> Result {
        if more <= self.capacity - self.length { Ok(()) } else { self.grow(more) }
    }

    #[cold]
    fn grow(&mut self, more: usize) -> Result {
        let capacity = self.length.saturating_add(more).max(self.capacity * 2).max(PAGE / size_of::<T>());
        let (old_size, size) = (self.capacity * size_of::<T>(), capacity.saturating_mul(size_of::<T>()));
        // SAFETY: the mapping is new, or is the list's own, to which `&mut self` rules out any reference.
        let mapping = unsafe {
            match old_size {
                0 => mmap_anonymous(ptr::null_mut(), size, ProtFlags::READ | ProtFlags::WRITE, MapFlags::PRIVATE),
                _ => mremap(self.items.as_ptr().cast(), old_size, size, MremapFlags::MAYMOVE),
            }
        };
        let Some(items) = mapping.ok().and_then(NonNull::new) else { return fail(code::OUT_OF_MEMORY) };
        (self.items, self.capacity) = (items.cast(), capacity);
        Ok(())
    }

    pub fn push(&mut self, item: T) -> Result {
        self.reserve(1)?;
        // SAFETY: the room was just reserved.
        unsafe { self.items.add(self.length).write(item) };
        self.length += 1;
        Ok(())
    }

    pub fn truncate(&mut self, length: usize) {
        if let Some(tail) = self.get_mut(length..) {
            // SAFETY: these items are live, and leave the list on the next line.
            unsafe { ptr::drop_in_place(tail) };
            self.length = length;
        }
    }

    pub fn clear(&mut self) {
        self.truncate(0);
    }

    /// Drops one item and puts the last in its place.
    pub fn swap_remove(&mut self, index: usize) {
        let last = self.length - 1;
        self.swap(index, last);
        self.truncate(last);
    }
}

impl<T: Copy> List<T> {
    #[inline]
    pub fn extend(&mut self, items: &[T]) -> Result {
        self.reserve(items.len())?;
        // SAFETY: the room was just reserved, and `&mut self` keeps `items` out of it.
        unsafe { self.items.add(self.length).as_ptr().copy_from_nonoverlapping(items.as_ptr(), items.len()) };
        self.length += items.len();
        Ok(())
    }

    pub fn remove_first(&mut self, count: usize) {
        let count = count.min(self.length);
        // SAFETY: both ranges lie among the live items.
        unsafe { self.items.copy_from(self.items.add(count), self.length - count) };
        self.length -= count;
    }
}

impl List<u8> {
    pub fn zeroed(length: usize) -> Result<Self> {
        let mut list = List::default();
        list.reserve(length)?;
        list.length = length;
        Ok(list)
    }

    /// Appends what one read of at most `most` bytes gives, and returns how many that is.
    pub fn read_from(&mut self, file: BorrowedFd, most: usize) -> Result<usize> {
        self.reserve(most)?;
        // SAFETY: the room was just reserved, and mapped memory is never uninitialised.
        let room = unsafe { slice::from_raw_parts_mut(self.items.add(self.length).as_ptr(), most) };
        let count = persist(|| io::read(file, &mut *room))?;
        self.length += count;
        Ok(count)
    }

    /// The rest of a file, or of a longer one at least `most` bytes.
    pub fn read_to_end(file: BorrowedFd, most: usize) -> Result<Self> {
        let mut bytes = List::default();
        while bytes.read_from(file, 1 << 16)? > 0 && bytes.len() < most {}
        Ok(bytes)
    }

    /// For memory that generated code shares.
    pub fn address(&self) -> usize {
        self.items.as_ptr().expose_provenance()
    }
}

impl<T> Deref for List<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        // SAFETY: the first `length` items are live.
        unsafe { slice::from_raw_parts(self.items.as_ptr(), self.length) }
    }
}

impl<T> DerefMut for List<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: as in `deref`.
        unsafe { slice::from_raw_parts_mut(self.items.as_ptr(), self.length) }
    }
}

impl<T> Drop for List<T> {
    fn drop(&mut self) {
        self.clear();
        if self.capacity > 0 {
            // SAFETY: the mapping is the list's own.
            _ = unsafe { munmap(self.items.as_ptr().cast(), self.capacity * size_of::<T>()) };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_its_items_as_it_grows_and_shrinks() {
        let mut list = List::default();
        (0..100_000u32).try_for_each(|item| list.push(item)).unwrap();
        list.remove_first(99_996);
        list.swap_remove(0);
        assert_eq!(*list, [99_999, 99_997, 99_998]);
    }

    #[test]
    fn too_much_is_out_of_memory() {
        assert_eq!(List::<u64>::default().reserve(usize::MAX / 4), fail(code::OUT_OF_MEMORY));
    }
}
