//! Assignments that can't have the effect that they are written for.

use rustc_hash::FxHashMap;

use super::LintProblem::*;
use super::effects::{self, SideEffects, assignment, has_statement};
use super::{Lint, Linter, shape};
use crate::ast::{BinaryOp, Block, Expr, ExprKind, ForEach, Function, Part, Stmt, StmtKind};
use crate::source::Span;

/// Whether two expressions are spelt alike, and name one place whenever they are evaluated.
fn is_same_place(linter: &Linter, one: &Expr, other: &Expr) -> bool {
    let has_effect = |kind: &_| matches!(kind, ExprKind::Call { .. } | ExprKind::Step { .. } | ExprKind::Assign { .. });
    linter.file.slice(one.span) == linter.file.slice(other.span)
        && !Part::Expr(one).any(&|part| part.expression().is_some_and(|value| has_effect(&value.kind)))
}

/// `n = n`, `n = n++`, and `a = b; b = a;`.
pub(super) fn check(linter: &Linter, statement: &Stmt, next: Option<&Stmt>) -> Option<Lint> {
    let (target, value) = assignment(statement)?;
    if is_same_place(linter, target, value) {
        return Some(SelfAssignment { target: target.span }.at(statement.span));
    }
    if matches!(&value.kind, ExprKind::Step { target: own, postfix: true, .. } if is_same_place(linter, target, own)) {
        return Some(UndoneStep { target: target.span, step: value.span }.at(target.span.to(value.span)));
    }
    let (next, (second, first)) = (next?, assignment(next?)?);
    let is_swap = is_same_place(linter, target, first) && is_same_place(linter, value, second);
    (is_swap && shape::key(target).is_none_or(|key| !effects::keys_in(value).contains(key)))
        .then(|| FailedSwap { target: target.span, overwritten: statement.span }.at(next.span))
}

/// The statement that gives a variable a value which the rest of a body never reads.
fn last_store(linter: &Linter, body: &Block, key: &str) -> Option<Span> {
    let (mut last_mention, mut last_store, mut is_unsure) = (Span::default(), None, false);
    let may_be_list = linter.language.rules.python_sequences && !linter.is_named_as_scalar(key);
    let is_own = |target: &Expr| shape::key(target) == Some(key);
    let stores = |value: &Expr| match &value.kind {
        // `+=` may change a list itself.
        ExprKind::Assign { op: Some(_), .. } if may_be_list => false,
        ExprKind::Assign { target, .. } | ExprKind::Step { target, .. } => is_own(target),
        _ => false,
    };
    let mut loops: Vec<Span> = Vec::new();
    Part::Block(body).walk(&mut |part| match part {
        Part::Stmt(statement) => match &statement.kind {
            StmtKind::Expr(value) if stores(value) => last_store = Some(statement.span),
            StmtKind::Read(targets) if targets.iter().any(is_own) => last_store = Some(statement.span),
            StmtKind::Function(_) | StmtKind::Invalid(_) => is_unsure = true,
            StmtKind::Global(_) | StmtKind::Nonlocal(_) => is_unsure = true,
            StmtKind::Declare(variables) => is_unsure |= variables.iter().any(|one| one.name.key == key),
            _ => loops.extend(effects::is_loop(statement).then_some(statement.span)),
        },
        Part::Expr(Expr { kind: ExprKind::Lambda(_), .. }) => is_unsure = true,
        Part::Expr(value) if is_own(value) => last_mention = value.span,
        _ => {}
    });
    last_store
        .filter(|store| !is_unsure && store.contains(last_mention) && !loops.iter().any(|own| own.contains(*store)))
}

/// A function without a result that changes a parameter, as if that reached the caller.
pub(super) fn to_parameter(linter: &Linter, function: &Function) -> Option<Lint> {
    let is_in_method = function.parameters.first()?.name.key == "self";
    if has_statement(&function.body, |kind| matches!(kind, StmtKind::Return(Some(_)) | StmtKind::Yield(_))) {
        return None;
    }
    let assigned = SideEffects::of([Part::Block(&function.body)]).assigned;
    let mut changed = function.parameters.iter().map(|own| &own.name).filter(|name| assigned.contains(&*name.key));
    let (name, store) = changed.find_map(|name| Some((name, last_store(linter, &function.body, &name.key)?)))?;
    Some(AssignedParameter { parameter: name.clone(), is_in_method }.at(store))
}

/// `for x in list { x = x * 2; }`.
pub(super) fn to_element(linter: &Linter, each: &ForEach) -> Option<Lint> {
    let ExprKind::Name(name) = &each.target.kind else { return None };
    let store = last_store(linter, &each.body, &name.key)?;
    let is_for_after_the_loop = has_statement(&each.body, |kind| matches!(kind, StmtKind::Break));
    (!is_for_after_the_loop).then(|| AssignedElement { variable: name.text.clone() }.at(store))
}

/// `return n * factorial(n--);`, which passes on what it was given.
pub(super) fn stepped_arguments(function: &Function) -> Vec<Lint> {
    let [parameter] = &function.parameters[..] else { return Vec::new() };
    let mut found = Vec::new();
    Part::Block(&function.body).walk(&mut |part| {
        if let Part::Expr(Expr { kind: ExprKind::Call { callee, arguments }, .. }) = part
            && shape::key(callee) == Some(&function.name.key)
            && let [only] = &arguments[..]
            && let ExprKind::Step { target, op, postfix: true } = &only.value.kind
            && shape::key(target) == Some(&parameter.name.key)
        {
            let (parameter, is_increment) = (parameter.name.text.clone(), *op == BinaryOp::Add);
            found.push(SteppedArgument { parameter, is_increment }.at(only.value.span));
        }
    });
    found
}

/// `{1: 2, 1: 3}`.
pub(super) fn repeated_key(linter: &Linter, entries: &[(Expr, Expr)]) -> Option<Lint> {
    let mut seen = FxHashMap::default();
    let mut keys = entries.iter().filter(|(key, _)| shape::is_literal(key)).map(|(key, _)| key.span);
    keys.find_map(|key| Some(RepeatedKey { earlier: seen.insert(linter.file.slice(key), key)? }.at(key)))
}
