//! The memory that the runtime shares with generated code: guest memory, dynamic arrays, and variables.

mod address;
pub mod guest;
mod heap;
pub mod variables;

use abi::Text;
pub use address::{Address, map_afresh};
use heap::Heap;

use crate::errors::{Result, code, fail};
use crate::line::Line;
use crate::runtime::Runtime;
use crate::sys::List;

/// The most that one dynamic array may take.
const MAX_ARRAY_BYTES: usize = 1 << 30;

/// What the program has been given since it started, or since its last CLEAR.
#[derive(Default)]
pub struct Memory {
    arrays: List<List<u8>>,
    heap: Heap,
}

impl Memory {
    /// For another module, whose variables take another part of guest memory and have no strings there yet.
    pub fn reset_guest_heap(&mut self) {
        self.heap.forget_strings();
    }
}

/// Zeroed room in guest memory, which does not move.
pub fn allocate_in_guest(runtime: &mut Runtime, size: usize) -> Result<Address> {
    let block = guest::address(runtime.memory.heap.allocate_block(size, runtime.program)?);
    block.zero(size);
    Ok(block)
}

pub fn allocate_array(runtime: &mut Runtime, count: usize, element_size: usize, in_guest: bool) -> Result<Address> {
    let size = count.saturating_mul(element_size);
    if size > MAX_ARRAY_BYTES {
        fail(code::OUT_OF_MEMORY)
    } else if in_guest {
        allocate_in_guest(runtime, size)
    } else {
        let elements = List::zeroed(size + Text::CHUNK)?;
        let address = Address::of(&elements);
        runtime.memory.arrays.push(elements).and(Ok(address))
    }
}

pub mod routines {
    use super::*;
    use crate::program;

    /// The text is a copy, since making room may move the original.
    pub fn assign_guest_text(runtime: &mut Runtime, descriptor: Address, text: Line) -> Result {
        let start = runtime.memory.heap.allocate_text(text.len(), runtime.program)?;
        guest::address(start).write(&text);
        guest::Descriptor { length: text.len() as u8, start }.write(descriptor);
        Ok(())
    }

    pub fn create_array(runtime: &mut Runtime, count: i64, element_size: i64, guest: i64) -> Result<i64> {
        Ok(allocate_array(runtime, count as usize, element_size as usize, guest != 0)?.get() as i64)
    }

    pub fn erase_array(runtime: &mut Runtime, elements: Address) -> Result {
        let Memory { arrays, heap } = &mut runtime.memory;
        match arrays.iter().position(|array| Address::of(array) == elements) {
            Some(index) => arrays.swap_remove(index),
            None => heap.free_block(elements.get() as u16),
        }
        Ok(())
    }

    pub fn clear(runtime: &mut Runtime) -> Result {
        runtime.close(runtime.close_files)?;
        runtime.forget_progress();
        runtime.chain.drop_luggage();
        program::clear_frame(runtime.program);
        guest::clear_variables();
        Ok(())
    }

    pub fn restart(runtime: &mut Runtime) -> Result {
        clear(runtime)
    }
}
