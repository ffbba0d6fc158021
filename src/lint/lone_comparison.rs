//! `x == 5;`: a comparison whose answer goes nowhere.

use super::{Linter, shape};
use crate::ast::{BinaryOp, Expr, ExprKind};
use crate::diagnostic::{Code, Diagnostic};
use crate::lang::Mode;

pub(super) fn check(linter: &mut Linter, statement: &Expr) {
    let Some((left, operation)) = shape::comparison(statement) else { return };
    if linter.mode == Mode::Prompt && linter.depth == 0 {
        return;
    }
    let warning = |message: String| Diagnostic::warning(Code::ComparisonAsStatement, statement.span, message);
    let is_variable = matches!(left.kind, ExprKind::Name(_) | ExprKind::Index { .. } | ExprKind::Member { .. });
    linter.warn(if operation.op == BinaryOp::Equal && is_variable {
        let assignment = format!("{} = {}", linter.quote(left.span), linter.quote(operation.operand.span));
        warning(format!("`==` compares and changes nothing: to assign, write `{assignment}`"))
            .fix(operation.op_span, "=")
    } else {
        warning("the result of this comparison is not used".into())
    });
}
