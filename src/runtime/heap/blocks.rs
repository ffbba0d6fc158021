//! Small objects: blocks of equal cells, with mark bits on the side. A cell is free if the last
//! collection did not mark it, so sweeping is only a search for clear bits.

use std::ops::Range;

use super::cards::Cards;
use super::memory::{Contents, Memory};
use super::pace::Extent;
use super::supply::Supply;
use crate::process::fallibly;

pub const BLOCK_SIZE: usize = 32 << 10;
pub const LARGEST_SMALL: usize = 4096;
const SMALLEST: usize = 16;
/// In blocks.
const FIRST_ARENA: usize = 32;
const MARK_WORDS: usize = BLOCK_SIZE / SMALLEST / 64;
const MOST_GAPS: u32 = 64;
const SIZE_COUNT: usize = 31;
/// The classes that hold pointers come first.
pub const CLASS_COUNT: usize = 2 * SIZE_COUNT;

/// Every word up to 64 bytes, then four sizes to each doubling.
const SIZES: [usize; SIZE_COUNT] = {
    let mut sizes = [SMALLEST; SIZE_COUNT];
    let mut index = 1;
    while index < SIZE_COUNT {
        let last = sizes[index - 1];
        sizes[index] = last + if last < 64 { 8 } else { 1 << (last.ilog2() - 2) };
        index += 1;
    }
    sizes
};

const CLASS_BY_WORDS: [u8; LARGEST_SMALL / 8 + 1] = {
    let mut classes = [0; LARGEST_SMALL / 8 + 1];
    let mut words = 1;
    while words < classes.len() {
        let last = classes[words - 1];
        classes[words] = if SIZES[last as usize] < words * 8 { last + 1 } else { last };
        words += 1;
    }
    classes
};

pub fn class_of(size: usize, contents: Contents) -> usize {
    CLASS_BY_WORDS[size.div_ceil(8)] as usize + if contents == Contents::Plain { SIZE_COUNT } else { 0 }
}

pub fn class_size(class: usize) -> usize {
    SIZES[class % SIZE_COUNT]
}

#[derive(Default)]
pub struct CellBlock {
    pub start: usize,
    class: usize,
    cell_size: usize,
    /// 0 while no class uses the block.
    cells: usize,
    /// `2³² / cell_size`, rounded up, so that finding a cell needs no division.
    reciprocal: usize,
    /// Cells before this one have been handed out since the last collection.
    searched: usize,
    /// The number of marks.
    marked: usize,
    /// Its free cells wait for a full collection.
    is_closed: bool,
    marks: [u64; MARK_WORDS],
}

struct Arena {
    memory: Memory,
    first_block: usize,
}

#[derive(Default)]
pub struct Blocks {
    arenas: Vec<Arena>,
    blocks: Vec<CellBlock>,
    unused: Vec<usize>,
    /// By class: the blocks that may still have free cells.
    open: Vec<Vec<usize>>,
}

impl CellBlock {
    fn cell_at(&self, offset: usize) -> usize {
        (offset * self.reciprocal) >> 32
    }

    fn addresses(&self, cells: Range<usize>) -> Range<usize> {
        self.start + cells.start * self.cell_size..self.start + cells.end * self.cell_size
    }

    /// Marks the cell at an address in this block. Gives its words if it is new and can hold pointers.
    #[inline(always)]
    pub fn mark(&mut self, address: usize) -> Option<Range<usize>> {
        let cell = self.cell_at(address - self.start);
        let (marks, bit) = (&mut self.marks[cell / 64 % MARK_WORDS], 1 << (cell % 64));
        if cell >= self.cells || *marks & bit != 0 {
            return None;
        }
        *marks |= bit;
        self.marked += 1;
        (self.class < SIZE_COUNT).then(|| self.addresses(cell..cell + 1))
    }

    /// The first cell from `from` on whose mark is as wanted, or the number of cells.
    fn find(&self, mut from: usize, marked: bool) -> usize {
        while from < self.cells {
            let word = if marked { self.marks[from / 64] } else { !self.marks[from / 64] } >> (from % 64);
            if word != 0 {
                return self.cells.min(from + word.trailing_zeros() as usize);
            }
            from = (from + 1).next_multiple_of(64);
        }
        self.cells
    }

    fn next_run(&mut self, single: bool) -> Option<Range<usize>> {
        let first = Some(self.find(self.searched, false)).filter(|&first| first < self.cells)?;
        self.searched = if single { first + 1 } else { self.find(first, true) };
        Some(self.addresses(first..self.searched))
    }

    /// The next neighbouring marked cells from `from` on, which moves past them.
    fn next_marked(&self, from: &mut usize) -> Option<Range<usize>> {
        let first = Some(self.find(*from, true)).filter(|&first| first < self.cells)?;
        *from = self.find(first, false);
        Some(self.addresses(first..*from))
    }

    /// About how many runs of free cells there are.
    fn gaps(&self) -> u32 {
        self.marks.iter().map(|word| (word & !(word >> 1 | 1 << 63)).count_ones()).sum()
    }

    fn overwrite_free_cells(&mut self) {
        self.searched = 0;
        while let Some(run) = self.next_run(false) {
            // SAFETY: the run lies in this block, and nothing reachable points into it.
            unsafe { super::stress::poison(run) };
        }
    }
}

impl Blocks {
    /// The addresses of some neighbouring free cells, or of a `single` one.
    pub fn free_run(&mut self, class: usize, single: bool, supply: &mut Supply) -> Option<Range<usize>> {
        self.open.resize_with(CLASS_COUNT, Vec::new);
        while let Some(&index) = self.open[class].last() {
            match self.blocks[index].next_run(single) {
                None => self.open[class].pop(),
                run => return run,
            };
        }
        if self.unused.is_empty() {
            self.add_arena(supply)?;
        }
        let index = self.unused.pop()?;
        self.open[class].push(index);
        let block = &mut self.blocks[index];
        (block.class, block.cell_size, block.searched) = (class, class_size(class), 0);
        (block.cells, block.reciprocal) = (BLOCK_SIZE / block.cell_size, (1usize << 32).div_ceil(block.cell_size));
        block.next_run(single)
    }

    /// Arenas double up to a limit, so that there are few to search. They shrink again as the system runs short.
    fn add_arena(&mut self, supply: &mut Supply) -> Option<()> {
        let first_block = self.blocks.len();
        let most = first_block.clamp(FIRST_ARENA, 4096);
        let memory = (0..=most.ilog2()).map(|halvings| most >> halvings).find_map(|count| {
            let size = count * BLOCK_SIZE;
            (count <= FIRST_ARENA || supply.has_plenty(size)).then(|| supply.take(size))?
        })?;
        let count = memory.size / BLOCK_SIZE;
        fallibly(|| self.blocks.try_reserve_exact(count)).ok()?;
        self.blocks
            .extend(memory.addresses().step_by(BLOCK_SIZE).map(|start| CellBlock { start, ..CellBlock::default() }));
        self.unused.extend((first_block..first_block + count).rev());
        self.arenas.push(Arena { memory, first_block });
        Some(())
    }

    pub fn is_mostly_unmarked(&self) -> bool {
        2 * self.blocks.iter().filter(|block| block.marked > 0).count() < self.blocks.len()
    }

    /// Gives the system back the arenas in which nothing is marked. A sweep must follow.
    pub fn release_unmarked_arenas(&mut self) {
        let mut first_block = 0;
        self.arenas.retain_mut(|arena| {
            let own = first_block..first_block + arena.memory.size / BLOCK_SIZE;
            let is_used = self.blocks[own.clone()].iter().any(|block| block.marked > 0);
            if is_used {
                (arena.first_block, first_block) = (own.start, own.end);
            } else {
                self.blocks.drain(own);
            }
            is_used
        });
        self.unused = (0..self.blocks.len()).rev().filter(|&index| self.blocks[index].cells == 0).collect();
    }

    /// Until the next sweep, only unused blocks are handed out.
    pub fn close_all(&mut self) {
        self.open.iter_mut().for_each(Vec::clear);
    }

    pub fn clear_marks(&mut self) {
        for block in self.blocks.iter_mut().filter(|block| block.marked > 0) {
            (block.marks, block.marked) = ([0; _], 0);
        }
    }

    /// Queues the words of marked cells that lie on written cards.
    pub fn queue_written(&self, cards: &Cards, pending: &mut Vec<Range<usize>>) {
        for block in self.blocks.iter().filter(|block| block.marked > 0 && block.class < SIZE_COUNT) {
            for card in cards.written(block.addresses(0..block.cells)) {
                let mut from = block.cell_at(card.start - block.start);
                while let Some(words) = block.next_marked(&mut from).filter(|words| words.start < card.end) {
                    pending.push(words.start.max(card.start)..words.end.min(card.end));
                }
            }
        }
    }

    pub fn arenas(&self) -> impl Iterator<Item = Range<usize>> {
        self.arenas.iter().map(|arena| arena.memory.addresses())
    }

    #[inline(always)]
    pub fn holding(&mut self, address: usize) -> Option<&mut CellBlock> {
        // The newest arenas are the largest.
        let arena = self.arenas.iter().rfind(|arena| address.wrapping_sub(arena.memory.start) < arena.memory.size)?;
        Some(&mut self.blocks[arena.first_block + (address - arena.memory.start) / BLOCK_SIZE])
    }

    /// Makes unmarked cells available, and gives the number of bytes that are not.
    pub fn sweep(&mut self, extent: Extent, overwrite: bool) -> usize {
        self.close_all();
        let mut taken = 0;
        for (index, block) in self.blocks.iter_mut().enumerate().filter(|(_, block)| block.cells > 0) {
            // Short runs are slow to hand out, and would come round again after every young collection.
            let is_riddled = block.searched > 0 && block.marked > 0 && block.gaps() > MOST_GAPS;
            block.is_closed = extent == Extent::Young && (block.is_closed || is_riddled);
            if overwrite {
                block.overwrite_free_cells();
            }
            taken += if block.is_closed { block.cells } else { block.marked } * block.cell_size;
            block.searched = 0;
            if block.marked == 0 {
                block.cells = 0;
                self.unused.push(index);
            } else if block.marked < block.cells && !block.is_closed {
                self.open[block.class].push(index);
            }
        }
        taken
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_size_gets_the_smallest_class_that_holds_it() {
        for size in 0..=LARGEST_SMALL {
            let class = class_of(size, Contents::Pointers);
            assert!(class_size(class) >= size && (class == 0 || class_size(class - 1) < size), "{size}");
        }
    }

    #[test]
    fn the_reciprocal_finds_every_cell() {
        for size in SIZES {
            let reciprocal = (1usize << 32).div_ceil(size);
            assert!((0..BLOCK_SIZE).all(|offset| (offset * reciprocal) >> 32 == offset / size), "{size}");
        }
    }
}
