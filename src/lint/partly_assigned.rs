//! Reading a variable that only the body of a conditional without an alternative has assigned, where variables belong
//! to their whole function.
//!
//! Only a read that is sure to be reached counts. Any later condition may imply the first one, and in a loop an earlier
//! round may have assigned it.

use rustc_hash::FxHashMap;

use super::effects::{self, Effects, Keys};
use super::{Linter, shape};
use crate::ast::{Expr, ExprKind, Function, Part, Stmt, StmtKind};
use crate::diagnostic::{Code, Diagnostic};
use crate::lang::Declaring;

/// `function` is the one that has these statements, if any.
pub(super) fn check<'a>(linter: &mut Linter<'a>, statements: &'a [Stmt], function: Option<&'a Function>) {
    if matches!(linter.language.rules.declaring, Declaring::ByPrefix(_)) {
        let parameters = function.iter().flat_map(|function| &function.parameters);
        block(linter, statements, &mut parameters.map(|parameter| parameter.name.key.as_str()).collect());
    }
}

/// `known` holds the variables that anything above may have assigned.
fn block<'a>(linter: &mut Linter<'a>, statements: &'a [Stmt], known: &mut Keys<'a>) {
    let mut partial = FxHashMap::<&str, &Stmt>::default();
    for statement in statements {
        if !partial.is_empty() {
            sure_reads(statement, &mut |read| {
                if let Some(conditional) = shape::key(read).and_then(|key| partial.remove(key)) {
                    warn(linter, read, conditional);
                    partial.retain(|_, other| other.span != conditional.span);
                }
            });
        }
        let Effects { assigned, declared, leaves, .. } = Effects::of([Part::Stmt(statement)]);
        let bound: Keys = assigned.into_iter().chain(declared).collect();
        bound.iter().for_each(|key| _ = partial.remove(key));
        if leaves || !partial.is_empty() && Part::Stmt(statement).any(&|part| shape::key_of(part) == Some("exit")) {
            partial.clear();
        }
        if let StmtKind::If { branches, otherwise: None } = &statement.kind
            && let [only] = &branches[..]
            && !shape::always_leaves(&only.body.statements)
            && !matches!(only.condition.kind, ExprKind::Bool(true))
        {
            let is_new = |key: &&&str| !known.contains(**key) && !linter.set_by_functions().contains(**key);
            partial.extend(bound.iter().filter(is_new).map(|&key| (key, statement)));
        }
        if !effects::is_loop(statement) {
            shape::bodies(statement).for_each(|body| block(linter, &body.statements, known));
        }
        known.extend(bound);
    }
}

/// Visits the names that a statement reads whichever way its conditions go.
fn sure_reads<'a>(statement: &'a Stmt, visit: &mut impl FnMut(&'a Expr)) {
    fn reads<'a>(value: &'a Expr, visit: &mut impl FnMut(&'a Expr)) {
        match &value.kind {
            ExprKind::Name(_) => visit(value),
            ExprKind::Lambda(_) => {}
            ExprKind::Conditional { condition, .. } => reads(condition, visit),
            ExprKind::Binary(first, _) if shape::logic(value).is_some() => reads(first, visit),
            ExprKind::Assign { op: None, value, .. } => reads(value, visit),
            _ => value.parts(&mut |part| part.expression().into_iter().for_each(|inner| reads(inner, visit))),
        }
    }

    match &statement.kind {
        StmtKind::If { branches, .. } => reads(&branches[0].condition, visit),
        StmtKind::ForEach(each) => reads(&each.sequence, visit),
        StmtKind::Assert { condition, .. } => reads(condition, visit),
        _ => statement.parts(&mut |part| part.expression().into_iter().for_each(|value| reads(value, visit))),
    }
}

fn warn(linter: &mut Linter, read: &Expr, conditional: &Stmt) {
    let (name, keyword) = (linter.quote(read.span), linter.keyword(conditional));
    let message = format!("`{name}` has been given no value here if the condition of the `{keyword}` above fails");
    let mut warning = Diagnostic::warning(Code::ReadBeforeAssigned, read.span, message);
    if let Some(condition) = shape::conditions(conditional).next() {
        warning = warning.label(condition.span, "it is only assigned if this holds");
    }
    linter.warn(warning.hint(format!("give `{name}` a value before the `{keyword}`, or in an alternative to it")));
}
