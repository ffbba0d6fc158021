//! Modes for testing, which collect at every allocation and overwrite what they free.

use std::hint::black_box;
use std::ops::Range;

use super::pace::Extent;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stress {
    /// Exposes a store that marks no card. Every survivor is old at once, and stays until memory runs short.
    Young,
    /// Exposes a missed root, which an old object's mark would hide.
    Full,
    /// A young collection, then a full one.
    Both,
}

impl Stress {
    pub fn from_environment() -> Option<Self> {
        match std::env::var("SCT_COLLECT_ALWAYS").ok()?.as_str() {
            "young" => Some(Self::Young),
            "full" => Some(Self::Full),
            "1" => Some(Self::Both),
            _ => None,
        }
    }

    pub fn first_extent(self) -> Extent {
        if self == Self::Full { Extent::Full } else { Extent::Young }
    }
}

/// Fills freed memory with words that are no address and no length, so that a later use shows.
///
/// # Safety
/// The addresses must be the heap's own, and hold no live object.
pub unsafe fn poison(addresses: Range<usize>) {
    let start = addresses.start as *mut u8;
    // SAFETY: the caller vouches for the range.
    unsafe { start.write_bytes(0xDA, addresses.len()) };
    // A store just before the memory is given back could otherwise be left out.
    black_box(start);
}
