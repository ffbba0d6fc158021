//! `x == 1 || 2`, which reads well in English but tests `2` alone.

use super::{Linter, shape};
use crate::ast::Expr;
use crate::diagnostic::{Code, Diagnostic};

pub(super) fn check(linter: &mut Linter, value: &Expr) {
    let Some((_, operands)) = shape::logic(value) else { return };
    let mut compared = None;
    for operand in operands {
        match compared {
            Some((left, sign)) if shape::is_literal(operand) => {
                let literal = linter.quote(operand.span);
                let whole = format!("{} {} {literal}", linter.quote(left), linter.quote(sign));
                let message = format!("`{literal}` alone is compared with nothing, so it always gives the same answer");
                let warning = Diagnostic::warning(Code::IncompleteComparison, operand.span, message)
                    .hint(format!("repeat the comparison: `{whole}`"));
                return linter.warn(if whole.contains('…') { warning } else { warning.fix(operand.span, whole) });
            }
            _ => compared = shape::comparison(operand).map(|(left, operation)| (left.span, operation.op_span)),
        }
    }
}
