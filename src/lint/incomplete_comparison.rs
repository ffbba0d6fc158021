//! `x == 1 || 2`, which reads well in English but tests `2` alone.

use super::{Linter, shape};
use crate::ast::{BinaryOp, Expr, ExprKind};
use crate::diagnostic::{Code, Diagnostic};

pub(super) fn check(linter: &mut Linter, value: &Expr) {
    if let Some((left, operation)) = shape::comparison(value).filter(|_| std::ptr::eq(value, value.ungrouped())) {
        let compare =
            |literal: &str| format!("{} {} {literal}", linter.quote(left.span), linter.quote(operation.op_span));
        let word =
            if operation.op == BinaryOp::NotEqual { linter.language.words.and } else { linter.language.or_word() };
        if let Some([one, other]) = alternatives(linter, &operation.operand) {
            let advice = format!("repeat the comparison: `{} {word} {}`", compare(one), compare(other));
            linter.warn(joined_literals(&operation.operand).hint(advice));
        }
    }
    let Some((_, operands)) = shape::logic(value) else { return };
    let mut operands = operands.peekable();
    // `"a" or "b" in word`.
    if let Some(first) =
        operands.next_if(|first| shape::is_literal(first) && shape::number(first).is_none_or(|n| n > 1.0))
        && operands.peek().is_some_and(|next| matches!(next.kind, ExprKind::Binary(..) | ExprKind::Comparisons(..)))
    {
        return linter.warn(alone(linter, first).hint("write a whole comparison on each side"));
    }
    let mut compared = None;
    for operand in operands {
        match compared {
            Some((left, sign)) if shape::is_literal(operand) => {
                let literal = linter.quote(operand.span);
                let whole = format!("{} {} {literal}", linter.quote(left), linter.quote(sign));
                let warning = alone(linter, operand).hint(format!("repeat the comparison: `{whole}`"));
                return linter.warn(if whole.contains('…') { warning } else { warning.fix(operand.span, whole) });
            }
            _ => compared = shape::comparison(operand).map(|(left, operation)| (left.span, operation.op_span)),
        }
    }
}

/// `case 1 || 2:`.
pub(super) fn check_label(linter: &mut Linter, label: &Expr) {
    if let Some([one, other]) = alternatives(linter, label) {
        linter.warn(joined_literals(label).hint(format!("give each its own label: `case {one}: case {other}:`")));
    }
}

/// The first two of `1 || 2 || 3`.
fn alternatives<'a>(linter: &Linter<'a>, value: &Expr) -> Option<[&'a str; 2]> {
    let operands: Vec<&Expr> = shape::logic(value.ungrouped())?.1.collect();
    operands.iter().all(|own| shape::is_literal(own)).then(|| [0, 1].map(|at| linter.quote(operands[at].span)))
}

fn joined_literals(value: &Expr) -> Diagnostic {
    let message = "this gives one truth value, and is no list of values to compare with";
    Diagnostic::warning(Code::IncompleteComparison, value.ungrouped().span, message)
}

fn alone(linter: &Linter, literal: &Expr) -> Diagnostic {
    let message =
        format!("`{}` alone is compared with nothing, so it always gives the same answer", linter.quote(literal.span));
    Diagnostic::warning(Code::IncompleteComparison, literal.span, message)
}
