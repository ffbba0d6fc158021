//! Loops that end, but don't go through the rounds that they seem to.

use super::LintProblem::*;
use super::effects::{self, SideEffects};
use super::{Lint, Linter, shape};
use crate::ast::{Block, Expr, ExprKind, ForEach, Part, Stmt, StmtKind};
use crate::source::Span;

pub(super) fn check(linter: &Linter, statement: &Stmt) -> Vec<Lint> {
    let found = match &statement.kind {
        StmtKind::For(header) if !header.step.is_empty() => {
            let counters = SideEffects::of(header.step.iter().map(Part::Expr)).assigned;
            vec![single_round(&header.body, true), reused_counter(&header.body, |key| counters.contains(key))]
        }
        StmtKind::Count(header) => {
            vec![single_round(&header.body, true), reused_counter(&header.body, |key| header.counter.key == key)]
        }
        StmtKind::ForEach(each) => {
            // Returning the first element is an idiom, unless the loop also gathers or tests something.
            let may_be_bare = each.body.statements.iter().any(gathers_or_tests);
            vec![single_round(&each.body, may_be_bare), empty_range(linter, &each.sequence), shrinking_list(each)]
        }
        _ => Vec::new(),
    };
    found.into_iter().flatten().collect()
}

fn gathers_or_tests(statement: &Stmt) -> bool {
    match &statement.kind {
        StmtKind::Expr(value) => matches!(value.kind, ExprKind::Assign { op: Some(_), .. } | ExprKind::Call { .. }),
        kind => matches!(kind, StmtKind::If { .. }),
    }
}

/// A `return` that belongs after the loop.
fn single_round(body: &Block, may_be_bare: bool) -> Option<Lint> {
    fn returns(statements: &[Stmt]) -> bool {
        statements.last().is_some_and(|last| match &last.kind {
            StmtKind::If { otherwise: Some(_), .. } => shape::bodies(last).all(|body| returns(&body.statements)),
            kind => matches!(kind, StmtKind::Return(_)),
        })
    }

    let last = body.statements.last().filter(|last| may_be_bare || matches!(last.kind, StmtKind::If { .. }))?;
    let goes_on = |kind: &StmtKind| matches!(kind, StmtKind::Continue | StmtKind::Invalid(_));
    let at = shape::last_body(last).and_then(|body| body.statements.last()).unwrap_or(last).span;
    (returns(&body.statements) && !effects::has_statement(body, goes_on)).then(|| ReturnsInFirstRound.at(at))
}

/// The variable that a counting loop starts, and where, unless the loop declares one of its own.
fn restarted(statement: &Stmt) -> Option<(&str, Span)> {
    match &statement.kind {
        StmtKind::Count(count) if count.start.is_some() => Some((&count.counter.key, count.counter.span)),
        StmtKind::For(header) => {
            let (target, value) = effects::assignment(header.init.first()?)?;
            let key = shape::key(target)?;
            (!effects::keys_in(value).contains(key)).then_some((key, target.span))
        }
        _ => None,
    }
}

/// An inner loop that counts with the outer one's variable.
fn reused_counter(body: &Block, is_counter: impl Fn(&str) -> bool) -> Option<Lint> {
    let hides = |inner: &Stmt| match &inner.kind {
        StmtKind::Declare(all) => all.iter().any(|one| is_counter(&one.name.key)),
        _ => false,
    };
    let mut restarts = body.statements.iter().take_while(|inner| !hides(inner)).filter_map(restarted);
    restarts.find(|(key, _)| is_counter(key)).map(|(_, at)| ReusedCounter.at(at))
}

/// `scope(9, 0)` and `scope(0, 9, -1)`.
fn empty_range(linter: &Linter, sequence: &Expr) -> Option<Lint> {
    let ExprKind::Call { callee, arguments } = &sequence.kind else { return None };
    linter.language.range_function().filter(|&range| shape::key(callee) == Some(range))?;
    let bounds: Option<Vec<f64>> = arguments.iter().map(|argument| shape::number(&argument.value)).collect();
    let problem = match bounds?[..] {
        [start, stop] if start > stop => EmptyRange { start, stop, step: None },
        [start, stop, step] if (stop - start) * step < 0.0 => EmptyRange { start, stop, step: Some(step) },
        _ => return None,
    };
    Some(problem.at(sequence.span))
}

/// Removing an element moves the next one into its place, which the loop has passed.
fn shrinking_list(each: &ForEach) -> Option<Lint> {
    let (list, element) = (shape::key(&each.sequence)?, shape::key(&each.target)?);
    let removes = |value: &Expr| {
        matches!(&value.kind, ExprKind::Call { callee, arguments }
            if matches!(&callee.kind, ExprKind::Member { base, name } if name.key == "remove" && shape::key(base) == Some(list))
                && arguments.iter().any(|argument| shape::key(&argument.value) == Some(element)))
    };
    let mut removal = None;
    Part::Block(&each.body).walk(&mut |part| removal = removal.or(part.expression().filter(|value| removes(value))));
    let removal = removal.filter(|_| !SideEffects::of([Part::Block(&each.body)]).leaves)?;
    Some(ShrinkingList { list: each.sequence.span }.at(removal.span))
}
