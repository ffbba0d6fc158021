//! A second loop in front of a counted one, which takes whole batches of rounds for as long as the
//! last round of a batch would pass the test. The original loop does the rest.

use crate::ir::{Block, BlockId, Cond, Edge, Exit, Function, IntOp, Op, Value};
use crate::opt::analysis::{InductionVariable, Loop, LoopAnalysis};
use crate::opt::loops::copies::chain;

pub struct Batches<'f> {
    pub analysis: &'f LoopAnalysis<'f>,
    pub found: &'f Loop,
    pub counter: InductionVariable,
    pub step: i64,
}

impl<'f> Batches<'f> {
    pub fn find(analysis: &'f LoopAnalysis, found: &'f Loop) -> Option<Self> {
        analysis.counters(found).find_map(|counter| {
            let step = i32::try_from(analysis.word(counter.step)?).ok()?.into();
            (counter.is_plain(found) && counter.rises() == (step > 0) && analysis.is_outside(found, counter.limit))
                .then_some(Self { analysis, found, counter, step })
        })
    }

    /// Adds the new loop, which runs only if the values of each pair are `distinct`. Gives its header, which has the
    /// original's parameters, and its body, which is still to be written.
    pub fn add_loop(&self, function: &mut Function, rounds: usize, distinct: &[[Value; 2]]) -> [BlockId; 2] {
        let (found, counter, way_in) = (self.found, self.counter, self.found.way_in(function));
        let skip = function.trampoline(way_in.clone(), true);
        let mut code = function.testing_at(found.preheader, skip);
        distinct.iter().for_each(|&[one, other]| code.require(Cond::NotEqual, one, other));
        let lead = code.word((1 - rounds as i64) * self.step);
        let wraps = code.emit(Op::Overflows(IntOp::Add), &[counter.limit, lead]);
        let limit = code.emit(Op::Int(IntOp::Add), &[counter.limit, lead]);
        code.expect(wraps, false);

        let params = &self.analysis.function.blocks[found.header].params;
        let header = code.function.blocks.push(Block { params: params.clone(), ..Block::default() });
        code.end(Exit::Jump(Edge { to: header, ..way_in }));
        let rest = function.trampoline(Edge::with(found.header, params), false);
        let mut code = function.testing_at(header, rest);
        code.require(counter.cond, counter.value, limit);
        [header, code.block]
    }

    pub fn unroll(&self, function: &mut Function, rounds: usize) {
        let [header, body] = self.add_loop(function, rounds, &[]);
        let copied_from = function.blocks.len();
        let (first, _) = chain(function, self.found, rounds, header);
        function.blocks[body].exit = Exit::Jump(Edge::with(first, &function.blocks[header].params));
        // Each copy starts with its header, whose test is known to pass.
        let edges = self.analysis.function.blocks[self.found.header].exit.edges();
        let stays = edges.iter().position(|edge| edge.to == self.counter.inside);
        for block in function.blocks.values_mut().skip(copied_from).step_by(self.found.blocks.len()) {
            block.exit = Exit::Jump(block.exit.edges()[stays.expect("the test leads inside")].clone());
        }
    }
}
