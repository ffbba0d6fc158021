//! Keeps a few freed small blocks of each size for the next request.
//!
//! Compiling one prompt input makes and drops hundreds of small vectors. The system's allocator would spend a quarter of
//! the input's time on them, most of it in growing and merging blocks.

use std::alloc::Layout;
use std::cell::Cell;
use std::ptr::{NonNull, null_mut};

/// glibc's blocks hold 24 bytes, 40, 56 and so on, so rounding up to those wastes nothing.
const STEP: usize = 16;
const SLACK: usize = 8;
const CLASSES: usize = 65;
const KEPT_OF_EACH: u32 = 64;

/// Linked through each block's first word.
struct FreeList {
    first: Cell<*mut u8>,
    /// How many more blocks it may take.
    room: Cell<u32>,
}

thread_local! {
    static LISTS: [FreeList; CLASSES] =
        const { [const { FreeList { first: Cell::new(null_mut()), room: Cell::new(0) } }; CLASSES] };
}

/// Lets this thread keep blocks. It never gives them back, so it should be one that lasts as long as the process.
pub fn keep_freed_blocks() {
    LISTS.with(|lists| lists.iter().for_each(|list| list.room.set(KEPT_OF_EACH)));
}

/// The requests that are all served by blocks of one layout.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct SizeClass(usize);

impl SizeClass {
    #[inline]
    pub fn of(layout: Layout) -> Option<Self> {
        let index = (layout.size() + STEP - SLACK - 1) / STEP;
        (index < CLASSES && layout.align() <= align_of::<usize>()).then_some(Self(index))
    }

    #[inline]
    pub fn layout(self) -> Layout {
        Layout::from_size_align(self.0 * STEP + SLACK, align_of::<usize>()).expect("it is small")
    }

    /// Unlike `with`, `try_with` is inlined without link-time optimisation.
    #[inline]
    fn with_list<T: Default>(self, work: impl FnOnce(&FreeList) -> T) -> T {
        LISTS.try_with(|lists| work(&lists[self.0])).unwrap_or_default()
    }

    #[inline]
    pub fn take(self) -> Option<NonNull<u8>> {
        self.with_list(|list| {
            let block = NonNull::new(list.first.get())?;
            // SAFETY: `keep` wrote the link, and nothing else has the block.
            list.first.set(unsafe { block.cast().read() });
            list.room.set(list.room.get() + 1);
            Some(block)
        })
    }

    /// False if there is no room for it.
    ///
    /// # Safety
    /// The block must have this class's layout, and no other use.
    #[inline]
    pub unsafe fn keep(self, block: *mut u8) -> bool {
        self.with_list(|list| {
            let Some(room) = list.room.get().checked_sub(1) else { return false };
            // SAFETY: every class has the size and the alignment of a pointer at least.
            unsafe { block.cast::<*mut u8>().write(list.first.replace(block)) };
            list.room.set(room);
            true
        })
    }
}

#[cfg(test)]
mod tests {
    use std::alloc::GlobalAlloc;

    use super::*;
    use crate::process::Allocator;

    #[test]
    fn a_class_is_the_smallest_that_holds_the_request() {
        for size in 1..2000 {
            let class = SizeClass::of(Layout::array::<u8>(size).unwrap());
            assert_eq!(class.is_some(), size <= 1032);
            assert!(class.is_none_or(|class| (size..size + STEP).contains(&class.layout().size())), "{size}");
        }
        assert!(SizeClass::of(Layout::from_size_align(64, 64).unwrap()).is_none());
    }

    #[test]
    fn a_block_keeps_its_contents_through_every_size_and_is_used_again() {
        keep_freed_blocks();
        let bytes = |size| Layout::array::<u8>(size).unwrap();
        // SAFETY: each block is used within its size, and given back with its layout.
        unsafe {
            let mut block = Allocator.alloc(bytes(1));
            block.write(0);
            let sizes: Vec<usize> = (1..1100).chain([40_000]).collect();
            let steps = sizes.windows(2).map(|pair| (pair[0], pair[1]));
            for (old, new) in steps.clone().chain(steps.rev().map(|(small, large)| (large, small))) {
                block = Allocator.realloc(block, bytes(old), new);
                assert!((0..old.min(new)).all(|at| block.add(at).read() == at as u8), "{old} to {new}");
                (old..new).for_each(|at| block.add(at).write(at as u8));
            }
            block.write(7);
            Allocator.dealloc(block, bytes(1));
            assert_eq!((Allocator.alloc_zeroed(bytes(8)), block.cast::<u64>().read()), (block, 0));
        }
    }
}
