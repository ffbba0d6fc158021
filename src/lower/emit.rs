//! Single operations on values, at the span of the node being lowered.

use std::rc::Rc;

use super::{Lowering, describe};
use crate::ir::layout::{self, NULL};
use crate::ir::{Args, BlockId, Cond, Edge, Exit, Failure, IntOp, Op, Region, Repr, Routine, RoutineKind, Value};
use crate::source::Span;
use crate::typed::{BOOL, CHAR, Type};

/// One side of a choice.
pub type Arm<'a, 'p> = &'a dyn Fn(&mut Lowering<'p>) -> Value;

impl<'p> Lowering<'p> {
    pub fn at<T>(&mut self, span: Span, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.span, span);
        let lowered = lower(self);
        self.span = outer;
        lowered
    }

    pub fn repr(&self, value: Value) -> Repr {
        self.code.function().values[value]
    }

    /// Its operands are moved to the kind of register that it needs.
    pub fn op(&mut self, op: Op, operands: &[Value]) -> Value {
        use Repr::{Float, Word};
        let (takes, gives) = match op {
            Op::Double(_) | Op::Float(_) | Op::FloatUnary(_) | Op::FloatRemainder => (Float, Float),
            Op::FloatCompare(_) | Op::FloatToInt => (Float, Word),
            Op::IntToFloat => (Word, Float),
            _ => (Word, Word),
        };
        let args: Args = operands.iter().map(|&operand| self.code.cast(operand, takes)).collect();
        self.code.emit(op, &args, gives, self.span)
    }

    pub fn routine(&mut self, routine: Routine, operands: &[Value]) -> Value {
        let result = self.op(Op::Runtime(routine), operands);
        self.code.cast(result, if routine.result() == RoutineKind::Float { Repr::Float } else { Repr::Word })
    }

    pub fn word(&mut self, word: i64) -> Value {
        self.op(Op::Word(word), &[])
    }

    pub fn double(&mut self, double: f64) -> Value {
        self.op(Op::Double(double.to_bits()), &[])
    }

    pub fn text(&mut self, text: &str) -> Value {
        self.op(layout::short_text(text).map_or_else(|| Op::Text(text.into()), Op::Word), &[])
    }

    pub fn descriptor(&mut self, ty: &Type) -> Value {
        self.op(Op::Describe(Rc::new(describe(ty, &self.body.origin.language.notation))), &[])
    }

    pub fn allocate(&mut self, words: &[Value]) -> Value {
        self.code.emit(Op::New, words, Repr::Word, self.span)
    }

    pub fn load(&mut self, region: Region, address: &[Value], repr: Repr) -> Value {
        self.code.emit(Op::Load(region), address, repr, self.span)
    }

    pub fn load_word(&mut self, region: Region, object: Value) -> Value {
        self.load(region, &[object], Repr::Word)
    }

    pub fn store(&mut self, region: Region, operands: &[Value]) {
        self.code.perform(Op::Store(region), operands, self.span);
    }

    /// Wraps round.
    pub fn int(&mut self, op: IntOp, left: Value, right: Value) -> Value {
        self.op(Op::Int(op), &[left, right])
    }

    pub fn plus(&mut self, value: Value, step: i64) -> Value {
        let step = self.word(step);
        self.int(IntOp::Add, value, step)
    }

    /// Two words or two doubles.
    pub fn compare(&mut self, cond: Cond, left: Value, right: Value) -> Value {
        self.op(if self.repr(left) == Repr::Float { Op::FloatCompare(cond) } else { Op::Compare(cond) }, &[left, right])
    }

    /// Compares a value's bits.
    pub fn compare_word(&mut self, cond: Cond, value: Value, word: i64) -> Value {
        let word = self.word(word);
        self.op(Op::Compare(cond), &[value, word])
    }

    pub fn compare_double(&mut self, cond: Cond, value: Value, double: f64) -> Value {
        let double = self.double(double);
        self.op(Op::FloatCompare(cond), &[value, double])
    }

    pub fn not(&mut self, condition: Value) -> Value {
        self.compare_word(Cond::Equal, condition, 0)
    }

    /// Faults unless the condition holds.
    pub fn require(&mut self, condition: Value, failure: Failure, quoted: &[Value]) {
        let args: Args = [condition].iter().chain(quoted).map(|&value| self.code.cast(value, Repr::Word)).collect();
        self.code.push(None, Op::Require(failure), &args, self.span, Some(self.span));
    }

    /// Always faults. What it gives may stand where an object is looked inside, which must not happen before the fault.
    pub fn fault(&mut self, failure: Failure) -> Value {
        let (never, null) = (self.word(0), self.word(NULL));
        self.require(never, failure, &[]);
        self.op(Op::Pin, &[null])
    }

    /// A value that is safe to look inside only from here on.
    pub fn pin(&mut self, value: Value, ty: &Type) -> Value {
        if ty.is_number() || matches!(ty.kind, BOOL | CHAR) { value } else { self.op(Op::Pin, &[value]) }
    }

    /// Goes to `yes` or `no`. Lowering goes on in `next`.
    pub fn branch_on(&mut self, condition: Value, yes: BlockId, no: BlockId, next: BlockId) {
        self.code.exit(Exit::Branch(condition, [Edge::to(yes), Edge::to(no)]), next);
    }

    pub fn branch_on_equal(&mut self, value: Value, word: i64, yes: BlockId, no: BlockId, next: BlockId) {
        let equal = self.compare_word(Cond::Equal, value, word);
        self.branch_on(equal, yes, no, next);
    }

    pub fn jump_unless(&mut self, condition: Value, to: BlockId) {
        let next = self.code.block();
        self.branch_on(condition, next, to, next);
    }

    /// Hands a value to the parameter of `to`. Lowering goes on in `next`.
    pub fn jump_with(&mut self, to: BlockId, value: Value, repr: Repr, next: BlockId) {
        let value = self.code.cast(value, repr);
        self.code.exit(Exit::Jump(Edge { to, args: [value][..].into() }), next);
    }

    /// The value of one of two arms, whose blocks a branch has just been made to.
    pub fn merge(&mut self, no: BlockId, repr: Repr, arms: [Arm<'_, 'p>; 2]) -> Value {
        let end = self.code.block();
        for (arm, next) in arms.into_iter().zip([no, end]) {
            let value = arm(self);
            self.jump_with(end, value, repr, next);
        }
        self.code.parameter(end, repr)
    }

    pub fn choose(&mut self, condition: Value, repr: Repr, arms: [Arm<'_, 'p>; 2]) -> Value {
        let (yes, no) = (self.code.block(), self.code.block());
        self.branch_on(condition, yes, no, yes);
        self.merge(no, repr, arms)
    }

    pub fn is_null(&mut self, value: Value, ty: &Type) -> Value {
        if ty.nullable { self.compare_word(Cond::Equal, value, NULL) } else { self.word(0) }
    }

    /// `change` of a value of the type `ty`, or the word `otherwise` if that is null.
    pub fn unless_null(
        &mut self,
        (value, ty): (Value, &Type),
        (otherwise, repr): (i64, Repr),
        change: &dyn Fn(&mut Self, Value) -> Value,
    ) -> Value {
        if !ty.nullable {
            return change(self, value);
        }
        let is_null = self.is_null(value, ty);
        let changed = |this: &mut Self| {
            let known = this.pin(value, ty);
            change(this, known)
        };
        self.choose(is_null, repr, [&|this| this.word(otherwise), &changed])
    }
}
