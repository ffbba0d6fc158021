//! A mark-and-sweep collector that never moves an object.
//!
//! It is conservative: any word that points into an object keeps that object. So generated code
//! needs no stack maps and may hold a pointer to a list's elements alone, and objects need no headers.

mod blocks;
mod memory;
mod stack;

pub use stack::stack_pointer;

use std::cell::Cell;
use std::collections::BTreeMap;
use std::rc::Rc;

use blocks::{BLOCK_SIZE, Blocks, CLASS_COUNT, LARGEST_SMALL, class_of, class_size};
use memory::Memory;

/// A collection is due when this much, or as much as is alive, has been allocated since the last.
const SMALLEST_BUDGET: usize = 4 << 20;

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
    alive: usize,
    allocated: usize,
    pub limit: usize,
    /// Collects at every allocation and overwrites what it frees, to expose a missed root.
    pub collects_always: bool,
}

impl Heap {
    pub fn new(limit: usize, collects_always: bool) -> Self {
        let runs = Rc::new(std::array::from_fn(|_| Run::default()));
        Self { runs, blocks: Blocks::default(), large: BTreeMap::new(), alive: 0, allocated: 0, limit, collects_always }
    }

    /// The run that serves objects of this size, and the size of its cells.
    pub fn run_for(&self, size: usize) -> Option<(&Run, usize)> {
        let class = (size <= LARGEST_SMALL).then(|| class_of(size, Contents::Pointers))?;
        Some((&self.runs[class], class_size(class)))
    }

    /// Whether to collect before allocating about `size` more bytes.
    #[inline]
    pub fn is_due(&self, size: usize) -> bool {
        let allocated = self.allocated.saturating_add(size);
        allocated > self.alive.max(SMALLEST_BUDGET)
            || allocated.saturating_add(self.alive + BLOCK_SIZE) > self.limit
            || self.collects_always
    }

    /// Never collects. A small object's bytes are whatever was there; a large one's are zero.
    #[inline]
    pub fn allocate(&mut self, size: usize, contents: Contents) -> Result<*mut u8, OutOfMemory> {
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
        let cells = self.blocks.free_run(class, self.collects_always).ok_or(OutOfMemory)?;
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

    /// Frees what neither `roots` nor the stack below `stack_top` can reach.
    pub fn collect(&mut self, roots: impl Iterator<Item = i64>, stack_top: usize) {
        self.blocks.clear_marks();
        let mut pending = Vec::new();
        roots.for_each(|word| self.mark(word as usize, &mut pending));
        stack::scan(stack_top, &mut |word| self.mark(word, &mut pending));
        while let Some((start, size)) = pending.pop() {
            for offset in (0..size).step_by(8) {
                // SAFETY: `mark` only queues whole objects, and all heap memory starts out zeroed.
                self.mark(unsafe { ((start + offset) as *const usize).read() }, &mut pending);
            }
        }

        self.large.retain(|_, large| std::mem::take(&mut large.marked));
        self.alive =
            self.blocks.sweep(self.collects_always) + self.large.values().map(|large| large.memory.size).sum::<usize>();
        self.allocated = 0;
        self.runs.iter().for_each(|run| run.next.set(run.end.get()));
    }

    #[inline(always)]
    fn mark(&mut self, word: usize, pending: &mut Vec<(usize, usize)>) {
        // Small numbers, short texts and null are most of the words that are not addresses.
        if word >= 1 << 12 && word >> 56 == 0 && !self.blocks.mark(word, pending) {
            self.mark_large(word, pending);
        }
    }

    #[inline(never)]
    fn mark_large(&mut self, word: usize, pending: &mut Vec<(usize, usize)>) {
        if let Some((&start, large)) = self.large.range_mut(..=word).next_back()
            && word < start + large.memory.size
            && !std::mem::replace(&mut large.marked, true)
            && large.contents == Contents::Pointers
        {
            pending.push((start, large.memory.size & !7));
        }
    }
}
