//! A division of two integers, whose meaning, or likely mistake, depends on where it goes.

use super::arithmetic::division;
use super::build;
use crate::ast::{BinaryOp, Scalar};
use crate::check::unit::Checker;
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{IntOp, Op, Rounding};
use crate::source::Span;
use crate::typed::*;

pub struct Quotient {
    /// The value that it is, or that it has been carried into.
    pub span: Span,
    form: Form,
}

enum Form {
    /// It may have lost a fraction, and surely has if it `is_constant`.
    Truncated { sign: Span, is_constant: bool },
    /// It keeps the fraction. Its operands are in temporaries.
    Exact([Expr; 2]),
}

/// `n * (n + 1) / 2` and `n * (n + 1) * (2 * n + 1) / 6`, whose neighbouring factors leave no remainder.
fn is_series_sum([dividend, divisor]: &[Expr; 2]) -> bool {
    fn operands(value: &Expr, of: IntOp) -> &[Expr] {
        match &value.kind {
            ExprKind::Op(Op::Checked(op), operands) if *op == of => operands,
            _ => &[],
        }
    }

    let is_neighbour = |factor: &Expr| {
        [IntOp::Add, IntOp::Sub]
            .iter()
            .any(|&op| operands(factor, op).iter().any(|term| build::constant(term) == Some(1)))
    };
    let has_neighbours = |product: &Expr| operands(product, IntOp::Mul).iter().any(is_neighbour);
    match build::constant(divisor) {
        Some(2) => has_neighbours(dividend),
        Some(6) => has_neighbours(dividend) && operands(dividend, IntOp::Mul).iter().any(has_neighbours),
        _ => false,
    }
}

impl Quotient {
    /// `None` if it is seen to leave no remainder.
    pub(super) fn truncated(pair: &[Expr; 2], sign: Span, span: Span) -> Option<Self> {
        let constants = build::constant(&pair[0]).zip(build::constant(&pair[1]));
        if is_series_sum(pair) {
            return None;
        }
        let form = Form::Truncated { sign, is_constant: constants.is_some() };
        constants.is_none_or(|(a, b)| a.checked_rem(b).is_some_and(|rest| rest != 0)).then_some(Self { span, form })
    }

    pub(super) fn exact(pair: [Expr; 2], span: Span) -> Self {
        Self { span, form: Form::Exact(pair) }
    }
}

impl Checker<'_> {
    fn quotient_at(&self, value: &Expr) -> Option<&Form> {
        self.quotient.as_ref().filter(|quotient| quotient.span == value.span).map(|quotient| &quotient.form)
    }

    /// Looks at a quotient of integers that goes straight into a place of a written type.
    pub fn divide_for(&mut self, value: Expr, place: &Type) -> Expr {
        match self.quotient_at(&value) {
            Some(Form::Truncated { .. }) if place.is(Scalar::Float) => self.lost_fraction(),
            Some(Form::Exact(_)) if place.is_whole() && self.has_prefixes() => {
                let message = "the quotient goes into a whole number, so its fraction is dropped";
                let diagnostic = Diagnostic::warning(Code::LostFraction, value.span, message);
                self.report(diagnostic.hint("`//` divides whole numbers"));
                return self.whole_quotient(value);
            }
            None if place.is_whole() && value.ty.kind == FLOAT && self.has_prefixes() => {
                return self.adapt(value, place);
            }
            _ => {}
        }
        self.quotient.take_if(|quotient| quotient.span == value.span);
        value
    }

    /// A decimal quotient without its fraction. That of two integers stays exact.
    pub fn whole_quotient(&mut self, value: Expr) -> Expr {
        match (self.quotient.take_if(|quotient| quotient.span == value.span), value.kind) {
            (Some(Quotient { span, form: Form::Exact(pair) }), ExprKind::Then(statements, _)) => {
                build::then(statements, build::op(division(false, Rounding::TowardZero), pair.into(), INT, span))
            }
            (_, kind) => self.truncated(Expr { kind, ..value }),
        }
    }

    /// Among decimals, `5 / 9` is never meant to be zero.
    pub fn suspect_constant_quotient(&mut self, value: &Expr) {
        if let Some(Form::Truncated { is_constant: true, .. }) = self.quotient_at(value) {
            self.lost_fraction();
        }
    }

    /// Keeps an eye on a quotient that is an operand. That of `part / whole * 100` counts as the result.
    pub(super) fn follow_quotient(&mut self, op: BinaryOp, [left, right]: [&Expr; 2], span: Span) {
        for (own, other) in [(left, right), (right, left)] {
            let Some(&Form::Truncated { is_constant, .. }) = self.quotient_at(own) else { continue };
            let hundred = if other.ty.kind == FLOAT { 100f64.to_bits() as i64 } else { 100 };
            let is_percentage = op == BinaryOp::Multiply && build::constant(other) == Some(hundred);
            if other.ty.kind == FLOAT && (is_constant || is_percentage) {
                self.lost_fraction();
            } else if op == BinaryOp::Multiply && (is_constant || is_percentage) {
                self.quotient.iter_mut().for_each(|quotient| quotient.span = span);
            }
        }
    }

    fn lost_fraction(&mut self) {
        if let Some(Quotient { span, form: Form::Truncated { sign, .. } }) = self.quotient.take() {
            self.fraction_is_lost(span, sign, &format!("it becomes {}", self.a(&FLOAT.into())));
        }
    }
}
