//! Calls of built-ins: routines, and the code of each intrinsic.

use super::Lowering;
use super::compare::TypedValue;
use crate::builtin::{Adapter, Builtin, Extreme, Implementation, Intrinsic};
use crate::ir::layout::NULL;
use crate::ir::{Args, Cond, Failure, FloatUnary, IntOp, Op, Routine, RoutineKind, Value};
use crate::typed::{Expr, FLOAT, Type};

impl<'p> Lowering<'p> {
    /// `ty` is the result's.
    pub fn builtin(&mut self, builtin: &Builtin, operands: &'p [Expr], ty: &Type) -> Value {
        let values = self.exprs(operands);
        match builtin.implementation {
            Implementation::Routine(routine, presets, adapter) => self.routine_call(routine, values, presets, adapter),
            Implementation::Intrinsic(intrinsic) => self.intrinsic(intrinsic, &values, operands, ty),
            _ => unreachable!("a constant is a literal, and a function of the library is called as any other"),
        }
    }

    fn routine_call(&mut self, routine: Routine, mut values: Args, presets: &[i64], adapter: Adapter) -> Value {
        let omitted = routine.params().len() - values.len();
        values.extend(presets[presets.len() - omitted..].iter().map(|&word| self.word(word)));
        if adapter == Adapter::FiniteAngle {
            let size = self.op(Op::FloatUnary(FloatUnary::Abs), &values);
            let is_usable = self.compare_double(Cond::NotEqual, size, f64::INFINITY);
            self.require(is_usable, Failure::InfiniteAngle, &values);
        }
        let result = self.routine(routine, &values);
        if routine.result() == RoutineKind::Nothing { self.word(NULL) } else { result }
    }

    fn intrinsic(&mut self, intrinsic: Intrinsic, values: &[Value], operands: &[Expr], ty: &Type) -> Value {
        use Intrinsic::*;
        let typed = |at: usize| (values[at], &operands[at].ty);
        let (first, own) = typed(0);
        match intrinsic {
            Abs if own.kind == FLOAT => self.op(Op::FloatUnary(FloatUnary::Abs), values),
            Abs => {
                let negated = self.negate(first, own);
                self.int(IntOp::Max, first, negated)
            }
            Sqrt => {
                let is_negative = self.compare_double(Cond::Less, first, 0.0);
                let has_root = self.not(is_negative);
                self.require(has_root, Failure::NegativeRoot, values);
                self.op(Op::FloatUnary(FloatUnary::Sqrt), values)
            }
            Round if values.len() == 2 => self.routine(Routine::RoundPlacesAway, values),
            RoundToEven if values.len() == 2 => self.routine(Routine::RoundPlacesEven, values),
            Floor | Ceil | Round | RoundToEven if own.is_integer() => first,
            Floor => self.op(Op::FloatUnary(FloatUnary::Floor), values),
            Ceil => self.op(Op::FloatUnary(FloatUnary::Ceil), values),
            Round => self.routine(Routine::RoundHalfAway, values),
            RoundToEven => self.op(Op::FloatUnary(FloatUnary::Nearest), values),
            Extreme(which) | ExtremeOfAny(which) => {
                values[1..].iter().fold(first, |best, &other| self.better(which, best, (other, ty)))
            }
            Length => self.length(typed(0)),
            Ord => self.at(operands[0].span, |this| this.code_of(typed(0))),
            Format | FormatLikeC => {
                let routine = if intrinsic == Format { Routine::FormatLikePython } else { Routine::FormatLikeC };
                let descriptor = self.descriptor(own);
                self.routine(routine, &[first, descriptor, values[1]])
            }
            Join => self.routine(Routine::JoinList, values),
            Pop => self.pop((first, &operands[0]), operands.get(1).map(|index| (values[1], index.span)), ty),
            Copy => {
                let all = self.word(NULL);
                self.on_list(Routine::ListSlice, &[first, all, all, all], ty)
            }
            Keys | Values => {
                let wants_values = self.word((intrinsic == Values).into());
                self.on_list(Routine::DictColumn, &[first, wants_values], ty)
            }
            Get | PopKey => {
                self.take_value((first, &operands[0]), typed(1), values.get(2).copied(), intrinsic == PopKey, ty)
            }
            Stride => {
                let distance = self.int(IntOp::Mul, values[1], values[2]);
                self.int(IntOp::Add, first, distance)
            }
            Append | Insert | RemoveAt | Clear => {
                match intrinsic {
                    Append => self.append(typed(0), values[1]),
                    Insert => _ = self.on_list(Routine::Insert, values, own),
                    RemoveAt => self.remove_element((first, &operands[0]), values[1]),
                    _ => {
                        let (all, nothing) = (self.word(NULL), self.new_list(&[], own));
                        self.on_list(Routine::Splice, &[first, all, all, nothing], own);
                    }
                }
                self.word(NULL)
            }
            Convert(_) | IsInstance | Range | Write | Read | ToList | Sum | Filter | Reversed | Term | Snapshot
            | Quote => unreachable!("it is typed as a node of its own, or as a call into the library"),
        }
    }

    /// Of two equal values, the first is kept.
    fn better(&mut self, which: Extreme, best: Value, (other, ty): TypedValue) -> Value {
        let (op, cond) = if which == Extreme::Least { (IntOp::Min, Cond::Less) } else { (IntOp::Max, Cond::Greater) };
        if ty.is_integer() {
            return self.int(op, best, other);
        }
        let wins = self.order(cond, [(other, ty), (best, ty)]);
        self.choose(wins, ty.repr(), [&|_| other, &|_| best])
    }

    fn code_of(&mut self, text: TypedValue) -> Value {
        let length = self.length(text);
        let is_single = self.compare_word(Cond::Equal, length, 1);
        self.require(is_single, Failure::NoSingleCode, &[length]);
        let start = self.word(0);
        let start = self.op(Op::Pin, &[start]);
        self.code_at(text.0, start)
    }
}
