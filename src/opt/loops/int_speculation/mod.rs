//! Integer speculation. Assumes that the doubles which a loop indexes with, or takes remainders of, are whole numbers,
//! as Cmple's mostly are, and works them out in integers. It follows `float_to_int`, which needs a proof.
//!
//! Each integer is tested to be exactly the double that it stands for: at most 2⁵³, and never -0. The
//! tests have no effects, and one that fails goes on from the same place in a copy of the loop as it was.
//!
//! `plan` picks the doubles that get an integer twin, and `rewrite` then writes the loop.

mod plan;
mod rewrite;

use super::copies::grow_outermost;
use crate::ir::{Function, Op};
use plan::TwinPlan;

const LARGEST_LOOP: usize = 400;
/// How much one function may grow.
const BUDGET: usize = 2000;

pub fn run(function: &mut Function) -> bool {
    if !function.insts().any(|inst| matches!(inst.op, Op::FloatToInt | Op::FloatRemainder)) {
        return false;
    }
    grow_outermost(function, LARGEST_LOOP, BUDGET, |function, analysis, found| {
        TwinPlan::new(analysis, found).map(|plan| rewrite::apply(function, &plan)).is_some()
    })
}
