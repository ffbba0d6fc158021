//! Demotes doubles to integers. Counts in integers where a program counts in doubles, as all of Cmple's loops do, so
//! that indexes and remainders need no conversion and the other passes can reason about them.
//!
//! A double gets an integer twin only if it is provably a whole number of at most 2⁵³, and not -0:
//! a small constant, a length, or one of those stepped by one. At 2⁵³ adding one to a double
//! changes nothing, so the twin stops there too.

use cranelift_entity::SecondaryMap;

use crate::ir::cfg::reverse_postorder;
use crate::ir::{BlockId, Cond, Definitions, Division, Emitter, FloatOp, FloatUnary, Function, Inst, IntOp, Op};
use crate::ir::{Proof, Region, Repr, Rounding, Value};
use crate::opt::analysis::LARGEST_EXACT;
use crate::source::Span;

/// The twin of a constant.
pub fn exact_integer(double: f64) -> Option<i64> {
    let whole = double as i64;
    ((whole as f64).to_bits() == double.to_bits() && whole.unsigned_abs() <= LARGEST_EXACT as u64).then_some(whole)
}

/// The integer that every twin is ordered against as its double is against `limit`.
pub fn integer_limit(code: &mut Emitter, (cond, limit): (Cond, Value)) -> Value {
    let rounding = if matches!(cond, Cond::Less | Cond::GreaterEqual) { FloatUnary::Ceil } else { FloatUnary::Floor };
    let never = if matches!(cond, Cond::Less | Cond::LessEqual) { i64::MIN } else { i64::MAX };
    let rounded = code.emit_as(Repr::Float, Op::FloatUnary(rounding), &[limit]);
    let (whole, never) = (code.emit(Op::FloatToInt, &[rounded]), code.word(never));
    let is_number = code.emit(Op::FloatCompare(Cond::Equal), &[rounded, rounded]);
    code.emit(Op::Select, &[is_number, whole, never])
}

/// Empties the block. Each parameter that has a twin is replaced by it, and is assigned from it instead.
pub fn start_with_twins(code: &mut Emitter, twin_of: impl Fn(Value) -> Option<Value>) {
    let block = &mut code.function.blocks[code.block];
    let convert = |param: &mut Value| {
        twin_of(*param).map(|twin| Inst::new(std::mem::replace(param, twin), Op::IntToFloat, &[twin], code.span))
    };
    block.insts = block.params.iter_mut().filter_map(convert).collect();
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Wholeness {
    /// Nothing has been seen to reach it yet.
    #[default]
    Unseen,
    Natural,
    Whole,
    Other,
}

struct Counting<'f> {
    function: &'f Function,
    definitions: Definitions<'f>,
    wholeness: SecondaryMap<Value, Wholeness>,
}

impl Counting<'_> {
    /// The operand and the direction of a step by one.
    fn step(&self, inst: &Inst) -> Option<(Value, i64)> {
        let is_one = |value| self.definitions.double(value) == Some(1.0);
        match (&inst.op, &inst.args[..]) {
            (Op::Float(FloatOp::Add), &[from, one] | &[one, from]) if is_one(one) => Some((from, 1)),
            (Op::Float(FloatOp::Sub), &[from, one]) if is_one(one) => Some((from, -1)),
            _ => None,
        }
    }

    fn wholeness_of(&self, inst: &Inst) -> Wholeness {
        let is_length = |op: &Op| matches!(op, Op::Load(Region::ListLength) | Op::TextLength);
        match (&inst.op, self.step(inst)) {
            (_, Some((from, 1))) => self.wholeness[from],
            (_, Some((from, _))) => self.wholeness[from].max(Wholeness::Whole),
            (&Op::Double(bits), _) => match exact_integer(f64::from_bits(bits)) {
                Some(0..) => Wholeness::Natural,
                Some(_) => Wholeness::Whole,
                None => Wholeness::Other,
            },
            (Op::IntToFloat, _) if self.definitions.op(inst.args[0]).is_some_and(is_length) => Wholeness::Natural,
            // A divisor of zero has faulted already.
            (Op::FloatRemainder, _) if self.are_natural(inst) => Wholeness::Natural,
            _ => Wholeness::Other,
        }
    }

    fn are_natural(&self, inst: &Inst) -> bool {
        inst.args.iter().all(|&arg| self.wholeness[arg] <= Wholeness::Natural)
    }

    fn has_twin(&self, value: Value) -> bool {
        matches!(self.wholeness[value], Wholeness::Natural | Wholeness::Whole)
    }

    /// False if the function is too tangled to settle quickly.
    fn classify(&mut self, order: &[BlockId]) -> bool {
        self.function.params().iter().for_each(|&param| self.wholeness[param] = Wholeness::Other);
        (0..16).any(|_| {
            let mut is_settled = true;
            for block in order.iter().map(|&id| &self.function.blocks[id]) {
                for (inst, result) in block.insts.iter().filter_map(|inst| Some((inst, inst.result?))) {
                    self.wholeness[result] = self.wholeness_of(inst);
                }
                for (param, arg) in self.function.bindings(block) {
                    is_settled &= self.wholeness[arg] <= self.wholeness[param];
                    self.wholeness[param] = self.wholeness[param].max(self.wholeness[arg]);
                }
            }
            is_settled
        })
    }

    /// The natural number that a double is the square of.
    fn root_of(&self, value: Value) -> Option<Value> {
        let inst = self.definitions.inst(value)?;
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
        Counting { function: &original, definitions: Definitions::new(&original), wholeness: SecondaryMap::new() };
    if !counting.classify(&order) || !original.insts().any(|inst| counting.gains(inst)) {
        return false;
    }
    let mut twins: SecondaryMap<Value, Option<Value>> = SecondaryMap::new();
    for value in original.values.keys().filter(|&value| counting.has_twin(value)) {
        twins[value] = Some(function.values.push(Repr::Word));
    }
    for id in order {
        ProvenRewriter { code: function.at(id, Span::default()), counting: &counting, twins: &twins }.block();
    }
    true
}

struct ProvenRewriter<'r> {
    code: Emitter<'r>,
    counting: &'r Counting<'r>,
    twins: &'r SecondaryMap<Value, Option<Value>>,
}

impl ProvenRewriter<'_> {
    fn block(&mut self) {
        let (blocks, twins) = (&self.counting.function.blocks, self.twins);
        start_with_twins(&mut self.code, |param| twins[param]);
        for edge in self.code.function.blocks[self.code.block].exit.edges_mut() {
            let pairs = blocks[edge.to].params.iter().zip(&mut edge.args);
            pairs.filter(|(param, _)| twins[**param].is_some()).for_each(|(_, arg)| *arg = twins[*arg].unwrap_or(*arg));
        }
        for inst in &blocks[self.code.block].insts {
            let mut inst = inst.clone();
            self.code.span = inst.span;
            self.rewrite(&mut inst);
            self.code.push(inst);
        }
    }

    fn rewrite(&mut self, inst: &mut Inst) {
        let operands: Vec<Option<Value>> = inst.args.iter().map(|&arg| self.twins[arg]).collect();
        if let Some(twin) = inst.result.and_then(|result| self.twins[result]) {
            let whole = self.as_integer(inst, &operands);
            self.code.assign(twin, Op::Copy, &[whole]);
            return inst.rewrite(Op::IntToFloat, &[twin]);
        }
        match (&inst.op, &operands[..]) {
            (Op::FloatToInt, &[Some(twin)]) => inst.rewrite(Op::Copy, &[twin]),
            (&Op::FloatCompare(cond), &[Some(left), Some(right)]) => inst.rewrite(Op::Compare(cond), &[left, right]),
            (&Op::FloatCompare(cond), &[None, Some(limit)])
                if let Some(root) = self.counting.root_of(inst.args[0]).and_then(|root| self.twins[root]) =>
            {
                // Any larger square is over every twin, however it is rounded.
                let root = self.code.with_word(Op::Int(IntOp::Min), root, LARGEST_EXACT.isqrt() + 1);
                let square = self.code.emit(Op::Int(IntOp::Mul), &[root, root]);
                inst.rewrite(Op::Compare(cond), &[square, limit]);
            }
            (Op::FloatCompare(Cond::Equal | Cond::NotEqual), _) => {}
            // A limit from an earlier block is likely fixed in this loop, and so converted only once.
            (&Op::FloatCompare(cond), &[Some(counter), None])
                if self.counting.definitions.block(inst.args[1]) != self.code.block =>
            {
                let limit = integer_limit(&mut self.code, (cond, inst.args[1]));
                inst.rewrite(Op::Compare(cond), &[counter, limit]);
            }
            _ => {}
        }
    }

    fn as_integer(&mut self, inst: &Inst, operands: &[Option<Value>]) -> Value {
        match (&inst.op, self.counting.step(inst)) {
            (_, Some((from, direction))) => {
                let [one, end] = [direction, direction * LARGEST_EXACT].map(|word| self.code.word(word));
                let stepped = self.code.emit(Op::Int(IntOp::Add), &[self.twins[from].expect("it is whole"), one]);
                self.code.emit(Op::Int(if direction > 0 { IntOp::Min } else { IntOp::Max }), &[stepped, end])
            }
            (&Op::Double(bits), _) => self.code.word(f64::from_bits(bits) as i64),
            (Op::FloatRemainder, _) => {
                // Being pure, the remainder may have risen above the check of its divisor.
                let [dividend, divisor] = [0, 1].map(|side| operands[side].expect("it is whole"));
                let divisor = self.code.with_word(Op::Int(IntOp::Max), divisor, 1);
                let remainder = Op::Divide(Division { remainder: true, rounding: Rounding::Unsigned });
                self.code.anchored(Proof::History, Repr::Word, remainder, &[dividend, divisor])
            }
            _ => inst.args[0],
        }
    }
}
