//! Where addresses have been stored since the last collection: a byte for each card of memory.
//!
//! The table wraps round, so far-apart cards share a byte, which only costs a needless look.

use std::ops::Range;

use super::memory::Memory;
use crate::ir::layout::{CARD_BITS, CARD_COUNT};

pub struct Cards(Memory);

fn cards_of(addresses: &Range<usize>) -> Range<usize> {
    addresses.start >> CARD_BITS..addresses.end.div_ceil(1 << CARD_BITS)
}

impl Cards {
    pub fn new() -> Self {
        Self(Memory::zeroed(CARD_COUNT).unwrap_or_else(|| crate::process::exhausted()))
    }

    /// Generated code sets the bytes itself.
    pub fn address(&self) -> usize {
        self.0.start
    }

    fn byte(&self, card: usize) -> *mut u8 {
        (self.0.start + card % CARD_COUNT) as *mut u8
    }

    #[inline]
    pub fn set(&mut self, addresses: Range<usize>, is_written: bool) {
        // SAFETY: `byte` stays inside the table.
        cards_of(&addresses).for_each(|card| unsafe { self.byte(card).write(is_written.into()) });
    }

    /// The parts of these addresses that lie on written cards.
    pub fn written(&self, addresses: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        // SAFETY: `byte` stays inside the table.
        let cards = cards_of(&addresses).filter(|&card| unsafe { self.byte(card).read() } != 0);
        cards.map(move |card| addresses.start.max(card << CARD_BITS)..addresses.end.min((card + 1) << CARD_BITS))
    }
}
