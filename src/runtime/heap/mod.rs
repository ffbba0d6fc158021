//! A generational mark-and-sweep collector that never moves an object.
//!
//! Marks stay from one collection to the next, and a marked object is old. Most collections mark only
//! young objects, from the roots and from the old objects that have been written since the last.
//!
//! It is conservative: any word that points into an object keeps that object. So generated code
//! needs no stack maps and may hold a pointer to a list's elements alone, and objects need no headers.

mod blocks;
mod cards;
mod mark;
mod memory;
mod pace;
mod stack;
mod stress;

pub use stack::stack_pointer;

use std::cell::Cell;
use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

use blocks::{BLOCK_SIZE, Blocks, CLASS_COUNT, LARGEST_SMALL, class_of, class_size};
use cards::Cards;
use mark::Marker;
use memory::Memory;
use pace::{Census, Extent, Pace};
use stress::Stress;

/// Whether an object can hold pointers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contents {
    Pointers,
    Plain,
}

/// The free cells that a size class is handing out. Generated code bumps `next` itself.
#[derive(Default)]
#[repr(C)]
pub struct Run {
    pub next: Cell<usize>,
    pub end: Cell<usize>,
}

#[derive(Debug)]
pub struct OutOfMemory;

struct Large {
    memory: Memory,
    contents: Contents,
    marked: bool,
}

pub struct Heap {
    /// Shared, since generated code holds their addresses.
    runs: Rc<[Run; CLASS_COUNT]>,
    blocks: Blocks,
    /// Objects too big for a block, by address.
    large: BTreeMap<usize, Large>,
    cards: Cards,
    pace: Pace,
    alive: usize,
    allocated: usize,
    /// Whether the running routine has allocated. Only debug builds keep track.
    has_new_objects: bool,
    pub limit: usize,
    stress: Option<Stress>,
}

impl Large {
    fn words(&self) -> Range<usize> {
        self.memory.start..self.memory.start + (self.memory.size & !7)
    }
}

impl Heap {
    pub fn new(limit: usize) -> Self {
        let runs = Rc::new(std::array::from_fn(|_| Run::default()));
        let (blocks, large, cards, pace) = (Blocks::default(), BTreeMap::new(), Cards::new(), Pace::new());
        let stress = Stress::from_environment();
        Self { runs, blocks, large, cards, pace, alive: 0, allocated: 0, has_new_objects: false, limit, stress }
    }

    pub fn cards_address(&self) -> usize {
        self.cards.address()
    }

    #[inline]
    pub fn start_routine(&mut self) {
        if cfg!(debug_assertions) {
            self.has_new_objects = false;
        }
    }

    pub fn has_new_objects(&self) -> bool {
        self.has_new_objects
    }

    /// Must be told of each store of an address into an object that may have seen a collection.
    #[inline]
    pub fn note_written<T>(&mut self, first: *const T, count: usize) {
        self.cards.set(first as usize..first.wrapping_add(count) as usize, true);
    }

    /// The run that serves objects of this size, and the size of its cells.
    pub fn run_for(&self, size: usize) -> Option<(&Run, usize)> {
        let class = (size <= LARGEST_SMALL).then(|| class_of(size, Contents::Pointers))?;
        Some((&self.runs[class], class_size(class)))
    }

    /// Whether to collect before allocating about `size` more bytes.
    #[inline]
    pub fn is_due(&self, size: usize) -> bool {
        self.allocated.saturating_add(size) > self.pace.budget || self.is_short_of(size) || self.stress.is_some()
    }

    #[inline]
    fn is_short_of(&self, size: usize) -> bool {
        size.saturating_add(self.allocated + self.alive + BLOCK_SIZE) > self.limit
    }

    /// Never collects. A small object's bytes are whatever was there; a large one's are zero.
    #[inline]
    pub fn allocate(&mut self, size: usize, contents: Contents) -> Result<*mut u8, OutOfMemory> {
        self.has_new_objects |= cfg!(debug_assertions);
        if size > LARGEST_SMALL {
            return self.allocate_large(size, contents);
        }
        let class = class_of(size, contents);
        if self.runs[class].next.get() == self.runs[class].end.get() {
            self.refill(class)?;
        }
        let next = &self.runs[class].next;
        Ok(next.replace(next.get() + class_size(class)) as *mut u8)
    }

    pub fn allocate_zeroed(&mut self, size: usize, contents: Contents) -> Result<*mut u8, OutOfMemory> {
        let object = self.allocate(size, contents)?;
        if size <= LARGEST_SMALL {
            // SAFETY: the object is new, and its cell has its class's size.
            unsafe { object.write_bytes(0, class_size(class_of(size, contents))) };
        }
        Ok(object)
    }

    fn charge(&mut self, size: usize) -> Result<(), OutOfMemory> {
        if size > self.limit.saturating_sub(self.alive + self.allocated) {
            return Err(OutOfMemory);
        }
        self.allocated += size;
        Ok(())
    }

    #[cold]
    fn refill(&mut self, class: usize) -> Result<(), OutOfMemory> {
        let cells = self.blocks.free_run(class, self.stress.is_some()).ok_or(OutOfMemory)?;
        self.charge(cells.len())?;
        self.runs[class].next.set(cells.start);
        self.runs[class].end.set(cells.end);
        Ok(())
    }

    fn allocate_large(&mut self, size: usize, contents: Contents) -> Result<*mut u8, OutOfMemory> {
        self.charge(size)?;
        let memory = Memory::zeroed(size).ok_or(OutOfMemory)?;
        let address = memory.start;
        self.large.insert(address, Large { memory, contents, marked: false });
        Ok(address as *mut u8)
    }

    /// Frees objects that neither `roots` nor the stack below `stack_top` can reach, to make room for `size` bytes.
    ///
    /// # Safety
    /// `stack_top` must lie in a caller's frame, and no object that is freed may be used again.
    pub unsafe fn collect(&mut self, roots: impl Iterator<Item = i64> + Clone, stack_top: usize, size: usize) {
        let extent = self.stress.map_or(self.pace.extent, Stress::first_extent);
        // SAFETY: the caller's promise.
        unsafe { self.collect_to(extent, roots.clone(), stack_top) };
        if extent == Extent::Young && (self.is_short_of(size) || self.stress == Some(Stress::Both)) {
            // SAFETY: the caller's promise.
            unsafe { self.collect_to(Extent::Full, roots, stack_top) };
        }
    }

    /// # Safety
    /// As for `collect`.
    unsafe fn collect_to(&mut self, extent: Extent, roots: impl Iterator<Item = i64>, stack_top: usize) {
        let mut pending = Vec::new();
        match extent {
            Extent::Young => self.queue_written(&mut pending),
            Extent::Full => {
                self.blocks.clear_marks();
                self.large.values_mut().for_each(|large| large.marked = false);
            }
        }
        let mut scanned = pending.iter().map(Range::len).sum();
        // SAFETY: only words of objects have been queued.
        let mut marker = unsafe { Marker::new(&mut self.blocks, &mut self.large, pending) };
        let mut mark_root = |word| {
            scanned += 8;
            marker.mark(word);
        };
        roots.for_each(|word| mark_root(word as usize));
        // SAFETY: the caller's promise.
        unsafe { stack::scan(stack_top, &mut mark_root) };
        marker.finish();

        if self.stress.is_some() {
            // SAFETY: nothing reachable points into an unmarked object.
            self.large
                .values()
                .filter(|large| !large.marked)
                .for_each(|large| unsafe { stress::poison(large.words()) });
        }
        self.large.retain(|_, large| large.marked);
        let in_large: usize = self.large.values().map(|large| large.memory.size).sum();
        let (alive, allocated) = (self.blocks.sweep(extent, self.stress.is_some()) + in_large, self.allocated);
        let freed = (self.alive + allocated).saturating_sub(alive);
        self.pace.plan(extent, Census { allocated, freed, alive, scanned });
        (self.alive, self.allocated) = (alive, 0);
        self.runs.iter().for_each(|run| run.next.set(run.end.get()));
    }

    /// Queues the words of old objects that lie on written cards, and clears those cards.
    fn queue_written(&mut self, pending: &mut Vec<Range<usize>>) {
        self.blocks.queue_written(&self.cards, pending);
        for large in self.large.values().filter(|large| large.marked && large.contents == Contents::Pointers) {
            pending.extend(self.cards.written(large.words()));
        }
        pending.iter().for_each(|words| self.cards.set(words.clone(), false));
    }
}
