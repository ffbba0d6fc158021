//! Division of integers. The processor traps on a divisor of 0, and on the least integer over -1,
//! so neither may reach it.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{self as clif, InstBuilder, types};
use cranelift_entity::EntitySet;

use super::{Leg, Operand, Translator, WORD};
use crate::ir::{Cond, Division, Exit, Failure, Function, Inst, Op, Rounding, SINGLE_LIMIT, Value};
use crate::jit::target::Tier;

/// The values that have some other use than being tested for zero.
fn computed_with(function: &Function) -> EntitySet<Value> {
    let zero = function.insts().find(|inst| inst.op == Op::Word(0)).and_then(|inst| inst.result);
    let tested = |inst: &Inst| match inst.op {
        Op::Compare(Cond::Equal | Cond::NotEqual) => usize::from(Some(inst.args[1]) == zero),
        _ => usize::from(inst.op == Op::Select),
    };
    let operands = function.insts().flat_map(|inst| &inst.args[tested(inst)..]);
    let exits = function.blocks.values().map(|block| &block.exit);
    let passed = exits.flat_map(|exit| exit.uses().skip(matches!(exit, Exit::Branch(..)).into()));
    let mut values = EntitySet::new();
    values.extend(operands.copied().chain(passed));
    values
}

/// A factor and a shift that divide every 32-bit natural number by `divisor`, if the product fits in a
/// word. The factor is rounded up, by too little to carry any such number over to the next quotient.
fn narrow_reciprocal(divisor: i64) -> Option<(i64, i64)> {
    let divisor = u64::from(u32::try_from(divisor).ok()?);
    let shift = 32 + divisor.checked_ilog2()?;
    let factor = (1_u64 << shift).div_ceil(divisor);
    let excess = factor * divisor - (1 << shift);
    (factor < 1 << 32 && excess <= 1 << (shift - 32)).then_some((factor as i64, shift.into()))
}

impl Translator<'_, '_> {
    pub(super) fn checked_divide(&mut self, division: Division, inst: &Inst) -> clif::Value {
        let [dividend, divisor] = self.values(inst);
        self.fault_unless(divisor, Failure::DivisionByZero, inst, &[]);
        self.preferring_small(division, inst, |this| {
            let is_ordinary = this.ins().icmp_imm_s(IntCC::NotEqual, divisor, -1);
            let by_minus_one = |this: &mut Self| {
                if division.remainder {
                    return this.word(0);
                }
                let has_no_opposite = this.ins().icmp_imm_s(IntCC::Equal, dividend, i64::MIN);
                this.fault_if(has_no_opposite, Failure::Overflow, inst, &[]);
                this.ins().ineg(dividend)
            };
            this.either(is_ordinary, true, |this| this.plain_division(division, inst), by_minus_one)
        })
    }

    pub(super) fn divide(&mut self, division: Division, inst: &Inst) -> Operand {
        let is_by_variable = self.constant(inst.args[1]).is_none();
        if division.rounding == Rounding::Unsigned24 && is_by_variable && self.is_tested_remainder(division, inst) {
            return Operand::Flag(self.leaves_remainder(inst));
        }
        Operand::Value(self.preferring_small(division, inst, |this| this.plain_division(division, inst)))
    }

    /// Whether all that matters is if the remainder is zero.
    fn is_tested_remainder(&self, division: Division, inst: &Inst) -> bool {
        let used = || self.computed_with.get_or_init(|| computed_with(self.function));
        division.remainder && inst.result.is_some_and(|result| !used().contains(result))
    }

    /// Small operands need no correction for signs, and many processors divide them much faster.
    fn preferring_small(&mut self, division: Division, inst: &Inst, in_general: impl Leg<Self>) -> clif::Value {
        if self.tier == Tier::Quick || self.constant(inst.args[1]).is_some() {
            return in_general(self);
        }
        let [dividend, divisor] = self.values(inst);
        let both = self.ins().bor(dividend, divisor);
        let in_integers = |this: &mut Self| {
            if matches!(division.rounding, Rounding::Unsigned32 | Rounding::Unsigned24) {
                return in_general(this);
            }
            let high = this.ins().ushr_imm_u(both, 32);
            let are_small = this.ins().icmp_imm_s(IntCC::Equal, high, 0);
            let narrow = Division { rounding: Rounding::Unsigned32, ..division };
            this.either(are_small, true, |this| this.plain_division(narrow, inst), in_general)
        };
        if !self.is_tested_remainder(division, inst) {
            return in_integers(self);
        }
        let in_singles = |this: &mut Self| {
            let flag = this.leaves_remainder(inst);
            this.ins().uextend(WORD, flag)
        };
        let fit = self.ins().icmp_imm_u(IntCC::UnsignedLessThan, both, SINGLE_LIMIT);
        self.either(fit, true, in_singles, in_integers)
    }

    /// It takes longer than dividing integers, but twice as many can be under way. Both operands are
    /// exact as singles, and a quotient that is not whole lies too far from a whole number to be rounded to one.
    fn leaves_remainder(&mut self, inst: &Inst) -> clif::Value {
        let [dividend, divisor] = self.values(inst).map(|word| self.ins().fcvt_from_sint(types::F32, word));
        let quotient = self.ins().fdiv(dividend, divisor);
        let whole = self.ins().trunc(quotient);
        self.ins().fcmp(FloatCC::GreaterThan, quotient, whole)
    }

    fn plain_division(&mut self, Division { remainder, rounding }: Division, inst: &Inst) -> clif::Value {
        let [dividend, divisor] = self.values(inst);
        let reciprocal = self.constant(inst.args[1]).and_then(narrow_reciprocal);
        let ins = self.ins();
        match (rounding, remainder) {
            (Rounding::TowardZero, false) => ins.sdiv(dividend, divisor),
            (Rounding::TowardZero, true) => ins.srem(dividend, divisor),
            (Rounding::Unsigned, false) => ins.udiv(dividend, divisor),
            (Rounding::Unsigned, true) => ins.urem(dividend, divisor),
            // Cranelift would divide a narrow number by a constant with a slower multiplication.
            (Rounding::Unsigned32 | Rounding::Unsigned24, _) if let Some((factor, shift)) = reciprocal => {
                let product = ins.imul_imm_u(dividend, factor);
                let quotient = self.ins().ushr_imm_u(product, shift);
                let whole = self.ins().imul(quotient, divisor);
                if remainder { self.ins().isub(dividend, whole) } else { quotient }
            }
            (Rounding::Unsigned32 | Rounding::Unsigned24, _) => {
                let [dividend, divisor] = [dividend, divisor].map(|word| self.ins().ireduce(types::I32, word));
                let ins = self.ins();
                let result = if remainder { ins.urem(dividend, divisor) } else { ins.udiv(dividend, divisor) };
                self.ins().uextend(WORD, result)
            }
            (Rounding::Down, _) => {
                let quotient = ins.sdiv(dividend, divisor);
                let whole = self.ins().imul(quotient, divisor);
                let rest = self.ins().isub(dividend, whole);
                let went_up = self.has_other_sign(rest, inst);
                if !remainder {
                    return self.ins().iadd(quotient, went_up);
                }
                let correction = self.ins().band(divisor, went_up);
                self.ins().iadd(rest, correction)
            }
        }
    }

    /// All ones if `rest` is not zero and its sign is not the divisor's, otherwise zero.
    fn has_other_sign(&mut self, rest: clif::Value, inst: &Inst) -> clif::Value {
        if matches!(self.constant(inst.args[1]), Some(1..)) {
            return self.ins().sshr_imm_u(rest, 63);
        }
        let divisor = self.value(inst.args[1]);
        let signs = self.ins().bxor(rest, divisor);
        let differ = self.ins().sshr_imm_u(signs, 63);
        self.ins().select(rest, differ, rest)
    }
}
