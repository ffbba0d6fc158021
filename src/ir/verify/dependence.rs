//! That each operation which could crash depends on what makes it safe, as `ir::safety` describes.

use std::cell::LazyCell;

use super::{Verified, ensure};
use crate::ir::cfg::Cfg;
use crate::ir::layout::{NULL, UNSET};
use crate::ir::{Function, Op, Premise, Region, Value};

pub fn examine(function: &Function, cfg: &Cfg) -> Verified {
    let from = |is_source: fn(&Op) -> bool| function.flow_from(|op| op.is_some_and(is_source), |_| false);
    // What comes from another piece of a huge function was verified before that was cut up.
    let is_spilt = |op: &Op| matches!(op, Op::Load(Region::Spill(_)));
    let from_other_than = |vouches: fn(&Op) -> bool| {
        function.flow_from(|op| !op.is_some_and(|op| vouches(op) || is_spilt(op)), |_| false)
    };
    let unassigned = LazyCell::new(|| from(Op::may_give_placeholder));
    let null = LazyCell::new(|| from(|op| matches!(op, Op::Word(NULL | UNSET))));
    let unchecked = LazyCell::new(|| from_other_than(|op| matches!(op, Op::Index { .. } | Op::Pin)));
    let variable = LazyCell::new(|| from_other_than(|op| matches!(op, Op::Word(..-1 | 1..))));
    let unanchored = LazyCell::new(|| from_other_than(|op| matches!(op, Op::Anchor(_))));
    for inst in cfg.order.iter().flat_map(|&id| &function.blocks[id].insts) {
        let is_anchor = |guard: Value| !unanchored.contains(guard);
        ensure(inst.guard.is_none_or(is_anchor), || format!("the guard of `{inst}` is no anchor"))?;
        for premise in inst.premises() {
            let holds = match premise {
                Premise::Object(object) => !unassigned.contains(object) && !null.contains(object),
                Premise::ObjectOrNull(object) => !unassigned.contains(object),
                Premise::Index(index) => inst.guard.is_some() || !unchecked.contains(index),
                Premise::Divisor(divisor) => inst.guard.is_some() || !variable.contains(divisor),
            };
            ensure(holds, || format!("nothing vouches for the {premise:?} of `{inst}`"))?;
        }
    }
    Ok(())
}
