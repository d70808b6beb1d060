//! The running program as the runtime sees it: its tables and its frame.

#![allow(unsafe_code)]

use core::{mem, ptr, slice};

use abi::image::{FRAME_ADDRESS, MAX_FRAME_SIZE};
use abi::program::{Region, Site, Table};
use abi::{Entry, Frame, Program};

use crate::errors::Result;
use crate::memory::{self, Address};

/// The items of one of the program's tables. They must not be kept across a CHAIN.
pub fn items<T>(table: &Table<T>) -> &[T] {
    match table.length {
        0 => &[],
        // SAFETY: only the compiler and the linker make tables, and they lie in the same mapping as what they describe.
        length => unsafe {
            slice::from_raw_parts(ptr::with_exposed_provenance(table.address as usize), length as usize)
        },
    }
}

pub fn has_option(program: &Program, option: u16) -> bool {
    program.options & option != 0
}

pub fn region(program: &Program, entry: Entry) -> Region {
    let address = program.code.address + items(&program.regions)[entry.region()];
    // SAFETY: the table holds the offsets of functions of that type.
    unsafe { mem::transmute::<*const u8, Region>(ptr::with_exposed_provenance(address as usize)) }
}

/// The statement to which an address in the program's code belongs.
pub fn site_at(program: &Program, address: usize) -> Option<Site> {
    let offset = address.checked_sub(program.code.address as usize).filter(|&at| at < program.code.length as usize)?;
    let spans = items(&program.spans);
    let span = spans.get(spans.partition_point(|span| span.offset as usize <= offset).checked_sub(1)?)?;
    items(&program.sites).get(span.site as usize).copied()
}

/// The statement that has called the runtime or BASLIB.
pub fn calling_site(program: &Program) -> Option<Site> {
    // SAFETY: the frame is mapped, and holds zero or an address in the stack.
    let return_address = unsafe {
        let way_back = (*frame()).stack_pointer.checked_sub(size_of::<usize>())?;
        ptr::with_exposed_provenance::<usize>(way_back).read_volatile()
    };
    site_at(program, return_address.wrapping_sub(1))
}

pub fn frame() -> *mut Frame {
    ptr::with_exposed_provenance_mut(FRAME_ADDRESS)
}

/// Gives `program` a frame of zeros in place of one of `old_size` bytes.
pub fn map_frame(program: &Program, old_size: u32, on_fault: extern "C" fn(u32, bool)) -> Result {
    let size = (program.frame_size as usize).clamp(Frame::SIZE, MAX_FRAME_SIZE);
    // SAFETY: the range is set aside for the frame, and no generated code is running.
    unsafe {
        memory::map_afresh(FRAME_ADDRESS, old_size as usize, size)?;
        (*frame()).numbers.on_fault = on_fault;
    }
    Ok(())
}

/// Zeroes the variables in the frame and empties the GOSUB stack.
pub fn clear_frame(program: &Program) {
    // SAFETY: the variables lie between the head of the frame and the GOSUB stack.
    unsafe {
        Address::new(FRAME_ADDRESS + Frame::SIZE).zero((program.gosub_stack as usize).saturating_sub(Frame::SIZE));
        (*frame()).gosub_depth = 0;
    }
}

pub fn with_rounding_flag<T>(action: impl FnOnce(&mut bool) -> T) -> T {
    // SAFETY: the frame is mapped, and generated code is waiting for the routine that calls this.
    action(unsafe { &mut (*frame()).numbers.rounded_up })
}

pub fn set_attention(is_wanted: bool) {
    // SAFETY: the frame is mapped.
    unsafe { (&raw mut (*frame()).attention).write_volatile((is_wanted || crate::sys::signal::wants_break()).into()) };
}

pub fn gosub_depth() -> u64 {
    // SAFETY: the frame is mapped.
    unsafe { (*frame()).gosub_depth }
}

/// The GOSUB stack, oldest first.
pub fn gosub_stack(program: &Program) -> &[Entry] {
    let start = FRAME_ADDRESS + program.gosub_stack as usize;
    let capacity = program.frame_size.saturating_sub(program.gosub_stack) as usize / size_of::<Entry>();
    // SAFETY: the stack is the end of the frame.
    unsafe { slice::from_raw_parts(ptr::with_exposed_provenance(start), capacity.min(gosub_depth() as usize)) }
}

pub fn set_gosub_stack(program: &Program, entries: &[Entry]) {
    let start = ptr::with_exposed_provenance_mut::<Entry>(FRAME_ADDRESS + program.gosub_stack as usize);
    let depth = entries.len().min(Frame::MAX_GOSUB_DEPTH as usize);
    // SAFETY: every frame ends in room for that many.
    unsafe {
        start.copy_from(entries.as_ptr(), depth);
        (*frame()).gosub_depth = depth as u64;
    }
}
