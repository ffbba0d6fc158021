//! One list where several were meant: the rows of `[[0] * 3] * 3`, and a default that every call adds to.

use rustc_hash::FxHashSet;

use super::LintProblem::{SharedDefault, SharedRows};
use super::{Lint, Linter, effects, shape};
use crate::ast::{BinaryOp, Expr, ExprKind, Function, Parameter, Part};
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

pub(super) fn shared_rows(linter: &Linter) -> Vec<Lint> {
    if linter.repeated_rows.is_empty() {
        return Vec::new();
    }
    let (file, mut lists, mut grids) = (linter.file, FxHashSet::default(), FxHashSet::default());
    effects::each_part(linter.program, &mut |part| match changed(part) {
        Some(Expr { kind: ExprKind::Index { base, .. }, .. }) => _ = grids.insert(file.slice(base.span)),
        list => lists.extend(list.map(|list| file.slice(list.span))),
    });
    // Where rows are replaced, the first ones may only hold their places.
    let is_shared = |target| grids.contains(file.slice(target)) && !lists.contains(file.slice(target));
    linter.repeated_rows.iter().filter(|(target, _)| is_shared(*target)).map(|&(_, at)| SharedRows.at(at)).collect()
}

pub(super) fn shared_default(function: &Function, Parameter { name, default, .. }: &Parameter) -> Option<Lint> {
    let default = default.as_ref().filter(|value| matches!(&value.kind, ExprKind::List(items) if items.is_empty()))?;
    let is_changed = Part::Block(&function.body).any(&|part| changed(part).and_then(shape::key) == Some(&name.key));
    is_changed.then(|| SharedDefault { parameter: name.text.clone() }.at(default.span))
}
