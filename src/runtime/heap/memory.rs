//! Zeroed memory from the system, which may refuse it.

use std::alloc::{Layout, alloc_zeroed, dealloc};
use std::ops::Range;

use memmap2::MmapMut;

use crate::process::fallibly;

const HUGE_PAGE: usize = 2 << 20;

/// Whether an object can hold pointers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contents {
    Pointers,
    Plain,
}

pub struct Memory {
    pub start: usize,
    pub size: usize,
    /// Otherwise it comes from the allocator.
    mapping: Option<MmapMut>,
}

impl Memory {
    pub fn zeroed(size: usize) -> Option<Self> {
        // The allocator may still hold what smaller objects have given back.
        Self::is_huge(size).then(|| Self::in_huge_pages(size)).flatten().or_else(|| Self::allocated(size))
    }

    fn allocated(size: usize) -> Option<Self> {
        let layout = Layout::from_size_align(size, 8).ok().filter(|_| size > 0)?;
        // SAFETY: the size is not zero.
        let start = fallibly(|| unsafe { alloc_zeroed(layout) }) as usize;
        (start != 0).then(|| Self { start, size, mapping: None })
    }

    fn is_huge(size: usize) -> bool {
        cfg!(target_os = "linux") && size >= HUGE_PAGE
    }

    /// How much of the address space `size` bytes take, with the room to align them.
    pub fn footprint(size: usize) -> usize {
        if Self::is_huge(size) { size.saturating_add(2 * HUGE_PAGE) } else { size }
    }

    pub fn addresses(&self) -> Range<usize> {
        self.start..self.start + self.size
    }

    /// Huge pages take far fewer faults to fill, and fewer misses to find.
    fn in_huge_pages(size: usize) -> Option<Self> {
        let mut mapping = MmapMut::map_anon(Self::footprint(size)).ok()?;
        let offset = mapping.as_ptr().align_offset(HUGE_PAGE);
        // This is only advice. A last page that would be mostly unused is left small.
        #[cfg(target_os = "linux")]
        let _ = mapping.advise_range(memmap2::Advice::HugePage, offset, size + HUGE_PAGE * 3 / 4);
        Some(Self { start: mapping.as_mut_ptr() as usize + offset, size, mapping: Some(mapping) })
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        if self.mapping.is_none() {
            // SAFETY: `zeroed` allocated it with this layout.
            unsafe { dealloc(self.start as *mut u8, Layout::from_size_align_unchecked(self.size, 8)) };
        }
    }
}

/// An object too big for a block.
pub struct Large {
    pub memory: Memory,
    pub contents: Contents,
    pub marked: bool,
}

impl Large {
    pub fn words(&self) -> Range<usize> {
        self.memory.start..self.memory.start + (self.memory.size & !7)
    }
}
