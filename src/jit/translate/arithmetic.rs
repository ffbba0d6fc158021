//! Arithmetic and comparisons, other than division of integers.

use cranelift_codegen::ir::condcodes::{CondCode, FloatCC, IntCC};
use cranelift_codegen::ir::{self as clif, InstBuilder, InstructionData, types};

use super::{Operand, Translator, WORD, type_of};
use crate::ir::{Cond, Failure, FloatOp, FloatUnary, Inst, IntOp, Op, Routine, Value};

/// For words, and for doubles.
fn condition_codes(cond: Cond) -> (IntCC, Option<FloatCC>) {
    match cond {
        Cond::Equal => (IntCC::Equal, Some(FloatCC::Equal)),
        Cond::NotEqual => (IntCC::NotEqual, Some(FloatCC::NotEqual)),
        Cond::Less => (IntCC::SignedLessThan, Some(FloatCC::LessThan)),
        Cond::LessEqual => (IntCC::SignedLessThanOrEqual, Some(FloatCC::LessThanOrEqual)),
        Cond::Greater => (IntCC::SignedGreaterThan, Some(FloatCC::GreaterThan)),
        Cond::GreaterEqual => (IntCC::SignedGreaterThanOrEqual, Some(FloatCC::GreaterThanOrEqual)),
        Cond::Below => (IntCC::UnsignedLessThan, None),
        Cond::NotBelow => (IntCC::UnsignedGreaterThanOrEqual, None),
    }
}

impl Translator<'_, '_> {
    pub(super) fn int(&mut self, op: IntOp, inst: &Inst) -> Operand {
        let operands = [self.operands[inst.args[0]], self.operands[inst.args[1]]];
        if let ([Operand::Flag(left), Operand::Flag(right)], IntOp::And | IntOp::Or | IntOp::Xor) = (operands, op) {
            return Operand::Flag(self.wrapping(op, left, right));
        }
        let [left, right] = self.values(inst);
        Operand::Value(match (op, self.constant(inst.args[1])) {
            // One `lea`, in a third of a multiplication's time.
            (IntOp::Mul, Some(factor @ (3 | 5 | 9))) => {
                let shifted = self.ins().ishl_imm_u(left, i64::from((factor - 1).trailing_zeros()));
                self.ins().iadd(left, shifted)
            }
            _ => self.wrapping(op, left, right),
        })
    }

    fn wrapping(&mut self, op: IntOp, left: clif::Value, right: clif::Value) -> clif::Value {
        let ins = self.ins();
        match op {
            IntOp::Add => ins.iadd(left, right),
            IntOp::Sub => ins.isub(left, right),
            IntOp::Mul => ins.imul(left, right),
            IntOp::And => ins.band(left, right),
            IntOp::Or => ins.bor(left, right),
            IntOp::Xor => ins.bxor(left, right),
            IntOp::ShiftRight => ins.sshr(left, right),
            IntOp::Min => ins.smin(left, right),
            IntOp::Max => ins.smax(left, right),
        }
    }

    /// The wrapped result, and whether it overflowed.
    pub(super) fn with_overflow(&mut self, op: IntOp, inst: &Inst) -> (clif::Value, clif::Value) {
        let [left, right] = self.values(inst);
        match (op, self.constant(inst.args[1])) {
            // A step of known direction has overflowed if it went the other way. That comparison
            // fuses with its branch, where Cranelift's overflow flag goes through a register.
            (IntOp::Add | IntOp::Sub, Some(step)) => {
                let result = self.wrapping(op, left, right);
                let rises = (step > 0) == (op == IntOp::Add);
                let wrong_way = if rises { IntCC::SignedLessThan } else { IntCC::SignedGreaterThan };
                (result, self.ins().icmp(wrong_way, result, left))
            }
            (IntOp::Add, None) => self.ins().sadd_overflow(left, right),
            (IntOp::Sub, None) => self.ins().ssub_overflow(left, right),
            (_, Some(2 | 3 | 4 | 5 | 8 | 9)) => {
                let Operand::Value(product) = self.int(op, inst) else { unreachable!("a product is no flag") };
                (product, self.ins().smul_overflow(left, right).1)
            }
            _ => self.ins().smul_overflow(left, right),
        }
    }

    pub(super) fn checked(&mut self, op: IntOp, inst: &Inst) -> clif::Value {
        let (result, has_overflowed) = self.with_overflow(op, inst);
        self.fault_if(has_overflowed, Failure::Overflow, inst, &[]);
        result
    }

    pub(super) fn speculated(&mut self, op: IntOp, inst: &Inst) -> clif::Value {
        let (result, has_overflowed) = self.with_overflow(op, inst);
        let (doubt, stub, next) = (self.new_block(true), self.new_block(true), self.next_block());
        self.ins().brif(has_overflowed, doubt, &[], next, &[]);
        self.builder.switch_to_block(doubt);
        let wanted = self.condition(inst.args[2]);
        self.ins().brif(wanted, stub, &[], next, &[]);
        self.fill_stub(stub, Failure::Overflow, inst, &[]);
        self.builder.switch_to_block(next);
        result
    }

    pub(super) fn compare(&mut self, cond: Cond, inst: &Inst) -> clif::Value {
        match (self.operands[inst.args[0]], cond, self.constant(inst.args[1])) {
            (Operand::Flag(flag), Cond::NotEqual, Some(0)) => return flag,
            (Operand::Flag(_), Cond::Equal, Some(0)) => return self.opposite(inst.args[0]),
            _ => {}
        }
        let [left, right] = self.values(inst);
        self.ins().icmp(condition_codes(cond).0, left, right)
    }

    /// A flag that is set if the value is zero.
    pub(super) fn opposite(&mut self, value: Value) -> clif::Value {
        let value = self.condition(value);
        let dfg = &self.builder.func.dfg;
        match dfg.value_def(value).inst().map(|inst| dfg.insts[inst]) {
            Some(InstructionData::IntCompare { cond, args: [left, right], .. }) => {
                self.ins().icmp(cond.complement(), left, right)
            }
            Some(InstructionData::FloatCompare { cond, args: [left, right], .. }) if cfg!(target_arch = "x86_64") => {
                self.ins().fcmp(cond.complement(), left, right)
            }
            _ => self.ins().icmp_imm_s(IntCC::Equal, value, 0),
        }
    }

    pub(super) fn test_bits(&mut self, set: bool, inst: &Inst) -> clif::Value {
        let [value, mask] = self.values(inst);
        let bits = self.ins().band(value, mask);
        self.ins().icmp_imm_s(if set { IntCC::NotEqual } else { IntCC::Equal }, bits, 0)
    }

    pub(super) fn is_among(&mut self, least: i32, bits: u64, inst: &Inst) -> clif::Value {
        let ([value], bits) = (self.values(inst), self.word(bits as i64));
        let number = self.ins().iadd_imm_s(value, -i64::from(least));
        let has_bit = self.ins().icmp_imm_u(IntCC::UnsignedLessThan, number, 64);
        let (has_bit, shifted) = (self.ins().uextend(WORD, has_bit), self.ins().ushr(bits, number));
        self.ins().band(shifted, has_bit)
    }

    pub(super) fn compare_doubles(&mut self, cond: Cond, inst: &Inst) -> clif::Value {
        let [left, right] = self.values(inst);
        let code = condition_codes(cond).1.expect("only words are compared without their signs");
        self.ins().fcmp(code, left, right)
    }

    pub(super) fn select(&mut self, inst: &Inst) -> clif::Value {
        let (condition, yes, no) = (self.condition(inst.args[0]), self.value(inst.args[1]), self.value(inst.args[2]));
        self.ins().select(condition, yes, no)
    }

    pub(super) fn float(&mut self, op: FloatOp, inst: &Inst) -> clif::Value {
        let [left, right] = self.values(inst);
        let ins = self.ins();
        match op {
            FloatOp::Add => ins.fadd(left, right),
            FloatOp::Sub => ins.fsub(left, right),
            FloatOp::Mul => ins.fmul(left, right),
            FloatOp::Div => ins.fdiv(left, right),
        }
    }

    pub(super) fn float_unary(&mut self, op: FloatUnary, inst: &Inst) -> clif::Value {
        let [operand] = self.values(inst);
        let ins = self.ins();
        match op {
            FloatUnary::Negate => ins.fneg(operand),
            FloatUnary::Abs => ins.fabs(operand),
            FloatUnary::Sqrt => ins.sqrt(operand),
            FloatUnary::Floor => ins.floor(operand),
            FloatUnary::Ceil => ins.ceil(operand),
            FloatUnary::Nearest => ins.nearest(operand),
        }
    }

    /// For a positive `a`, `a - floor(a / b) * b` with one rounding is the exact remainder whenever
    /// it lies in `0..b`: any other quotient puts it outside, and a remainder needs no rounding.
    pub(super) fn float_remainder(&mut self, inst: &Inst) -> clif::Value {
        let exactly = |this: &mut Self| {
            let bits = this.routine(Routine::FloatRemainder, inst);
            this.cast(bits, types::F64)
        };
        if !self.tier.isa().has_native_fma() {
            return exactly(self);
        }
        let [dividend, divisor] = self.values(inst);
        let size = self.ins().fabs(dividend);
        let quotient = match self.operands[inst.args[1]] {
            // Rounded up, so that a multiple of the divisor doesn't fall just short.
            Operand::Double(bits) => {
                let reciprocal = self.double(f64::from_bits(bits).recip().next_up());
                self.ins().fmul(size, reciprocal)
            }
            _ => self.ins().fdiv(size, divisor),
        };
        let whole = self.ins().floor(quotient);
        let negated = self.ins().fneg(whole);
        let remainder = self.ins().fma(negated, divisor, size);
        // As unsigned words, negative numbers and NaNs lie above every positive number.
        let divisor_size = self.ins().fabs(divisor);
        let [low, high] = [remainder, divisor_size].map(|double| self.cast(double, WORD));
        let is_exact = self.ins().icmp(IntCC::UnsignedLessThan, low, high);
        self.either(is_exact, true, |this| this.ins().fcopysign(remainder, dividend), exactly)
    }

    pub(super) fn convert(&mut self, inst: &Inst) -> clif::Value {
        let [operand] = self.values(inst);
        match inst.op {
            Op::IntToFloat => self.ins().fcvt_from_sint(types::F64, operand),
            Op::Pair if inst.args[0] == inst.args[1] => self.ins().splat(types::F64X2, operand),
            Op::Pair => {
                let (first, second) = (self.ins().splat(types::F64X2, operand), self.value(inst.args[1]));
                self.ins().insertlane(first, second, 1)
            }
            Op::Half(lane) => self.ins().extractlane(operand, lane),
            Op::FloatToInt => self.ins().fcvt_to_sint_sat(WORD, operand),
            _ => self.cast(operand, type_of(self.function.values[inst.result.expect("a conversion has a result")])),
        }
    }
}
