//! Loop unrolling: a small loop does several rounds between polls, and values flow from one round to
//! the next without memory. Every round still does what it did. Ctrl-C is noticed a few rounds later.
//!
//! Where the number of rounds left is known, they go in batches with one test each, and element-wise
//! work on doubles in vectors. Any other loop is laid out as a ring of copies, each with all its tests.

mod batch;
pub mod peel;
mod vector;

use super::loops::{Loop, Loops};
use crate::ir::{BlockId, Definitions, Function, Op, Region};
use batch::Batches;

/// The unrolled loop stays under this size.
const LARGEST_RESULT: usize = 100;
const MOST_COPIES: usize = 4;
/// How much one function may grow.
const BUDGET: usize = 1000;

pub fn run(function: &mut Function) -> bool {
    let (cfg, loops) = Loops::canonical(function);
    let (original, definitions, mut budget) = (function.clone(), Definitions::new(function), BUDGET);
    for found in loops.all.iter().filter(|found| found.is_innermost && found.can_grow(&original)) {
        let size = found.size(&original);
        let rounds = (LARGEST_RESULT / size).min(MOST_COPIES);
        if rounds < 2 || rounds * size > budget || is_heavy(&original, found) {
            continue;
        }
        budget -= rounds * size;
        match Batches::find(&original, &definitions, &cfg, &loops, found) {
            Some(batches) if vector::run(function, &batches) => {}
            Some(batches) => batches.unroll(function, rounds),
            None => {
                let (first, last) = chain(function, found, rounds - 1, found.header);
                function.redirect(found.latch, found.header, first);
                drop_polls(function, &last);
            }
        }
    }
    budget < BUDGET
}

/// Whether a round does so much that its test and its poll don't count.
fn is_heavy(function: &Function, found: &Loop) -> bool {
    let hot = found.blocks.iter().map(|&id| &function.blocks[id]).filter(|block| !block.cold);
    hot.flat_map(|block| &block.insts).any(|inst| {
        matches!(inst.op, Op::Call(..) | Op::Runtime(_) | Op::TextJoin | Op::TextPush(_) | Op::New)
            || matches!(inst.op, Op::Load(Region::DictPosition(_)))
    })
}

/// Makes so many copies of a loop's body, which lead one to the next and then to `end`. Gives the
/// first one's header, and the blocks of the last, which alone still polls.
fn chain(function: &mut Function, found: &Loop, count: usize, end: BlockId) -> (BlockId, Vec<BlockId>) {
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

fn drop_polls(function: &mut Function, blocks: &[BlockId]) {
    blocks.iter().for_each(|&id| function.blocks[id].insts.retain(|inst| inst.op != Op::Poll));
}
