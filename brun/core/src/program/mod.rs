//! The running program as the runtime sees it: the tables of its [`Image`], and the [`Memory`] that its code shares.

mod guest_heap;
mod image;
mod memory;
pub mod variables;

use abi::Text;
use guest_heap::GuestHeap;
pub use image::{Image, Successor};
pub use memory::{Address, Descriptor, Memory};
use platform::loader::Refusal;

use crate::errors::{Result, code, fail};

/// The most that one dynamic array may take.
const MAX_ARRAY_BYTES: usize = 1 << 30;

pub struct Program {
    pub image: Image,
    pub memory: Memory,
    guest_heap: GuestHeap,
}

impl Program {
    pub(crate) fn new(image: Image, on_fault: usize, system: fn(&mut Memory)) -> Result<Program> {
        Ok(Program { memory: Memory::new(&image, on_fault, system)?, image, guest_heap: GuestHeap::default() })
    }

    /// Puts another program in this one's place. Its variables start as zeros, and dynamic arrays stay where they are.
    /// After a failure there is no program at all.
    pub(crate) fn replace(&mut self, next: Successor) -> core::result::Result<(), Refusal> {
        self.image.replace(next)?;
        self.guest_heap.forget_strings();
        self.memory.renew(&self.image).or(Err(Refusal::NoMemory))
    }

    /// Zeroed room in guest memory, which does not move.
    pub fn allocate_in_guest(&mut self, size: usize) -> Result<Address> {
        let block = Address::in_guest(self.guest_heap.allocate_block(size, &self.image, &mut self.memory)?);
        self.memory.zero(block, size);
        Ok(block)
    }

    pub fn allocate_array(&mut self, count: usize, element_size: usize, in_guest: bool) -> Result<Address> {
        match count.saturating_mul(element_size) {
            size if size > MAX_ARRAY_BYTES => fail(code::OUT_OF_MEMORY),
            size if in_guest => self.allocate_in_guest(size),
            size => self.memory.allocate_array(size + Text::CHUNK),
        }
    }

    pub fn erase_array(&mut self, elements: Address) {
        match elements.guest() {
            Some(start) => self.guest_heap.free_block(start),
            None => self.memory.free_array(elements),
        }
    }

    /// Frees every dynamic array, and all else that was allocated in guest memory.
    pub fn erase_all(&mut self) {
        self.memory.free_arrays();
        self.guest_heap = GuestHeap::default();
    }

    /// Zeroes all variables and COMMON blocks, and empties the GOSUB stack.
    pub fn clear_variables(&mut self) {
        self.memory.clear_frame();
        for area in self.image.items(self.image.header.guest_areas).iter().filter(|area| area.bytes.length == 0) {
            self.memory.zero(Address::in_guest(area.start as u16), area.size as usize);
        }
    }
}
