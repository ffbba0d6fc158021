//! Drops the test of the stack from a leaf function. One whose calls have all been inlined is part of no recursion.

use crate::ir::{BlockId, Function, Op};

pub fn run(function: &mut Function) {
    if function.callees().next().is_none() {
        function.blocks[BlockId::ENTRY].insts.retain(|inst| inst.op != Op::Enter);
    }
}
