//! Equality, order and membership.

use super::Lowering;
use crate::ast::BinaryOp;
use crate::ir::layout::NULL;
use crate::ir::{Cond, IntOp, Op, Repr, Routine, Value};
use crate::typed::{Expr, FLOAT, Kind, TEXT, Type};

/// A value with its type.
pub type TypedValue<'t> = (Value, &'t Type);

impl<'p> Lowering<'p> {
    /// `!=`, `is not` and `not in` give what their opposites would.
    pub fn relation(&mut self, op: BinaryOp, operands: &'p [Expr; 2]) -> Value {
        let pair = operands.each_ref().map(|operand| (self.expr(operand), &operand.ty));
        match op {
            BinaryOp::Less => self.order(Cond::Less, pair),
            BinaryOp::LessEqual => self.order(Cond::LessEqual, pair),
            BinaryOp::Greater => self.order(Cond::Greater, pair),
            BinaryOp::GreaterEqual => self.order(Cond::GreaterEqual, pair),
            BinaryOp::In | BinaryOp::NotIn => self.contains(pair),
            _ if let Some(at) = pair.iter().position(|(_, ty)| ty.is_unknown()) => {
                self.is_null(pair[1 - at].0, pair[1 - at].1)
            }
            BinaryOp::Is | BinaryOp::IsNot if pair[0].1.is_container() => {
                self.compare(Cond::Equal, pair[0].0, pair[1].0)
            }
            // A number is never one of another type, however equal the two are.
            BinaryOp::Is | BinaryOp::IsNot => self.are_null(pair),
            _ => self.equal(pair),
        }
    }

    fn are_null(&mut self, pair: [TypedValue; 2]) -> Value {
        let [left, right] = pair.map(|(value, ty)| self.is_null(value, ty));
        self.int(IntOp::And, left, right)
    }

    pub fn equal(&mut self, pair: [TypedValue; 2]) -> Value {
        let [(left, ty), (right, other)] = pair;
        match &ty.kind {
            &TEXT => self.op(Op::TextEqual, &[left, right]),
            _ if ty.is_container() && ty.class().is_none_or(|class| class.is_record) => {
                self.by_parts(Routine::Equal, pair)
            }
            _ => {
                let [left, right] = self.comparable(pair);
                let equal = self.compare(Cond::Equal, left, right);
                if !(self.repr(left) == Repr::Float && ty.nullable && other.nullable) {
                    return equal;
                }
                // As a double, null is a NaN, which equals nothing.
                let are_null = self.are_null(pair);
                self.int(IntOp::Or, equal, are_null)
            }
        }
    }

    pub fn order(&mut self, cond: Cond, pair: [TypedValue; 2]) -> Value {
        match pair[0].1.kind {
            TEXT => {
                let order = self.routine(Routine::TextCompare, &[pair[0].0, pair[1].0]);
                self.compare_word(cond, order, 0)
            }
            Kind::List(_) | Kind::Tuple(_) => {
                let order = self.by_parts(Routine::Compare, pair);
                self.compare_double(cond, order, 0.0)
            }
            _ => {
                let [left, right] = self.comparable(pair);
                self.compare(cond, left, right)
            }
        }
    }

    /// The routine's descriptor is that of the two as a tuple.
    fn by_parts(&mut self, routine: Routine, pair: [TypedValue; 2]) -> Value {
        let descriptor = self.descriptor(&Kind::Tuple(pair.map(|(_, ty)| ty.clone()).into()).into());
        self.routine(routine, &[pair[0].0, pair[1].0, descriptor])
    }

    /// An integer and a double, in either order, as two doubles that compare as they do. Any other pair stays as it is.
    fn comparable(&mut self, pair: [TypedValue; 2]) -> [Value; 2] {
        let mut values = pair.map(|(value, _)| value);
        let Some(at) = (0..2).find(|&at| pair[at].1.is_integer() && pair[1 - at].1.kind == FLOAT) else {
            return values;
        };
        let double = values[1 - at];
        values[at] = self.unless_null(pair[at], (NULL, Repr::Float), &|this, integer| {
            let converted = |this: &mut Self| this.op(Op::IntToFloat, &[integer]);
            if !this.rules.exact_integers {
                return converted(this);
            }
            let is_exact = this.converts_exactly(integer);
            this.choose(
                is_exact,
                Repr::Float,
                [&converted, &|this| this.routine(Routine::IntBeside, &[integer, double])],
            )
        });
        values
    }

    /// Of a text or a dict.
    fn contains(&mut self, [item, container]: [TypedValue; 2]) -> Value {
        let position = if container.1.kind == TEXT {
            let null = self.word(NULL);
            self.routine(Routine::TextFind, &[container.0, item.0, null, null])
        } else {
            self.find_key(Routine::DictFind, container, item)
        };
        self.compare_word(Cond::GreaterEqual, position, 0)
    }
}
