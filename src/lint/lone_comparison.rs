//! `x == 5;`: a comparison whose answer goes nowhere.

use super::LintProblem::{LoneComparison, LoneEquality};
use super::{Linter, shape};
use crate::ast::{BinaryOp, Expr, ExprKind};
use crate::lang::Mode;

pub(super) fn check(linter: &mut Linter, statement: &Expr) {
    let Some((left, operation)) = shape::comparison(statement) else { return };
    if linter.mode == Mode::Prompt && linter.depth == 0 {
        return;
    }
    let is_variable = matches!(left.kind, ExprKind::Name(_) | ExprKind::Index { .. } | ExprKind::Member { .. });
    let equality = LoneEquality { left: left.span, sign: operation.op_span, right: operation.operand.span };
    linter.warn(
        if operation.op == BinaryOp::Equal && is_variable { equality } else { LoneComparison }.at(statement.span),
    );
}
