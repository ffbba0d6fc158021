//! Totals, counters and products that start in the wrong place or at the wrong value.

use indexmap::IndexMap;

use super::LintProblem::{RestartedTotal, SpentCounter, ZeroProduct};
use super::effects::{self, SideEffects};
use super::{Linter, shape};
use crate::ast::{BinaryOp, Block, Expr, ExprKind, Part, Stmt, StmtKind};
use crate::source::Span;

/// Each one that is tried takes a walk of the loop.
const MOST_TRIED: usize = 8;

/// A variable that is started on the wrong side of a loop's head: a total inside it, or an inner counter outside.
pub(super) fn check_reset(linter: &mut Linter, statement: &Stmt) {
    let Some(body) = shape::last_body(statement).filter(|_| effects::is_loop(statement)) else { return };
    for (reset, total) in body.statements.iter().filter_map(|own| Some((own, zeroed(own)?))).take(MOST_TRIED) {
        restarted_total(linter, statement, body, reset, total);
    }
    for inner in body.statements.iter().filter(|own| matches!(own.kind, StmtKind::While(_))).take(MOST_TRIED) {
        spent_counter(linter, statement, inner);
    }
}

fn zeroed(statement: &Stmt) -> Option<&Expr> {
    effects::assignment(statement).filter(|(_, value)| shape::number(value) == Some(0.0)).map(|(target, _)| target)
}

/// How often a statement that adds to the variable has to name it.
fn mentions_to_add(statement: &Stmt, key: &str) -> usize {
    let is_own = |value: &Expr| shape::key(value) == Some(key);
    let StmtKind::Expr(value) = &statement.kind else { return 0 };
    match &value.kind {
        ExprKind::Step { target, .. } | ExprKind::Assign { target, op: Some(BinaryOp::Add), .. } => {
            is_own(target).into()
        }
        ExprKind::Assign { target, op: None, value } if is_own(target) => match &value.kind {
            ExprKind::Binary(first, rest) if is_own(first) && rest[0].op == BinaryOp::Add => 2,
            _ => 0,
        },
        _ => 0,
    }
}

/// `for (…) { sum = 0; sum += a[i]; }`, where nothing in the loop uses the total.
fn restarted_total(linter: &mut Linter, outer: &Stmt, body: &Block, reset: &Stmt, total: &Expr) {
    let Some(key) = shape::key(total) else { return };
    let (mut mentions, mut to_add) = (0, 0);
    Part::Stmt(outer).walk(&mut |part| match part {
        Part::Stmt(inner) => to_add += mentions_to_add(inner, key),
        Part::Expr(Expr { kind: ExprKind::Name(name), .. }) => mentions += usize::from(name.key == key),
        _ => {}
    });
    let SideEffects { calls, leaves, .. } = SideEffects::of([Part::Block(body)]);
    if to_add > 0 && mentions == to_add + 1 && !calls && !leaves {
        linter.warn(RestartedTotal { total: total.span }.at(reset.span));
    }
}

/// `while (row < 3) { while (column < 3) { column++; } row++; }`.
fn spent_counter(linter: &mut Linter, outer: &Stmt, inner: &Stmt) {
    let Some((counter, test)) = shape::conditions(inner).next().and_then(shape::comparison) else { return };
    let Some(key) = shape::key(counter) else { return };
    let mut parts = Vec::new();
    outer.parts(&mut |part| match part {
        Part::Block(body) => {
            parts.extend(body.statements.iter().filter(|other| other.span != inner.span).map(Part::Stmt))
        }
        _ => parts.push(part),
    });
    let SideEffects { assigned: mut changed, declared, .. } = SideEffects::of(parts);
    changed.extend(declared.into_iter().chain(effects::bound_names(outer).map(|name| &*name.key)));
    if let StmtKind::ForEach(each) = &outer.kind {
        Part::Expr(&each.target).walk(&mut |part| changed.extend(shape::key_of(part)));
    }
    let is_changed = |key| changed.contains(key) || linter.set_by_functions().contains(key);
    let Some(own) = shape::last_body(inner).map(|body| SideEffects::of([Part::Block(body)])) else { return };
    let is_fixed = shape::is_literal(&test.operand)
        || shape::key(&test.operand).is_some_and(|limit| !is_changed(limit) && !own.assigned.contains(limit));
    let counts = Part::Stmt(inner).any(&|part| matches!(part, Part::Stmt(step) if mentions_to_add(step, key) > 0));
    if counts && is_fixed && !own.leaves && !is_changed(key) {
        linter.warn(SpentCounter.at(counter.span));
    }
}

#[derive(Default)]
struct Stores {
    start: Option<Span>,
    multiplication: Option<Span>,
    /// Whether anything may give it another value than zero.
    is_set: bool,
}

/// Whether an assignment multiplies its target.
pub(super) fn multiplies(assignment: &Expr) -> bool {
    let ExprKind::Assign { target, op, value } = &assignment.kind else { return false };
    match (op, &value.kind) {
        (None, ExprKind::Binary(first, rest)) if rest.iter().all(|step| step.op == BinaryOp::Multiply) => {
            shape::key(target).is_some_and(|key| shape::operands(first, rest).any(|own| shape::key(own) == Some(key)))
        }
        _ => *op == Some(BinaryOp::Multiply),
    }
}

/// A product that starts at zero, and so stays there. Variables are told apart by name alone, which only hides some.
pub(super) fn check_zero_product(linter: &mut Linter) {
    let mut variables = IndexMap::<&str, Stores>::new();
    let is_zero = |value: &Expr| shape::number(value) == Some(0.0);
    let mut visit = |part| {
        let mut set_otherwise = Vec::new();
        match part {
            Part::Expr(whole @ Expr { kind: ExprKind::Assign { target, op, value }, .. }) => match shape::key(target) {
                Some(key) if multiplies(whole) => {
                    _ = variables.entry(key).or_default().multiplication.get_or_insert(whole.span)
                }
                Some(key) if op.is_none() && is_zero(value) => {
                    variables.entry(key).or_default().start = Some(whole.span)
                }
                _ => Part::Expr(target).walk(&mut |inner| set_otherwise.extend(shape::key_of(inner))),
            },
            Part::Expr(Expr { kind: ExprKind::Step { target, .. }, .. }) => set_otherwise.extend(shape::key(target)),
            Part::Expr(Expr { kind: ExprKind::Lambda(function), .. }) => {
                set_otherwise.extend(function.parameters.iter().map(|own| own.name.key.as_str()));
            }
            Part::Stmt(statement) => {
                set_otherwise.extend(effects::bound_names(statement).map(|name| name.key.as_str()));
                match &statement.kind {
                    StmtKind::Declare(all) => all.iter().for_each(|one| match one.value.as_ref().is_none_or(is_zero) {
                        true => variables.entry(&one.name.key).or_default().start = Some(one.name.span),
                        false => set_otherwise.push(&one.name.key),
                    }),
                    StmtKind::Function(function) => {
                        set_otherwise.extend(function.parameters.iter().map(|own| own.name.key.as_str()));
                    }
                    StmtKind::Read(targets) => set_otherwise.extend(targets.iter().filter_map(shape::key)),
                    StmtKind::ForEach(each) => {
                        Part::Expr(&each.target).walk(&mut |inner| set_otherwise.extend(shape::key_of(inner)));
                    }
                    _ => {}
                }
            }
            _ => {}
        }
        set_otherwise.into_iter().for_each(|key| variables.entry(key).or_default().is_set = true);
    };
    effects::each_part(linter.program, &mut visit);
    for history in variables.into_values().filter(|history| !history.is_set) {
        if let Some((start, at)) = history.start.zip(history.multiplication) {
            linter.warn(ZeroProduct { start }.at(at));
        }
    }
}
