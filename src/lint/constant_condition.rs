//! Conditions whose answer is known in advance. `true` and `false` themselves are taken to be meant.

use rustc_hash::FxHashMap;

use super::LintProblem::*;
use super::effects::assignment;
use super::range::{Comparand, LiteralTest, PossibleValues, Relation};
use super::{Lint, Linter, shape};
use crate::ast::{BinaryOp, Branch, Count, Expr, ExprKind, For, Stmt, StmtKind};
use crate::lang::Mode;
use crate::source::Span;

pub(super) fn check(linter: &Linter, statement: &Stmt) -> Vec<Lint> {
    let of_whole = match &statement.kind {
        StmtKind::If { branches, .. } if branches.len() > 1 => hidden_branch(branches),
        StmtKind::For(header) => fails_from_start(header),
        StmtKind::Count(header) => starts_beyond_limit(header),
        _ => None,
    };
    shape::conditions(statement).filter_map(|condition| fixed_answer(linter, condition)).chain(of_whole).collect()
}

fn fixed_answer(linter: &Linter, condition: &Expr) -> Option<Lint> {
    let (left, operation) = shape::comparison(condition)?;
    let (relation, right) = (Relation::of(operation.op), &operation.operand);
    if let Some((left, right)) = Comparand::of(left).zip(Comparand::of(right)) {
        // Trying things out with literals is what a prompt is for.
        let is_worth_saying =
            linter.mode != Mode::Prompt && matches!(left, Comparand::Text(_)) == matches!(right, Comparand::Text(_));
        return is_worth_saying.then(|| ComparesLiterals { answer: relation.holds(left, right) }.at(condition.span));
    }
    // `x != x` is how a program asks whether a decimal is not a number.
    let is_same = shape::key(left)? == shape::key(right)? && operation.op != BinaryOp::NotEqual;
    is_same.then(|| ComparesWithItself { answer: relation.equal }.at(condition.span))
}

/// Tries conditions in turn, for as long as each has the outcome `going_on`. Gives the first that then can't have the
/// outcome `wanted`, and its variable.
fn impossible<'a>(conditions: impl Iterator<Item = &'a Expr>, going_on: bool, wanted: bool) -> Option<(Span, Span)> {
    let mut ranges = FxHashMap::<&str, PossibleValues>::default();
    for condition in conditions {
        // Anything else may change the variables.
        let Some(test) = LiteralTest::of(condition) else {
            ranges.clear();
            continue;
        };
        let range = ranges.entry(test.key).or_default();
        if range.giving(wanted, test).is_empty() {
            return Some((condition.span, test.subject.span));
        }
        *range = range.giving(going_on, test);
    }
    None
}

/// `x < 0 && x > 9`, and `x != 1 || x != 2`, wherever they stand.
pub(super) fn fixed_logic(value: &Expr) -> Option<Lint> {
    let (op, operands) = shape::logic(value)?;
    let is_and = op == BinaryOp::And;
    let (_, variable) = impossible(operands, is_and, is_and)?;
    Some(if is_and { Contradiction { variable } } else { Tautology { variable } }.at(value.span))
}

/// `if (x > 5) … else if (x > 10) …`.
fn hidden_branch(branches: &[Branch]) -> Option<Lint> {
    let (condition, variable) = impossible(branches.iter().map(|branch| &branch.condition), false, true)?;
    Some(HiddenBranch { variable }.at(condition))
}

/// `for (i = 0; i > 10; i++)`. Equal bounds are an ordinary empty range.
fn fails_from_start(header: &For) -> Option<Lint> {
    let (condition, init) = (header.condition.as_ref()?, header.init.last()?);
    let test = LiteralTest::of(condition)?;
    let start = match &init.kind {
        StmtKind::Declare(variables) => variables.last().filter(|last| last.name.key == test.key)?.value.as_ref()?,
        _ => assignment(init).filter(|(target, _)| shape::key(target) == Some(test.key))?.1,
    };
    let first = Comparand::of(start)?;
    let fails = first != test.value && !test.relation.holds(first, test.value);
    fails.then(|| FailsFromStart { variable: test.subject.span, start: start.span }.at(condition.span))
}

/// `repeatfor i = 1 > 10`.
fn starts_beyond_limit(header: &Count) -> Option<Lint> {
    let start = header.start.as_ref()?;
    let (first, limit) = (Comparand::of(start)?, Comparand::of(&header.limit)?);
    let fails = first != limit && !Relation::of(header.comparison).holds(first, limit);
    fails.then(|| StartsBeyondLimit { counter: header.counter.text.clone() }.at(start.span.to(header.limit.span)))
}

/// `assert (x > 0, "why")`, whose parentheses make a tuple that always holds.
pub(super) fn asserted_tuple(asserted: &Expr) -> Option<Lint> {
    matches!(&asserted.kind, ExprKind::Tuple(parts) if !parts.is_empty()).then(|| AssertedTuple.at(asserted.span))
}
