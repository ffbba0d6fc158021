//! Loops that end, but don't go through the rounds that they seem to.

use super::effects::Effects;
use super::{Linter, shape};
use crate::ast::{Block, Expr, ExprKind, ForEach, Part, Stmt, StmtKind};
use crate::diagnostic::{Code, Diagnostic};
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
        let warning =
            Diagnostic::warning(Code::SkippedRounds, at, "this returns in the loop's first round, so no other runs");
        linter.warn(warning.hint("a result that depends on every round is returned after the loop"));
    }
}

/// The variable that a counting loop starts, and where, unless the loop declares one of its own.
fn restarted(statement: &Stmt) -> Option<(&str, Span)> {
    match &statement.kind {
        StmtKind::Count(count) if count.start.is_some() => Some((&count.counter.key, count.counter.span)),
        StmtKind::For(header) => match &header.init.first()?.kind {
            StmtKind::Expr(Expr { kind: ExprKind::Assign { target, op: None, value }, .. }) => {
                let key = shape::key(target)?;
                (!Part::Expr(value).any(&|part| shape::key_of(part) == Some(key))).then_some((key, target.span))
            }
            _ => None,
        },
        _ => None,
    }
}

/// An inner loop that counts with the outer one's variable.
fn reused_counter(linter: &mut Linter, outer: &Stmt, body: &Block) {
    let counters = match &outer.kind {
        StmtKind::For(header) => Effects::of(header.step.iter().map(Part::Expr)).assigned,
        StmtKind::Count(count) => [count.counter.key.as_str()].into_iter().collect(),
        _ => return,
    };
    for inner in &body.statements {
        match (&inner.kind, restarted(inner)) {
            (StmtKind::Declare(all), _) if all.iter().any(|one| counters.contains(&*one.name.key)) => return,
            (_, Some((key, at))) if counters.contains(key) => {
                let message =
                    format!("the loop around this one also counts with `{}`, and loses its count", linter.quote(at));
                let warning = Diagnostic::warning(Code::SkippedRounds, at, message);
                return linter.warn(warning.hint("give each loop a variable of its own"));
            }
            _ => {}
        }
    }
}

/// `scope(9, 0)` and `scope(0, 9, -1)`.
fn empty_range(linter: &mut Linter, sequence: &Expr) {
    let ExprKind::Call { callee, arguments } = &sequence.kind else { return };
    let Some(range) = linter.language.range_function().filter(|&own| shape::key(callee) == Some(own)) else { return };
    let bounds: Option<Vec<f64>> = arguments.iter().map(|argument| shape::number(&argument.value)).collect();
    let advice = match bounds.as_deref() {
        Some([start, stop]) if start > stop => format!("to count down, write `{range}({start}, {stop}, -1)`"),
        Some([start, stop, step]) if (stop - start) * step < 0.0 => format!("make the step {}", -step),
        _ => return,
    };
    let message = "this loop never runs: it counts away from its limit";
    linter.warn(Diagnostic::warning(Code::ConstantCondition, sequence.span, message).hint(advice));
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
    if let Some(removal) = removal.filter(|_| !Effects::of([Part::Block(&each.body)]).leaves) {
        let name = linter.quote(each.sequence.span);
        let message = format!("removing from `{name}` in a loop over it makes the loop skip the next element");
        let warning = Diagnostic::warning(Code::SkippedRounds, removal.span, message);
        linter.warn(warning.hint(format!("loop over a copy: `{name}[:]`")));
    }
}
