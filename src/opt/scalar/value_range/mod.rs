//! Value range propagation. It works out the bounds of each integer, and of the differences that the program
//! has compared, and then drops the checks that can't fail and the branches that can't be taken.
//!
//! The function is walked until no loop adds to any range, so the last walk's facts hold on every
//! run. A proof holds only at its place, so where a check goes, a pin or an anchor stays.

mod facts;
mod interval;

use cranelift_entity::{EntitySet, SecondaryMap};

use crate::ir::cfg::Cfg;
use crate::ir::layout::{Element, NULL};
use crate::ir::{BlockId, Cond, Definitions, Division, Exit, Function, Inst, IntOp, Op, Proof, Region, Repr};
use crate::ir::{Rounding, SINGLE_LIMIT, Value};
use facts::RangeFacts;
use interval::Interval;

/// After this many walks a growing range is given up at once, and after twice as many, the analysis is.
const PATIENCE: usize = 10;

enum Cheapening {
    /// The operation at a position goes, or becomes another on the same operands, or as many of them as it takes.
    Op(BlockId, usize, Option<Op>),
    /// Only this edge of the block's branch can be taken.
    Edge(BlockId, usize),
}

struct RangeAnalysis<'f> {
    function: &'f Function,
    cfg: Cfg,
    definitions: Definitions<'f>,
    facts: RangeFacts,
    /// Everything that each parameter has been seen to receive.
    received: SecondaryMap<Value, Interval>,
    reached: EntitySet<BlockId>,
    is_patient: bool,
    has_grown: bool,
    changes: Vec<Cheapening>,
}

/// Whether a check that can't fail may become a pin. Versioning can move a check out of a loop, but not a pin.
#[derive(Clone, Copy, PartialEq)]
pub enum Pins {
    Allowed,
    Avoided,
}

pub fn run(function: &mut Function, pins: Pins) -> bool {
    let mut changes = analyse(function).unwrap_or_default();
    changes.retain(|change| pins == Pins::Allowed || !matches!(change, Cheapening::Op(_, _, Some(Op::Pin))));
    // Backwards, so that adding or removing an operation moves none that is still to be changed.
    for change in changes.iter().rev() {
        match *change {
            Cheapening::Op(block, position, Some(ref op)) => {
                let inst = &mut function.blocks[block].insts[position];
                inst.args.truncate(match op {
                    Op::Word(_) => 0,
                    Op::Pin | Op::Copy => 1,
                    _ => 2,
                });
                inst.site.take_if(|_| !op.can_fault());
                inst.op = op.clone();
                if matches!(op, Op::Divide(_)) && inst.guard.is_none() {
                    let anchor = *inst.guard.insert(function.values.push(Repr::Word));
                    let anchor = Inst::new(anchor, Op::Anchor(Proof::History), &[], inst.span);
                    function.blocks[block].insts.insert(position, anchor);
                }
            }
            Cheapening::Op(block, position, None) => _ = function.blocks[block].insts.remove(position),
            Cheapening::Edge(block, which) => {
                function.blocks[block].exit = Exit::Jump(function.blocks[block].exit.edges()[which].clone());
            }
        }
    }
    // An anchor may have rested on a test that has now gone.
    let insts = function.blocks.values_mut().flat_map(|block| &mut block.insts);
    for anchor in insts.filter(|inst| !changes.is_empty() && inst.op == Op::Anchor(Proof::Tests)) {
        anchor.op = Op::Anchor(Proof::History);
    }
    !changes.is_empty()
}

fn analyse(function: &Function) -> Option<Vec<Cheapening>> {
    let mut analysis = RangeAnalysis {
        function,
        cfg: Cfg::new(function),
        definitions: Definitions::new(function),
        facts: RangeFacts::new(),
        received: SecondaryMap::with_default(Interval::NONE),
        reached: EntitySet::new(),
        is_patient: true,
        has_grown: false,
        changes: Vec::new(),
    };
    analysis.reached.insert(BlockId::ENTRY);
    function.params().iter().for_each(|&param| analysis.received[param] = Interval::WORD);
    let walk = analysis.cfg.dominator_walk();
    for round in 0..2 * PATIENCE {
        (analysis.is_patient, analysis.has_grown) = (round < PATIENCE, false);
        analysis.changes.clear();
        analysis.walk(&walk);
        if !analysis.has_grown {
            return Some(analysis.changes);
        }
    }
    None
}

impl RangeAnalysis<'_> {
    fn walk(&mut self, walk: &[(BlockId, usize)]) {
        let mut marks = Vec::new();
        self.facts.go_back(0);
        for &(id, depth) in walk {
            let mark = marks.get(depth).copied().unwrap_or(self.facts.mark());
            self.facts.go_back(mark);
            marks.truncate(depth);
            marks.push(mark);
            if self.reached.contains(id) {
                self.block(id);
            }
        }
    }

    fn block(&mut self, id: BlockId) {
        let block = &self.function.blocks[id];
        // A loop's other ways in come from inside it, and what held of earlier values still does.
        let mut ways_in = self.cfg.predecessors[id].iter().filter(|&&from| !self.cfg.dominates(id, from));
        if let (Some(&only), None) = (ways_in.next(), ways_in.next())
            && let Exit::Branch(condition, [yes, _]) = &self.function.blocks[only].exit
            && !self.assume_truth(*condition, yes.to == id)
        {
            return;
        }
        block.params.iter().for_each(|&param| self.facts.define(param, self.received[param], None));
        for (position, inst) in block.insts.iter().enumerate() {
            let cheaper = self.cheaper(inst);
            self.changes.extend(cheaper.map(|op| Cheapening::Op(id, position, op)));
            if !self.learn(inst) {
                return;
            }
        }
        let mut taken = Vec::new();
        for (which, edge) in block.exit.edges().iter().enumerate() {
            let mark = self.facts.mark();
            if !matches!(block.exit, Exit::Branch(condition, _) if !self.assume_truth(condition, which == 0)) {
                taken.push(which);
                self.follow(id, edge.to, &edge.args);
            }
            self.facts.go_back(mark);
        }
        if let (Exit::Branch(..), &[only]) = (&block.exit, &taken[..]) {
            self.changes.push(Cheapening::Edge(id, only));
        }
    }

    fn follow(&mut self, from: BlockId, to: BlockId, args: &[Value]) {
        let goes_back = self.cfg.position(to) <= self.cfg.position(from);
        self.has_grown |= self.reached.insert(to) && goes_back;
        for (&param, &arg) in self.function.blocks[to].params.iter().zip(args) {
            let (known, given) = (self.received[param], self.facts.range(arg));
            if !given.is_within(known) {
                self.has_grown |= goes_back;
                self.received[param] = match goes_back {
                    false => known.hull(given),
                    true if self.is_patient => known.widened(given),
                    true => Interval::WORD,
                };
            }
        }
    }

    /// False if the condition can't have that truth.
    fn assume_truth(&mut self, condition: Value, truth: bool) -> bool {
        let range = if truth { self.facts.range(condition).without(0) } else { Interval::new(0, 0) };
        self.facts.assume_within(condition, range)
            && self.definitions.comparison(condition).is_none_or(|(cond, left, right)| {
                self.facts.assume(if truth { cond } else { cond.negated() }, left, right)
                    && self.bound_operands(left)
                    && self.bound_operands(right)
            })
    }

    /// Passes what is known of a value back to what it was made from, as from `d * d <= n` to `d`.
    fn bound_operands(&mut self, value: Value) -> bool {
        let Some(inst) = self.definitions.inst(value) else { return true };
        let (range, is_square) = (self.facts.range(value), || inst.args[0] == inst.args[1]);
        let bounds = match inst.op {
            Op::Narrow { .. } => range,
            // Where taking the step back can't wrap round, taking it didn't.
            Op::Int(IntOp::Add) if let Some(step) = self.definitions.word(inst.args[1]) => {
                let before = range.apply(IntOp::Sub, Interval::new(step, step));
                if before.fits() { before } else { Interval::WORD }
            }
            Op::Int(IntOp::Min) if range.high < self.facts.range(inst.args[1]).low => range,
            Op::Checked(IntOp::Mul) if is_square() => range.square_roots(),
            Op::Int(IntOp::Mul) if is_square() && self.exact(IntOp::Mul, inst).fits() => range.square_roots(),
            _ => return true,
        };
        bounds == Interval::WORD || self.facts.assume_within(inst.args[0], bounds) && self.bound_operands(inst.args[0])
    }

    fn exact(&self, op: IntOp, inst: &Inst) -> Interval {
        let exact = self.facts.range(inst.args[0]).apply(op, self.facts.range(inst.args[1]));
        let is_square = op == IntOp::Mul && inst.args[0] == inst.args[1];
        Interval { low: if is_square { exact.low.max(0) } else { exact.low }, ..exact }
    }

    /// What the operation can be replaced by, which may be nothing at all.
    fn cheaper(&mut self, inst: &Inst) -> Option<Option<Op>> {
        let range = |position: usize| self.facts.range(inst.args[position]);
        Some(Some(match inst.op {
            Op::Checked(op) if self.exact(op, inst).fits() => Op::Int(op),
            Op::Overflows(op) if self.exact(op, inst).fits() => Op::Word(0),
            Op::Int(IntOp::Min) if range(0).high <= range(1).low => Op::Copy,
            Op::Int(IntOp::Max) if range(0).low >= range(1).high => Op::Copy,
            Op::Narrow { .. } if range(0).is_within(Interval::NARROW) => Op::Copy,
            Op::NARROW if range(0).low >= Interval::NARROW.low => Op::Narrow { may_be_too_low: false },
            Op::Present if !range(0).contains(NULL) => Op::Pin,
            Op::Require(_) if !range(0).contains(0) => return Some(None),
            Op::Index { .. } if range(0).low < 0 => return None,
            Op::Index { .. } if self.facts.proves(Cond::Less, inst.args[0], inst.args[1]) => Op::Pin,
            Op::Index { wraps: true } => Op::Index { wraps: false },
            Op::Compare(cond) if self.facts.proves(cond, inst.args[0], inst.args[1]) => Op::Word(1),
            Op::Compare(cond) if self.facts.proves(cond.negated(), inst.args[0], inst.args[1]) => Op::Word(0),
            Op::Divide(division) | Op::CheckedDivide(division) => {
                let (dividend, divisor) = (self.facts.range(inst.args[0]), self.facts.range(inst.args[1]));
                let rounding = match dividend.hull(divisor) {
                    both if both.is_within(Interval::new(0, SINGLE_LIMIT - 1)) => Rounding::Unsigned24,
                    both if both.is_within(Interval::new(0, u32::MAX.into())) => Rounding::Unsigned32,
                    both if both.low >= 0 => Rounding::Unsigned,
                    _ => division.rounding,
                };
                let may_fault = inst.op.can_fault() && (divisor.contains(0) || divisor.contains(-1));
                let division = Division { rounding, ..division };
                Some(if may_fault { Op::CheckedDivide(division) } else { Op::Divide(division) })
                    .filter(|op| *op != inst.op)?
            }
            _ => return None,
        }))
    }

    /// Notes what holds once an operation has run. False if it always faults.
    fn learn(&mut self, inst: &Inst) -> bool {
        let Some(result) = inst.result else {
            return !matches!(inst.op, Op::Require(_)) || self.assume_truth(inst.args[0], true);
        };
        let range = |position: usize| self.facts.range(inst.args[position]);
        let same = inst.args.first().map(|&operand| (operand, 0));
        let (gives, offset_from) = match inst.op {
            Op::Word(word) => (Interval::new(word, word), None),
            Op::Int(op) if !self.exact(op, inst).fits() => (Interval::WORD, None),
            Op::Int(op) | Op::Checked(op) => {
                let step = self.definitions.word(inst.args[1]).filter(|_| op == IntOp::Add);
                (self.exact(op, inst), step.map(|step| (inst.args[0], step)))
            }
            Op::Divide(division) | Op::CheckedDivide(division) => (range(0).divide(division, range(1)), None),
            Op::Select => (range(1).hull(range(2)), None),
            Op::Pin | Op::Assigned | Op::Present => (Interval::WORD, same),
            Op::Narrow { .. } => (Interval::NARROW, same),
            Op::Index { wraps } => (Interval::LENGTH, same.filter(|_| !wraps || range(0).low >= 0)),
            _ if inst.op.gives_flag() => (Interval::FLAG, None),
            Op::Load(Region::ListLength | Region::ListCapacity | Region::DictLength) => (Interval::LENGTH, None),
            Op::TextLength => (Interval::LENGTH, None),
            Op::Load(Region::Element(Element::Byte)) => (Interval::new(0, u8::MAX.into()), None),
            Op::TextAt => (Interval::new(0, u32::from(char::MAX).into()), None),
            _ => (Interval::WORD, None),
        };
        let is_below_operand = matches!(inst.op, Op::Index { .. }) || inst.op.is_remainder() && range(1).low >= 0;
        let is_square = inst.op == Op::Checked(IntOp::Mul) && inst.args[0] == inst.args[1];
        if is_square && !self.facts.assume_within(inst.args[0], Interval::WORD.square_roots()) {
            return false;
        }
        self.facts.define(result, Interval::WORD, offset_from);
        self.facts.assume_within(result, gives)
            && (!is_below_operand || self.facts.assume(Cond::Less, result, inst.args[1]))
    }
}
