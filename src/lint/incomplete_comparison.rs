//! `x == 1 || 2`, which reads well in English but tests `2` alone.

use super::LintProblem::*;
use super::{Linter, shape};
use crate::ast::{BinaryOp, Expr, ExprKind};
use crate::source::Span;

pub(super) fn check(linter: &mut Linter, value: &Expr) {
    if let Some((left, operation)) = shape::comparison(value).filter(|_| std::ptr::eq(value, value.ungrouped()))
        && let Some((at, literals)) = alternatives(&operation.operand)
    {
        let (left, sign, is_negated) = (left.span, operation.op_span, operation.op == BinaryOp::NotEqual);
        linter.warn(ComparedWithAlternatives { left, sign, is_negated, literals }.at(at));
    }
    let Some((_, operands)) = shape::logic(value) else { return };
    let mut operands = operands.peekable();
    // `"a" or "b" in word`.
    if let Some(first) =
        operands.next_if(|first| shape::is_literal(first) && shape::number(first).is_none_or(|n| n > 1.0))
        && operands.peek().is_some_and(|next| matches!(next.kind, ExprKind::Binary(..) | ExprKind::Comparisons(..)))
    {
        return linter.warn(LiteralBeforeComparison.at(first.span));
    }
    let mut compared = None;
    for operand in operands {
        match compared {
            Some((left, sign)) if shape::is_literal(operand) => {
                return linter.warn(LiteralAfterComparison { left, sign }.at(operand.span));
            }
            _ => compared = shape::comparison(operand).map(|(left, operation)| (left.span, operation.op_span)),
        }
    }
}

/// `case 1 || 2:`.
pub(super) fn check_label(linter: &mut Linter, label: &Expr) {
    linter.warnings.extend(alternatives(label).map(|(at, literals)| AlternativesAsLabel { literals }.at(at)));
}

/// The whole of `1 || 2 || 3`, and its first two literals.
fn alternatives(value: &Expr) -> Option<(Span, [Span; 2])> {
    let value = value.ungrouped();
    let operands: Vec<&Expr> = shape::logic(value)?.1.collect();
    operands.iter().all(|own| shape::is_literal(own)).then(|| (value.span, [operands[0].span, operands[1].span]))
}
