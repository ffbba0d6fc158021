//! Arithmetic, and the operators that share its signs: joining and repeating.

use super::Lowering;
use crate::ast::BinaryOp;
use crate::ir::{Cond, Division, Failure, FloatOp, FloatUnary, IntOp, Op, Repr, Rounding, Routine, Value};
use crate::typed::{Expr, FLOAT, INT32, Kind, TEXT, Type};

/// Every integer of at most this size is a double too.
const EXACT_LIMIT: i64 = 1 << f64::MANTISSA_DIGITS;

impl<'p> Lowering<'p> {
    /// Two numbers have one type. `ty` is the result's.
    pub fn arithmetic(&mut self, op: BinaryOp, operands: &'p [Expr; 2], ty: &Type) -> Value {
        let pair = operands.each_ref().map(|operand| self.expr(operand));
        match &ty.kind {
            &TEXT if op == BinaryOp::Join => self.op(Op::TextJoin, &pair),
            &TEXT | Kind::List(_) => {
                let pair = if operands[0].ty.kind == ty.kind { pair } else { [pair[1], pair[0]] };
                match ty.kind {
                    TEXT => self.routine(Routine::TextRepeat, &pair),
                    _ => self.on_list(Routine::ListRepeat, &pair, ty),
                }
            }
            _ if operands[0].ty.kind == FLOAT => self.decimal_arithmetic(op, pair),
            _ if op != BinaryOp::TrueDivide => self.integer_arithmetic(op, pair, &operands[0].ty),
            _ if self.rules.exact_integers => self.exact_quotient(pair, operands[1].integer()),
            _ => {
                let pair = pair.map(|integer| self.op(Op::IntToFloat, &[integer]));
                self.decimal_arithmetic(op, pair)
            }
        }
    }

    pub fn negate(&mut self, number: Value, ty: &Type) -> Value {
        if ty.kind == FLOAT {
            return self.op(Op::FloatUnary(FloatUnary::Negate), &[number]);
        }
        let zero = self.word(0);
        self.integer_arithmetic(BinaryOp::Subtract, [zero, number], ty)
    }

    fn integer_arithmetic(&mut self, op: BinaryOp, pair: [Value; 2], ty: &Type) -> Value {
        // Two 32-bit operands can't overflow 64 bits.
        let ordinary = |op| if ty.kind == INT32 { Op::Int(op) } else { Op::Checked(op) };
        let division = |remainder, rounding| Op::CheckedDivide(Division { remainder, rounding });
        let operation = match op {
            BinaryOp::Add => ordinary(IntOp::Add),
            BinaryOp::Subtract => ordinary(IntOp::Sub),
            BinaryOp::Multiply => ordinary(IntOp::Mul),
            BinaryOp::Divide => division(false, Rounding::TowardZero),
            BinaryOp::FloorDivide => division(false, Rounding::Down),
            BinaryOp::Remainder => division(true, Rounding::TowardZero),
            BinaryOp::Modulo => division(true, Rounding::Down),
            _ => Op::Runtime(Routine::IntPower),
        };
        let result = self.op(operation, &pair);
        if ty.kind == INT32 { self.op(Op::NARROW, &[result]) } else { result }
    }

    fn decimal_arithmetic(&mut self, op: BinaryOp, pair: [Value; 2]) -> Value {
        let operation = match op {
            BinaryOp::Add => Op::Float(FloatOp::Add),
            BinaryOp::Subtract => Op::Float(FloatOp::Sub),
            BinaryOp::Multiply => Op::Float(FloatOp::Mul),
            BinaryOp::Power => Op::Runtime(Routine::FloatPower),
            BinaryOp::FloorDivide => Op::Runtime(Routine::FloatFloorDivide),
            BinaryOp::Remainder => Op::FloatRemainder,
            BinaryOp::Modulo => Op::Runtime(Routine::FloatModulo),
            _ => Op::Float(FloatOp::Div),
        };
        if !matches!(op, BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply | BinaryOp::Power) {
            let nonzero = self.compare_double(Cond::NotEqual, pair[1], 0.0);
            self.require(nonzero, Failure::DivisionByZero, &[]);
        }
        self.op(operation, &pair)
    }

    /// The quotient of two integers, rounded once. `divisor` is the second, if that is a literal.
    fn exact_quotient(&mut self, pair: [Value; 2], divisor: Option<i64>) -> Value {
        let of_doubles = |this: &mut Self| {
            let pair = pair.map(|integer| this.op(Op::IntToFloat, &[integer]));
            this.op(Op::Float(FloatOp::Div), &pair)
        };
        // Scaling by a power of two rounds nothing.
        if divisor.is_some_and(|divisor| divisor.unsigned_abs().is_power_of_two()) {
            return of_doubles(self);
        }
        let nonzero = self.compare_word(Cond::NotEqual, pair[1], 0);
        self.require(nonzero, Failure::DivisionByZero, &[]);
        let large = self.code.block();
        for integer in pair {
            let is_small = self.converts_exactly(integer);
            self.jump_unless(is_small, large);
        }
        self.merge(large, Repr::Float, [&of_doubles, &|this| this.routine(Routine::IntQuotient, &pair)])
    }

    /// Whether an integer converts to a double without rounding.
    pub fn converts_exactly(&mut self, integer: Value) -> Value {
        let shifted = self.plus(integer, EXACT_LIMIT);
        self.compare_word(Cond::Below, shifted, 2 * EXACT_LIMIT + 1)
    }
}
