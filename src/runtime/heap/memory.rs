//! Zeroed memory from the system, which may refuse it.

use std::alloc::{Layout, alloc_zeroed, dealloc};

pub struct Memory {
    pub start: usize,
    pub size: usize,
}

impl Memory {
    pub fn zeroed(size: usize) -> Option<Self> {
        let layout = Layout::from_size_align(size, 8).ok().filter(|_| size > 0)?;
        // SAFETY: the size is not zero.
        let start = unsafe { alloc_zeroed(layout) } as usize;
        (start != 0).then(|| Self { start, size })
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        // SAFETY: `zeroed` allocated it with this layout.
        unsafe { dealloc(self.start as *mut u8, Layout::from_size_align_unchecked(self.size, 8)) };
    }
}
