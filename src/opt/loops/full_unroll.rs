//! Lays out every round of a loop that is seen to have only a few, such as one over a cell's neighbours.
//!
//! The copies keep their tests and lead to the loop itself, so a wrong count would do no harm. Range
//! analysis then finds that the tests pass and that the loop is never reached.

use super::unroll::copies::{chain, drop_polls, is_heavy};
use crate::ir::cfg::Cfg;
use crate::ir::{Cond, Definitions, Function, IntOp, Op, Value};
use crate::opt::analysis::{InductionVariable, Loop, Loops};

const MOST_ROUNDS: i64 = 4;
const LARGEST_RESULT: usize = 240;
/// How much one function may grow.
const BUDGET: usize = 600;

pub fn run(function: &mut Function) -> bool {
    let (cfg, loops) = Loops::canonical(function);
    let (definitions, mut budget) = (Definitions::new(function), BUDGET);
    let candidates = loops.all.iter().filter(|found| {
        found.is_innermost && found.parent.is_some() && found.can_grow(function) && !is_heavy(function, found)
    });
    let chosen: Vec<(&Loop, usize)> = candidates
        .filter_map(|found| {
            let rounds = rounds(function, &definitions, &cfg, &loops, found)?;
            budget = budget.checked_sub(Some(rounds * found.size(function)).filter(|&size| size <= LARGEST_RESULT)?)?;
            Some((found, rounds))
        })
        .collect();
    for &(found, rounds) in &chosen {
        // The extra copy has the test that fails.
        let (first, last) = chain(function, found, rounds + 1, found.header);
        drop_polls(function, &last);
        function.redirect(found.preheader, found.header, first);
    }
    !chosen.is_empty()
}

fn rounds(function: &Function, definitions: &Definitions, cfg: &Cfg, loops: &Loops, found: &Loop) -> Option<usize> {
    // A value as another, or nothing, plus a constant.
    let split = |value: Value| match definitions.inst(function, value).map(|inst| (&inst.op, &inst.args[..])) {
        Some((&Op::Word(word), _)) => (None, word),
        Some((Op::Int(IntOp::Add) | Op::Checked(IntOp::Add), &[base, more])) => {
            definitions.word(function, more).map_or((Some(value), 0), |more| (Some(base), more))
        }
        _ => (Some(value), 0),
    };
    function.blocks[found.header].params.iter().find_map(|&param| {
        let counter = InductionVariable::find(function, definitions, cfg, loops, param)?;
        let ((base, start), (same, limit)) = (split(counter.start), split(counter.limit));
        let is_plain = base == same && counter.rises() && definitions.word(function, counter.step) == Some(1);
        let rounds = limit.checked_sub(start)?.checked_add((counter.cond == Cond::LessEqual).into())?;
        (is_plain && !counter.subtracts && (1..=MOST_ROUNDS).contains(&rounds)).then_some(rounds as usize)
    })
}
