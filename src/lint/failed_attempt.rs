//! The variables that a `try` leaves without a value when one of its handlers runs and goes on.

use super::effects::{self, KeySet, SideEffects};
use super::{Linter, shape};
use crate::ast::{BinaryOp, ExprKind, Handler, Part, Stmt, StmtKind, Try};

pub(super) fn unassigned<'a>(linter: &Linter, attempt: &'a Try, handler: &'a Handler) -> KeySet<'a> {
    let statements = &attempt.body.statements;
    let Some(failing) = failing_statement(statements, handler).filter(|_| goes_on(linter, handler)) else {
        return KeySet::default();
    };
    // A loop or a conditional may have done any part of its work.
    let is_simple = matches!(statements[failing].kind, StmtKind::Expr(_) | StmtKind::Declare(_));
    let (done, skipped) = statements.split_at(failing + usize::from(!is_simple));
    let afterwards = [&handler.body].into_iter().chain(&attempt.finally).map(Part::Block);
    let run = SideEffects::of(done.iter().map(Part::Stmt).chain(afterwards));
    let mut keys =
        SideEffects::of(skipped.iter().map(Part::Stmt).chain(attempt.otherwise.iter().map(Part::Block))).assigned;
    keys.retain(|key| !run.assigned.contains(key) && !run.declared.contains(key));
    keys
}

fn goes_on(linter: &Linter, handler: &Handler) -> bool {
    let is_raise = |part: Part| matches!(part, Part::Stmt(Stmt { kind: StmtKind::Raise(_), .. }));
    let raises = |key: &str| {
        linter.program.iter().any(|item| {
            matches!(&item.kind, StmtKind::Function(function) if function.name.key == key)
                && Part::Stmt(item).any(&is_raise)
        })
    };
    let body = Part::Block(&handler.body);
    !SideEffects::of([body]).leaves && !body.any(&|part| called(part).is_some_and(|key| key == "exit" || raises(key)))
}

/// The first statement that plainly can raise what the handler catches, or else the last that could raise anything.
fn failing_statement(statements: &[Stmt], handler: &Handler) -> Option<usize> {
    let catches = |class: &str| {
        let mut caught = handler.classes.iter().filter_map(shape::key);
        handler.classes.is_empty() || caught.any(|own| own == class || own == "Exception")
    };
    let is_caught = |part: Part| usual_exceptions(part).iter().any(|class| catches(class));
    let may_raise = |part: Part| {
        !usual_exceptions(part).is_empty()
            || called(part).is_some()
            || matches!(part, Part::Stmt(Stmt { kind: StmtKind::Raise(_) | StmtKind::Assert { .. }, .. }))
    };
    let plain = statements.iter().position(|statement| Part::Stmt(statement).any(&is_caught));
    plain.or_else(|| statements.iter().rposition(|statement| Part::Stmt(statement).any(&may_raise)))
}

fn usual_exceptions(part: Part) -> &'static [&'static str] {
    let divides = |op| matches!(op, BinaryOp::TrueDivide | BinaryOp::FloorDivide | BinaryOp::Modulo);
    let is_number = |key: &str| key.starts_with("int") || key.starts_with("double");
    match part.expression().map(|value| &value.kind) {
        Some(ExprKind::Index { .. }) => &["IndexError", "KeyError"],
        Some(ExprKind::Binary(_, rest))
            if rest.iter().any(|step| divides(step.op) && shape::number(&step.operand).is_none_or(|n| n == 0.0)) =>
        {
            &["ZeroDivisionError"]
        }
        Some(ExprKind::Assign { target, value, .. })
            if called(Part::Expr(value)) == Some("read") && shape::key(target).is_some_and(is_number) =>
        {
            &["ValueError"]
        }
        _ if matches!(called(part), Some("int" | "double" | "float")) => &["ValueError"],
        _ => &[],
    }
}

/// The name of the function or the method that a part calls.
fn called(part: Part<'_>) -> Option<&str> {
    effects::call(part.expression()?).map(|(name, _)| name)
}
