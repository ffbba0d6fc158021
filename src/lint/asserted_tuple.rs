//! `assert (x > 0, "why")`, whose parentheses make a tuple that always holds.

use super::Linter;
use crate::ast::{Expr, ExprKind};
use crate::diagnostic::{Code, Diagnostic};

pub(super) fn check(linter: &mut Linter, asserted: &Expr) {
    if matches!(&asserted.kind, ExprKind::Tuple(parts) if !parts.is_empty()) {
        let message = "this condition always holds: its parentheses make a tuple";
        let warning = Diagnostic::warning(Code::ConstantCondition, asserted.span, message);
        linter.warn(warning.hint("leave them out, as in `assert intN > 0, \"why\";`"));
    }
}
