//! Loop versioning. A test before a loop works out the least and greatest value of each counter, and
//! of the arithmetic done on them. If no check could fail between those bounds, a copy of the loop
//! without the checks runs. Otherwise the original does, and faults exactly where it would have.
//!
//! The test has no effects and can't fault. Outer loops come first, so it runs as seldom as it can.

mod counter;
mod guard;
mod survey;

pub use counter::Counter;

use super::loops::{Loop, Loops};
use crate::ir::{BlockId, Definitions, Exit, Function, Op, Repr};
use guard::Guard;
use survey::Survey;

const LARGEST_LOOP: usize = 600;
/// How much one function may grow at each level of nesting.
const BUDGET: usize = 3000;

pub fn run(function: &mut Function) -> bool {
    let (cfg, loops) = Loops::canonical(function);
    let (original, definitions) = (function.clone(), Definitions::new(function));
    let (mut budget, mut done) = (BUDGET, vec![false; loops.all.len()]);
    for (index, found) in loops.all.iter().enumerate() {
        // Loops inside a copied one wait for the next run.
        done[index] = found.parent.is_some_and(|parent| done[parent]);
        let size = found.size(&original);
        if done[index] || size > LARGEST_LOOP.min(budget) || !found.can_grow(&original) {
            continue;
        }
        let mut survey = Survey::new(&original, &definitions, &cfg, &loops, index);
        let checks = survey.removable_checks();
        if !checks.is_empty() {
            version(function, &survey, found, &checks);
            (done[index], budget) = (true, budget - size);
        }
    }
    budget < BUDGET
}

fn version(function: &mut Function, survey: &Survey, found: &Loop, checks: &[(BlockId, usize)]) {
    let checked = function.copy_blocks(&found.blocks);
    checked.values().for_each(|&block| function.blocks[block].cold = true);
    let Exit::Jump(way_in) = function.blocks[found.preheader].exit.clone() else { unreachable!("a preheader jumps") };
    let mut fallback = way_in.clone();
    fallback.to = checked[&found.header];

    let mut guard = Guard::new(function, survey, found.preheader, fallback);
    let unchecked: Vec<_> = checks.iter().map(|&(block, position)| guard.cover(block, position)).collect();
    let (end, counters) = guard.finish(&found.blocks);
    function.blocks[end].exit = Exit::Jump(way_in);
    for (&(block, position), replacement) in checks.iter().zip(unchecked).rev() {
        function.blocks[block].insts.splice(position..=position, replacement);
    }
    // Whatever depends on a counter is safe only below the test, even if its loop is later found to run once.
    for (preheader, position) in counters {
        let preheader = if preheader == found.preheader { end } else { preheader };
        let start = function.blocks[preheader].exit.edges()[0].args[position];
        let pinned = function.append(preheader, Op::Pin, &[start], Repr::Word, Default::default());
        function.blocks[preheader].exit.edges_mut()[0].args[position] = pinned;
    }
}
