//! Loop unrolling: a small loop does several rounds between polls, and values flow from one round to
//! the next without memory. Every round still does what it did. Ctrl-C is noticed a few rounds later.
//!
//! Where the number of rounds left is known, they go in batches with one test each, and element-wise
//! work on doubles in vectors. Any other loop is laid out as a ring of copies, each with all its tests.

mod counted;
mod vectorise;

use super::copies::{chain, drop_polls, is_heavy};
use crate::ir::Function;
use crate::opt::analysis::{LoopAnalysis, Loops};
use crate::opt::simplify::run;
use counted::Batches;

/// The unrolled loop stays under this size.
const LARGEST_RESULT: usize = 100;
const MOST_COPIES: usize = 4;
/// How much one function may grow.
const BUDGET: usize = 1000;

pub fn run(function: &mut Function) -> bool {
    let (canonical, original) = (Loops::canonical(function), function.clone());
    let (analysis, mut budget) = (LoopAnalysis::new(&original, canonical), BUDGET);
    for found in analysis.loops.all.iter().filter(|found| found.is_innermost && found.can_grow(&original)) {
        let size = found.size(&original);
        let rounds = (LARGEST_RESULT / size).min(MOST_COPIES);
        if rounds < 2 || rounds * size > budget || is_heavy(&original, found) {
            continue;
        }
        budget -= rounds * size;
        match Batches::find(&analysis, found) {
            Some(batches) if run!(function, vectorise(&batches)) => {}
            Some(batches) => batches.unroll(function, rounds),
            None => {
                let (first, last) = chain(function, found, rounds - 1, found.header);
                function.redirect(found.latch, found.header, first);
                drop_polls(function, &last);
            }
        }
    }
    budget < BUDGET
}
