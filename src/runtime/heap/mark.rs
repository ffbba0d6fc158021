//! Marks what can be reached from some words, without recursion.

use std::collections::BTreeMap;
use std::ops::Range;

use super::blocks::{BLOCK_SIZE, Blocks, CellBlock};
use super::memory::{Contents, Large};

/// A long list is read in pieces of this many bytes, so that the queue stays short when memory is.
const PIECE: usize = 4096;

pub struct Tracer<'h> {
    blocks: &'h mut Blocks,
    large: &'h mut BTreeMap<usize, Large>,
    /// Covers every object. Most words that are not addresses lie outside it.
    extent: Range<usize>,
    /// The words of marked objects that have not been read yet.
    pending: Vec<Range<usize>>,
}

impl<'h> Tracer<'h> {
    /// # Safety
    /// `pending` must cover only words of objects.
    pub(super) unsafe fn new(
        blocks: &'h mut Blocks,
        large: &'h mut BTreeMap<usize, Large>,
        pending: Vec<Range<usize>>,
    ) -> Self {
        let ends = [large.first_key_value(), large.last_key_value()].into_iter().flatten();
        let parts = ends.map(|(_, large)| large.memory.addresses()).chain(blocks.arenas());
        let extent = parts.reduce(|all, part| all.start.min(part.start)..all.end.max(part.end)).unwrap_or_default();
        Self { blocks, large, extent, pending }
    }

    #[inline]
    pub fn mark(&mut self, word: usize) {
        if self.extent.contains(&word) {
            match self.blocks.holding(word) {
                Some(block) => self.pending.extend(block.mark(word)),
                None => self.pending.extend(mark_large(self.large, word)),
            }
        }
    }

    pub fn finish(self) {
        let Self { blocks, large, extent, mut pending } = self;
        // An object's neighbours are mostly in its own block, which then needs no search.
        let mut recent: Option<&mut CellBlock> = None;
        while let Some(mut words) = pending.pop() {
            if words.len() > PIECE {
                pending.push(words.start + PIECE..words.end);
                words.end = words.start + PIECE;
            }
            for address in words.step_by(8) {
                // SAFETY: only words of objects are queued, and all heap memory starts out zeroed.
                let word = unsafe { (address as *const usize).read() };
                if !extent.contains(&word) {
                    continue;
                }
                if recent.as_ref().is_none_or(|block| word.wrapping_sub(block.start) >= BLOCK_SIZE) {
                    recent = blocks.holding(word);
                }
                let found = recent.as_mut().map_or_else(|| mark_large(large, word), |block| block.mark(word));
                if let Some(words) = found {
                    pending.push(words);
                }
            }
        }
    }
}

/// As [`CellBlock::mark`].
#[inline(never)]
fn mark_large(objects: &mut BTreeMap<usize, Large>, address: usize) -> Option<Range<usize>> {
    let (_, large) = objects.range_mut(..=address).next_back()?;
    let is_new = large.memory.addresses().contains(&address) && !std::mem::replace(&mut large.marked, true);
    (is_new && large.contents == Contents::Pointers).then(|| large.words())
}
