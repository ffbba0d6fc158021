//! `assert (x > 0, "why")`, whose parentheses make a tuple that always holds.

use super::LintProblem::AssertedTuple;
use super::Linter;
use crate::ast::{Expr, ExprKind};

pub(super) fn check(linter: &mut Linter, asserted: &Expr) {
    if matches!(&asserted.kind, ExprKind::Tuple(parts) if !parts.is_empty()) {
        linter.warn(AssertedTuple.at(asserted.span));
    }
}
