//! The stack that the compiler and programs run on.
//!
//! It is never the system's own, even where that is larger: under `ulimit -s unlimited` the system's has no known end,
//! and how deep a program may recurse should not depend on the shell.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use super::available_memory;

/// Room for a recursion of 100,000 calls with large frames. Only the part that is used takes memory.
const LARGEST: usize = 256 << 20;
const SMALLEST: usize = 4 << 20;
/// Left unmapped beside the stack, for a small program's heap and threads.
const ELBOW_ROOM: usize = 8 << 20;

thread_local! {
    static IS_ON_IT: Cell<bool> = const { Cell::new(false) };
}

/// Costs nothing inside another such call, so a loop over many inputs should make one around it.
pub fn on_large_stack<T>(work: impl FnOnce() -> T) -> T {
    if IS_ON_IT.replace(true) {
        return work();
    }
    let work = || catch_unwind(AssertUnwindSafe(work));
    let result = match size() {
        Some(size) => stacker::grow(size, work),
        // With so little memory, the system's stack has to do.
        None => work(),
    };
    IS_ON_IT.set(false);
    result.unwrap_or_else(|panic| resume_unwind(panic))
}

/// A quarter of the memory at most, since the heap may take half, and no more than the system will map.
fn size() -> Option<usize> {
    let share = available_memory().and_then(|bytes| usize::try_from(bytes / 4).ok()).unwrap_or(LARGEST);
    let sizes = std::iter::successors(Some(share.clamp(SMALLEST, LARGEST)), |size| Some(size / 2));
    // `stacker` panics at a refusal, so a mapping is tried first.
    sizes.take_while(|&size| size >= SMALLEST).find(|size| memmap2::MmapMut::map_anon(size + ELBOW_ROOM).is_ok())
}
