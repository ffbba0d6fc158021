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

use crate::ir::{Block, Edge, Exit, Function, Inst, Op};
use crate::opt::analysis::{Loop, LoopAnalysis, Loops};
use nest::Nest;

const LARGEST_INNER: usize = 30;

pub fn run(function: &mut Function) -> bool {
    let canonical = Loops::canonical(function);
    let analysis = LoopAnalysis::new(function, canonical);
    let is_suitable =
        |inner: &&Loop| inner.is_innermost && inner.can_grow(function) && inner.size(function) <= LARGEST_INNER;
    let nests: Vec<Nest> =
        analysis.loops.all.iter().filter(is_suitable).filter_map(|inner| Nest::find(&analysis, inner)).collect();
    nests.iter().for_each(|nest| jam(function, nest));
    !nests.is_empty()
}

fn jam(function: &mut Function, nest: &Nest) {
    let params = function.blocks[nest.header].params.clone();
    let with_params =
        |function: &mut Function| function.blocks.push(Block { params: params.clone(), ..Block::default() });
    let start = with_params(function);
    function.redirect(nest.preheader, nest.header, start);
    let give_up = function.trampoline(Edge::with(nest.header, &params), true);
    let (end, names) = lanes::write(function.testing_at(start, give_up), nest);

    // The copies use the original names.
    let mut next = start;
    for (lane, names) in names.iter().enumerate().rev() {
        let (block, copies) = (if lane == 0 { end } else { with_params(function) }, function.copy_blocks(&nest.after));
        copies.values().for_each(|&copy| function.redirect(copy, nest.header, next));
        let assignments =
            names.iter().map(|(&original, &own)| Inst::new(original, Op::Copy, &[own], Default::default()));
        function.blocks[block].insts.extend(assignments);
        function.blocks[block].exit = Exit::Jump(Edge { to: copies[&nest.way_out.to], ..nest.way_out.clone() });
        next = block;
    }
}
