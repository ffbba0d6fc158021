//! Unroll and jam. Where an outer loop's rounds each run an inner loop that only reads, as in a
//! matrix product, several rounds share one run of the inner loop. They then share its loads, and
//! their sums no longer wait for one another. Each sum still adds the same terms in the same order.
//!
//! Nothing is written until the shared loop is over. So if a check would fail, or a round would read
//! a list that an earlier one writes, the work is dropped and the original loop takes over.
//!
//! The later rounds start early, although the loop may be left before it reaches them. So they can trust
//! only what follows from the tests that they pass themselves, and nothing that range analysis has proved.
//!
//! `nest` finds the loops, `lanes` writes the shared part, and each round then finishes in a copy of the original code.

mod lanes;
mod nest;

use crate::ir::{Block, Edge, Exit, Function, Op};
use crate::opt::analysis::{LoopAnalysis, Loops};
use nest::Nest;

const LARGEST_INNER: usize = 30;

pub fn run(function: &mut Function) -> bool {
    let canonical = Loops::canonical(function);
    let analysis = LoopAnalysis::new(function, canonical);
    let inner = analysis.loops.all.iter().filter(|found| found.is_innermost && found.size(function) <= LARGEST_INNER);
    let nests: Vec<Nest> = inner.filter_map(|inner| Nest::find(&analysis, inner)).collect();
    nests.iter().for_each(|nest| jam(function, nest));
    !nests.is_empty()
}

fn jam(function: &mut Function, nest: &Nest) {
    let params = function.blocks[nest.outer.header].params.clone();
    let with_params =
        |function: &mut Function| function.blocks.push(Block { params: params.clone(), ..Block::default() });
    let start = with_params(function);
    function.redirect(nest.outer.preheader, nest.outer.header, start);
    let give_up = function.trampoline(Edge::with(nest.outer.header, &params), true);
    let (end, names) = lanes::write(function.testing_at(start, give_up), nest);

    // The copies use the original names.
    let mut next = start;
    for (lane, names) in names.iter().enumerate().rev() {
        let (block, copies) = (if lane == 0 { end } else { with_params(function) }, function.copy_blocks(&nest.after));
        copies.values().for_each(|&copy| function.redirect(copy, nest.outer.header, next));
        let mut code = function.at(block, Default::default());
        names.iter().for_each(|(&original, &own)| code.assign(original, Op::Copy, &[own]));
        code.end(Exit::Jump(Edge::with(copies[&nest.way_out.to], &nest.way_out.args)));
        next = block;
    }
}
