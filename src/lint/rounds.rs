//! Loops that end, but don't go through the rounds that they seem to.

use super::LintProblem::*;
use super::effects::{self, SideEffects};
use super::{Linter, shape};
use crate::ast::{Block, Expr, ExprKind, ForEach, Part, Stmt, StmtKind};
use crate::source::Span;

pub(super) fn check(linter: &mut Linter, statement: &Stmt) {
    let Some(body) = shape::last_body(statement) else { return };
    match &statement.kind {
        StmtKind::For(header) if header.step.is_empty() => {}
        StmtKind::For(_) | StmtKind::Count(_) => {
            single_round(linter, body, true);
            reused_counter(linter, statement, body);
        }
        StmtKind::ForEach(each) => {
            // Returning the first element is an idiom, unless the loop also gathers or tests something.
            let gathers = |inner: &Stmt| match &inner.kind {
                StmtKind::Expr(value) => {
                    matches!(value.kind, ExprKind::Assign { op: Some(_), .. } | ExprKind::Call { .. })
                }
                kind => matches!(kind, StmtKind::If { .. }),
            };
            single_round(linter, body, body.statements.iter().any(gathers));
            empty_range(linter, &each.sequence);
            shrinking_list(linter, each);
        }
        _ => {}
    }
}

/// A `return` that belongs after the loop.
fn single_round(linter: &mut Linter, body: &Block, may_be_bare: bool) {
    fn returns(statements: &[Stmt]) -> bool {
        statements.last().is_some_and(|last| match &last.kind {
            StmtKind::If { otherwise: Some(_), .. } => shape::bodies(last).all(|body| returns(&body.statements)),
            kind => matches!(kind, StmtKind::Return(_)),
        })
    }

    let goes_on = |part: Part| matches!(part, Part::Stmt(Stmt { kind: StmtKind::Continue | StmtKind::Invalid(_), .. }));
    if let Some(last) = body.statements.last()
        && (may_be_bare || matches!(last.kind, StmtKind::If { .. }))
        && returns(&body.statements)
        && !Part::Block(body).any(&goes_on)
    {
        let at = shape::last_body(last).and_then(|body| body.statements.last()).unwrap_or(last).span;
        linter.warn(ReturnsInFirstRound.at(at));
    }
}

/// The variable that a counting loop starts, and where, unless the loop declares one of its own.
fn restarted(statement: &Stmt) -> Option<(&str, Span)> {
    match &statement.kind {
        StmtKind::Count(count) if count.start.is_some() => Some((&count.counter.key, count.counter.span)),
        StmtKind::For(header) => {
            let (target, value) = effects::assignment(header.init.first()?)?;
            let key = shape::key(target)?;
            (!Part::Expr(value).any(&|part| shape::key_of(part) == Some(key))).then_some((key, target.span))
        }
        _ => None,
    }
}

/// An inner loop that counts with the outer one's variable.
fn reused_counter(linter: &mut Linter, outer: &Stmt, body: &Block) {
    let counters = match &outer.kind {
        StmtKind::For(header) => SideEffects::of(header.step.iter().map(Part::Expr)).assigned,
        StmtKind::Count(count) => [count.counter.key.as_str()].into_iter().collect(),
        _ => return,
    };
    for inner in &body.statements {
        match (&inner.kind, restarted(inner)) {
            (StmtKind::Declare(all), _) if all.iter().any(|one| counters.contains(&*one.name.key)) => return,
            (_, Some((key, at))) if counters.contains(key) => return linter.warn(ReusedCounter.at(at)),
            _ => {}
        }
    }
}

/// `scope(9, 0)` and `scope(0, 9, -1)`.
fn empty_range(linter: &mut Linter, sequence: &Expr) {
    let ExprKind::Call { callee, arguments } = &sequence.kind else { return };
    if linter.language.range_function().is_none_or(|range| shape::key(callee) != Some(range)) {
        return;
    }
    let bounds: Option<Vec<f64>> = arguments.iter().map(|argument| shape::number(&argument.value)).collect();
    let problem = match bounds.as_deref() {
        Some(&[start, stop]) if start > stop => EmptyRange { start, stop, step: None },
        Some(&[start, stop, step]) if (stop - start) * step < 0.0 => EmptyRange { start, stop, step: Some(step) },
        _ => return,
    };
    linter.warn(problem.at(sequence.span));
}

/// Removing an element moves the next one into its place, which the loop has passed.
fn shrinking_list(linter: &mut Linter, each: &ForEach) {
    let (Some(list), Some(element)) = (shape::key(&each.sequence), shape::key(&each.target)) else { return };
    let removes = |value: &Expr| {
        matches!(&value.kind, ExprKind::Call { callee, arguments }
            if matches!(&callee.kind, ExprKind::Member { base, name } if name.key == "remove" && shape::key(base) == Some(list))
                && arguments.iter().any(|argument| shape::key(&argument.value) == Some(element)))
    };
    let mut removal = None;
    Part::Block(&each.body).walk(&mut |part| removal = removal.or(part.expression().filter(|value| removes(value))));
    if let Some(removal) = removal.filter(|_| !SideEffects::of([Part::Block(&each.body)]).leaves) {
        linter.warn(ShrinkingList { list: each.sequence.span }.at(removal.span));
    }
}
