//! Recognising an induction variable, or counter: a loop's variable that moves one way each round, while a test holds.

use super::loops::{Loop, Loops};
use crate::ir::cfg::Cfg;
use crate::ir::{BlockId, Cond, Definitions, Exit, Function, Inst, IntOp, Op, Value};

/// Every whole number up to this is exact as a double.
pub const LARGEST_EXACT: i64 = 1 << 53;

#[derive(Clone, Copy)]
pub struct InductionVariable {
    pub value: Value,
    pub start: Value,
    /// The test is `counter cond limit`, made at the end of this block.
    pub cond: Cond,
    pub limit: Value,
    pub tested_in: BlockId,
    /// The test has held in every block that this one dominates.
    pub inside: BlockId,
    /// `counter + step`, or `counter - step`, which is computed in there.
    pub next: Value,
    pub step: Value,
    pub subtracts: bool,
    pub is_clamped: bool,
}

impl InductionVariable {
    pub fn rises(&self) -> bool {
        matches!(self.cond, Cond::Less | Cond::LessEqual)
    }

    /// Whether the header tests it, and each round only adds to it.
    pub fn is_plain(&self, found: &Loop) -> bool {
        self.tested_in == found.header && !self.subtracts && !self.is_clamped
    }
}

/// A function in canonical form, with all that a loop pass asks about it.
pub struct LoopAnalysis<'f> {
    pub function: &'f Function,
    pub definitions: Definitions<'f>,
    pub cfg: Cfg,
    pub loops: Loops,
}

impl<'f> LoopAnalysis<'f> {
    /// Takes what [`Loops::canonical`] gave.
    pub fn new(function: &'f Function, (cfg, loops): (Cfg, Loops)) -> Self {
        Self { function, definitions: Definitions::new(function), cfg, loops }
    }

    pub fn inst(&self, value: Value) -> Option<&'f Inst> {
        self.definitions.inst(value)
    }

    pub fn word(&self, value: Value) -> Option<i64> {
        self.definitions.word(value)
    }

    pub fn is_outside(&self, found: &Loop, value: Value) -> bool {
        !self.loops.contains(found.index, self.definitions.block(value))
    }

    /// Whether it holds a counter that stands for a double where the double would stop.
    pub fn is_clamp(&self, inst: &Inst) -> bool {
        let end = || self.word(inst.args[1]);
        inst.op == Op::Int(IntOp::Min) && end() == Some(LARGEST_EXACT)
            || inst.op == Op::Int(IntOp::Max) && end() == Some(-LARGEST_EXACT)
    }

    pub fn counters(&self, found: &Loop) -> impl Iterator<Item = InductionVariable> {
        self.function.blocks[found.header].params.iter().filter_map(|&param| self.counter(param))
    }

    pub fn counter(&self, value: Value) -> Option<InductionVariable> {
        let Self { function, definitions, cfg, loops } = self;
        let found = loops.headed_by(definitions.block(value))?;
        let index = found.index;
        let position = function.blocks[found.header].params.iter().position(|&param| param == value)?;
        let given_by = |block: BlockId| {
            let mut edges = function.blocks[block].exit.edges().iter().filter(|edge| edge.to == found.header);
            edges.next().filter(|_| edges.next().is_none()).map(|edge| edge.args[position])
        };
        let (start, mut next) = (given_by(found.preheader)?, given_by(found.latch)?);
        let is_clamped = self.is_clamp(self.inst(next)?);
        if let Some(narrowing) = self.inst(next).filter(|inst| matches!(inst.op, Op::Narrow { .. }) || is_clamped) {
            next = narrowing.args[0];
        }
        let advance = self.inst(next)?;
        let (Op::Int(op) | Op::Checked(op)) = advance.op else { return None };
        let step = match (op, &advance.args[..]) {
            (IntOp::Add | IntOp::Sub, &[own, step]) | (IntOp::Add, &[step, own]) if own == value => step,
            _ => return None,
        };

        found.blocks.iter().filter(|&&block| loops.innermost(block) == Some(index)).find_map(|&tested_in| {
            let Exit::Branch(condition, edges) = &function.blocks[tested_in].exit else { return None };
            let stays = edges.iter().position(|edge| loops.contains(index, edge.to))?;
            let inside = edges[stays].to;
            let (cond, limit) = match definitions.comparison(*condition)? {
                (cond, own, limit) if own == value => (cond, limit),
                (cond, limit, own) if own == value => (cond.mirrored()?, limit),
                _ => return None,
            };
            let cond = if stays == 0 { cond } else { cond.negated() };
            let is_counter = matches!(cond, Cond::Less | Cond::LessEqual | Cond::Greater | Cond::GreaterEqual)
                && !loops.contains(index, edges[1 - stays].to)
                && cfg.predecessors[inside].len() == 1
                && cfg.dominates(inside, definitions.block(next));
            let subtracts = op == IntOp::Sub;
            let variable =
                InductionVariable { value, start, cond, limit, tested_in, inside, next, step, subtracts, is_clamped };
            is_counter.then_some(variable)
        })
    }
}
