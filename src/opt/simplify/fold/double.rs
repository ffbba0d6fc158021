//! The rules for doubles. A NaN is never folded, since its bits are the processor's choice.

use super::{Folded, Folder};
use crate::ir::{FloatOp, FloatUnary, Inst, Op, Value};

impl Folder<'_> {
    fn double(&self, value: Value) -> Option<f64> {
        if let (Op::Double(bits), _) = self.definition(value)? { Some(f64::from_bits(*bits)) } else { None }
    }

    fn make_double(&mut self, double: f64) -> Value {
        self.intern(Op::Double(double.to_bits()), None)
    }

    pub(super) fn on_doubles(&mut self, inst: &mut Inst) -> Option<Folded> {
        let result = match (&inst.op, &inst.args[..]) {
            (&Op::Float(op), &[left, right]) => match (op, self.double(left), self.double(right)) {
                (FloatOp::Add, Some(left), Some(right)) => left + right,
                (FloatOp::Sub, Some(left), Some(right)) => left - right,
                (FloatOp::Mul, Some(left), Some(right)) => left * right,
                (FloatOp::Div, Some(left), Some(right)) => left / right,
                (FloatOp::Mul, Some(2.0), _) => return self.becomes(inst, Op::Float(FloatOp::Add), &[right, right]),
                (FloatOp::Mul, _, Some(2.0)) => return self.becomes(inst, Op::Float(FloatOp::Add), &[left, left]),
                // Only a power of two has an exact reciprocal.
                (FloatOp::Div, _, Some(divisor)) if divisor.is_normal() && divisor.to_bits() << 12 == 0 => {
                    let reciprocal = self.make_double(divisor.recip());
                    return self.becomes(inst, Op::Float(FloatOp::Mul), &[left, reciprocal]);
                }
                _ => return None,
            },
            (&Op::FloatUnary(op), &[operand]) => {
                let operand = self.double(operand)?;
                match op {
                    FloatUnary::Negate => -operand,
                    FloatUnary::Abs => operand.abs(),
                    FloatUnary::Sqrt => operand.sqrt(),
                    FloatUnary::Floor => operand.floor(),
                    FloatUnary::Ceil => operand.ceil(),
                    FloatUnary::Nearest => operand.round_ties_even(),
                }
            }
            (Op::FloatRemainder, &[left, right]) => self.double(left)? % self.double(right)?,
            (Op::IntToFloat, &[whole]) => self.word(whole)? as f64,
            (Op::FloatToInt, &[double]) => return self.gives(self.double(double)? as i64),
            (&Op::FloatCompare(cond), &[left, right]) if let (Op::IntToFloat, &[whole]) = self.definition(left)? => {
                if left == right {
                    return self.gives(cond.holds(0, 0));
                }
                // Rounding moves only huge integers, and never past a small one.
                let small = self.double(right).filter(|double| f64::from(*double as i32) == *double)?;
                let small = self.make_word(small as i64);
                return self.becomes(inst, Op::Compare(cond), &[whole, small]);
            }
            (&Op::FloatCompare(cond), &[left, right]) => {
                return self.gives(cond.holds(self.double(left)?, self.double(right)?));
            }
            (Op::Bitcast, &[operand]) => {
                return Some(Folded::Value(match self.definition(operand)? {
                    (&Op::Word(word), _) => self.intern(Op::Double(word as u64), None),
                    (&Op::Double(bits), _) => self.make_word(bits as i64),
                    (Op::Bitcast, &[original]) => original,
                    _ => return None,
                }));
            }
            _ => return None,
        };
        (!result.is_nan()).then(|| Folded::Value(self.make_double(result)))
    }
}
