//! A collection: marks what can be reached, without recursion, and sweeps the rest away.

use std::collections::BTreeMap;
use std::ops::Range;

use super::blocks::{BLOCK_SIZE, CellBlock};
use super::memory::{Contents, Large};
use super::pace::{CollectionStats, Extent};
use super::stress::{self, Stress};
use super::{Heap, Stack, stack, supply};

/// A long list is read in pieces of this many bytes, so that the queue stays short when memory is.
const PIECE: usize = 4096;

impl Heap {
    /// Frees objects that neither `roots` nor the `stack` can reach, to make room for `size` bytes.
    /// On a deep stack it gives up once the program is stopped.
    ///
    /// # Safety
    /// The stack's top must lie in a caller's frame, and no object that is freed may be used again.
    pub unsafe fn collect(&mut self, roots: impl Iterator<Item = i64> + Clone, stack: Stack, size: usize) {
        let is_pressed = self.supply.is_short_of(size);
        let mut extent = match self.stress {
            _ if is_pressed || self.is_half_marked => Extent::Full,
            stress => stress.map_or(self.pace.extent, Stress::first_extent),
        };
        loop {
            // SAFETY: the caller's promise.
            let scanned = unsafe { self.mark(extent, roots.clone(), stack) };
            self.is_half_marked = scanned.is_none();
            let Some(scanned) = scanned else { return self.blocks.close_all() };
            // An arena that would be needed again at once is worth keeping.
            if is_pressed && (size >= supply::BIG || self.blocks.is_mostly_unmarked()) {
                self.blocks.release_unmarked_arenas();
            }
            self.sweep(extent, scanned);
            if extent == Extent::Full || !(self.is_short_of(size) || self.stress == Some(Stress::Both)) {
                return;
            }
            extent = Extent::Full;
        }
    }

    fn sweep(&mut self, extent: Extent, scanned: usize) {
        self.supply.is_tight = false;
        if self.stress.is_some() {
            let unmarked = self.large.values().filter(|large| !large.marked);
            // SAFETY: nothing reachable points into an unmarked object.
            unmarked.for_each(|large| unsafe { stress::poison(large.words()) });
        }
        self.large.retain(|_, large| large.marked);
        let in_large: usize = self.large.values().map(|large| large.memory.size).sum();
        let (alive, allocated) = (self.blocks.sweep(extent, self.stress.is_some()) + in_large, self.allocated);
        let freed = (self.alive + allocated).saturating_sub(alive);
        self.pace.plan(extent, CollectionStats { allocated, freed, alive, scanned });
        (self.alive, self.allocated) = (alive, 0);
        if alive < self.limit / 2 {
            self.overdraft = 0;
        }
        self.runs.iter().for_each(|run| run.next.set(run.end.get()));
    }

    /// Gives the number of bytes in the roots and the written cards, unless it was stopped.
    ///
    /// # Safety
    /// As for `collect`.
    unsafe fn mark(&mut self, extent: Extent, roots: impl Iterator<Item = i64>, stack: Stack) -> Option<usize> {
        // The words of marked objects that have not been read yet.
        let mut pending = Vec::new();
        match extent {
            Extent::Young => self.queue_written(&mut pending),
            Extent::Full => {
                self.blocks.clear_marks();
                self.large.values_mut().for_each(|large| large.marked = false);
            }
        }
        let (mut scanned, bounds) = (pending.iter().map(Range::len).sum(), self.bounds());
        let mut mark_root = |word| {
            scanned += 8;
            if bounds.contains(&word) {
                match self.blocks.holding(word) {
                    Some(block) => pending.extend(block.mark(word)),
                    None => pending.extend(mark_large(&mut self.large, word)),
                }
            }
        };
        roots.for_each(|word| mark_root(word as usize));
        // SAFETY: the caller's promise, and only words of objects have been queued.
        unsafe { stack::scan(stack, mark_root).then(|| self.trace(pending, bounds)) }?;
        Some(scanned)
    }

    /// Queues the words of old objects that lie on written cards, and clears those cards.
    fn queue_written(&mut self, pending: &mut Vec<Range<usize>>) {
        self.blocks.queue_written(&self.cards, pending);
        for large in self.large.values().filter(|large| large.marked && large.contents == Contents::Pointers) {
            pending.extend(self.cards.written(large.words()));
        }
        pending.iter().for_each(|words| self.cards.set(words.clone(), false));
    }

    /// Covers every object. Most words that are not addresses lie outside it.
    fn bounds(&self) -> Range<usize> {
        let ends = [self.large.first_key_value(), self.large.last_key_value()].into_iter().flatten();
        let parts = ends.map(|(_, large)| large.memory.addresses()).chain(self.blocks.arenas());
        parts.reduce(|all, part| all.start.min(part.start)..all.end.max(part.end)).unwrap_or_default()
    }

    /// # Safety
    /// `pending` must cover only words of objects.
    unsafe fn trace(&mut self, mut pending: Vec<Range<usize>>, bounds: Range<usize>) {
        let Self { blocks, large, .. } = self;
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
                if !bounds.contains(&word) {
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
