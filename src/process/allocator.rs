//! The system's allocator, behind free lists of small blocks, and with a diagnostic in place of Rust's abort when it has nothing left.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::OnceLock;

use super::free_lists::SizeClass;

/// The message and the exit status, made while there was still memory for them.
static ENDING: OnceLock<(String, u8)> = OnceLock::new();

thread_local! {
    static MAY_FAIL: Cell<bool> = const { Cell::new(false) };
    static UNWRITTEN: Cell<*const Vec<u8>> = const { Cell::new(std::ptr::null()) };
}

/// The global allocator of the `sct` command.
pub struct Allocator;

/// From now on, an allocation that fails ends the process so.
pub fn on_exhaustion(message: String, status: u8) {
    // The first use of standard output allocates its buffer.
    let _ = std::io::stdout();
    ENDING.get_or_init(|| (message, status));
}

/// Names output that is still to be written if memory runs out on this thread, or none with a null.
///
/// # Safety
/// The buffer must stay where it is until the next call.
pub unsafe fn rescue_output(buffer: *const Vec<u8>) {
    UNWRITTEN.set(buffer);
}

/// For memory that was asked for [`fallibly`], but that sct can't do without.
pub fn exhausted() -> ! {
    refused();
    panic!("the system has no more memory")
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
        // SAFETY: promised to `rescue_output`. Whatever was using the buffer never goes on.
        if let Some(output) = unsafe { UNWRITTEN.replace(std::ptr::null()).as_ref() } {
            super::write_directly(std::io::stdout(), output);
        }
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

// SAFETY: each block is the system's, with the layout of its size class if it has one, and has one owner at a time.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let class = SizeClass::of(layout);
        match class.and_then(SizeClass::take) {
            Some(block) => block.as_ptr(),
            // SAFETY: the caller's promise.
            None => checked(unsafe { System.alloc(class.map_or(layout, SizeClass::layout)) }),
        }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise, and a new block has room for its size.
        unsafe {
            if SizeClass::of(layout).is_none() {
                return checked(System.alloc_zeroed(layout));
            }
            let block = self.alloc(layout);
            if !block.is_null() {
                block.write_bytes(0, layout.size());
            }
            block
        }
    }

    #[inline]
    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller's promise, which covers the new layout. Each block holds the bytes that are copied.
        unsafe {
            let wanted = Layout::from_size_align_unchecked(size, layout.align());
            match (SizeClass::of(layout), SizeClass::of(wanted)) {
                (None, None) => checked(System.realloc(memory, layout, size)),
                (old, new) if old == new => memory,
                _ => {
                    let block = self.alloc(wanted);
                    if !block.is_null() {
                        block.copy_from_nonoverlapping(memory, size.min(layout.size()));
                        self.dealloc(memory, layout);
                    }
                    block
                }
            }
        }
    }

    #[inline]
    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        let class = SizeClass::of(layout);
        // SAFETY: the caller's promise, and the block was allocated with its class's layout.
        unsafe {
            if !class.is_some_and(|class| class.keep(memory)) {
                System.dealloc(memory, class.map_or(layout, SizeClass::layout));
            }
        }
    }
}
