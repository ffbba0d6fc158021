//! Loop unrolling. A small loop's body is laid out several times in a ring, each copy with all its
//! tests, and only one with the poll. Values then flow from one round to the next without memory.
//!
//! Every round still does what it did. Ctrl-C is noticed a few rounds later.

use super::loops::Loops;
use crate::ir::{Function, Op};

/// The unrolled loop stays under this size.
const LARGEST_RESULT: usize = 80;
const MOST_COPIES: usize = 4;
/// How much one function may grow.
const BUDGET: usize = 2000;

pub fn run(function: &mut Function) -> bool {
    let (_, loops) = Loops::canonical(function);
    let mut budget = BUDGET;
    for found in loops.all.iter().filter(|found| found.is_innermost) {
        let (size, hot) =
            (found.size(function), found.blocks.iter().map(|&id| &function.blocks[id]).filter(|b| !b.cold));
        let calls = hot.flat_map(|block| &block.insts).any(|inst| matches!(inst.op, Op::Call(..) | Op::Runtime(_)));
        let rounds = (LARGEST_RESULT / size).min(MOST_COPIES);
        if rounds < 2 || calls || rounds * size > budget || !found.can_grow(function) {
            continue;
        }
        budget -= rounds * size;
        let copies: Vec<_> = (1..rounds).map(|_| function.copy_blocks(&found.blocks)).collect();
        let mut previous = (found.latch, found.header);
        let mut previous_blocks = found.blocks.clone();
        for copy in &copies {
            function.redirect(previous.0, previous.1, copy[&found.header]);
            previous_blocks.iter().for_each(|&id| function.blocks[id].insts.retain(|inst| inst.op != Op::Poll));
            (previous, previous_blocks) = ((copy[&found.latch], copy[&found.header]), copy.values().copied().collect());
        }
        function.redirect(previous.0, previous.1, found.header);
    }
    budget < BUDGET
}
