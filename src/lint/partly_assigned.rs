//! Reading a variable that only the body of a conditional without an alternative has assigned, or only the part of a
//! `try` that an exception skips, where variables belong to their whole function.
//!
//! A later condition may imply the first one, so it hides a read unless it is about other parameters alone. In a loop,
//! an earlier round may have assigned the variable.

use rustc_hash::FxHashSet;

use super::LintProblem::{AssignedOnlyIf, SkippedByException};
use super::effects::{self, KeySet, SideEffects, keys_in};
use super::{Linter, definitions, shape};
use crate::ast::{BinaryOp, Block, Branch, Expr, ExprKind, Function, Handler, Operation, Part, Stmt, StmtKind, Try};
use crate::lang::Declaring;
use crate::source::Span;

/// Following more at once would take quadratic time.
const MOST_FOLLOWED: usize = 32;

/// `function` is the one that has these statements, if any.
pub(super) fn check<'a>(linter: &mut Linter<'a>, statements: &'a [Stmt], function: Option<&'a Function>) {
    if linter.language.rules.declaring == Declaring::FunctionWide {
        let parameters: KeySet = function.into_iter().flat_map(effects::parameter_keys).collect();
        let reported = FxHashSet::default();
        let mut walk = PartialAssignments { linter, known: parameters.clone(), parameters, reported };
        walk.block(statements, Vec::new(), false);
    }
}

/// A variable, and the conditional or the `try` that alone assigns it.
#[derive(Clone, Copy)]
struct Partial<'a> {
    key: &'a str,
    conditional: &'a Stmt,
    unless: Unless<'a>,
}

/// What leaves the variable without a value.
#[derive(Clone, Copy)]
enum Unless<'a> {
    Fails(&'a Expr),
    Runs(&'a Handler),
}

struct PartialAssignments<'l, 'a> {
    linter: &'l mut Linter<'a>,
    /// Those that still hold their arguments.
    parameters: KeySet<'a>,
    /// The variables that anything above may have assigned.
    known: KeySet<'a>,
    reported: FxHashSet<Span>,
}

impl<'a> PartialAssignments<'_, 'a> {
    fn block(&mut self, statements: &'a [Stmt], mut partial: Vec<Partial<'a>>, in_loop: bool) {
        for statement in statements {
            if !partial.is_empty() {
                sure_reads(statement, &mut |read| self.read(read, &partial));
            }
            let SideEffects { assigned, declared, leaves, .. } = SideEffects::of([Part::Stmt(statement)]);
            let bound: KeySet = assigned.into_iter().chain(declared).collect();
            bound.iter().for_each(|key| _ = self.parameters.remove(key));
            partial.retain(|one| !bound.contains(one.key));

            let unaffected: Vec<_> = partial.iter().copied().filter(|one| self.is_apart(statement, one)).collect();
            let mut found = if in_loop { Vec::new() } else { self.partly_assigned(statement, &bound) };
            statement.parts(&mut |part| match part {
                Part::Block(body) if !matches!(statement.kind, StmtKind::Function(_) | StmtKind::Class(_)) => {
                    self.block(&body.statements, unaffected.clone(), in_loop || effects::is_loop(statement));
                }
                _ => {}
            });
            if leaves || !partial.is_empty() && Part::Stmt(statement).any(&|part| shape::key_of(part) == Some("exit")) {
                let is_flat = |body: &Block| body.statements.iter().all(|own| shape::last_body(own).is_none());
                partial = if shape::bodies(statement).all(is_flat) { unaffected } else { Vec::new() };
            }
            found.truncate(MOST_FOLLOWED - partial.len());
            partial.extend(found);
            self.known.extend(bound);
        }
    }

    fn partly_assigned(&self, conditional: &'a Stmt, bound: &KeySet<'a>) -> Vec<Partial<'a>> {
        let is_new = |key: &&str| !(self.known.contains(key) || self.linter.set_by_functions().contains(key));
        if let StmtKind::Try(attempt) = &conditional.kind {
            let left_by = |handler| {
                let keys = skipped_by_exception(self.linter, attempt, handler).into_iter().filter(is_new);
                keys.map(move |key| Partial { key, conditional, unless: Unless::Runs(handler) })
            };
            return attempt.handlers.iter().take(MOST_FOLLOWED).flat_map(left_by).collect();
        }
        let StmtKind::If { branches, otherwise: None } = &conditional.kind else { return Vec::new() };
        let [Branch { condition, body }] = &branches[..] else { return Vec::new() };
        if shape::always_leaves(&body.statements) || matches!(condition.kind, ExprKind::Bool(true)) {
            return Vec::new();
        }
        let in_condition = SideEffects::of([Part::Expr(condition)]).assigned;
        let keys = bound.difference(&in_condition).copied().filter(is_new);
        keys.map(|key| Partial { key, conditional, unless: Unless::Fails(condition) }).collect()
    }

    /// Whether a conditional or a loop goes its way whatever came of the condition that a variable depends on.
    fn is_apart(&self, statement: &'a Stmt, partial: &Partial<'a>) -> bool {
        match &statement.kind {
            StmtKind::ForEach(each) => {
                keys_in(&each.sequence).iter().all(|&key| Some(key) == self.linter.language.range_function())
            }
            StmtKind::If { .. } if let Unless::Fails(condition) = partial.unless => {
                let (first, later) = (keys_in(condition), shape::conditions(statement).flat_map(keys_in).collect());
                first.is_disjoint(&later) && first.union(&later).all(|key| self.parameters.contains(key))
            }
            _ => false,
        }
    }

    fn read(&mut self, read: &Expr, partial: &[Partial]) {
        let Some(found) = partial.iter().find(|one| shape::key(read) == Some(one.key)) else { return };
        if !self.reported.insert(found.conditional.span) {
            return;
        }
        let keyword = self.linter.keyword(found.conditional).into();
        let problem = match found.unless {
            Unless::Fails(condition) => AssignedOnlyIf { keyword, condition: condition.span },
            Unless::Runs(handler) => SkippedByException { keyword, handler: handler.body.span },
        };
        self.linter.warn([problem.at(read.span)]);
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

/// The variables that a `try` leaves without a value when one of its handlers runs and goes on.
fn skipped_by_exception<'a>(linter: &Linter, attempt: &'a Try, handler: &'a Handler) -> KeySet<'a> {
    let statements = &attempt.body.statements;
    let Some(failing) = failing_statement(statements, handler).filter(|_| goes_on(linter, handler)) else {
        return KeySet::default();
    };
    // A loop or a conditional may have done any part of its work.
    let is_simple = matches!(statements[failing].kind, StmtKind::Expr(_) | StmtKind::Declare(_));
    let (done, skipped) = statements.split_at(failing + usize::from(!is_simple));
    let afterwards = [&handler.body].into_iter().chain(&attempt.finally).map(Part::Block);
    let run = SideEffects::of(done.iter().map(Part::Stmt).chain(afterwards));
    let skipped = skipped.iter().map(Part::Stmt).chain(attempt.otherwise.iter().map(Part::Block));
    let mut keys = SideEffects::of(skipped).assigned;
    keys.retain(|key| !run.assigned.contains(key) && !run.declared.contains(key));
    keys
}

fn goes_on(linter: &Linter, handler: &Handler) -> bool {
    let is_raise = |part: Part| matches!(part, Part::Stmt(Stmt { kind: StmtKind::Raise(_), .. }));
    let raises = |key: &str| definitions(linter.program, key).any(|item| Part::Stmt(item).any(&is_raise));
    let body = Part::Block(&handler.body);
    !SideEffects::of([body]).leaves && !body.any(&|part| called(part).is_some_and(|key| key == "exit" || raises(key)))
}

/// The first statement that plainly can raise what the handler catches, or else the last that could raise anything.
fn failing_statement(statements: &[Stmt], handler: &Handler) -> Option<usize> {
    let caught = || handler.classes.iter().filter_map(shape::key);
    let catches = |&class: &&str| handler.classes.is_empty() || caught().any(|own| own == class || own == "Exception");
    let is_caught = |part: Part| usual_exceptions(part).iter().any(catches);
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
    let may_divide_by_zero =
        |step: &Operation| divides(step.op) && shape::number(&step.operand).is_none_or(|n| n == 0.0);
    let is_number = |key: &str| key.starts_with("int") || key.starts_with("double");
    let reads_number =
        |target, value| called(Part::Expr(value)) == Some("read") && shape::key(target).is_some_and(is_number);
    match part.expression().map(|value| &value.kind) {
        Some(ExprKind::Index { .. }) => &["IndexError", "KeyError"],
        Some(ExprKind::Binary(_, rest)) if rest.iter().any(may_divide_by_zero) => &["ZeroDivisionError"],
        Some(ExprKind::Assign { target, value, .. }) if reads_number(target, value) => &["ValueError"],
        _ if matches!(called(part), Some("int" | "double" | "float")) => &["ValueError"],
        _ => &[],
    }
}

/// The name of the function or the method that a part calls.
fn called(part: Part<'_>) -> Option<&str> {
    effects::call(part.expression()?).map(|(name, _)| name)
}
