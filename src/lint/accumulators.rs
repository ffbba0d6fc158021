//! Totals, counters and products that start in the wrong place or at the wrong value.

use rustc_hash::FxHashMap;

use super::LintProblem::{RestartedTotal, SpentCounter, ZeroProduct};
use super::effects::{self, KeySet, SideEffects};
use super::{Lint, Linter, shape};
use crate::ast::{BinaryOp, Block, Expr, ExprKind, Part, Stmt, StmtKind};

/// Each one that is tried takes a walk of the loop.
const MOST_TRIED: usize = 8;

/// A variable that is started on the wrong side of a loop's head: a total inside it, or an inner counter outside.
pub(super) fn misplaced_starts(linter: &Linter, statement: &Stmt) -> Vec<Lint> {
    let Some(body) = shape::last_body(statement).filter(|_| effects::is_loop(statement)) else { return Vec::new() };
    let resets = body.statements.iter().filter_map(|own| Some((own, zeroed(own)?))).take(MOST_TRIED);
    let totals = resets.filter_map(|(reset, total)| restarted_total(statement, body, reset, total));
    let loops = body.statements.iter().filter(|own| matches!(own.kind, StmtKind::While(_))).take(MOST_TRIED);
    totals.chain(loops.filter_map(|inner| spent_counter(linter, statement, inner))).collect()
}

fn zeroed(statement: &Stmt) -> Option<&Expr> {
    effects::assignment(statement).filter(|(_, value)| shape::number(value) == Some(0.0)).map(|(target, _)| target)
}

/// How often a statement that adds to the variable has to name it.
fn mentions_to_add(statement: &Stmt, key: &str) -> usize {
    let is_own = |value: &Expr| shape::key(value) == Some(key);
    let StmtKind::Expr(value) = &statement.kind else { return 0 };
    match &value.kind {
        ExprKind::Step { target, .. } | ExprKind::Assign { target, op: Some(BinaryOp::Add), .. } if is_own(target) => 1,
        ExprKind::Assign { target, op: None, value } if is_own(target) => match &value.kind {
            ExprKind::Binary(first, rest) if is_own(first) && rest[0].op == BinaryOp::Add => 2,
            _ => 0,
        },
        _ => 0,
    }
}

/// `for (…) { sum = 0; sum += a[i]; }`, where nothing in the loop uses the total.
fn restarted_total(outer: &Stmt, body: &Block, reset: &Stmt, total: &Expr) -> Option<Lint> {
    let key = shape::key(total)?;
    let (mut mentions, mut to_add) = (0, 0);
    Part::Stmt(outer).walk(&mut |part| match part {
        Part::Stmt(inner) => to_add += mentions_to_add(inner, key),
        Part::Expr(Expr { kind: ExprKind::Name(name), .. }) => mentions += usize::from(name.key == key),
        _ => {}
    });
    let SideEffects { calls, leaves, .. } = SideEffects::of([Part::Block(body)]);
    let is_unused = to_add > 0 && mentions == to_add + 1;
    (is_unused && !calls && !leaves).then(|| RestartedTotal { total: total.span }.at(reset.span))
}

/// `while (row < 3) { while (column < 3) { column++; } row++; }`.
fn spent_counter(linter: &Linter, outer: &Stmt, inner: &Stmt) -> Option<Lint> {
    let (counter, test) = shape::comparison(shape::conditions(inner).next()?)?;
    let (key, mut parts) = (shape::key(counter)?, Vec::new());
    outer.parts(&mut |part| match part {
        Part::Block(body) => parts.extend(body.statements.iter().filter(|own| own.span != inner.span).map(Part::Stmt)),
        _ => parts.push(part),
    });
    let SideEffects { assigned: mut changed, declared, .. } = SideEffects::of(parts);
    changed.extend(declared.into_iter().chain(effects::bound_keys(outer)));
    if let StmtKind::ForEach(each) = &outer.kind {
        changed.extend(effects::keys_in(&each.target));
    }
    let is_changed = |key| changed.contains(key) || linter.set_by_functions().contains(key);
    let own = SideEffects::of([Part::Block(shape::last_body(inner)?)]);
    let is_fixed = shape::is_literal(&test.operand)
        || shape::key(&test.operand).is_some_and(|limit| !is_changed(limit) && !own.assigned.contains(limit));
    let counts = Part::Stmt(inner).any(&|part| matches!(part, Part::Stmt(step) if mentions_to_add(step, key) > 0));
    (counts && is_fixed && !own.leaves && !is_changed(key)).then(|| SpentCounter.at(counter.span))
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
pub(super) fn zero_products(program: &[Stmt]) -> Vec<Lint> {
    let (mut starts, mut multiplications) = (FxHashMap::default(), FxHashMap::default());
    // Those that anything may give another value than zero.
    let mut set = KeySet::default();
    let is_zero = |value: &Expr| shape::number(value) == Some(0.0);
    effects::each_part(program, &mut |part| match part {
        Part::Expr(whole @ Expr { kind: ExprKind::Assign { target, op, value }, .. }) => match shape::key(target) {
            Some(key) if multiplies(whole) => _ = multiplications.entry(key).or_insert(whole.span),
            Some(key) if op.is_none() && is_zero(value) => _ = starts.insert(key, whole.span),
            _ => set.extend(effects::keys_in(target)),
        },
        Part::Expr(Expr { kind: ExprKind::Step { target, .. }, .. }) => set.extend(shape::key(target)),
        Part::Expr(Expr { kind: ExprKind::Lambda(function), .. }) => set.extend(effects::parameter_keys(function)),
        Part::Stmt(statement) => match &statement.kind {
            StmtKind::Declare(all) => all.iter().for_each(|one| match one.value.as_ref().is_none_or(is_zero) {
                true => _ = starts.insert(&one.name.key, one.name.span),
                false => _ = set.insert(&one.name.key),
            }),
            StmtKind::Function(function) => set.extend(effects::parameter_keys(function)),
            StmtKind::Read(targets) => set.extend(targets.iter().filter_map(shape::key)),
            StmtKind::ForEach(each) => set.extend(effects::keys_in(&each.target)),
            _ => set.extend(effects::bound_keys(statement)),
        },
        _ => {}
    });
    let zeros = multiplications.into_iter().filter(|(key, _)| !set.contains(key));
    zeros.filter_map(|(key, at)| Some(ZeroProduct { start: *starts.get(key)? }.at(at))).collect()
}
