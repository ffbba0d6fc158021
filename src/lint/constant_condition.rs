//! Conditions whose answer is known in advance. `true` and `false` themselves are taken to be meant.

use rustc_hash::FxHashMap;

use super::LintProblem::{self, *};
use super::range::{Comparand, LiteralTest, PossibleValues};
use super::{Linter, shape};
use crate::ast::{BinaryOp, Branch, Count, Expr, ExprKind, For, Stmt, StmtKind};
use crate::lang::Mode;

pub(super) fn check(linter: &mut Linter, statement: &Stmt) {
    for condition in shape::conditions(statement) {
        linter.warnings.extend(fixed_answer(linter, condition).map(|problem| problem.at(condition.span)));
    }
    match &statement.kind {
        StmtKind::If { branches, .. } if branches.len() > 1 => check_chain(linter, branches),
        StmtKind::For(header) => check_first_round(linter, header),
        StmtKind::Count(header) => check_count(linter, header),
        _ => {}
    }
}

fn fixed_answer(linter: &Linter, condition: &Expr) -> Option<LintProblem> {
    let (left, operation) = shape::comparison(condition)?;
    let (op, right) = (operation.op, &operation.operand);
    if let Some((left, right)) = Comparand::of(left).zip(Comparand::of(right)) {
        // Trying things out with literals is what a prompt is for.
        let is_worth_saying =
            linter.mode != Mode::Prompt && matches!(left, Comparand::Text(_)) == matches!(right, Comparand::Text(_));
        return is_worth_saying.then(|| ComparesLiterals { answer: left.compare(op, right) });
    }
    // `x != x` is how a program asks whether a decimal is not a number.
    let is_same = shape::key(left).is_some_and(|key| shape::key(right) == Some(key)) && op != BinaryOp::NotEqual;
    is_same.then(|| ComparesWithItself { answer: Comparand::Number(0.0).compare(op, Comparand::Number(0.0)) })
}

/// `x < 0 && x > 9`, and `x != 1 || x != 2`, wherever they stand.
pub(super) fn check_logic(linter: &mut Linter, value: &Expr) {
    let Some((op, operands)) = shape::logic(value) else { return };
    let is_and = op == BinaryOp::And;
    let mut ranges = FxHashMap::<&str, PossibleValues>::default();
    for operand in operands {
        // Anything else may change the variables.
        let Some(test) = LiteralTest::of(operand) else {
            ranges.clear();
            continue;
        };
        let range = ranges.entry(test.key).or_default();
        *range = range.passing(if is_and { test } else { test.negated() });
        if range.is_empty() {
            let variable = test.subject.span;
            return linter
                .warn(if is_and { Contradiction { variable } } else { Tautology { variable } }.at(value.span));
        }
    }
}

/// `if (x > 5) … else if (x > 10) …`.
fn check_chain(linter: &mut Linter, branches: &[Branch]) {
    let mut left_over = FxHashMap::<&str, PossibleValues>::default();
    for Branch { condition, .. } in branches {
        let Some(test) = LiteralTest::of(condition) else {
            left_over.clear();
            continue;
        };
        let range = left_over.entry(test.key).or_default();
        if range.passing(test).is_empty() {
            return linter.warn(HiddenBranch { variable: test.subject.span }.at(condition.span));
        }
        *range = range.passing(test.negated());
    }
}

/// `for (i = 0; i > 10; i++)`. Equal bounds are an ordinary empty range.
fn check_first_round(linter: &mut Linter, header: &For) {
    let Some((condition, test)) =
        header.condition.as_ref().and_then(|condition| Some((condition, LiteralTest::of(condition)?)))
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
        Comparand::of(start).is_some_and(|value| value != test.value && !value.compare(test.op, test.value))
    };
    if let Some(start) = start.filter(fails) {
        linter.warn(FailsFromStart { variable: test.subject.span, start: start.span }.at(condition.span));
    }
}

/// `repeatfor i = 1 > 10`.
fn check_count(linter: &mut Linter, header: &Count) {
    let Some(start) = &header.start else { return };
    let Some((first, limit)) = Comparand::of(start).zip(Comparand::of(&header.limit)) else { return };
    if first != limit && !first.compare(header.comparison, limit) {
        linter.warn(StartsBeyondLimit { counter: header.counter.text.clone() }.at(start.span.to(header.limit.span)));
    }
}

/// `assert (x > 0, "why")`, whose parentheses make a tuple that always holds.
pub(super) fn check_assertion(linter: &mut Linter, asserted: &Expr) {
    if matches!(&asserted.kind, ExprKind::Tuple(parts) if !parts.is_empty()) {
        linter.warn(AssertedTuple.at(asserted.span));
    }
}
