//! `total =+ n`, which is `total = +n` with its space in the wrong place.

use super::LintProblem::ReversedUpdate;
use super::Linter;
use crate::ast::{Expr, ExprKind};
use crate::source::Span;

pub(super) fn check(linter: &mut Linter, assignment: &Expr) {
    let ExprKind::Assign { target, op: None, value } = &assignment.kind else { return };
    let (gap, written) = (Span { start: target.span.end, end: value.span.start, ..value.span }, value.span);
    // Without a space after it, as in `n=-1`, the sign is taken to be the value's. Nobody writes `+n`.
    let sign = match linter.file.slice(written).as_bytes() {
        [sign @ (b'+' | b'-'), b' ', ..] => char::from(*sign),
        [b'+', letter, ..] if letter.is_ascii_alphabetic() => '+',
        _ => return,
    };
    if linter.file.slice(gap).ends_with('=') {
        let at = Span { start: written.start - 1, end: written.start + 1, ..written };
        linter.warn(ReversedUpdate { target: target.span, sign, amount: Span { start: at.end, ..written } }.at(at));
    }
}
