//! A page that is mapped twice, once to write and once to run.
//!
//! A prompt makes and frees a module for nearly every input, and mapping and protecting its page would take a fifth of
//! that input's time. This page needs neither, and the last one is kept for the next module.

use std::cell::Cell;
use std::io;
use std::ptr::null_mut;

use cranelift_jit::{BranchProtection, JITMemoryKind, JITMemoryProvider};
use cranelift_module::ModuleResult;
use nix::libc::{self, MAP_ANONYMOUS, MAP_FAILED, MAP_SHARED, MREMAP_MAYMOVE, PROT_EXEC, PROT_READ, PROT_WRITE};

const SIZE: usize = 4 << 10;

thread_local! {
    static SPARE: Cell<Option<Page>> = const { Cell::new(None) };
}

/// With the displacement from where code is written to where it runs. `None` if it is too much, or if
/// the system won't map a page twice.
pub fn with_room_for(size: usize) -> Option<(Box<dyn JITMemoryProvider + Send>, isize)> {
    let page = (size <= SIZE).then(|| SPARE.take().or_else(Page::new))??;
    let displacement = page.executable.0.wrapping_sub(page.writable.0) as isize;
    Some((Box::new(Provider { page: Some(page), used: 0 }), displacement))
}

/// The address of one mapping of a page.
struct Mapping(usize);

impl Mapping {
    fn of(address: *mut libc::c_void) -> Option<Self> {
        (address != MAP_FAILED).then(|| Self(address as usize))
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // SAFETY: the mapping is this view's alone, and its module has been freed.
        unsafe { libc::munmap(self.0 as *mut _, SIZE) };
    }
}

struct Page {
    writable: Mapping,
    executable: Mapping,
}

impl Page {
    fn new() -> Option<Self> {
        // SAFETY: each call makes or changes a mapping that nothing else knows of. Remapping none of a shared
        // mapping makes a second one of the same page.
        unsafe {
            let writable =
                Mapping::of(libc::mmap(null_mut(), SIZE, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0))?;
            let executable = Mapping::of(libc::mremap(writable.0 as *mut _, 0, SIZE, MREMAP_MAYMOVE))?;
            let can_run = libc::mprotect(executable.0 as *mut _, SIZE, PROT_READ | PROT_EXEC) == 0;
            can_run.then_some(Self { writable, executable }).filter(Self::runs_what_was_written)
        }
    }

    /// An emulator may go on running its translation of the old code, not having seen the write to the other view.
    fn runs_what_was_written(&self) -> bool {
        [1, 2].into_iter().all(|number| {
            // SAFETY: the page has room for `mov eax, number; ret`, which is such a function.
            unsafe {
                (self.writable.0 as *mut [u8; 6]).write_volatile([0xB8, number, 0, 0, 0, 0xC3]);
                std::mem::transmute::<usize, extern "C" fn() -> u32>(self.executable.0)() == u32::from(number)
            }
        })
    }
}

struct Provider {
    page: Option<Page>,
    used: usize,
}

impl JITMemoryProvider for Provider {
    fn allocate(&mut self, size: usize, align: u64, _: JITMemoryKind) -> io::Result<*mut u8> {
        let start = self.used.next_multiple_of(align as usize);
        self.used = start + size;
        let page = self.page.as_ref().filter(|_| self.used <= SIZE).ok_or(io::ErrorKind::OutOfMemory)?;
        Ok((page.writable.0 + start) as *mut u8)
    }

    fn finalize(&mut self, _: BranchProtection) -> ModuleResult<()> {
        Ok(())
    }

    unsafe fn free_memory(&mut self) {
        let page = self.page.take();
        // A session that ends with its thread may outlive the thread's spare.
        _ = SPARE.try_with(|spare| spare.set(page));
    }
}
