//! Arithmetic, and the operators that share its signs: joining and repeating.

use crate::ast::{BinaryOp, Scalar, UnaryOp};
use crate::check::body::{Checker, convert};
use crate::check::problem::{OperationProblem, Suspicion};
use crate::source::Span;
use crate::typed::*;

const MOST_TUPLE_REPEATS: i64 = 100;

/// Two numbers as the wider of their types.
pub(super) fn promoted(pair: [Expr; 2]) -> [Expr; 2] {
    let common = [FLOAT, INT].into_iter().find(|kind| pair.iter().any(|value| value.ty.kind == *kind)).unwrap_or(INT32);
    pair.map(|value| convert(value, &common.clone().into()))
}

impl Checker<'_> {
    pub fn is_numeric(&self, value: &Expr) -> bool {
        value.ty.is_number() || self.rules.counts_as_number(&value.ty)
    }

    /// The value as a number if it counts as one, and otherwise as it is.
    pub fn numeric(&self, value: Expr) -> Expr {
        if !self.rules.counts_as_number(&value.ty) {
            return value;
        }
        let number = convert(value, &INT.into());
        if self.rules.whole_number == Scalar::Float { convert(number, &FLOAT.into()) } else { number }
    }

    pub fn signed(&mut self, op: UnaryOp, operand: Expr, span: Span) -> Expr {
        operand.ty.note(Evidence::Arithmetic);
        let operand = self.numeric(operand);
        match (operand.literal(), operand.ty.clone()) {
            (_, ty) if ty.is_unknown() || ty.is_number() && op == UnaryOp::Plus => operand,
            (Some(Literal::Float(number)), _) => Expr::float(-number, span),
            (_, ty) if ty.is_number() => Expr::new(ExprKind::Unary(op, Box::new(operand)), ty, span),
            (_, ty) => self.fail(span, OperationProblem::WrongSign(self.read_deeply(&ty))),
        }
    }

    pub fn arithmetic(&mut self, op: BinaryOp, pair: [Expr; 2], sign: Span, span: Span) -> Expr {
        let are_symbols = pair.iter().all(|value| value.ty.kind == CHAR) && !self.rules.characters_are_numbers;
        let is_textual = are_symbols || pair.iter().any(|value| value.ty.kind == TEXT);
        if op == BinaryOp::Join || op == BinaryOp::Add && is_textual && self.rules.plus_joins {
            return self.join_texts(pair, sign, span);
        }
        if let Some(pending) = self.program.solver.note_operands(&pair[0].ty, &pair[1].ty, op != BinaryOp::Add) {
            return Expr { ty: pending, ..Expr::invalid(span) };
        }
        if let Some(null) = pair.iter().find(|value| value.is_null()) {
            self.report(null.span, Suspicion::NullInArithmetic);
        }
        let pair = pair.map(|value| self.present(value));
        if pair.iter().any(|value| value.ty.is_unknown()) {
            return Expr::never(pair.into(), span);
        }
        if !pair.iter().all(|value| self.is_numeric(value)) {
            return self.sequence_arithmetic(op, pair, sign, span);
        }
        self.review().quotient_among_decimals(op, &pair);
        let mut pair = promoted(pair.map(|value| self.numeric(value)));
        if op == BinaryOp::Power && self.rules.exact_integers && pair[1].integer().is_some_and(i64::is_negative) {
            self.negative_powers.push(span);
            pair = pair.map(|value| value.widened(FLOAT));
        }
        let ty = if op == BinaryOp::TrueDivide { FLOAT.into() } else { pair[0].ty.clone() };
        Expr::binary(op, pair, ty, sign, span)
    }

    fn sequence_arithmetic(&mut self, op: BinaryOp, pair: [Expr; 2], sign: Span, span: Span) -> Expr {
        let repeats = |value: &Expr| matches!(value.ty.kind, TEXT | Kind::List(_));
        let counts = |value: &Expr| matches!(value.ty.kind, INT | BOOL);
        let is_repetition = self.rules.python_sequences && op == BinaryOp::Multiply && pair.iter().any(repeats);
        let [left, right] = pair.map(|value| if is_repetition { self.adapt_decimal(value) } else { value });
        let mut operands = Operands::default();
        let result = match (op, &left.ty.kind, &right.ty.kind) {
            _ if !self.rules.python_sequences => self.wrong_operands(&[left, right], sign, span),
            (BinaryOp::Add, Kind::List(_), Kind::List(_)) => self.call_library("list__plus", vec![left, right], span),
            (BinaryOp::Add, Kind::Tuple(_), Kind::Tuple(_)) => {
                self.tuple([left, right].into_iter().flat_map(|tuple| operands.share(tuple).parts()).collect(), span)
            }
            (BinaryOp::Multiply, Kind::Tuple(_), &INT) => self.repeated_tuple(&operands.share(left), &right, span),
            (BinaryOp::Multiply, &INT, Kind::Tuple(_)) => self.repeated_tuple(&operands.share(right), &left, span),
            (BinaryOp::Multiply, ..) if repeats(&left) && counts(&right) || counts(&left) && repeats(&right) => {
                let (at, mut pair) = (usize::from(counts(&left)), [left, right]);
                if pair[at].ty.kind != TEXT && !matches!(pair[at].kind, ExprKind::List(_)) {
                    pair = pair.map(|value| operands.share(value));
                    pair[at] = self.own_copy(pair[at].clone(), span);
                }
                let ty = pair[at].ty.clone();
                self.read_elements(&ty);
                Expr::binary(op, pair, ty, sign, span)
            }
            _ => self.wrong_operands(&[left, right], sign, span),
        };
        operands.before(result)
    }

    /// A tuple's length is part of its type, so the count must be known now.
    fn repeated_tuple(&mut self, tuple: &Expr, count: &Expr, span: Span) -> Expr {
        match count.integer().filter(|&count| count <= MOST_TUPLE_REPEATS) {
            Some(count) => self.tuple((0..count).flat_map(|_| tuple.parts()).collect(), span),
            None => self.fail(span, OperationProblem::VariableTupleRepeat { limit: MOST_TUPLE_REPEATS }),
        }
    }

    pub fn wrong_operands(&mut self, pair: &[Expr; 2], sign: Span, span: Span) -> Expr {
        let operands = pair.each_ref().map(|value| (self.read_deeply(&value.ty), value.span));
        let follows_join = matches!(pair[0].kind, ExprKind::Binary(BinaryOp::Join, ..));
        self.fail(span, OperationProblem::WrongOperands { sign, operands, follows_join })
    }
}
