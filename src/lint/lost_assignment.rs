//! Assignments that can't have the effect that they are written for.

use rustc_hash::FxHashMap;

use super::LintProblem::*;
use super::effects::{self, SideEffects, assignment};
use super::{Linter, shape};
use crate::ast::{BinaryOp, Block, Expr, ExprKind, ForEach, Function, Part, Stmt, StmtKind};
use crate::source::Span;

/// Whether two expressions are spelt alike, and name one place whenever they are evaluated.
fn is_same_place(linter: &Linter, one: &Expr, other: &Expr) -> bool {
    let has_effect = |part| {
        matches!(
            part,
            Part::Expr(Expr { kind: ExprKind::Call { .. } | ExprKind::Step { .. } | ExprKind::Assign { .. }, .. })
        )
    };
    linter.file.slice(one.span) == linter.file.slice(other.span) && !Part::Expr(one).any(&has_effect)
}

/// `n = n`, `n = n++`, and `a = b; b = a;`.
pub(super) fn check(linter: &mut Linter, statement: &Stmt, next: Option<&Stmt>) {
    let Some((target, value)) = assignment(statement) else { return };
    if is_same_place(linter, target, value) {
        linter.warn(SelfAssignment { target: target.span }.at(statement.span));
    } else if let ExprKind::Step { target: stepped, postfix: true, .. } = &value.kind
        && is_same_place(linter, target, stepped)
    {
        linter.warn(UndoneStep { target: target.span, step: value.span }.at(target.span.to(value.span)));
    } else if let Some((next, (second, first))) = next.and_then(|next| Some((next, assignment(next)?)))
        && is_same_place(linter, target, first)
        && is_same_place(linter, value, second)
        && !Part::Expr(value).any(&|part| shape::key_of(part).is_some_and(|key| shape::key(target) == Some(key)))
    {
        linter.warn(FailedSwap { target: target.span, overwritten: statement.span }.at(next.span));
    }
}

/// The statement that gives a variable a value which the rest of a body never reads.
fn last_store(linter: &Linter, body: &Block, key: &str) -> Option<Span> {
    let (mut last_mention, mut last_store, mut is_unsure) = (Span::default(), None, false);
    let may_be_list = linter.language.rules.python_sequences && !linter.is_named_as_scalar(key);
    let mut loops: Vec<Span> = Vec::new();
    Part::Block(body).walk(&mut |part| match part {
        Part::Stmt(statement) => match &statement.kind {
            StmtKind::Expr(Expr {
                kind: ExprKind::Assign { target, op: None, .. } | ExprKind::Step { target, .. },
                ..
            }) if shape::key(target) == Some(key) => {
                last_store = Some(statement.span);
            }
            // `+=` may change a list itself.
            StmtKind::Expr(Expr { kind: ExprKind::Assign { target, .. }, .. })
                if shape::key(target) == Some(key) && !may_be_list =>
            {
                last_store = Some(statement.span);
            }
            StmtKind::Read(targets) if targets.iter().any(|target| shape::key(target) == Some(key)) => {
                last_store = Some(statement.span);
            }
            StmtKind::Function(_) | StmtKind::Invalid(_) | StmtKind::Global(_) | StmtKind::Nonlocal(_) => {
                is_unsure = true
            }
            StmtKind::Declare(variables) => is_unsure |= variables.iter().any(|one| one.name.key == key),
            _ => loops.extend(effects::is_loop(statement).then_some(statement.span)),
        },
        Part::Expr(Expr { kind: ExprKind::Lambda(_), .. }) => is_unsure = true,
        Part::Expr(value) if shape::key(value) == Some(key) => last_mention = value.span,
        _ => {}
    });
    last_store
        .filter(|store| !is_unsure && store.contains(last_mention) && !loops.iter().any(|own| own.contains(*store)))
}

/// A function without a result that changes a parameter, as if that reached the caller.
pub(super) fn check_parameters(linter: &mut Linter, function: &Function) {
    let gives = |part| matches!(part, Part::Stmt(Stmt { kind: StmtKind::Return(Some(_)) | StmtKind::Yield(_), .. }));
    if function.parameters.is_empty() || Part::Block(&function.body).any(&gives) {
        return;
    }
    let assigned = SideEffects::of([Part::Block(&function.body)]).assigned;
    let mut changed = function.parameters.iter().map(|own| &own.name).filter(|name| assigned.contains(&*name.key));
    if let Some((name, store)) = changed.find_map(|name| Some((name, last_store(linter, &function.body, &name.key)?))) {
        let is_in_method = function.parameters[0].name.key == "self";
        linter.warn(AssignedParameter { parameter: name.clone(), is_in_method }.at(store));
    }
}

/// `for x in list { x = x * 2; }`.
pub(super) fn check_element(linter: &mut Linter, each: &ForEach) {
    let ExprKind::Name(name) = &each.target.kind else { return };
    // The value is for after the loop.
    let leaves = |part: Part| matches!(part, Part::Stmt(Stmt { kind: StmtKind::Break, .. }));
    if let Some(store) = last_store(linter, &each.body, &name.key).filter(|_| !Part::Block(&each.body).any(&leaves)) {
        linter.warn(AssignedElement { variable: name.text.clone() }.at(store));
    }
}

/// `return n * factorial(n--);`, which passes on what it was given.
pub(super) fn check_recursion(linter: &mut Linter, function: &Function) {
    let [parameter] = &function.parameters[..] else { return };
    Part::Block(&function.body).walk(&mut |part| {
        if let Part::Expr(Expr { kind: ExprKind::Call { callee, arguments }, .. }) = part
            && shape::key(callee) == Some(&function.name.key)
            && let [only] = &arguments[..]
            && let ExprKind::Step { target, op, postfix: true } = &only.value.kind
            && shape::key(target) == Some(&parameter.name.key)
        {
            let (parameter, is_increment) = (parameter.name.text.clone(), *op == BinaryOp::Add);
            linter.warn(SteppedArgument { parameter, is_increment }.at(only.value.span));
        }
    });
}

/// `{1: 2, 1: 3}`.
pub(super) fn check_keys(linter: &mut Linter, entries: &[(Expr, Expr)]) {
    let mut seen = FxHashMap::default();
    for (key, _) in entries.iter().filter(|(key, _)| shape::is_literal(key)) {
        if let Some(earlier) = seen.insert(linter.file.slice(key.span), key.span) {
            return linter.warn(RepeatedKey { earlier }.at(key.span));
        }
    }
}
