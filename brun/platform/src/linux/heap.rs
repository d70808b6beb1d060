//! The allocator: `talc`, on blocks from the kernel.

#![allow(unsafe_code)]

use core::alloc::{GlobalAlloc, Layout};

use rustix::mm::munmap;
use talc::cell::TalcSyncCell;
use talc::source::GlobalAllocSource;
use talc::{DefaultBinning, TalcCell};

use super::pages;

const BLOCK: usize = 256 << 10;

#[derive(Debug)]
struct Kernel;

// SAFETY: each block is a mapping of its own, and talc asks for less alignment than a page's.
unsafe impl GlobalAlloc for Kernel {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        pages::map(layout.size()).unwrap_or_default()
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller has given the block up.
        _ = unsafe { munmap(block.cast(), layout.size()) };
    }
}

#[global_allocator]
// SAFETY: there is one thread, and the listener to signals allocates nothing while a routine is running.
static HEAP: TalcSyncCell<GlobalAllocSource<Kernel>, DefaultBinning> =
    unsafe { TalcSyncCell::new(TalcCell::new(GlobalAllocSource::with_block_size(Kernel, BLOCK))) };
