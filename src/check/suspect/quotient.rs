//! A quotient of integers that has lost its fraction by the time that it meets a decimal.

use super::Reviewer;
use crate::ast::BinaryOp::{self, Add, Divide, Multiply, Subtract};
use crate::check::problem::{FractionUse, Suspicion};
use crate::source::Span;
use crate::typed::{Expr, ExprKind, FLOAT, INT, Literal};

#[derive(Clone, Copy)]
struct Truncated {
    sign: Span,
    /// It surely has lost something.
    is_constant: bool,
}

fn operands(value: &Expr, of: BinaryOp) -> &[Expr] {
    match &value.kind {
        ExprKind::Binary(op, _, pair) if *op == of && value.ty.kind == INT => &pair[..],
        _ => &[],
    }
}

/// `n * (n + 1) / 2` and `n * (n + 1) * (2 * n + 1) / 6`, whose neighbouring factors leave no remainder.
fn is_series_sum([dividend, divisor]: &[Expr; 2]) -> bool {
    let is_neighbour =
        |factor| [Add, Subtract].iter().flat_map(|&op| operands(factor, op)).any(|term| term.integer() == Some(1));
    let has_neighbours = |product| operands(product, Multiply).iter().any(is_neighbour);
    match divisor.integer() {
        Some(2) => has_neighbours(dividend),
        Some(6) => has_neighbours(dividend) && operands(dividend, Multiply).iter().any(has_neighbours),
        _ => false,
    }
}

fn is_hundred(value: &Expr) -> bool {
    value.integer() == Some(100) || value.literal() == Some(&Literal::Float(100.0))
}

/// `None` if it is no such quotient, or is seen to leave no remainder. That of `part / whole * 100` counts as the product.
fn truncated(value: &Expr) -> Option<Truncated> {
    match &value.kind {
        ExprKind::Binary(Divide, sign, pair) if value.ty.is_integer() && !is_series_sum(pair) => {
            let constants = pair[0].integer().zip(pair[1].integer());
            let may_lose =
                constants.is_none_or(|(above, below)| above.checked_rem(below).is_some_and(|rest| rest != 0));
            may_lose.then_some(Truncated { sign: *sign, is_constant: constants.is_some() })
        }
        ExprKind::Binary(Multiply, _, pair) if value.ty.is_integer() => [1, 0]
            .into_iter()
            .find_map(|at| truncated(&pair[at]).filter(|own| own.is_constant || is_hundred(&pair[1 - at]))),
        _ => None,
    }
}

impl Reviewer<'_> {
    fn lost_fraction(&mut self, value: &Expr, is_telling: impl Fn(Truncated) -> bool) {
        if let Some(Truncated { sign, .. }) = truncated(value.unshared()).filter(|&own| is_telling(own)) {
            self.report(value.span, Suspicion::LostFraction { sign, before: FractionUse::Decimal });
        }
    }

    /// For a value that goes straight into a place for decimals.
    pub fn quotient_into_decimal(&mut self, value: &Expr) {
        self.lost_fraction(value, |_| true);
    }

    /// Among decimals, `5 / 9` is never meant to be zero.
    pub fn constant_quotient(&mut self, value: &Expr) {
        self.lost_fraction(value, |own| own.is_constant);
    }

    pub fn quotient_among_decimals(&mut self, op: BinaryOp, [left, right]: &[Expr; 2]) {
        for (own, other) in [(left, right), (right, left)].into_iter().filter(|(_, other)| other.ty.kind == FLOAT) {
            self.lost_fraction(own, |own| own.is_constant || op == Multiply && is_hundred(other));
        }
    }
}
