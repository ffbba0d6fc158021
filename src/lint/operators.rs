//! Operators that are legal as they are written, but read as something else.

use super::LintProblem::*;
use super::effects::is_place;
use super::{Lint, Linter, shape};
use crate::ast::{BinaryOp, Expr, ExprKind, Stmt};
use crate::lang::Mode;
use crate::source::Span;

/// `if (x = 5)`, where a number can be a condition. A second pair of parentheses says that it is meant.
pub(super) fn assigned_conditions(linter: &Linter, statement: &Stmt) -> Vec<Lint> {
    let whole = shape::conditions(statement).filter_map(|condition| as_assignment(linter, condition, |_| true));
    // Beside "and" or "or" an assignment needs its parentheses, so there only a literal gives it away.
    let operands = shape::conditions(statement).filter_map(shape::logic).flat_map(|(_, operands)| operands);
    whole.chain(operands.filter_map(|operand| as_assignment(linter, operand.ungrouped(), shape::is_literal))).collect()
}

fn as_assignment(linter: &Linter, condition: &Expr, is_suspect: fn(&Expr) -> bool) -> Option<Lint> {
    let ExprKind::Assign { target, op: None, value } = &condition.kind else { return None };
    let sign = Span { start: target.span.end, end: value.span.start, ..condition.span };
    let is_negated = linter.file.slice(sign).ends_with('=') && linter.file.slice(value.span).starts_with('!');
    let sign = Span { end: sign.end + u32::from(is_negated), ..sign };
    is_suspect(value).then(|| AssignedCondition { target: target.span, sign, is_negated }.at(condition.span))
}

/// `x == 5;`: a comparison whose answer goes nowhere.
pub(super) fn lone_comparison(linter: &Linter, statement: &Expr) -> Option<Lint> {
    let (left, operation) = shape::comparison(statement).filter(|_| linter.mode != Mode::Prompt || linter.depth > 0)?;
    let equality = LoneEquality { left: left.span, sign: operation.op_span, right: operation.operand.span };
    Some(if operation.op == BinaryOp::Equal && is_place(left) { equality } else { LoneComparison }.at(statement.span))
}

/// `total =+ n`, which is `total = +n` with its space in the wrong place.
pub(super) fn reversed_update(linter: &Linter, assignment: &Expr) -> Option<Lint> {
    let ExprKind::Assign { target, op: None, value } = &assignment.kind else { return None };
    let (gap, written) = (Span { start: target.span.end, end: value.span.start, ..value.span }, value.span);
    // Without a space after it, as in `n=-1`, the sign is taken to be the value's. Nobody writes `+n`.
    let sign = match linter.file.slice(written).as_bytes() {
        [sign @ (b'+' | b'-'), b' ', ..] => char::from(*sign),
        [b'+', letter, ..] if letter.is_ascii_alphabetic() => '+',
        _ => return None,
    };
    let at = Span { start: written.start - 1, end: written.start + 1, ..written };
    let amount = Span { start: at.end, ..written };
    linter.file.slice(gap).ends_with('=').then(|| ReversedUpdate { target: target.span, sign, amount }.at(at))
}

/// `average = a + b / 2`, which divides only the last term.
pub(super) fn average(key: &str, value: &Expr) -> Option<Lint> {
    let ExprKind::Binary(first, sum) = &value.kind else { return None };
    let (last, earlier) = sum.split_last()?;
    let ExprKind::Binary(dividend, steps) = &last.operand.kind else { return None };
    let [step] = &steps[..] else { return None };
    let mut terms = shape::operands(first, earlier).chain([&**dividend]);
    let is_average = matches!(step.op, BinaryOp::Divide | BinaryOp::TrueDivide | BinaryOp::FloorDivide)
        && shape::number(&step.operand) == Some(sum.len() as f64 + 1.0)
        && sum.iter().all(|term| term.op == BinaryOp::Add)
        && terms.all(|term| is_place(term) && shape::key(term) != Some(key))
        && ["avg", "average", "mean"].iter().any(|word| key.to_lowercase().contains(word));
    let dividend = dividend.span;
    is_average.then(|| LastTermDivided { terms: first.span.to(dividend), dividend }.at(last.operand.span))
}

/// `x == (1 || 2)`.
pub(super) fn compared_with_alternatives(value: &Expr) -> Option<Lint> {
    let (left, operation) = shape::comparison(value).filter(|_| std::ptr::eq(value, value.ungrouped()))?;
    let (at, literals) = alternatives(&operation.operand)?;
    let is_negated = operation.op == BinaryOp::NotEqual;
    Some(ComparedWithAlternatives { left: left.span, sign: operation.op_span, is_negated, literals }.at(at))
}

/// `x == 1 || 2`, which reads well in English but tests `2` alone.
pub(super) fn lone_literal(value: &Expr) -> Option<Lint> {
    let mut operands = shape::logic(value)?.1.peekable();
    // `"a" or "b" in word`.
    let is_suspect = |first: &&Expr| shape::is_literal(first) && shape::number(first).is_none_or(|n| n > 1.0);
    if let Some(first) = operands.next_if(is_suspect)
        && matches!(operands.peek()?.kind, ExprKind::Binary(..) | ExprKind::Comparisons(..))
    {
        return Some(LiteralBeforeComparison.at(first.span));
    }
    std::iter::from_fn(|| Some((operands.next()?, *operands.peek()?))).find_map(|(before, operand)| {
        let (left, operation) = shape::comparison(before).filter(|_| shape::is_literal(operand))?;
        Some(LiteralAfterComparison { left: left.span, sign: operation.op_span }.at(operand.span))
    })
}

/// `case 1 || 2:`.
pub(super) fn alternatives_as_label(label: &Expr) -> Option<Lint> {
    alternatives(label).map(|(at, literals)| AlternativesAsLabel { literals }.at(at))
}

/// The whole of `1 || 2 || 3`, and its first two literals.
fn alternatives(value: &Expr) -> Option<(Span, [Span; 2])> {
    let value = value.ungrouped();
    let operands: Vec<&Expr> = shape::logic(value)?.1.collect();
    operands.iter().all(|own| shape::is_literal(own)).then(|| (value.span, [operands[0].span, operands[1].span]))
}
