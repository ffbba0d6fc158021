//! A generational mark-and-sweep collector that never moves an object.
//!
//! Small objects are bumped off runs of free cells in `blocks`, and a large one has `memory` of its own. When `pace`
//! says so, `collect` marks from the roots and the `stack`, and then sweeps.
//!
//! Marks stay from one collection to the next, and a marked object is old. Most collections mark only
//! young objects, from the roots and from the old objects that have been written since the last.
//!
//! It is conservative: any word that points into an object keeps that object. So generated code
//! needs no stack maps and may hold a pointer to a list's elements alone, and objects need no headers.

mod blocks;
mod cards;
mod collect;
mod memory;
mod pace;
mod stack;
mod stress;
mod supply;

pub use memory::Contents;
pub use stack::{Stack, stack_pointer};

use std::cell::Cell;
use std::collections::BTreeMap;
use std::rc::Rc;

use blocks::{BLOCK_SIZE, Blocks, CLASS_COUNT, LARGEST_SMALL, class_of, class_size};
use cards::Cards;
use memory::Large;
use pace::Pace;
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
    pub has_new_objects: bool,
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

    /// Room for one `T`, which may hold pointers.
    #[inline]
    pub fn allocate_one<T>(&mut self) -> Result<*mut T, OutOfMemory> {
        Ok(self.allocate(size_of::<T>(), Contents::Pointers)?.cast())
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
}
