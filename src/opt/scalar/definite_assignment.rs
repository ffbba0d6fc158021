//! Definite assignment. Drops an [`Op::Assigned`] whose operand turns out always to have a value, as when an inlined
//! generator's first round has been peeled from the rest. What reads through it is then free to leave its loop.

use crate::ir::{Function, Op, Region};

pub fn run(function: &mut Function) -> bool {
    if !function.insts().any(|inst| inst.op == Op::Assigned) {
        return false;
    }
    let is_doubtful = |op: &Op| op.may_give_placeholder() || matches!(op, Op::Load(Region::Spill(_) | Region::CELL));
    let doubtful = function.flow_from(|op| op.is_some_and(is_doubtful), |op| *op == Op::Assigned);
    let mut changed = false;
    for inst in function.blocks.values_mut().flat_map(|block| &mut block.insts) {
        if inst.op == Op::Assigned && !doubtful.contains(inst.args[0]) {
            inst.rewrite(Op::Copy, &[inst.args[0]]);
            changed = true;
        }
    }
    changed
}
