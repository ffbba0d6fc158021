//! A second loop in front of a counted one, which takes whole batches of rounds for as long as the
//! last round of a batch would pass the test. The original loop does the rest.

use super::copies::chain;
use crate::ir::cfg::Cfg;
use crate::ir::{Block, BlockId, Definitions, Edge, Exit, Function, IntOp, Op, Repr, Value};
use crate::opt::analysis::{InductionVariable, Loop, Loops};

pub struct Batches<'f> {
    pub original: &'f Function,
    definitions: &'f Definitions,
    pub found: &'f Loop,
    pub value: Value,
    pub counter: InductionVariable,
    pub step: i64,
}

/// The new loop, with its body still to be written.
pub struct Outline {
    /// Has the original header's parameters, and leads to `body` if a batch is left.
    pub header: BlockId,
    pub body: BlockId,
}

impl<'f> Batches<'f> {
    pub fn find(
        original: &'f Function,
        definitions: &'f Definitions,
        cfg: &Cfg,
        loops: &Loops,
        found: &'f Loop,
    ) -> Option<Self> {
        original.blocks[found.header].params.iter().find_map(|&value| {
            let counter = InductionVariable::find(original, definitions, cfg, loops, value)?;
            let step = i32::try_from(definitions.word(original, counter.step)?).ok()?.into();
            let batches = Self { original, definitions, found, value, counter, step };
            let is_plain = counter.tested_in == found.header && !counter.subtracts && !counter.is_clamped;
            (is_plain && counter.rises() == (step > 0) && batches.is_fixed(counter.limit)).then_some(batches)
        })
    }

    pub fn is_fixed(&self, value: Value) -> bool {
        !self.found.blocks.contains(&self.definitions.block(value))
    }

    /// `guard` may add tests to the way in, which lead to its last argument if they fail.
    pub fn outline(
        &self,
        function: &mut Function,
        rounds: usize,
        guard: impl FnOnce(&mut Function, BlockId, BlockId) -> BlockId,
    ) -> Outline {
        let Exit::Jump(way_in) = function.blocks[self.found.preheader].exit.clone() else {
            unreachable!("a preheader jumps")
        };
        let skip = function.blocks.push(Block { exit: Exit::Jump(way_in.clone()), cold: true, ..Block::default() });
        let emit = |function: &mut Function, block, op, args: &[Value]| {
            function.append(block, op, args, Repr::Word, Default::default())
        };
        let block = guard(function, self.found.preheader, skip);
        let lead = emit(function, block, Op::Word((1 - rounds as i64) * self.step), &[]);
        let wraps = emit(function, block, Op::Overflows(IntOp::Add), &[self.counter.limit, lead]);
        let limit = emit(function, block, Op::Int(IntOp::Add), &[self.counter.limit, lead]);
        let block = function.proceed_if(block, wraps, false, skip);

        let params = self.original.blocks[self.found.header].params.clone();
        let rest = Exit::Jump(Edge { to: self.found.header, args: params[..].into() });
        let [header, rest] = [Block { params, ..Block::default() }, Block { exit: rest, ..Block::default() }]
            .map(|new| function.blocks.push(new));
        function.blocks[block].exit = Exit::Jump(Edge { to: header, ..way_in });
        let has_batch = emit(function, header, Op::Compare(self.counter.cond), &[self.value, limit]);
        Outline { header, body: function.proceed_if(header, has_batch, true, rest) }
    }

    pub fn unroll(&self, function: &mut Function, rounds: usize) {
        let Outline { header, body } = self.outline(function, rounds, |_, block, _| block);
        let copied_from = function.blocks.len();
        let (first, _) = chain(function, self.found, rounds, header);
        function.blocks[body].exit = Exit::Jump(Edge { to: first, args: function.blocks[header].params[..].into() });
        // Each copy starts with its header, whose test is known to pass.
        let stays =
            self.original.blocks[self.found.header].exit.edges().iter().position(|edge| edge.to == self.counter.inside);
        for block in function.blocks.values_mut().skip(copied_from).step_by(self.found.blocks.len()) {
            block.exit = Exit::Jump(block.exit.edges()[stays.expect("the test leads inside")].clone());
        }
    }
}
