//! Loop rotation. A loop that tests at its top gets a copy of the test at its bottom, so that each
//! round takes one jump instead of two. The copy does just what the original does.

use crate::ir::{Exit, Function};
use crate::opt::analysis::Loops;

const LARGEST_TEST: usize = 16;

pub fn run(function: &mut Function) -> bool {
    let (_, loops) = Loops::canonical(function);
    let mut changed = false;
    for (index, found) in loops.all.iter().enumerate() {
        let header = &function.blocks[found.header];
        let may_leave = header.exit.edges().iter().any(|edge| !loops.contains(index, edge.to));
        let goes_straight_back = matches!(function.blocks[found.latch].exit, Exit::Jump(_));
        if may_leave && goes_straight_back && header.insts.len() <= LARGEST_TEST && found.can_grow(function) {
            let copy = function.blocks.push(header.clone());
            function.redirect(found.latch, found.header, copy);
            changed = true;
        }
    }
    changed
}
