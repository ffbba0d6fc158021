//! Arithmetic, and the operators that share its signs: joining and repeating.

mod exact;

use super::{Quotient, build};
use crate::ast::{BinaryOp, Scalar};
use crate::check::unit::Checker;
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::layout::NULL;
use crate::ir::{Cond, Division, Failure, FloatOp, FloatUnary, IntOp, Op, Rounding, Routine};
use crate::lang::Library;
use crate::source::Span;
use crate::typed::*;

pub(super) fn division(remainder: bool, rounding: Rounding) -> Op {
    Op::CheckedDivide(Division { remainder, rounding })
}

impl Checker<'_> {
    /// The value as a number, if it is one or counts as one.
    pub fn numeric(&mut self, value: Expr) -> Result<Expr, Expr> {
        if value.ty.is_number() {
            return Ok(value);
        }
        if !self.counts_as_number(&value.ty) {
            return Err(value);
        }
        let (nullable, whole) = (value.ty.nullable, self.rules.whole_number);
        let number = build::retyped(value, Type::from(INT).or_null(nullable));
        Ok(self.convert(number, &if whole == Scalar::Float { FLOAT } else { INT }.into()))
    }

    pub fn are_numeric(&self, left: &Expr, right: &Expr) -> bool {
        [left, right].iter().all(|value| value.ty.is_number() || self.counts_as_number(&value.ty))
    }

    /// Two operands that [are numeric](Self::are_numeric), as one type that they can be compared in.
    pub fn numeric_pair(&mut self, left: Expr, right: Expr) -> [Expr; 2] {
        let pair = [left, right].map(|value| self.numeric(value).unwrap_or_else(|value| value));
        let are_mixed = pair[0].ty.is_whole() != pair[1].ty.is_whole();
        if are_mixed && self.has_python_numbers() { self.exactly_comparable(pair) } else { self.promoted(pair) }
    }

    fn has_python_numbers(&self) -> bool {
        self.rules.library == Library::Python
    }

    /// Two numbers as the wider of their types.
    fn promoted(&mut self, pair: [Expr; 2]) -> [Expr; 2] {
        let has = |scalar| pair.iter().any(|value| value.ty.is(scalar));
        let common = [Scalar::Float, Scalar::Int].into_iter().find(|&scalar| has(scalar)).unwrap_or(Scalar::Int32);
        pair.map(|value| self.convert(value, &common.into()))
    }

    pub fn signed(&mut self, negates: bool, operand: Expr, span: Span) -> Expr {
        operand.ty.note(Evidence::Arithmetic);
        match self.numeric(operand) {
            Ok(number) if !negates => number,
            Ok(number) if number.ty.is_whole() => {
                let zero = Expr { ty: number.ty.clone(), ..build::int(0, span) };
                self.whole_arithmetic(BinaryOp::Subtract, [zero, number], span, span)
            }
            Ok(number) => match build::constant(&number) {
                Some(bits) => build::float(-f64::from_bits(bits as u64), span),
                None => build::op(Op::FloatUnary(FloatUnary::Negate), vec![number], FLOAT, span),
            },
            Err(other) if other.ty.is_unknown() => other,
            Err(other) => self.error(
                Code::WrongOperands,
                span,
                format!("a sign needs a number, but this is {}", self.a(&other.ty)),
            ),
        }
    }

    pub fn arithmetic(&mut self, op: BinaryOp, left: Expr, right: Expr, sign: Span, span: Span) -> Expr {
        let is_text = |value: &Expr| value.ty.kind == TEXT;
        let are_symbols = left.ty.kind == CHAR && right.ty.kind == CHAR && !self.rules.characters_are_numbers;
        let joins = op == BinaryOp::Join
            || op == BinaryOp::Add
                && (is_text(&left) || is_text(&right) || are_symbols)
                && self.language.words.join == "+";
        if joins {
            return self.join_texts(left, right, span);
        }
        if let Some(undecided) = self.note_operands(&left, &right, op != BinaryOp::Add) {
            return undecided;
        }
        if let Some(literal) =
            [&left, &right].into_iter().find(|value| value.ty.is_unknown() && build::constant(value) == Some(NULL))
        {
            let message =
                format!("{} can't be used in arithmetic, so this will fault", self.language.notation.null_word);
            self.report(Diagnostic::warning(Code::NullValue, literal.span, message));
        }
        let (left, right) = (self.present(left), self.present(right));
        if left.ty.is_unknown() || right.ty.is_unknown() {
            return build::never(vec![left, right], span);
        }
        if !self.are_numeric(&left, &right) {
            return self.sequence_arithmetic(op, left, right, sign, span);
        }
        self.follow_quotient(op, [&left, &right], span);
        let pair = [left, right].map(|value| self.numeric(value).unwrap_or_else(|value| value));
        let pair = self.promoted(pair);
        if pair[0].ty.is_whole() {
            self.whole_arithmetic(op, pair, sign, span)
        } else {
            self.decimal_arithmetic(op, pair, span)
        }
    }

    fn whole_arithmetic(&mut self, op: BinaryOp, pair: [Expr; 2], sign: Span, span: Span) -> Expr {
        let ty = pair[0].ty.clone();
        let is_narrow = ty.is(Scalar::Int32);
        // Two 32-bit operands can't overflow 64 bits.
        let ordinary = |op| if is_narrow { Op::Int(op) } else { Op::Checked(op) };
        let operation = match op {
            BinaryOp::Add => ordinary(IntOp::Add),
            BinaryOp::Subtract => ordinary(IntOp::Sub),
            BinaryOp::Multiply => ordinary(IntOp::Mul),
            BinaryOp::Divide => {
                self.quotient = Quotient::truncated(&pair, sign, span);
                division(false, Rounding::TowardZero)
            }
            BinaryOp::FloorDivide => division(false, Rounding::Down),
            BinaryOp::Remainder => division(true, Rounding::TowardZero),
            BinaryOp::Modulo => division(true, Rounding::Down),
            BinaryOp::Power if self.has_python_numbers() && build::constant(&pair[1]).is_some_and(i64::is_negative) => {
                self.negative_powers.push(span);
                return self.decimal_arithmetic(op, pair.map(build::to_float), span);
            }
            BinaryOp::Power => Op::Runtime(Routine::IntPower),
            _ => {
                let mut statements = Vec::new();
                let pair = pair.map(|value| self.keep(&mut statements, value));
                let quotient = if self.has_python_numbers() {
                    exact::quotient(pair.clone(), span)
                } else {
                    self.decimal_arithmetic(op, pair.clone().map(build::to_float), span)
                };
                self.quotient = Some(Quotient::exact(pair, span));
                return Expr { kind: ExprKind::Then(statements, Box::new(quotient)), ty: FLOAT.into(), span };
            }
        };
        let result = build::op(operation, pair.into(), ty.clone(), span);
        if is_narrow { build::apply(Op::NARROW, [result], ty) } else { result }
    }

    fn decimal_arithmetic(&mut self, op: BinaryOp, pair: [Expr; 2], span: Span) -> Expr {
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
        if matches!(op, BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply | BinaryOp::Power) {
            return build::op(operation, pair.into(), FLOAT, span);
        }
        let mut statements = Vec::new();
        let [dividend, divisor] = pair.map(|value| self.keep(&mut statements, value));
        let nonzero = build::compare(Cond::NotEqual, divisor.clone(), build::float(0.0, span));
        statements.push(build::require(nonzero, Failure::DivisionByZero, Vec::new(), span));
        build::then(statements, build::op(operation, vec![dividend, divisor], FLOAT, span))
    }

    fn sequence_arithmetic(&mut self, op: BinaryOp, left: Expr, right: Expr, sign: Span, span: Span) -> Expr {
        let repeats = |value: &Expr| matches!(value.ty.kind, TEXT | Kind::List(_));
        let counts = |value: &Expr| matches!(value.ty.kind, INT | BOOL);
        let is_repetition =
            self.rules.python_sequences && op == BinaryOp::Multiply && (repeats(&left) || repeats(&right));
        let [left, right] = [left, right].map(|value| if is_repetition { self.adapt_power(value) } else { value });
        let mut statements = Vec::new();
        match (op, &left.ty.kind, &right.ty.kind) {
            _ if !self.rules.python_sequences => self.wrong_operands(&left, &right, sign, span),
            (BinaryOp::Add, Kind::List(_), Kind::List(_)) => self.call_library("list__plus", vec![left, right], span),
            (BinaryOp::Add, Kind::Tuple(_), Kind::Tuple(_)) => {
                let parts =
                    [left, right].into_iter().flat_map(|tuple| self.tuple_parts(&mut statements, tuple)).collect();
                let joined = self.tuple(parts, span);
                build::then(statements, joined)
            }
            (BinaryOp::Multiply, Kind::Tuple(_), &INT) => self.repeated_tuple(left, &right, span),
            (BinaryOp::Multiply, &INT, Kind::Tuple(_)) => self.repeated_tuple(right, &left, span),
            (BinaryOp::Multiply, ..) if repeats(&left) && counts(&right) || counts(&left) && repeats(&right) => {
                let is_literal = [&left, &right].iter().any(|value| matches!(value.kind, ExprKind::List(_)));
                let mut pair = [left, right].map(|value| self.keep(&mut statements, value));
                if counts(&pair[0]) {
                    pair.reverse();
                }
                if pair[0].ty.kind != TEXT && !is_literal {
                    pair[0] = self.own_copy(pair[0].clone(), span);
                }
                let (ty, mut operands) = (pair[0].ty.clone(), Vec::from(pair));
                let routine = if ty.kind == TEXT { Routine::TextRepeat } else { Routine::ListRepeat };
                operands.extend((routine == Routine::ListRepeat).then(|| self.storage(&ty, span)));
                build::then(statements, build::call(routine, operands, ty, span))
            }
            _ => self.wrong_operands(&left, &right, sign, span),
        }
    }

    /// A tuple's length is part of its type, so the count must be known now.
    fn repeated_tuple(&mut self, tuple: Expr, count: &Expr, span: Span) -> Expr {
        const MOST_REPEATS: i64 = 100;

        let Some(count) = build::constant(count).filter(|&count| count <= MOST_REPEATS) else {
            let message = format!("a tuple can only be repeated by a number that is written out, up to {MOST_REPEATS}");
            return self.fail(Diagnostic::error(Code::WrongOperands, span, message).hint("a list can have any length"));
        };
        let mut statements = Vec::new();
        let parts = self.tuple_parts(&mut statements, tuple);
        let repeated = self.tuple((0..count).flat_map(|_| parts.clone()).collect(), span);
        build::then(statements, repeated)
    }

    pub fn wrong_operands(&mut self, left: &Expr, right: &Expr, sign: Span, span: Span) -> Expr {
        let sign = self.origin.source.slice(sign).trim().to_owned();
        let [first, second] = self.contrasted(&left.ty, &right.ty);
        let message = format!("`{sign}` can't be used between {first} and {second}");
        let mut diagnostic = Diagnostic::error(Code::WrongOperands, span, message);
        let (pairs, join) = ([(left, right), (right, left)], self.language.words.join);
        let meeting = |test: fn(&Type, &Type) -> bool| pairs.into_iter().find(|(one, other)| test(&one.ty, &other.ty));
        if self.rules.library == Library::None {
            if sign == "+" && meeting(|one, _| matches!(one.kind, TEXT | CHAR)).is_some() {
                diagnostic = diagnostic.hint(format!("`{join}` joins values as text"));
            }
        } else if sign == "%" && left.ty.kind == TEXT && self.origin.source.slice(left.span).contains('%') {
            diagnostic = diagnostic.hint(format!("`%` fills in no format here: join the parts with `{join}`"));
        } else if matches!(left.kind, ExprKind::Op(Op::TextJoin, _)) && right.ty.is_number() {
            let advice =
                format!("`{join}` has already joined what is before the `{sign}`: put that operation in parentheses");
            diagnostic = diagnostic.hint(advice);
        } else if let Some((text, number)) = meeting(|one, other| matches!(one.kind, TEXT | CHAR) && other.is_number())
        {
            let name = crate::check::type_name(&number.ty, self.language);
            let result = if text.ty.kind == TEXT { "turns the text into a number" } else { "gives its code" };
            diagnostic = diagnostic.hint(format!("`{name}({})` {result}", self.quote(text.span)));
        } else if let Some((function, _)) = meeting(|one, _| matches!(one.kind, Kind::Function(_))) {
            diagnostic = diagnostic.hint(format!("to call it, write `{}(…)`", self.quote(function.span)));
        } else if let Some((list, _)) =
            meeting(|one, other| matches!(one.kind, Kind::List(_)) && other.scalar().is_some())
        {
            diagnostic = diagnostic.hint(format!("for one element, add an index: `{}[…]`", self.quote(list.span)));
        }
        self.fail(diagnostic)
    }
}
