//! The allocator. Only programs with files or a screen call it, so no other is linked with it.
//!
//! Sizes are rounded up to a power of two, and a freed block waits on a list for the next request of its size.

#![allow(unsafe_code)]

use core::alloc::{GlobalAlloc, Layout};
use core::ptr;
use core::sync::atomic::AtomicPtr;
use core::sync::atomic::Ordering::Relaxed;

use rustix::mm::{MapFlags, ProtFlags, mmap_anonymous};

const PAGE: usize = 4096;

/// For each power of two, the first free block, which begins with the address of the next.
struct Heap([AtomicPtr<u8>; usize::BITS as usize]);

#[global_allocator]
static HEAP: Heap = Heap([const { AtomicPtr::new(ptr::null_mut()) }; _]);

fn block_size(layout: Layout) -> usize {
    layout.size().max(layout.align()).max(size_of::<usize>()).next_power_of_two()
}

// SAFETY: blocks are aligned to their size or to a page, and nothing asks for more. There is one thread, and signal
// handlers keep away while a routine runs.
unsafe impl GlobalAlloc for Heap {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let size = block_size(layout);
        let list = &self.0[size.ilog2() as usize];
        // SAFETY: fresh pages belong to nobody, and a block on a list holds a link.
        unsafe {
            if list.load(Relaxed).is_null() {
                let (length, access) = (size.max(PAGE), ProtFlags::READ | ProtFlags::WRITE);
                let Ok(pages) = mmap_anonymous(ptr::null_mut(), length, access, MapFlags::PRIVATE) else {
                    return ptr::null_mut();
                };
                (0..length).step_by(size).for_each(|offset| self.dealloc(pages.cast::<u8>().add(offset), layout));
            }
            list.swap(list.load(Relaxed).cast::<*mut u8>().read(), Relaxed)
        }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        let next = self.0[block_size(layout).ilog2() as usize].swap(block, Relaxed);
        // SAFETY: the caller has given the block up, and it has room for a link.
        unsafe { block.cast::<*mut u8>().write(next) };
    }
}
