//! An allocator that gives the libraries' large vectors the huge pages that our buffers ask for.

#![cfg(target_os = "linux")]

use std::alloc::{GlobalAlloc, Layout, System};

const HUGE_PAGE: usize = 2 << 20;

struct HugePages;

#[global_allocator]
static ALLOCATOR: HugePages = HugePages;

fn widened(layout: Layout) -> Layout {
    let large = Some(layout).filter(|layout| layout.size() >= HUGE_PAGE);
    large.and_then(|layout| layout.align_to(HUGE_PAGE).ok()).map_or(layout, |it| it.pad_to_align())
}

// SAFETY: the system's allocator does the work, and gets the same widened layout both times.
unsafe impl GlobalAlloc for HugePages {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let layout = widened(layout);
        // SAFETY: the size is not zero, as the caller's was not.
        let start = unsafe { System.alloc(layout) };
        if layout.size() >= HUGE_PAGE && !start.is_null() {
            // SAFETY: the range is this allocation, and the advice changes none of its bytes.
            unsafe { libc::madvise(start.cast(), layout.size(), libc::MADV_HUGEPAGE) };
        }
        start
    }

    unsafe fn dealloc(&self, start: *mut u8, layout: Layout) {
        // SAFETY: `alloc` got `start` from the system with this layout.
        unsafe { System.dealloc(start, widened(layout)) }
    }
}
