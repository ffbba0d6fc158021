//! Operators that are legal as they are written, but read as something else.

use super::LintProblem::*;
use super::effects::is_place;
use super::{Linter, shape};
use crate::ast::{BinaryOp, Expr, ExprKind, Stmt};
use crate::lang::Mode;
use crate::source::Span;

/// `if (x = 5)`, where a number can be a condition. A second pair of parentheses says that it is meant.
pub(super) fn check_assigned_condition(linter: &mut Linter, statement: &Stmt) {
    for condition in shape::conditions(statement) {
        warn_if_assignment(linter, condition, |_| true);
        // Beside "and" or "or" an assignment needs its parentheses, so there only a literal gives it away.
        for operand in shape::logic(condition).into_iter().flat_map(|(_, operands)| operands) {
            warn_if_assignment(linter, operand.ungrouped(), shape::is_literal);
        }
    }
}

fn warn_if_assignment(linter: &mut Linter, condition: &Expr, is_suspect: fn(&Expr) -> bool) {
    let ExprKind::Assign { target, op: None, value } = &condition.kind else { return };
    if is_suspect(value) {
        let sign = Span { start: target.span.end, end: value.span.start, ..condition.span };
        let is_negated = linter.file.slice(sign).ends_with('=') && linter.file.slice(value.span).starts_with('!');
        let sign = Span { end: sign.end + u32::from(is_negated), ..sign };
        linter.warn(AssignedCondition { target: target.span, sign, is_negated }.at(condition.span));
    }
}

/// `x == 5;`: a comparison whose answer goes nowhere.
pub(super) fn check_lone_comparison(linter: &mut Linter, statement: &Expr) {
    let Some((left, operation)) = shape::comparison(statement) else { return };
    if linter.mode == Mode::Prompt && linter.depth == 0 {
        return;
    }
    let equality = LoneEquality { left: left.span, sign: operation.op_span, right: operation.operand.span };
    linter.warn(
        if operation.op == BinaryOp::Equal && is_place(left) { equality } else { LoneComparison }.at(statement.span),
    );
}

/// `total =+ n`, which is `total = +n` with its space in the wrong place.
pub(super) fn check_reversed_update(linter: &mut Linter, assignment: &Expr) {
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

/// `average = a + b / 2`, which divides only the last term.
pub(super) fn check_average(linter: &mut Linter, key: &str, value: &Expr) {
    let ExprKind::Binary(first, sum) = &value.kind else { return };
    let Some((last, earlier)) = sum.split_last() else { return };
    let ExprKind::Binary(dividend, steps) = &last.operand.kind else { return };
    if let [step] = &steps[..]
        && matches!(step.op, BinaryOp::Divide | BinaryOp::TrueDivide | BinaryOp::FloorDivide)
        && shape::number(&step.operand) == Some(sum.len() as f64 + 1.0)
        && sum.iter().all(|term| term.op == BinaryOp::Add)
        && shape::operands(first, earlier)
            .chain([&**dividend])
            .all(|term| is_place(term) && shape::key(term) != Some(key))
        && ["avg", "average", "mean"].iter().any(|word| key.to_lowercase().contains(word))
    {
        let terms = first.span.to(dividend.span);
        linter.warn(LastTermDivided { terms, dividend: dividend.span }.at(last.operand.span));
    }
}

/// `x == 1 || 2`, which reads well in English but tests `2` alone.
pub(super) fn check_incomplete_comparison(linter: &mut Linter, value: &Expr) {
    if let Some((left, operation)) = shape::comparison(value).filter(|_| std::ptr::eq(value, value.ungrouped()))
        && let Some((at, literals)) = alternatives(&operation.operand)
    {
        let (left, sign, is_negated) = (left.span, operation.op_span, operation.op == BinaryOp::NotEqual);
        linter.warn(ComparedWithAlternatives { left, sign, is_negated, literals }.at(at));
    }
    let Some((_, operands)) = shape::logic(value) else { return };
    let mut operands = operands.peekable();
    // `"a" or "b" in word`.
    if let Some(first) =
        operands.next_if(|first| shape::is_literal(first) && shape::number(first).is_none_or(|n| n > 1.0))
        && operands.peek().is_some_and(|next| matches!(next.kind, ExprKind::Binary(..) | ExprKind::Comparisons(..)))
    {
        return linter.warn(LiteralBeforeComparison.at(first.span));
    }
    let mut compared = None;
    for operand in operands {
        match compared {
            Some((left, sign)) if shape::is_literal(operand) => {
                return linter.warn(LiteralAfterComparison { left, sign }.at(operand.span));
            }
            _ => compared = shape::comparison(operand).map(|(left, operation)| (left.span, operation.op_span)),
        }
    }
}

/// `case 1 || 2:`.
pub(super) fn check_label(linter: &mut Linter, label: &Expr) {
    linter.warnings.extend(alternatives(label).map(|(at, literals)| AlternativesAsLabel { literals }.at(at)));
}

/// The whole of `1 || 2 || 3`, and its first two literals.
fn alternatives(value: &Expr) -> Option<(Span, [Span; 2])> {
    let value = value.ungrouped();
    let operands: Vec<&Expr> = shape::logic(value)?.1.collect();
    operands.iter().all(|own| shape::is_literal(own)).then(|| (value.span, [operands[0].span, operands[1].span]))
}
