//! The memory for a module's code. A prompt makes and frees a module for nearly every input, so the
//! last small mapping is kept for the next. Mapping afresh costs a tenth of an input's time.

use std::cell::Cell;
use std::io;

use cranelift_jit::{ArenaMemoryProvider, BranchProtection, JITMemoryKind, JITMemoryProvider};
use cranelift_module::{ModuleError, ModuleResult};
use memmap2::{Mmap, MmapMut};

use crate::cancel::Cancelled;

const SMALL: usize = 4 << 10;

thread_local! {
    static SPARE: Cell<Option<Mmap>> = const { Cell::new(None) };
}

/// Room for `size` bytes, in one mapping so that every function is within reach of a relative call.
pub fn provider(size: usize) -> Box<dyn JITMemoryProvider + Send> {
    // Other processors need their instruction cache cleared, which Cranelift's provider does.
    if size > SMALL || !cfg!(target_arch = "x86_64") {
        return Box::new(granted(ArenaMemoryProvider::new_with_size(2 * size + (64 << 10))));
    }
    let page = SPARE.take().map_or_else(|| MmapMut::map_anon(SMALL), Mmap::make_mut);
    Box::new(Page { writable: Some(granted(page)), executable: None, used: 0 })
}

fn granted<T, E>(memory: Result<T, E>) -> T {
    memory.unwrap_or_else(|_| Cancelled::OutOfMemory.unwind())
}

struct Page {
    writable: Option<MmapMut>,
    executable: Option<Mmap>,
    used: usize,
}

impl JITMemoryProvider for Page {
    fn allocate(&mut self, size: usize, align: u64, _: JITMemoryKind) -> io::Result<*mut u8> {
        let start = self.used.next_multiple_of(align as usize);
        self.used = start + size;
        let room = self.writable.as_mut().and_then(|page| page.get_mut(start..self.used));
        room.map(<[u8]>::as_mut_ptr).ok_or(io::ErrorKind::OutOfMemory.into())
    }

    fn finalize(&mut self, _: BranchProtection) -> ModuleResult<()> {
        if let Some(page) = self.writable.take() {
            self.executable = Some(page.make_exec().map_err(|error| ModuleError::Backend(error.into()))?);
        }
        Ok(())
    }

    unsafe fn free_memory(&mut self) {
        let page = self.executable.take();
        // A session that ends with its thread may outlive the thread's spare.
        _ = SPARE.try_with(|spare| spare.set(page));
    }
}
