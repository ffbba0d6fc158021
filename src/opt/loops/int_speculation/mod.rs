//! Guesses that the doubles which a loop indexes with, or takes remainders of, are whole numbers, as
//! Cmple's mostly are, and works them out in integers. It follows `whole`, which needs a proof.
//!
//! Each integer is tested to be exactly the double that it stands for: at most 2⁵³, and never -0. The
//! tests have no effects, and one that fails goes on from the same place in a copy of the loop as it was.

mod plan;
mod rewrite;

use crate::ir::{Definitions, Function, Op};
use crate::opt::analysis::Loops;
use plan::Plan;

const LARGEST_LOOP: usize = 400;
/// How much one function may grow.
const BUDGET: usize = 2000;

pub fn run(function: &mut Function) -> bool {
    if !function.insts().any(|inst| matches!(inst.op, Op::FloatToInt | Op::FloatRemainder)) {
        return false;
    }
    let (_, loops) = Loops::canonical(function);
    let (original, definitions) = (function.clone(), Definitions::new(function));
    let (mut budget, mut done) = (BUDGET, vec![false; loops.all.len()]);
    for (index, found) in loops.all.iter().enumerate() {
        done[index] = found.parent.is_some_and(|parent| done[parent]);
        let size = found.size(&original);
        if done[index] || size > LARGEST_LOOP.min(budget) || !found.can_grow(&original) {
            continue;
        }
        if let Some(plan) = Plan::new(&original, &definitions, &loops, index) {
            rewrite::apply(function, &plan);
            (done[index], budget) = (true, budget - size);
        }
    }
    budget < BUDGET
}
