//! Full unrolling. Lays out every round of a loop that is seen to have only a few, such as one over a cell's
//! neighbours.
//!
//! The copies keep their tests and lead to the loop itself, so a wrong count would do no harm. Range
//! analysis then finds that the tests pass and that the loop is never reached.

use super::copies::{chain, drop_polls, is_heavy};
use crate::ir::{Cond, Function, IntOp, Op, Value};
use crate::opt::analysis::{Loop, LoopAnalysis, Loops};

const MOST_ROUNDS: i64 = 4;
const LARGEST_RESULT: usize = 240;
/// How much one function may grow.
const BUDGET: usize = 600;

pub fn run(function: &mut Function) -> bool {
    let canonical = Loops::canonical(function);
    let (analysis, mut budget) = (LoopAnalysis::new(function, canonical), BUDGET);
    let candidates = analysis.loops.all.iter().filter(|found| {
        found.is_innermost && found.parent.is_some() && found.can_grow(function) && !is_heavy(function, found)
    });
    let afford = |found: &Loop| {
        let rounds = rounds(&analysis, found)?;
        budget = budget.checked_sub(Some(rounds * found.size(function)).filter(|&size| size <= LARGEST_RESULT)?)?;
        Some((found.clone(), rounds))
    };
    let chosen: Vec<_> = candidates.filter_map(afford).collect();
    for (found, rounds) in &chosen {
        // The extra copy has the test that fails.
        let (first, last) = chain(function, found, rounds + 1, found.header);
        drop_polls(function, &last);
        function.redirect(found.preheader, found.header, first);
    }
    !chosen.is_empty()
}

fn rounds(analysis: &LoopAnalysis, found: &Loop) -> Option<usize> {
    // A value as another, or nothing, plus a constant.
    let split = |value: Value| match analysis.inst(value).map(|inst| (&inst.op, &inst.args[..])) {
        Some((&Op::Word(word), _)) => (None, word),
        Some((Op::Int(IntOp::Add) | Op::Checked(IntOp::Add), &[base, more])) => {
            analysis.word(more).map_or((Some(value), 0), |more| (Some(base), more))
        }
        _ => (Some(value), 0),
    };
    analysis.counters(found).find_map(|counter| {
        let ((base, start), (same, limit)) = (split(counter.start), split(counter.limit));
        let is_plain = base == same && counter.rises() && analysis.word(counter.step) == Some(1);
        let rounds = limit.checked_sub(start)?.checked_add((counter.cond == Cond::LessEqual).into())?;
        (is_plain && !counter.subtracts && (1..=MOST_ROUNDS).contains(&rounds)).then_some(rounds as usize)
    })
}
