//! Counts in integers where a program counts in doubles, as all of Cmple's loops do, so that indexes
//! and remainders need no conversion and the other passes can reason about them.
//!
//! A double gets an integer twin only if it is provably a whole number of at most 2⁵³, and not -0:
//! a small constant, a length, or one of those stepped by one. At 2⁵³ adding one to a double
//! changes nothing, so the twin stops there too.

use cranelift_entity::SecondaryMap;

use crate::ir::cfg::reverse_postorder;
use crate::ir::{BlockId, Cond, Definitions, Division, FloatOp, FloatUnary, Function, Inst, IntOp, Op, Region, Repr};
use crate::ir::{Rounding, Value};
use crate::opt::analysis::LARGEST_EXACT;
use crate::source::Span;

/// The twin of a constant.
pub fn exact_integer(double: f64) -> Option<i64> {
    let whole = double as i64;
    ((whole as f64).to_bits() == double.to_bits() && whole.unsigned_abs() <= LARGEST_EXACT as u64).then_some(whole)
}

/// The integer that every twin is ordered against as its double is against `limit`.
pub fn integer_limit(function: &mut Function, block: BlockId, (cond, limit): (Cond, Value), span: Span) -> Value {
    let rounding = if matches!(cond, Cond::Less | Cond::GreaterEqual) { FloatUnary::Ceil } else { FloatUnary::Floor };
    let never = if matches!(cond, Cond::Less | Cond::LessEqual) { i64::MIN } else { i64::MAX };
    let rounded = function.append(block, Op::FloatUnary(rounding), &[limit], Repr::Float, span);
    let mut emit = |op, args: &[Value]| function.append(block, op, args, Repr::Word, span);
    let (whole, never) = (emit(Op::FloatToInt, &[rounded]), emit(Op::Word(never), &[]));
    let is_number = emit(Op::FloatCompare(Cond::Equal), &[rounded, rounded]);
    emit(Op::Select, &[is_number, whole, never])
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    /// Nothing has been seen to reach it yet.
    #[default]
    Unseen,
    Natural,
    Whole,
    Other,
}

struct Counting<'f> {
    function: &'f Function,
    definitions: Definitions,
    kinds: SecondaryMap<Value, Kind>,
}

impl Counting<'_> {
    fn double(&self, value: Value) -> Option<f64> {
        match self.definitions.inst(self.function, value)?.op {
            Op::Double(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }

    /// The operand and the direction of a step by one.
    fn step(&self, inst: &Inst) -> Option<(Value, i64)> {
        match (&inst.op, &inst.args[..]) {
            (Op::Float(FloatOp::Add), &[from, one] | &[one, from]) if self.double(one) == Some(1.0) => Some((from, 1)),
            (Op::Float(FloatOp::Sub), &[from, one]) if self.double(one) == Some(1.0) => Some((from, -1)),
            _ => None,
        }
    }

    fn kind_of(&self, inst: &Inst) -> Kind {
        let is_length = |value| {
            let op = self.definitions.inst(self.function, value).map(|inst| &inst.op);
            matches!(op, Some(Op::Load(Region::ListLength) | Op::TextLength))
        };
        match (&inst.op, self.step(inst)) {
            (_, Some((from, 1))) => self.kinds[from],
            (_, Some((from, _))) => self.kinds[from].max(Kind::Whole),
            (&Op::Double(bits), _) => match exact_integer(f64::from_bits(bits)) {
                Some(0..) => Kind::Natural,
                Some(_) => Kind::Whole,
                None => Kind::Other,
            },
            (Op::IntToFloat, _) if is_length(inst.args[0]) => Kind::Natural,
            // A divisor of zero has faulted already.
            (Op::FloatRemainder, _) if self.are_natural(inst) => Kind::Natural,
            _ => Kind::Other,
        }
    }

    fn are_natural(&self, inst: &Inst) -> bool {
        inst.args.iter().all(|&arg| self.kinds[arg] <= Kind::Natural)
    }

    fn has_twin(&self, value: Value) -> bool {
        matches!(self.kinds[value], Kind::Natural | Kind::Whole)
    }

    /// False if the function is too tangled to settle quickly.
    fn classify(&mut self, order: &[BlockId]) -> bool {
        self.function.params().iter().for_each(|&param| self.kinds[param] = Kind::Other);
        (0..16).any(|_| {
            let mut is_settled = true;
            for block in order.iter().map(|&id| &self.function.blocks[id]) {
                for (inst, result) in block.insts.iter().filter_map(|inst| Some((inst, inst.result?))) {
                    self.kinds[result] = self.kind_of(inst);
                }
                for edge in block.exit.edges() {
                    for (&param, &arg) in self.function.blocks[edge.to].params.iter().zip(&edge.args) {
                        is_settled &= self.kinds[arg] <= self.kinds[param];
                        self.kinds[param] = self.kinds[param].max(self.kinds[arg]);
                    }
                }
            }
            is_settled
        })
    }

    /// The natural number that a double is the square of.
    fn root_of(&self, value: Value) -> Option<Value> {
        let inst = self.definitions.inst(self.function, value)?;
        (inst.op == Op::Float(FloatOp::Mul) && inst.args[0] == inst.args[1] && self.are_natural(inst))
            .then(|| inst.args[0])
    }

    fn gains(&self, inst: &Inst) -> bool {
        match inst.op {
            Op::FloatToInt => self.has_twin(inst.args[0]),
            Op::FloatRemainder => self.are_natural(inst),
            _ => false,
        }
    }
}

pub fn run(function: &mut Function) -> bool {
    if !function.insts().any(|inst| matches!(inst.op, Op::FloatToInt | Op::FloatRemainder)) {
        return false;
    }
    let (original, order) = (function.clone(), reverse_postorder(function));
    let mut counting =
        Counting { function: &original, definitions: Definitions::new(&original), kinds: SecondaryMap::new() };
    if !counting.classify(&order) || !original.insts().any(|inst| counting.gains(inst)) {
        return false;
    }
    let mut twins: SecondaryMap<Value, Option<Value>> = SecondaryMap::new();
    for value in original.values.keys().filter(|&value| counting.has_twin(value)) {
        twins[value] = Some(function.values.push(Repr::Word));
    }
    for id in order {
        let mut rewriter = Rewriter { function, counting: &counting, twins: &twins, block: id };
        rewriter.block();
    }
    true
}

struct Rewriter<'r> {
    function: &'r mut Function,
    counting: &'r Counting<'r>,
    twins: &'r SecondaryMap<Value, Option<Value>>,
    block: BlockId,
}

impl Rewriter<'_> {
    fn block(&mut self) {
        let (blocks, twins) = (&self.counting.function.blocks, self.twins);
        let block = &mut self.function.blocks[self.block];
        block.insts.clear();
        for param in &mut block.params {
            if let Some(twin) = twins[*param] {
                block.insts.push(Inst::new(
                    std::mem::replace(param, twin),
                    Op::IntToFloat,
                    &[twin],
                    Default::default(),
                ));
            }
        }
        for edge in block.exit.edges_mut() {
            let pairs = blocks[edge.to].params.iter().zip(&mut edge.args);
            pairs.filter(|(param, _)| twins[**param].is_some()).for_each(|(_, arg)| *arg = twins[*arg].unwrap_or(*arg));
        }
        for inst in &blocks[self.block].insts {
            let mut inst = inst.clone();
            self.rewrite(&mut inst);
            self.function.blocks[self.block].insts.push(inst);
        }
    }

    fn emit(&mut self, op: Op, args: &[Value], at: &Inst) -> Value {
        self.function.append(self.block, op, args, Repr::Word, at.span)
    }

    fn rewrite(&mut self, inst: &mut Inst) {
        let operands: Vec<Option<Value>> = inst.args.iter().map(|&arg| self.twins[arg]).collect();
        if let Some(twin) = inst.result.and_then(|result| self.twins[result]) {
            let whole = self.as_integer(inst, &operands);
            self.function.blocks[self.block].insts.push(Inst::new(twin, Op::Copy, &[whole], inst.span));
            return inst.rewrite(Op::IntToFloat, &[twin]);
        }
        match (&inst.op, &operands[..]) {
            (Op::FloatToInt, &[Some(twin)]) => inst.rewrite(Op::Copy, &[twin]),
            (&Op::FloatCompare(cond), &[Some(left), Some(right)]) => inst.rewrite(Op::Compare(cond), &[left, right]),
            (&Op::FloatCompare(cond), &[None, Some(limit)])
                if let Some(root) = self.counting.root_of(inst.args[0]).and_then(|root| self.twins[root]) =>
            {
                // Any larger square is over every twin, however it is rounded.
                let largest = self.emit(Op::Word(LARGEST_EXACT.isqrt() + 1), &[], inst);
                let root = self.emit(Op::Int(IntOp::Min), &[root, largest], inst);
                let square = self.emit(Op::Int(IntOp::Mul), &[root, root], inst);
                inst.rewrite(Op::Compare(cond), &[square, limit]);
            }
            (Op::FloatCompare(Cond::Equal | Cond::NotEqual), _) => {}
            // A limit from an earlier block is likely fixed in this loop, and so converted only once.
            (&Op::FloatCompare(cond), &[Some(counter), None])
                if self.counting.definitions.block(inst.args[1]) != self.block =>
            {
                let limit = integer_limit(self.function, self.block, (cond, inst.args[1]), inst.span);
                inst.rewrite(Op::Compare(cond), &[counter, limit]);
            }
            _ => {}
        }
    }

    fn as_integer(&mut self, inst: &Inst, operands: &[Option<Value>]) -> Value {
        match (&inst.op, self.counting.step(inst)) {
            (_, Some((from, direction))) => {
                let [one, end] =
                    [direction, direction * LARGEST_EXACT].map(|word| self.emit(Op::Word(word), &[], inst));
                let stepped = self.emit(Op::Int(IntOp::Add), &[self.twins[from].expect("it is whole"), one], inst);
                self.emit(Op::Int(if direction > 0 { IntOp::Min } else { IntOp::Max }), &[stepped, end], inst)
            }
            (&Op::Double(bits), _) => self.emit(Op::Word(f64::from_bits(bits) as i64), &[], inst),
            (Op::FloatRemainder, _) => {
                // Being pure, the remainder may have risen above the check of its divisor.
                let one = self.emit(Op::Word(1), &[], inst);
                let [dividend, divisor] = [0, 1].map(|side| operands[side].expect("it is whole"));
                let divisor = self.emit(Op::Int(IntOp::Max), &[divisor, one], inst);
                let remainder = Op::Divide(Division { remainder: true, rounding: Rounding::Unsigned });
                self.function.append_anchored(self.block, remainder, &[dividend, divisor], Repr::Word, inst.span)
            }
            _ => inst.args[0],
        }
    }
}
