//! The ways in which the passes copy a loop: beside itself to fall back to, or end to end.

use rustc_hash::FxHashMap;

use crate::ir::{BlockId, Edge, Emitter, Function, Op, Region};
use crate::opt::analysis::{Loop, LoopAnalysis, Loops};

type Copies = FxHashMap<BlockId, BlockId>;
type Grow = fn(&mut Function, &LoopAnalysis, &Loop) -> bool;

/// Offers `grow` each loop up to the `largest` size, outermost first, while the `budget` lasts. It tells whether it
/// took the loop, and then the loops inside wait for the next run. The analysis is of the function as it was.
pub fn grow_outermost(function: &mut Function, largest: usize, budget: usize, grow: Grow) -> bool {
    let (canonical, original) = (Loops::canonical(function), function.clone());
    let (analysis, mut left) = (LoopAnalysis::new(&original, canonical), budget);
    analysis.loops.take_outermost(|found| {
        let size = found.size(&original);
        let has_grown = size <= largest.min(left) && found.can_grow(&original) && grow(function, &analysis, found);
        left -= if has_grown { size } else { 0 };
        has_grown
    });
    left < budget
}

/// Copies a loop. Gives a place in its preheader for tests that fall back to the copy, and each block's copy.
pub fn with_fallback<'f>(function: &'f mut Function, found: &Loop, cold: bool) -> (Emitter<'f>, Copies) {
    let copies = function.copy_blocks(&found.blocks);
    copies.values().for_each(|&copy| function.blocks[copy].cold |= cold);
    let fallback = function.trampoline(Edge { to: copies[&found.header], ..found.way_in(function) }, cold);
    (function.testing_at(found.preheader, fallback), copies)
}

/// Whether a round does so much that its test and its poll don't count.
pub fn is_heavy(function: &Function, found: &Loop) -> bool {
    let hot = found.blocks.iter().map(|&id| &function.blocks[id]).filter(|block| !block.cold);
    hot.flat_map(|block| &block.insts).any(|inst| {
        matches!(inst.op, Op::Call(..) | Op::Runtime(_) | Op::TextJoin | Op::TextPush(_) | Op::New)
            || matches!(inst.op, Op::Load(Region::DictPosition(_)))
    })
}

/// Makes so many copies of a loop's body, which lead one to the next and then to `end`. Gives the
/// first one's header, and the blocks of the last, which alone still polls.
pub fn chain(function: &mut Function, found: &Loop, count: usize, end: BlockId) -> (BlockId, Vec<BlockId>) {
    let (mut next, mut last) = (end, Vec::new());
    for _ in 0..count {
        let copy = function.copy_blocks(&found.blocks);
        function.redirect(copy[&found.latch], copy[&found.header], next);
        let blocks = found.blocks.iter().map(|block| copy[block]).collect();
        if last.is_empty() {
            last = blocks
        } else {
            drop_polls(function, &blocks)
        }
        next = copy[&found.header];
    }
    (next, last)
}

pub fn drop_polls(function: &mut Function, blocks: &[BlockId]) {
    blocks.iter().for_each(|&id| function.blocks[id].insts.retain(|inst| inst.op != Op::Poll));
}
