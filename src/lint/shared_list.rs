//! One list where several were meant: the rows of `[[0] * 3] * 3`, and a default that every call adds to.

use super::{Linter, shape};
use crate::ast::{BinaryOp, Expr, ExprKind, Function, Part};
use crate::diagnostic::{Code, Diagnostic};

/// The list that a part changes in place.
fn changed(part: Part<'_>) -> Option<&Expr> {
    match &part.expression()?.kind {
        ExprKind::Assign { target, .. } if let ExprKind::Index { base, .. } = &target.kind => Some(base),
        ExprKind::Call { callee, .. } if let ExprKind::Member { base, name } = &callee.kind => {
            Some(&**base).filter(|_| name.key == "append")
        }
        _ => None,
    }
}

/// The elements of a list that is written out, and perhaps repeated.
fn elements(value: &Expr) -> Option<&[Expr]> {
    match &value.ungrouped().kind {
        ExprKind::List(items) => Some(items),
        ExprKind::Binary(first, rest) if rest[0].op == BinaryOp::Multiply => elements(first),
        _ => None,
    }
}

pub(super) fn check_rows(linter: &mut Linter, assignment: &Expr) {
    let ExprKind::Assign { target, op: None, value } = &assignment.kind else { return };
    if !matches!((&value.kind, elements(value)), (ExprKind::Binary(..), Some([row])) if elements(row).is_some()) {
        return;
    }
    let grid = linter.file.slice(target.span);
    let is_grid = |base: &Expr| linter.file.slice(base.span) == grid;
    let occurs = |test: &dyn Fn(&Expr) -> bool| {
        linter.program.iter().any(|item| Part::Stmt(item).any(&|part| changed(part).is_some_and(test)))
    };
    // The rows may only hold the place of others.
    if occurs(&|list| matches!(&list.kind, ExprKind::Index { base, .. } if is_grid(base))) && !occurs(&is_grid) {
        let message = "`*` repeats one and the same row, so a change to any row shows in all of them";
        let warning = Diagnostic::warning(Code::SharedList, value.span, message);
        linter.warn(warning.hint("start with `[]`, and append a new row in each round of a loop"));
    }
}

pub(super) fn check_defaults(linter: &mut Linter, function: &Function) {
    for parameter in &function.parameters {
        let is_changed = |part: Part| changed(part).and_then(shape::key) == Some(&parameter.name.key);
        if let Some(default @ Expr { kind: ExprKind::List(items), .. }) = &parameter.default
            && items.is_empty()
            && Part::Block(&function.body).any(&is_changed)
        {
            let message = "this list is made once, so each call finds what the earlier ones added to it";
            let null = linter.language.notation.null_word;
            let advice =
                format!("make the default `{null}`, and start a new list when `{}` is that", parameter.name.text);
            linter.warn(Diagnostic::warning(Code::SharedList, default.span, message).hint(advice));
        }
    }
}
