//! Bypasses slow division. Gives a loop that divides one number by many others a copy for when that number is small, as
//! it mostly is in a search for divisors. Range analysis can then bound the divisors too, which drops their checks and
//! lets the copy divide in the fastest way. The two copies do the same.

use super::copies::with_fallback;
use crate::ir::{Cond, Exit, Function, SINGLE_LIMIT};
use crate::opt::analysis::{LoopAnalysis, Loops};

const LARGEST_LOOP: usize = 60;
const MOST_LOOPS: usize = 8;

pub fn run(function: &mut Function) -> bool {
    if !function.insts().any(|inst| inst.op.is_remainder()) {
        return false;
    }
    let canonical = Loops::canonical(function);
    let analysis = LoopAnalysis::new(function, canonical);
    let candidates = analysis.loops.all.iter().filter_map(|found| {
        let is_fixed = |value| analysis.is_outside(found, value);
        let is_suitable = found.is_innermost && found.can_grow(function) && found.size(function) <= LARGEST_LOOP;
        let mut divisions = found.insts(function).filter(|inst| is_suitable && inst.op.is_remainder());
        let division = divisions.find(|inst| is_fixed(inst.args[0]) && !is_fixed(inst.args[1]))?;
        let counter = analysis.counter(division.args[1]).filter(|counter| counter.rises() && is_fixed(counter.limit));
        Some((found.clone(), [Some(division.args[0]), counter.map(|counter| counter.limit)], division.span))
    });
    let chosen: Vec<_> = candidates.take(MOST_LOOPS).collect();
    for (found, numbers, span) in &chosen {
        let way_in = found.way_in(function);
        let (mut code, _) = with_fallback(function, found, false);
        code.span = *span;
        numbers.iter().flatten().for_each(|&number| code.require_word(Cond::Below, number, SINGLE_LIMIT - 1));
        code.end(Exit::Jump(way_in));
    }
    !chosen.is_empty()
}
