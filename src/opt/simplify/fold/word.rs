//! The rules for integers.

use super::{Folded, Folder};
use crate::ir::layout::NULL;
use crate::ir::{Cond, Division, Inst, IntOp, Op, Rounding, Routine, Value};

/// The wrapped result, and whether it overflowed.
fn evaluate(op: IntOp, left: i64, right: i64) -> (i64, bool) {
    let exact = match op {
        IntOp::Add => return left.overflowing_add(right),
        IntOp::Sub => return left.overflowing_sub(right),
        IntOp::Mul => return left.overflowing_mul(right),
        IntOp::And => left & right,
        IntOp::Or => left | right,
        IntOp::Xor => left ^ right,
        IntOp::ShiftRight => left.wrapping_shr(right as u32),
        IntOp::Min => left.min(right),
        IntOp::Max => left.max(right),
    };
    (exact, false)
}

/// The divisor is neither 0 nor -1.
fn divide(division: Division, dividend: i64, divisor: i64) -> i64 {
    let (quotient, rest) = (dividend / divisor, dividend % divisor);
    let went_up = division.rounding == Rounding::Down && rest != 0 && (rest < 0) != (divisor < 0);
    if division.remainder { rest + i64::from(went_up) * divisor } else { quotient - i64::from(went_up) }
}

fn holds(cond: Cond, left: i64, right: i64) -> bool {
    match cond {
        Cond::Below | Cond::NotBelow => cond.holds(left as u64, right as u64),
        _ => cond.holds(left, right),
    }
}

fn is_power_of_two(word: i64) -> bool {
    word > 0 && word.count_ones() == 1
}

impl Folder<'_> {
    pub(super) fn on_words(&mut self, inst: &mut Inst) -> Option<Folded> {
        match (&inst.op, &inst.args[..]) {
            (&(Op::Int(op) | Op::Checked(op) | Op::Overflows(op)), &[left, right]) => {
                self.arithmetic(inst, op, left, right)
            }
            (&(Op::Divide(division) | Op::CheckedDivide(division)), &[left, right]) => {
                self.division(inst, division, left, self.word(right).filter(|word| ![0, -1].contains(word))?)
            }
            (&Op::Compare(cond), &[left, right]) => self.comparison(inst, cond, left, right),
            (&Op::TestBits { set }, &[value, mask]) => self.gives((self.word(value)? & self.word(mask)? != 0) == set),
            (Op::Narrow { .. }, &[value]) => i32::try_from(self.word(value)?).ok().map(|_| Folded::Value(value)),
            (Op::Runtime(Routine::IntPower), &[base, exponent]) if self.word(exponent)? == 2 => {
                self.becomes(inst, Op::Checked(IntOp::Mul), &[base, base])
            }
            _ => None,
        }
    }

    fn arithmetic(&mut self, inst: &mut Inst, op: IntOp, left: Value, right: Value) -> Option<Folded> {
        let (is_test, wraps) = (matches!(inst.op, Op::Overflows(_)), matches!(inst.op, Op::Int(_)));
        let commutes = !matches!(op, IntOp::Sub | IntOp::ShiftRight);
        match (self.word(left), self.word(right)) {
            (Some(left), Some(right)) => match evaluate(op, left, right) {
                (_, overflows) if is_test => self.gives(overflows),
                (result, overflows) if wraps || !overflows => self.gives(result),
                _ => None,
            },
            (Some(_), None) if commutes => self.becomes(inst, inst.op.clone(), &[right, left]),
            (None, Some(word)) => match (op, word) {
                (IntOp::Add | IntOp::Sub, 0) | (IntOp::Mul, 1) if is_test => self.gives(false),
                (IntOp::Add | IntOp::Sub | IntOp::Or | IntOp::Xor, 0) => Some(Folded::Value(left)),
                (IntOp::ShiftRight, 0) | (IntOp::Mul, 1) => Some(Folded::Value(left)),
                (IntOp::Sub, _) if !is_test => {
                    let opposite = self.make_word(word.checked_neg()?);
                    let add = if wraps { Op::Int(IntOp::Add) } else { Op::Checked(IntOp::Add) };
                    self.becomes(inst, add, &[left, opposite])
                }
                (IntOp::Add, _) if wraps => {
                    let (&Op::Int(IntOp::Add), &[base, step]) = self.definition(left)? else { return None };
                    let both = self.make_word(self.word(step)?.wrapping_add(word));
                    self.becomes(inst, Op::Int(IntOp::Add), &[base, both])
                }
                _ => None,
            },
            (None, None) if left == right && matches!(op, IntOp::Min | IntOp::Max) => Some(Folded::Value(left)),
            (None, None) if op == IntOp::Or => {
                let ((tested, first), (also, second)) = (self.set_tested(left)?, self.set_tested(right)?);
                let least = first.0.min(second.0);
                let [first, second] = [first, second].map(|(own, bits)| {
                    let distance = own.abs_diff(least);
                    (distance <= bits.leading_zeros()).then(|| bits << distance)
                });
                let bits = first.zip(second).filter(|_| tested == also).map(|(first, second)| first | second)?;
                self.becomes(inst, Op::IsAmong { least, bits }, &[tested])
            }
            _ => None,
        }
    }

    /// The value that a flag compares with some small constants, and those as in [`Op::IsAmong`].
    fn set_tested(&self, flag: Value) -> Option<(Value, (i32, u64))> {
        match self.definition(flag)? {
            (Op::Compare(Cond::Equal), &[value, only]) => Some((value, (self.word(only)?.try_into().ok()?, 1))),
            (&Op::IsAmong { least, bits }, &[value]) => Some((value, (least, bits))),
            _ => None,
        }
    }

    fn division(&mut self, inst: &mut Inst, division: Division, dividend: Value, divisor: i64) -> Option<Folded> {
        if let Some(dividend) = self.word(dividend) {
            return self.gives(divide(division, dividend, divisor));
        }
        if is_power_of_two(divisor) && division.rounding != Rounding::TowardZero {
            let (op, word) = match division.remainder {
                true => (IntOp::And, divisor - 1),
                false => (IntOp::ShiftRight, divisor.trailing_zeros().into()),
            };
            let word = self.make_word(word);
            return self.becomes(inst, Op::Int(op), &[dividend, word]);
        }
        inst.rewrite(Op::Divide(division), &[dividend, inst.args[1]]);
        None
    }

    fn comparison(&mut self, inst: &mut Inst, cond: Cond, left: Value, right: Value) -> Option<Folded> {
        let is_equality = matches!(cond, Cond::Equal | Cond::NotEqual);
        match (self.word(left), self.word(right)) {
            (Some(left), Some(right)) => self.gives(holds(cond, left, right)),
            _ if left == right => self.gives(holds(cond, 0, 0)),
            (Some(_), None) => self.becomes(inst, Op::Compare(cond.mirrored()?), &[right, left]),
            (None, Some(NULL)) if is_equality && self.is_never_null(left) => self.gives(cond == Cond::NotEqual),
            (None, Some(word @ (0 | 1))) if is_equality && self.is_flag(left) => {
                if holds(cond, 1, word) {
                    return Some(Folded::Value(left));
                }
                let (&Op::Compare(inner), &[first, second]) = self.definition(left)? else { return None };
                self.becomes(inst, Op::Compare(inner.negated()), &[first, second])
            }
            (None, Some(0)) if is_equality => {
                // Whether a remainder is zero does not depend on its sign, so a mask tells.
                let remainder = self.definition(left).filter(|(op, _)| op.is_remainder())?;
                let (Op::Divide(_), &[dividend, divisor]) = remainder else { return None };
                let mask = self.make_word(self.word(divisor).filter(|&word| is_power_of_two(word))? - 1);
                self.becomes(inst, Op::TestBits { set: cond == Cond::NotEqual }, &[dividend, mask])
            }
            _ => None,
        }
    }
}
