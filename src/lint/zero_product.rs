//! A product that starts at zero, and so stays there. Variables are told apart by name alone, which only hides some.

use indexmap::IndexMap;

use super::LintProblem::ZeroProduct;
use super::{Linter, effects, shape};
use crate::ast::{BinaryOp, Expr, ExprKind, Part, StmtKind};
use crate::source::Span;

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

pub(super) fn check(linter: &mut Linter) {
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
    linter.program.iter().for_each(|item| Part::Stmt(item).walk(&mut visit));
    for history in variables.into_values().filter(|history| !history.is_set) {
        if let Some((start, at)) = history.start.zip(history.multiplication) {
            linter.warn(ZeroProduct { start }.at(at));
        }
    }
}
