//! Conditions whose answer is known in advance. `true` and `false` themselves are taken to be meant.

use rustc_hash::FxHashMap;

use super::range::{Range, Test, Value};
use super::{Linter, shape};
use crate::ast::{BinaryOp, Branch, Count, Expr, ExprKind, For, Stmt, StmtKind};
use crate::diagnostic::{Code, Diagnostic};
use crate::lang::Mode;

pub(super) fn check(linter: &mut Linter, statement: &Stmt) {
    for condition in shape::conditions(statement) {
        if let Some((answer, reason)) = fixed_answer(linter, condition) {
            linter.warn(always(condition, answer, reason));
        }
    }
    match &statement.kind {
        StmtKind::If { branches, .. } if branches.len() > 1 => check_chain(linter, branches),
        StmtKind::For(header) => check_first_round(linter, header),
        StmtKind::Count(header) => check_count(linter, header),
        _ => {}
    }
}

fn always(condition: &Expr, answer: bool, reason: &str) -> Diagnostic {
    let verdict = if answer { "always holds" } else { "never holds" };
    Diagnostic::warning(Code::ConstantCondition, condition.span, format!("this condition {verdict}: {reason}"))
}

fn fixed_answer(linter: &Linter, condition: &Expr) -> Option<(bool, &'static str)> {
    let (left, operation) = shape::comparison(condition)?;
    let (op, right) = (operation.op, &operation.operand);
    if let Some((left, right)) = Value::of(left).zip(Value::of(right)) {
        // Trying things out with literals is what a prompt is for.
        let is_worth_saying =
            linter.mode != Mode::Prompt && matches!(left, Value::Text(_)) == matches!(right, Value::Text(_));
        return is_worth_saying.then(|| (left.compare(op, right), "it has no variable in it"));
    }
    // `x != x` is how a program asks whether a decimal is not a number.
    let is_same = shape::key(left).is_some_and(|key| shape::key(right) == Some(key)) && op != BinaryOp::NotEqual;
    is_same.then(|| (Value::Number(0.0).compare(op, Value::Number(0.0)), "it compares a variable with itself"))
}

/// `x < 0 && x > 9`, and `x != 1 || x != 2`, wherever they stand.
pub(super) fn check_logic(linter: &mut Linter, value: &Expr) {
    let Some((op, operands)) = shape::logic(value) else { return };
    let is_and = op == BinaryOp::And;
    let mut ranges = FxHashMap::<&str, Range>::default();
    for operand in operands {
        // Anything else may change the variables.
        let Some(test) = Test::of(operand) else {
            ranges.clear();
            continue;
        };
        let range = ranges.entry(test.key).or_default();
        *range = range.passing(if is_and { test } else { test.negated() });
        if range.is_empty() {
            let subject = linter.quote(test.subject.span);
            let (reason, hint) = match is_and {
                true => (
                    format!("no value of `{subject}` passes all its parts"),
                    format!("for either part to be enough, use `{}`", linter.language.or_word()),
                ),
                false => (
                    format!("every value of `{subject}` passes one of its parts"),
                    format!("to require both parts, use `{}`", linter.language.words.and),
                ),
            };
            return linter.warn(always(value, !is_and, &reason).hint(hint));
        }
    }
}

/// `if (x > 5) … else if (x > 10) …`.
fn check_chain(linter: &mut Linter, branches: &[Branch]) {
    let mut left_over = FxHashMap::<&str, Range>::default();
    for Branch { condition, .. } in branches {
        let Some(test) = Test::of(condition) else {
            left_over.clear();
            continue;
        };
        let range = left_over.entry(test.key).or_default();
        if range.passing(test).is_empty() {
            let reason = format!("a condition above already takes every such `{}`", linter.quote(test.subject.span));
            return linter.warn(always(condition, false, &reason).hint("put the narrower condition first"));
        }
        *range = range.passing(test.negated());
    }
}

/// `for (i = 0; i > 10; i++)`. Equal bounds are an ordinary empty range.
fn check_first_round(linter: &mut Linter, header: &For) {
    let Some((condition, test)) =
        header.condition.as_ref().and_then(|condition| Some((condition, Test::of(condition)?)))
    else {
        return;
    };
    let start = match header.init.last().map(|init| &init.kind) {
        Some(StmtKind::Declare(variables)) => {
            variables.last().filter(|last| last.name.key == test.key).and_then(|last| last.value.as_ref())
        }
        Some(StmtKind::Expr(Expr { kind: ExprKind::Assign { target, op: None, value }, .. })) => {
            Some(&**value).filter(|_| shape::key(target) == Some(test.key))
        }
        _ => None,
    };
    let fails = |start: &&Expr| {
        Value::of(start).is_some_and(|value| value != test.value && !value.compare(test.op, test.value))
    };
    if let Some(start) = start.filter(fails) {
        let (subject, start) = (linter.quote(test.subject.span), linter.quote(start.span));
        let message = format!("this loop never runs: its condition fails from the start, when `{subject}` is {start}");
        linter.warn(Diagnostic::warning(Code::ConstantCondition, condition.span, message));
    }
}

/// `repeatfor i = 1 > 10`.
fn check_count(linter: &mut Linter, header: &Count) {
    let Some(start) = &header.start else { return };
    let Some((first, limit)) = Value::of(start).zip(Value::of(&header.limit)) else { return };
    if first != limit && !first.compare(header.comparison, limit) {
        let message = format!("this loop never runs: `{}` starts beyond its limit", header.counter.text);
        let warning = Diagnostic::warning(Code::ConstantCondition, start.span.to(header.limit.span), message);
        linter.warn(warning.hint("`<` and `<=` count up; `>` and `>=` count down"));
    }
}
