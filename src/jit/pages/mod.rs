//! The memory for a module's code. A small one reuses a page that is mapped twice, so that no input has to change its
//! protection, and any other gets a mapping of its own.

#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
mod aliased;

use cranelift_jit::{ArenaMemoryProvider, JITMemoryProvider};

use crate::cancel::Cancelled;

pub struct Pages {
    pub provider: Box<dyn JITMemoryProvider + Send>,
    /// From where code is written to where it runs.
    pub displacement: isize,
}

/// Room for `size` bytes, in one mapping so that every function is within reach of a relative call.
pub fn with_room_for(size: usize) -> Pages {
    // Other processors need their instruction cache cleared, which Cranelift's provider does.
    #[cfg(all(target_os = "linux", target_arch = "x86_64"))]
    if let Some(pages) = aliased::with_room_for(size) {
        return pages;
    }
    let arena = ArenaMemoryProvider::new_with_size(2 * size + (64 << 10));
    Pages { provider: Box::new(arena.unwrap_or_else(|_| Cancelled::OutOfMemory.unwind())), displacement: 0 }
}
