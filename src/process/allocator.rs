//! The system's allocator, with a diagnostic in place of Rust's abort when it has nothing left.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::OnceLock;

/// The message and the exit status, made while there was still memory for them.
static ENDING: OnceLock<(String, u8)> = OnceLock::new();

thread_local! {
    static MAY_FAIL: Cell<bool> = const { Cell::new(false) };
}

/// The global allocator of the `sct` command.
pub struct Allocator;

/// From now on, an allocation that fails ends the process so.
pub fn on_exhaustion(message: String, status: u8) {
    ENDING.get_or_init(|| (message, status));
}

/// For an allocation whose caller copes with a refusal, such as `try_reserve`. An allocator can't tell those apart.
#[inline]
pub fn fallibly<T>(allocate: impl FnOnce() -> T) -> T {
    let outer = MAY_FAIL.replace(true);
    let result = allocate();
    MAY_FAIL.set(outer);
    result
}

#[inline]
fn checked(memory: *mut u8) -> *mut u8 {
    if memory.is_null() {
        refused();
    }
    memory
}

#[cold]
fn refused() {
    if let Some((message, status)) = ENDING.get().filter(|_| !MAY_FAIL.get()) {
        super::last_words(message);
        // SAFETY: it may be called at any time. Unlike `exit`, it runs nothing that could allocate.
        #[cfg(unix)]
        unsafe {
            nix::libc::_exit((*status).into())
        };
        #[cfg(not(unix))]
        std::process::exit((*status).into());
    }
}

// SAFETY: each method gives what the system's does, or never returns.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise.
        checked(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise.
        checked(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller's promise.
        checked(unsafe { System.realloc(memory, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(memory, layout) }
    }
}
