//! `total =+ n`, which is `total = +n` with its space in the wrong place.

use super::Linter;
use crate::ast::{Expr, ExprKind};
use crate::diagnostic::{Code, Diagnostic};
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
    if !linter.file.slice(gap).ends_with('=') {
        return;
    }
    let (name, amount) = (linter.quote(target.span), linter.quote(Span { start: written.start + 1, ..written }).trim());
    let message = format!("`={sign}` is not one operator, so this only sets `{name}` to `{sign}{amount}`");
    let at = Span { start: written.start - 1, end: written.start + 1, ..written };
    let hint = format!("to change it by that much, write `{name} = {name} {sign} {amount}`");
    linter.warn(Diagnostic::warning(Code::ReversedAssignment, at, message).hint(hint));
}
