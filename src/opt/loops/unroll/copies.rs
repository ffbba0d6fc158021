//! Laying copies of a loop's body end to end.

use crate::ir::{BlockId, Function, Op, Region};
use crate::opt::analysis::Loop;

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
