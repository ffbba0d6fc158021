//! A generational mark-and-sweep collector that never moves an object.
//!
//! Small objects are bumped off runs of free cells in `blocks`, and a large one has `memory` of its own. When `pace`
//! says so, a collection marks from the roots and the `stack`, and then sweeps.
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
mod supply;

pub use memory::Contents;
pub use stack::{Stack, stack_pointer};

use std::cell::Cell;
use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

use blocks::{BLOCK_SIZE, Blocks, CLASS_COUNT, LARGEST_SMALL, class_of, class_size};
use cards::Cards;
use mark::Tracer;
use memory::Large;
use pace::{CollectionStats, Extent, Pace};
use stress::Stress;
use supply::Supply;

const LARGEST_OVERDRAFT: usize = 512 << 10;

/// The free cells that a size class is handing out. Generated code bumps `next` itself.
#[derive(Default)]
#[repr(C)]
pub struct FreeRun {
    next: Cell<usize>,
    end: Cell<usize>,
}

impl FreeRun {
    pub const NEXT: i32 = std::mem::offset_of!(Self, next) as i32;
    pub const END: i32 = std::mem::offset_of!(Self, end) as i32;
}

#[derive(Debug)]
pub struct OutOfMemory;

/// What has stopped the heap from growing.
#[derive(Debug)]
pub enum Shortage {
    Limit(usize),
    System,
}

pub struct Heap {
    /// Shared, since generated code holds their addresses.
    runs: Rc<[FreeRun; CLASS_COUNT]>,
    blocks: Blocks,
    /// By address.
    large: BTreeMap<usize, Large>,
    cards: Cards,
    pace: Pace,
    supply: Supply,
    alive: usize,
    allocated: usize,
    /// A collection was given up, so the marks mean nothing until a full one.
    is_half_marked: bool,
    /// Whether the running routine has allocated. Only debug builds keep track.
    has_new_objects: bool,
    pub limit: usize,
    /// How far past the limit it may go, after a program has filled it.
    overdraft: usize,
    stress: Option<Stress>,
}

impl Heap {
    pub fn new(limit: usize) -> Self {
        Self {
            runs: Rc::new(std::array::from_fn(|_| FreeRun::default())),
            blocks: Blocks::default(),
            large: BTreeMap::new(),
            cards: Cards::new(),
            pace: Pace::new(),
            supply: Supply::new(),
            alive: 0,
            allocated: 0,
            is_half_marked: false,
            has_new_objects: false,
            limit,
            overdraft: 0,
            stress: Stress::from_environment(),
        }
    }

    /// For what the compiler allocates.
    pub fn without_limits<T>(&mut self, allocate: impl FnOnce(&mut Self) -> T) -> T {
        let limit = std::mem::replace(&mut self.limit, usize::MAX);
        self.supply.is_for_compiler = true;
        let result = allocate(self);
        (self.limit, self.supply.is_for_compiler) = (limit, false);
        result
    }

    /// Makes a little room after a program has run out, since even `listA = []` allocates before it lets go.
    pub fn relent(&mut self) -> Shortage {
        if self.supply.take_refusal() {
            return Shortage::System;
        }
        self.overdraft = self.overdraft.midpoint(LARGEST_OVERDRAFT);
        Shortage::Limit(self.limit)
    }

    #[inline]
    fn ceiling(&self) -> usize {
        self.limit.saturating_add(self.overdraft)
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
    pub fn run_for(&self, size: usize) -> Option<(&FreeRun, usize)> {
        let class = (size <= LARGEST_SMALL).then(|| class_of(size, Contents::Pointers))?;
        Some((&self.runs[class], class_size(class)))
    }

    /// Whether to collect before allocating about `size` more bytes.
    #[inline]
    pub fn is_due(&self, size: usize) -> bool {
        self.allocated.saturating_add(size) > self.pace.budget
            || self.is_short_of(size)
            || self.supply.is_short_of(size)
            || self.stress.is_some()
    }

    #[inline]
    fn is_short_of(&self, size: usize) -> bool {
        size.saturating_add(self.allocated + self.alive + BLOCK_SIZE) > self.ceiling()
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
        if size > self.ceiling().saturating_sub(self.alive + self.allocated) {
            return Err(OutOfMemory);
        }
        self.allocated += size;
        Ok(())
    }

    #[cold]
    fn refill(&mut self, class: usize) -> Result<(), OutOfMemory> {
        let cells = self.blocks.free_run(class, self.stress.is_some(), &mut self.supply).ok_or(OutOfMemory)?;
        self.charge(cells.len())?;
        self.runs[class].next.set(cells.start);
        self.runs[class].end.set(cells.end);
        Ok(())
    }

    fn allocate_large(&mut self, size: usize, contents: Contents) -> Result<*mut u8, OutOfMemory> {
        self.charge(size)?;
        let memory = self.supply.take(size).ok_or(OutOfMemory)?;
        let address = memory.start;
        self.large.insert(address, Large { memory, contents, marked: false });
        Ok(address as *mut u8)
    }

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

    /// Gives the number of bytes in the roots and the written cards, unless it was stopped.
    ///
    /// # Safety
    /// As for `collect`.
    unsafe fn mark(&mut self, extent: Extent, roots: impl Iterator<Item = i64>, stack: Stack) -> Option<usize> {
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
        let mut tracer = unsafe { Tracer::new(&mut self.blocks, &mut self.large, pending) };
        let mut mark_root = |word| {
            scanned += 8;
            tracer.mark(word);
        };
        roots.for_each(|word| mark_root(word as usize));
        // SAFETY: the caller's promise.
        unsafe { stack::scan(stack, mark_root) }.then(|| tracer.finish())?;
        Some(scanned)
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

    /// Queues the words of old objects that lie on written cards, and clears those cards.
    fn queue_written(&mut self, pending: &mut Vec<Range<usize>>) {
        self.blocks.queue_written(&self.cards, pending);
        for large in self.large.values().filter(|large| large.marked && large.contents == Contents::Pointers) {
            pending.extend(self.cards.written(large.words()));
        }
        pending.iter().for_each(|words| self.cards.set(words.clone(), false));
    }
}
