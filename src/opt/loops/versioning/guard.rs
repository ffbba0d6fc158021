//! Writing the test that comes before a versioned loop: arithmetic on pairs of bounds, with a branch
//! to the checked loop wherever something would overflow or fall out of range.

use rustc_hash::FxHashMap;

use super::bounds::Survey;
use crate::ir::layout::NULL;
use crate::ir::{Block, BlockId, Cond, Division, Edge, Exit, Function, Inst, IntOp, Op, Proof, Repr};
use crate::ir::{Rounding, Value};
use crate::opt::analysis::{InductionVariable, LARGEST_EXACT};
use crate::source::Span;

/// The least and the greatest.
type Pair = [Value; 2];

pub struct Guard<'g> {
    function: &'g mut Function,
    survey: &'g Survey<'g>,
    current: BlockId,
    fallback: BlockId,
    known: FxHashMap<Value, Pair>,
    span: Span,
}

impl<'g> Guard<'g> {
    pub fn new(function: &'g mut Function, survey: &'g Survey, preheader: BlockId, fallback: Edge) -> Self {
        let fallback = function.blocks.push(Block { exit: Exit::Jump(fallback), cold: true, ..Block::default() });
        let (known, span) = Default::default();
        Self { function, survey, current: preheader, fallback, known, span }
    }

    /// Lets the loop use what the test has loaded. Gives the block that is reached when the test passes.
    pub fn finish(self, blocks: &[BlockId]) -> BlockId {
        for &block in blocks {
            for load in self.function.blocks[block].insts.iter_mut().filter(|inst| matches!(inst.op, Op::Load(_))) {
                if let Some(loaded) = load.result.and_then(|result| self.known.get(&result)) {
                    load.rewrite(Op::Copy, &loaded[..1]);
                }
            }
        }
        self.current
    }

    /// Extends the test to cover a check, and gives what takes the check's place.
    pub fn cover(&mut self, block: BlockId, position: usize) -> Option<Inst> {
        let mut inst = self.survey.function.blocks[block].insts[position].clone();
        self.span = inst.span;
        let operands = inst.args.clone();
        match (&inst.op, inst.result) {
            (&Op::CheckedDivide(division), _) => {
                let ([divisor, _], zero) = (self.bounds(operands[1]), self.word(0));
                self.require(Cond::Greater, divisor, zero);
                inst.rewrite(Op::Divide(division), &operands);
                inst.guard = Some(self.function.anchor(self.current, Proof::Tests));
            }
            (_, Some(result)) if self.survey.is_fixed(result) => inst.rewrite(Op::Copy, &self.bounds(result)[..1]),
            (&Op::Int(clamp), _) => {
                let ([least, greatest], [end, _]) = (self.bounds(operands[0]), self.bounds(operands[1]));
                match clamp {
                    IntOp::Min => self.require(Cond::LessEqual, greatest, end),
                    _ => self.require(Cond::GreaterEqual, least, end),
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
                self.proceed_if(condition, true);
                return None;
            }
        }
        Some(inst)
    }

    fn emit(&mut self, op: Op, args: &[Value]) -> Value {
        self.function.append(self.current, op, args, Repr::Word, self.span)
    }

    /// An operation that the tests so far have made safe.
    fn emit_below(&mut self, op: Op, args: &[Value], repr: Repr) -> Value {
        let (guard, result) = (Some(self.function.anchor(self.current, Proof::Tests)), self.function.values.push(repr));
        self.function.blocks[self.current].insts.push(Inst { guard, ..Inst::new(result, op, args, self.span) });
        result
    }

    fn word(&mut self, word: i64) -> Value {
        self.emit(Op::Word(word), &[])
    }

    fn proceed_if(&mut self, condition: Value, truth: bool) {
        self.current = self.function.proceed_if(self.current, condition, truth, self.fallback);
    }

    fn require(&mut self, cond: Cond, left: Value, right: Value) {
        let holds = self.emit(Op::Compare(cond), &[left, right]);
        self.proceed_if(holds, true);
    }

    fn exactly(&mut self, op: IntOp, left: Value, right: Value) -> Value {
        if matches!(op, IntOp::Add | IntOp::Sub | IntOp::Mul) {
            let overflows = self.emit(Op::Overflows(op), &[left, right]);
            self.proceed_if(overflows, false);
        }
        self.emit(Op::Int(op), &[left, right])
    }

    fn arithmetic(&mut self, op: IntOp, left: Pair, right: Pair) -> Pair {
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

    fn bounds(&mut self, value: Value) -> Pair {
        if self.survey.is_outside(value) {
            return [value; 2];
        }
        if let Some(&known) = self.known.get(&value) {
            return known;
        }
        let pair = match self.survey.definitions.inst(self.survey.function, value) {
            Some(inst) => self.of_inst(inst, self.function.values[value]),
            None => self.of_counter(&self.survey.counters[&value]),
        };
        self.known.insert(value, pair);
        pair
    }

    fn of_counter(&mut self, counter: &InductionVariable) -> Pair {
        let (start, limit, step) = (self.bounds(counter.start), self.bounds(counter.limit), self.bounds(counter.step));
        let (far, op) = (usize::from(counter.rises()), if counter.subtracts { IntOp::Sub } else { IntOp::Add });
        let zero = self.word(0);
        match counter.rises() != counter.subtracts {
            true => self.require(Cond::GreaterEqual, step[0], zero),
            false => self.require(Cond::LessEqual, step[1], zero),
        }
        if counter.is_clamped {
            let [least, greatest] = [-LARGEST_EXACT, LARGEST_EXACT].map(|end| self.word(end));
            self.require(Cond::GreaterEqual, start[0], least);
            self.require(Cond::LessEqual, start[1], greatest);
        }
        let is_strict = matches!(counter.cond, Cond::Less | Cond::Greater);
        let short_of_limit = self.word(i64::from(is_strict) * if counter.rises() { -1 } else { 1 });
        let mut pair = start;
        // If this wraps round, the loop never runs.
        pair[far] = self.emit(Op::Int(IntOp::Add), &[limit[far], short_of_limit]);
        // A step that wrapped round would take the counter back past its start.
        if !(is_strict && self.survey.steps_by_one(counter)) {
            self.exactly(op, pair[far], step[far ^ usize::from(counter.subtracts)]);
        }
        pair
    }

    fn of_inst(&mut self, inst: &Inst, repr: Repr) -> Pair {
        let operands: Vec<Pair> = inst.args.iter().map(|&arg| self.bounds(arg)).collect();
        let pinned = |this: &mut Self| [this.emit_below(Op::Pin, &operands[0][..1], repr); 2];
        match inst.op {
            Op::Int(op) | Op::Checked(op) => self.arithmetic(op, operands[0], operands[1]),
            Op::Index { .. } if self.survey.is_fixed(inst.args[0]) => {
                self.require(Cond::Below, operands[0][0], operands[1][0]);
                pinned(self)
            }
            Op::Index { .. } => {
                let zero = self.word(0);
                self.require(Cond::GreaterEqual, operands[0][0], zero);
                self.require(Cond::Less, operands[0][1], operands[1][0]);
                operands[0]
            }
            Op::Narrow { .. } => {
                let [least, greatest] = [i32::MIN, i32::MAX].map(|end| self.word(end.into()));
                self.require(Cond::GreaterEqual, operands[0][0], least);
                self.require(Cond::LessEqual, operands[0][1], greatest);
                operands[0]
            }
            Op::Present => {
                let null = self.word(NULL);
                self.require(Cond::NotEqual, operands[0][0], null);
                pinned(self)
            }
            Op::Divide(division) => {
                // A bound may be negative although the operand never is.
                let rounding = if division.rounding == Rounding::Down { Rounding::Down } else { Rounding::TowardZero };
                operands[0].map(|end| self.emit(Op::Divide(Division { rounding, ..division }), &[end, operands[1][0]]))
            }
            _ => {
                // Two lists never share elements, so an element stays fixed if only other lists are written.
                if let Op::Load(region) = inst.op {
                    for (_, written) in self.survey.written_lists(region) {
                        let [written, _] = self.bounds(written);
                        self.require(Cond::NotEqual, operands[0][0], written);
                    }
                }
                let args = operands.iter().map(|pair| pair[0]).collect();
                let result = self.function.values.push(repr);
                self.function.blocks[self.current].insts.push(Inst { result: Some(result), args, ..inst.clone() });
                [result; 2]
            }
        }
    }
}
