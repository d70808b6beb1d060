//! Dynamic arrays, and strings in guest memory.

use crate::errors::Result;
use crate::program::variables::TextVariable;
use crate::program::{Address, Program};

pub fn assign_guest_text(program: &mut Program, descriptor: Address, text: &[u8]) -> Result {
    TextVariable(descriptor).assign(program, text)
}

pub fn create_array(program: &mut Program, count: i64, element_size: i64, guest: i64) -> Result<Address> {
    program.allocate_array(count as usize, element_size as usize, guest != 0)
}

pub fn erase_array(program: &mut Program, elements: Address) -> Result {
    program.erase_array(elements);
    Ok(())
}
