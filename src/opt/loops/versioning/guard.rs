//! Writing the test that comes before a versioned loop: arithmetic on pairs of bounds, with a branch
//! to the checked loop wherever something would overflow or fall out of range.

use rustc_hash::FxHashMap;

use super::bounds::BoundsAnalysis;
use crate::ir::layout::NULL;
use crate::ir::{BlockId, Cond, Division, Emitter, Inst, IntOp, Op, Proof, Repr, Rounding, Value};
use crate::opt::analysis::{InductionVariable, LARGEST_EXACT};

/// The least and the greatest.
type Extremes = [Value; 2];

pub struct PreheaderTest<'g> {
    code: Emitter<'g>,
    bounded: &'g BoundsAnalysis<'g>,
    known: FxHashMap<Value, Extremes>,
}

impl<'g> PreheaderTest<'g> {
    /// The side exit leads to the checked loop.
    pub fn new(code: Emitter<'g>, bounded: &'g BoundsAnalysis) -> Self {
        Self { code, bounded, known: FxHashMap::default() }
    }

    /// Lets the loop use what the test has loaded. Gives the block that is reached when the test passes.
    pub fn finish(self, blocks: &[BlockId]) -> BlockId {
        for &block in blocks {
            for inst in &mut self.code.function.blocks[block].insts {
                if let (Op::Load(_), Some(loaded)) = (&inst.op, inst.result.and_then(|own| self.known.get(&own))) {
                    inst.rewrite(Op::Copy, &loaded[..1]);
                }
            }
        }
        self.code.block
    }

    /// Extends the test to cover a check, and gives what takes the check's place.
    pub fn cover(&mut self, block: BlockId, position: usize) -> Option<Inst> {
        let mut inst = self.bounded.analysis.function.blocks[block].insts[position].clone();
        self.code.span = inst.span;
        let operands = inst.args.clone();
        match (&inst.op, inst.result) {
            (&Op::CheckedDivide(division), _) => {
                let [divisor, _] = self.bounds(operands[1]);
                self.code.require_word(Cond::Greater, divisor, 0);
                inst.rewrite(Op::Divide(division), &operands);
                inst.guard = Some(self.code.anchor(Proof::Tests));
            }
            (_, Some(result)) if self.bounded.is_fixed(result) => inst.rewrite(Op::Copy, &self.bounds(result)[..1]),
            (&Op::Int(clamp), _) => {
                let ([least, greatest], [end, _]) = (self.bounds(operands[0]), self.bounds(operands[1]));
                match clamp {
                    IntOp::Min => self.code.require(Cond::LessEqual, greatest, end),
                    _ => self.code.require(Cond::GreaterEqual, least, end),
                }
                inst.rewrite(Op::Copy, &operands[..1]);
            }
            (op, Some(result)) => {
                self.bounds(result);
                match *op {
                    Op::Checked(op) => inst.rewrite(Op::Int(op), &operands),
                    Op::Index { .. } => inst.rewrite(Op::Pin, &operands[..1]),
                    _ => inst.rewrite(Op::Copy, &operands[..1]),
                }
            }
            (_, None) => {
                let [condition, _] = self.bounds(operands[0]);
                self.code.expect(condition, true);
                return None;
            }
        }
        Some(inst)
    }

    fn require_within(&mut self, [least, greatest]: Extremes, ends: [i64; 2]) {
        let [low, high] = ends.map(|end| self.code.word(end));
        self.code.require(Cond::GreaterEqual, least, low);
        self.code.require(Cond::LessEqual, greatest, high);
    }

    fn exactly(&mut self, op: IntOp, left: Value, right: Value) -> Value {
        if matches!(op, IntOp::Add | IntOp::Sub | IntOp::Mul) {
            let overflows = self.code.emit(Op::Overflows(op), &[left, right]);
            self.code.expect(overflows, false);
        }
        self.code.emit(Op::Int(op), &[left, right])
    }

    fn arithmetic(&mut self, op: IntOp, left: Extremes, right: Extremes) -> Extremes {
        match op {
            _ if left[0] == left[1] && right[0] == right[1] => [self.exactly(op, left[0], right[0]); 2],
            IntOp::Sub => [0, 1].map(|end| self.exactly(op, left[end], right[1 - end])),
            IntOp::Mul => {
                let [a, b, c, d] = [[0, 0], [0, 1], [1, 0], [1, 1]].map(|[l, r]| self.exactly(op, left[l], right[r]));
                [IntOp::Min, IntOp::Max]
                    .map(|pick| [b, c, d].into_iter().fold(a, |best, next| self.exactly(pick, best, next)))
            }
            _ => [0, 1].map(|end| self.exactly(op, left[end], right[end])),
        }
    }

    fn bounds(&mut self, value: Value) -> Extremes {
        if self.bounded.is_outside(value) {
            return [value; 2];
        }
        if let Some(&known) = self.known.get(&value) {
            return known;
        }
        let pair = match self.bounded.analysis.inst(value) {
            Some(inst) => self.of_inst(inst, self.code.function.values[value]),
            None => self.of_counter(&self.bounded.counters[&value]),
        };
        self.known.insert(value, pair);
        pair
    }

    fn of_counter(&mut self, counter: &InductionVariable) -> Extremes {
        let (start, limit, step) = (self.bounds(counter.start), self.bounds(counter.limit), self.bounds(counter.step));
        let (far, op) = (usize::from(counter.rises()), if counter.subtracts { IntOp::Sub } else { IntOp::Add });
        let zero = self.code.word(0);
        match counter.rises() != counter.subtracts {
            true => self.code.require(Cond::GreaterEqual, step[0], zero),
            false => self.code.require(Cond::LessEqual, step[1], zero),
        }
        if counter.is_clamped {
            self.require_within(start, [-LARGEST_EXACT, LARGEST_EXACT]);
        }
        let is_strict = matches!(counter.cond, Cond::Less | Cond::Greater);
        let short_of_limit = self.code.word(i64::from(is_strict) * if counter.rises() { -1 } else { 1 });
        let mut pair = start;
        // If this wraps round, the loop never runs.
        pair[far] = self.code.emit(Op::Int(IntOp::Add), &[limit[far], short_of_limit]);
        // A step that wrapped round would take the counter back past its start.
        if !(is_strict && matches!(self.bounded.analysis.word(counter.step), Some(1 | -1))) {
            self.exactly(op, pair[far], step[far ^ usize::from(counter.subtracts)]);
        }
        pair
    }

    fn of_inst(&mut self, inst: &Inst, repr: Repr) -> Extremes {
        let operands: Vec<Extremes> = inst.args.iter().map(|&arg| self.bounds(arg)).collect();
        let pinned = |this: &mut Self| [this.code.anchored(Proof::Tests, repr, Op::Pin, &operands[0][..1]); 2];
        match inst.op {
            Op::Int(op) | Op::Checked(op) => self.arithmetic(op, operands[0], operands[1]),
            Op::Index { .. } if self.bounded.is_fixed(inst.args[0]) => {
                self.code.require(Cond::Below, operands[0][0], operands[1][0]);
                pinned(self)
            }
            Op::Index { .. } => {
                self.code.require_word(Cond::GreaterEqual, operands[0][0], 0);
                self.code.require(Cond::Less, operands[0][1], operands[1][0]);
                operands[0]
            }
            Op::Narrow { .. } => {
                self.require_within(operands[0], [i32::MIN.into(), i32::MAX.into()]);
                operands[0]
            }
            Op::Present => {
                self.code.require_word(Cond::NotEqual, operands[0][0], NULL);
                pinned(self)
            }
            Op::Divide(division) => {
                // A bound may be negative although the operand never is.
                let rounding = if division.rounding == Rounding::Down { Rounding::Down } else { Rounding::TowardZero };
                operands[0]
                    .map(|end| self.code.emit(Op::Divide(Division { rounding, ..division }), &[end, operands[1][0]]))
            }
            _ => {
                // Two lists never share elements, so an element stays fixed if only other lists are written.
                if let Op::Load(region) = inst.op {
                    for (_, written) in self.bounded.written_lists(region) {
                        let [written, _] = self.bounds(written);
                        self.code.require(Cond::NotEqual, operands[0][0], written);
                    }
                }
                let args = operands.iter().map(|pair| pair[0]).collect();
                let result = self.code.function.values.push(repr);
                self.code.push(Inst { result: Some(result), args, ..inst.clone() });
                [result; 2]
            }
        }
    }
}
