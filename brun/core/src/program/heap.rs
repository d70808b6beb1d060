//! The blocks that hold strings and dynamic arrays.
//!
//! A block's room is a power of two, and a spare chunk follows that. One that is freed waits in a list for the next
//! request of its size, so neither takes a search or a system call.

use abi::Text;
use abi::image::{HEAP_ADDRESS, MAX_HEAP_SIZE};
use platform::Pages;
use platform::prelude::*;

use super::Address;

/// A load can be made to wait for a store to the same place in another page. Half a page in, the first strings do not
/// hold up the first variables of the frame.
const FIRST_BLOCK: usize = HEAP_ADDRESS + 2048;
/// The heap grows by at least this much, and by an eighth of its size.
const LEAST_GROWTH: usize = 256 << 10;
const SIZES: usize = Heap::MOST_ROOM.ilog2() as usize + 1;
const OUTSIDE: &str = "a block outside the heap";

type Link = [u8; size_of::<usize>()];

pub struct Heap {
    pub pages: Pages,
    /// Where the blocks end.
    top: usize,
    /// Where the memory begins that has never been in a block, and so is still zeros.
    untouched: usize,
    /// For each power of two, the first free block, or zero. The spare chunk of each holds the next, so that the bytes
    /// of a string outlast its block for a moment.
    free: [usize; SIZES],
}

impl Heap {
    pub const MOST_ROOM: usize = 1 << 20;

    pub fn new() -> platform::Result<Heap> {
        Ok(Heap { pages: Os::pages_at(HEAP_ADDRESS, 0)?, top: FIRST_BLOCK, untouched: FIRST_BLOCK, free: [0; SIZES] })
    }

    /// The room of the smallest block for so many bytes.
    pub fn room_for(size: usize) -> usize {
        size.max(Text::CHUNK).next_power_of_two()
    }

    pub fn is_empty(&self) -> bool {
        self.top == FIRST_BLOCK
    }

    /// A block that may hold anything.
    pub fn take(&mut self, room: usize) -> Option<Address> {
        match self.free[room.ilog2() as usize] {
            0 => self.take_new(room),
            block => {
                self.free[room.ilog2() as usize] = usize::from_ne_bytes(*self.link(block, room));
                Some(Address(block))
            }
        }
    }

    /// A block that begins with `size` zeros.
    pub fn take_zeroed(&mut self, size: usize) -> Option<Address> {
        let untouched = self.untouched;
        let block = self.take(Heap::room_for(size))?;
        self.pages.bytes_mut(block.0, size.min(untouched.saturating_sub(block.0))).expect(OUTSIDE).fill(0);
        Some(block)
    }

    pub fn free(&mut self, Address(block): Address, room: usize) {
        let next = core::mem::replace(&mut self.free[room.ilog2() as usize], block);
        *self.link(block, room) = next.to_ne_bytes();
    }

    pub fn free_all(&mut self) {
        (self.top, self.free) = (FIRST_BLOCK, [0; SIZES]);
    }

    fn take_new(&mut self, room: usize) -> Option<Address> {
        let (block, top) = (self.top, self.top + room + Text::CHUNK);
        if top > self.pages.addresses().end {
            let needed = Some(top - HEAP_ADDRESS).filter(|&needed| needed <= MAX_HEAP_SIZE)?;
            self.pages.grow(needed + LEAST_GROWTH.max(needed / 8)).ok()?;
        }
        (self.top, self.untouched) = (top, self.untouched.max(top));
        Some(Address(block))
    }

    fn link(&mut self, block: usize, room: usize) -> &mut Link {
        self.pages.bytes_mut(block + room, size_of::<Link>()).and_then(<[u8]>::first_chunk_mut).expect(OUTSIDE)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_freed_block_keeps_its_bytes_and_serves_only_its_own_size() {
        let mut heap = Heap::new().unwrap();
        let [first, second] = [16, 16].map(|room| heap.take(room).unwrap());
        heap.pages.bytes_mut(first.0, 16).unwrap().fill(7);
        heap.free(second, 16);
        heap.free(first, 16);
        assert_eq!(heap.pages.bytes(first.0, 16), Some(&[7; 16][..]));
        assert!(heap.take(32).unwrap() > second);
        assert_eq!([16, 16].map(|room| heap.take(room).unwrap()), [first, second]);
    }

    #[test]
    fn zeros_are_given_where_other_blocks_have_been() {
        let mut heap = Heap::new().unwrap();
        let old = heap.take(64).unwrap();
        heap.pages.bytes_mut(old.0, 64 + Text::CHUNK).unwrap().fill(7);
        heap.free_all();
        assert_eq!((heap.take_zeroed(1000), heap.pages.bytes(old.0, 1000)), (Some(old), Some(&[0; 1000][..])));
    }
}
