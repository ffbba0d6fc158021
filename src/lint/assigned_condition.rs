//! `if (x = 5)`, where a number can be a condition. A second pair of parentheses says that it is meant.

use super::LintProblem::AssignedCondition;
use super::{Linter, shape};
use crate::ast::{Expr, ExprKind, Stmt};
use crate::source::Span;

pub(super) fn check(linter: &mut Linter, statement: &Stmt) {
    for condition in shape::conditions(statement) {
        warn_if_assignment(linter, condition, |_| true);
        // Beside "and" or "or" an assignment needs its parentheses, so there only a literal gives it away.
        for operand in shape::logic(condition).into_iter().flat_map(|(_, operands)| operands) {
            warn_if_assignment(linter, operand.ungrouped(), shape::is_literal);
        }
    }
}

fn warn_if_assignment(linter: &mut Linter, condition: &Expr, is_suspect: fn(&Expr) -> bool) {
    let ExprKind::Assign { target, op: None, value } = &condition.kind else { return };
    if is_suspect(value) {
        let sign = Span { start: target.span.end, end: value.span.start, ..condition.span };
        let is_negated = linter.file.slice(sign).ends_with('=') && linter.file.slice(value.span).starts_with('!');
        let sign = Span { end: sign.end + u32::from(is_negated), ..sign };
        linter.warn(AssignedCondition { target: target.span, sign, is_negated }.at(condition.span));
    }
}
