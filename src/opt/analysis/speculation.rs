//! What may run although the branch above it would have gone the other way.

use crate::ir::{Definitions, Function, Inst, IntOp, Op, Region, Value};

const DEEPEST_SEARCH: usize = 5;

/// It is cheap, and has no effects. The check, the pin or the anchor that makes a load safe is not
/// harmless, and so lies above the branch. One pick that waits for another is slower than a predicted
/// branch, so there are none.
pub fn is_speculable(inst: &Inst) -> bool {
    match inst.op {
        Op::Int(op) => !matches!(op, IntOp::Min | IntOp::Max),
        Op::Load(region) => matches!(region, Region::Element(_) | Region::ListData),
        _ => matches!(inst.op, Op::Compare(_) | Op::TestBits { .. } | Op::IsAmong { .. }),
    }
}

/// Whether `end` is computed, in a few steps, from a value that is `sought`.
pub fn comes_from(function: &Function, definitions: &Definitions, end: Value, sought: impl Fn(Value) -> bool) -> bool {
    let mut level = vec![end];
    for _ in 0..DEEPEST_SEARCH {
        if level.iter().copied().any(&sought) {
            return true;
        }
        let insts = level.iter().filter_map(|&value| definitions.inst(function, value));
        level = insts.flat_map(|inst| inst.args.iter().copied().take(3)).collect();
    }
    false
}
