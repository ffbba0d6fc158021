//! `average = a + b / 2`, which divides only the last term.

use super::LintProblem::LastTermDivided;
use super::{Linter, shape};
use crate::ast::{BinaryOp, Expr, ExprKind};

pub(super) fn check(linter: &mut Linter, key: &str, value: &Expr) {
    let ExprKind::Binary(first, sum) = &value.kind else { return };
    let Some((last, earlier)) = sum.split_last() else { return };
    let ExprKind::Binary(dividend, steps) = &last.operand.kind else { return };
    let is_plain =
        |term: &Expr| matches!(term.kind, ExprKind::Name(_) | ExprKind::Index { .. } | ExprKind::Member { .. });
    if let [step] = &steps[..]
        && matches!(step.op, BinaryOp::Divide | BinaryOp::TrueDivide | BinaryOp::FloorDivide)
        && shape::number(&step.operand) == Some(sum.len() as f64 + 1.0)
        && sum.iter().all(|term| term.op == BinaryOp::Add)
        && shape::operands(first, earlier)
            .chain([&**dividend])
            .all(|term| is_plain(term) && shape::key(term) != Some(key))
        && ["avg", "average", "mean"].iter().any(|word| key.to_lowercase().contains(word))
    {
        let terms = first.span.to(dividend.span);
        linter.warn(LastTermDivided { terms, dividend: dividend.span }.at(last.operand.span));
    }
}
