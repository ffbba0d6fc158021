//! One list where several were meant: the rows of `[[0] * 3] * 3`, and a default that every call adds to.

use rustc_hash::FxHashSet;

use super::LintProblem::{SharedDefault, SharedRows};
use super::{Linter, effects, shape};
use crate::ast::{BinaryOp, Expr, ExprKind, Function, Part};
use crate::source::Span;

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

/// The target and the value of `grid = [[0] * 3] * 3`.
pub(super) fn repeated_rows(assignment: &Expr) -> Option<(Span, Span)> {
    let ExprKind::Assign { target, op: None, value } = &assignment.kind else { return None };
    matches!((&value.kind, elements(value)), (ExprKind::Binary(..), Some([row])) if elements(row).is_some())
        .then_some((target.span, value.span))
}

pub(super) fn check_rows(linter: &mut Linter) {
    if linter.repeated_rows.is_empty() {
        return;
    }
    let (file, mut lists, mut grids) = (linter.file, FxHashSet::default(), FxHashSet::default());
    let mut note = |part| {
        let Some(list) = changed(part) else { return };
        match &list.kind {
            ExprKind::Index { base, .. } => grids.insert(file.slice(base.span)),
            _ => lists.insert(file.slice(list.span)),
        };
    };
    effects::each_part(linter.program, &mut note);
    for (target, value) in std::mem::take(&mut linter.repeated_rows) {
        // Where rows are replaced, the first ones may only hold their places.
        if grids.contains(file.slice(target)) && !lists.contains(file.slice(target)) {
            linter.warn(SharedRows.at(value));
        }
    }
}

pub(super) fn check_defaults(linter: &mut Linter, function: &Function) {
    for parameter in &function.parameters {
        let is_changed = |part: Part| changed(part).and_then(shape::key) == Some(&parameter.name.key);
        if let Some(default @ Expr { kind: ExprKind::List(items), .. }) = &parameter.default
            && items.is_empty()
            && Part::Block(&function.body).any(&is_changed)
        {
            linter.warn(SharedDefault { parameter: parameter.name.text.clone() }.at(default.span));
        }
    }
}
