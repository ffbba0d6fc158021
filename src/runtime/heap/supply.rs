//! Takes the heap's memory from the system, but never the last of it.
//!
//! The compiler can't go on after a refusal, and the input that lets go of a full heap has to be compiled and run. So
//! the heap asks for a collection when two reserves are left, and stops growing at one and a half. Each time that a
//! program faults there, the next may go halfway on to the last half.

use std::hint::black_box;

use memmap2::MmapMut;

use super::memory::Memory;
use crate::process::{available_memory, fallibly};

const LARGEST_RESERVE: usize = 8 << 20;
/// For less than this, the reserve bridges the time until the next collection.
pub const BIG: usize = 1 << 20;

#[derive(Default)]
pub struct Supply {
    reserve: usize,
    /// What must be left for the rest of the process.
    margin: usize,
    /// How much may be taken before the system is asked again what it has.
    assured: usize,
    /// A full collection is due.
    pub is_tight: bool,
    has_refused: bool,
    /// The compiler may use the margin.
    pub is_for_compiler: bool,
}

impl Supply {
    pub fn new() -> Self {
        let share = available_memory().and_then(|bytes| usize::try_from(bytes / 32).ok());
        let reserve = share.unwrap_or(LARGEST_RESERVE).min(LARGEST_RESERVE);
        Self { reserve, margin: reserve * 3 / 2, ..Self::default() }
    }

    /// Whether to collect everything before `size` bytes are taken.
    #[inline]
    pub fn is_short_of(&self, size: usize) -> bool {
        self.is_tight || size >= BIG && !self.has_plenty(size)
    }

    #[cold]
    pub fn has_plenty(&self, size: usize) -> bool {
        system_has(Memory::footprint(size).saturating_add(2 * self.reserve))
    }

    pub fn take(&mut self, size: usize) -> Option<Memory> {
        let memory = (self.is_for_compiler || self.can_spare(size)).then(|| Memory::zeroed(size)).flatten();
        self.has_refused = memory.is_none();
        self.is_tight |= self.has_refused;
        memory
    }

    fn can_spare(&mut self, size: usize) -> bool {
        if let Some(rest) = self.assured.checked_sub(size) {
            self.assured = rest;
            return true;
        }
        if self.has_plenty(size) {
            self.margin = self.reserve * 3 / 2;
        } else if system_has(Memory::footprint(size).saturating_add(self.margin)) {
            self.is_tight = true;
        } else {
            return false;
        }
        self.assured = self.reserve / 8;
        true
    }

    /// Whether the last request was refused. If so, the next program gets some of the margin.
    pub fn take_refusal(&mut self) -> bool {
        if self.has_refused {
            self.margin = self.margin.midpoint(self.reserve / 2);
        }
        std::mem::take(&mut self.has_refused)
    }
}

/// No page is touched. What the allocator holds free counts too.
fn system_has(size: usize) -> bool {
    MmapMut::map_anon(size).is_ok() || fallibly(|| black_box(&mut Vec::<u8>::new()).try_reserve_exact(size).is_ok())
}
