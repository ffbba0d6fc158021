//! Which of a loop's values have bounds that can be worked out before it starts, and so which of its
//! checks a test there can stand in for.

use rustc_hash::FxHashMap;

use crate::ir::{BlockId, Exit, Inst, IntOp, Op, Region, Value};
use crate::opt::analysis::{InductionVariable, Loop, LoopAnalysis, Writes};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Bounds {
    /// It is the same in every round.
    Fixed,
    /// It can be expected to reach its bounds.
    Tight,
    /// As in `i - j`, where `j` may never pass `i`: good enough against overflow, but not for an index.
    Loose,
}

pub struct BoundsAnalysis<'f> {
    pub analysis: &'f LoopAnalysis<'f>,
    found: &'f Loop,
    writes: Writes,
    known: FxHashMap<Value, Option<Bounds>>,
    pub counters: FxHashMap<Value, InductionVariable>,
    /// For a value that depends on counters: the block from which on all their tests have held.
    tested_from: FxHashMap<Value, BlockId>,
}

impl<'f> BoundsAnalysis<'f> {
    pub fn new(analysis: &'f LoopAnalysis, found: &'f Loop) -> Self {
        let (known, counters, tested_from) = Default::default();
        Self { analysis, found, writes: found.writes(analysis.function), known, counters, tested_from }
    }

    pub fn is_outside(&self, value: Value) -> bool {
        self.analysis.is_outside(self.found, value)
    }

    pub fn is_fixed(&self, value: Value) -> bool {
        self.is_outside(value) || self.known.get(&value) == Some(&Some(Bounds::Fixed))
    }

    /// Where a value starts to keep within its bounds, unless it does so throughout the loop.
    pub fn tested_from(&self, value: Value) -> Option<BlockId> {
        self.tested_from.get(&value).copied()
    }

    /// The bounds of a value as it is used in a block.
    fn bounds(&mut self, value: Value, used_in: BlockId) -> Option<Bounds> {
        if self.is_outside(value) {
            return Some(Bounds::Fixed);
        }
        if !self.known.contains_key(&value) {
            // What depends on itself has none.
            self.known.insert(value, None);
            let bounds = match self.analysis.inst(value) {
                Some(inst) => self.of_inst(inst, self.analysis.definitions.block(value)),
                None => self.of_counter(value),
            };
            self.known.insert(value, bounds);
        }
        let is_tested = |counter: &InductionVariable| self.analysis.cfg.dominates(counter.inside, used_in);
        self.known[&value].filter(|_| self.counters.get(&value).is_none_or(is_tested))
    }

    fn of_counter(&mut self, value: Value) -> Option<Bounds> {
        let counter = self.analysis.counter(value)?;
        self.bounds(counter.step, self.analysis.definitions.block(counter.next))?;
        let entrance = self.analysis.loops.headed_by(self.analysis.definitions.block(value))?.preheader;
        let ends = self.bounds(counter.start, entrance)?.max(self.bounds(counter.limit, counter.tested_in)?);
        self.counters.insert(value, counter);
        self.tested_from.insert(value, counter.inside);
        Some(ends.max(Bounds::Tight))
    }

    fn of_inst(&mut self, inst: &Inst, block: BlockId) -> Option<Bounds> {
        let operands: Vec<Bounds> = inst.args.iter().map(|&arg| self.bounds(arg, block)).collect::<Option<_>>()?;
        inst.guard.is_none_or(|guard| self.is_outside(guard)).then_some(())?;
        // Each of these blocks dominates this one, so the last is below all the others.
        let last =
            inst.args.iter().filter_map(|&arg| self.tested_from(arg)).max_by_key(|&at| self.analysis.cfg.position(at));
        self.tested_from.extend(inst.result.zip(last));
        let widest = operands.iter().copied().max().unwrap_or(Bounds::Fixed);
        let constant = |position: usize| self.analysis.word(inst.args[position]);
        let stays = |holds: bool| holds.then_some(widest);
        match inst.op {
            _ if inst.op.is_check() && self.is_conditional_on_counter(block) => None,
            Op::Index { .. } => {
                stays(operands[1] == Bounds::Fixed && widest != Bounds::Loose && !matches!(constant(0), Some(..0)))
            }
            Op::Int(IntOp::Sub) | Op::Checked(IntOp::Sub) if !operands.contains(&Bounds::Fixed) => Some(Bounds::Loose),
            Op::Int(IntOp::Add | IntOp::Sub | IntOp::Mul | IntOp::Min | IntOp::Max) => Some(widest),
            Op::Checked(_) | Op::Narrow { .. } => Some(widest),
            Op::Divide(division) if !division.remainder => stays(matches!(constant(1), Some(1..))),
            Op::Int(IntOp::ShiftRight) => stays(operands[1] == Bounds::Fixed),
            Op::Present | Op::Require(_) => stays(widest == Bounds::Fixed),
            Op::Load(region @ Region::Element(_))
                if widest == Bounds::Fixed && !self.writes.calls.overlaps(region.effect()) =>
            {
                let written = self.written_lists(region);
                let is_other_list =
                    |(block, data)| data != inst.args[0] && self.bounds(data, block) == Some(Bounds::Fixed);
                stays(written.into_iter().all(is_other_list))
            }
            _ => stays(widest == Bounds::Fixed && self.writes.leave_invariant(inst)),
        }
    }

    /// The data of each list whose elements of this kind the loop stores to, and where it does.
    pub fn written_lists(&self, region: Region) -> Vec<(BlockId, Value)> {
        let stores = |block: BlockId| {
            let insts = self.analysis.function.blocks[block].insts.iter();
            insts.filter(move |inst| inst.op == Op::Store(region)).map(move |inst| (block, inst.args[0]))
        };
        self.found.blocks.iter().copied().flat_map(stores).collect()
    }

    /// Under `if (i > 0)`, the check of `a[i - 1]` would fail the test although it never fails.
    fn is_conditional_on_counter(&mut self, mut block: BlockId) -> bool {
        while block != self.found.header {
            let above = self.analysis.cfg.dominator(block);
            if self.analysis.cfg.predecessors[block].len() == 1
                && let Exit::Branch(condition, _) = &self.analysis.function.blocks[above].exit
                && let Some(test) = self.analysis.inst(*condition)
                && matches!(test.op, Op::Compare(_))
                && test.args.iter().any(|&side| self.bounds(side, block) > Some(Bounds::Fixed))
                && !test.args.iter().any(|side| self.counters.get(side).is_some_and(|counter| counter.inside == block))
                && test.args.iter().all(|&side| self.bounds(side, block).is_some())
            {
                return true;
            }
            block = above;
        }
        false
    }

    /// Each one's block and position, in order.
    pub fn removable_checks(&mut self) -> Vec<(BlockId, usize)> {
        let (analysis, blocks, mut checks) = (self.analysis, &self.analysis.function.blocks, Vec::new());
        for &block in self.found.blocks.iter().filter(|&&block| !blocks[block].cold) {
            let insts = blocks[block].insts.iter().enumerate();
            for (position, inst) in insts.filter(|(_, inst)| inst.op.is_check() || analysis.is_clamp(inst)) {
                let bounds = match (&inst.op, inst.result) {
                    (Op::CheckedDivide(_), _) => self.bounds(inst.args[1], block).filter(|&own| own == Bounds::Fixed),
                    (_, Some(result)) => self.bounds(result, block),
                    (_, None) => self.of_inst(inst, block),
                };
                checks.extend(bounds.map(|_| (block, position)));
            }
        }
        checks
    }
}
