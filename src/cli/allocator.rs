//! Ends the command with an error, where Rust would abort it, if memory runs out in spite of the checks.

use std::alloc::{GlobalAlloc, Layout, System};

use super::{FAILED, say};

pub struct Allocator;

#[cold]
fn run_out(bytes: usize) -> ! {
    say(format_args!("error: this process could not get {bytes} more bytes of memory; allow it more"));
    std::process::exit(FAILED.into())
}

#[inline]
fn granted(memory: *mut u8, bytes: usize) -> *mut u8 {
    if memory.is_null() { run_out(bytes) } else { memory }
}

// SAFETY: each call goes to the system's allocator as it came, and `run_out` neither allocates nor unwinds.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) }, layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    #[inline]
    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, bytes: usize) -> *mut u8 {
        granted(unsafe { System.realloc(memory, layout, bytes) }, bytes)
    }

    #[inline]
    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        unsafe { System.dealloc(memory, layout) }
    }
}
