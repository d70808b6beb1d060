//! The system's allocator, except that running out of memory ends a tool with a message instead of a signal.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicU8, Ordering};

use crate::{Status, console};

static STATUS: AtomicU8 = AtomicU8::new(Status::Failure as u8);

/// Each tool's `#[global_allocator]`.
pub struct Allocator;

impl Allocator {
    /// Chooses the status with which the process ends if memory runs out.
    pub fn fail_with(status: u8) {
        STATUS.store(status, Ordering::Relaxed);
    }
}

fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        console::print_error("error: out of memory\n");
        std::process::exit(STATUS.load(Ordering::Relaxed).into());
    }
    block
}

// SAFETY: every block is the system allocator's, and a failure neither allocates nor unwinds.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: our caller has the same duties as we have here.
        granted(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as in `alloc`.
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as in `alloc`.
        granted(unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as in `alloc`.
        unsafe { System.dealloc(block, layout) }
    }
}
