//! Code that runs less often, or more often, than it seems to.

use std::slice;

use rustc_hash::FxHashMap;

use super::LintProblem::*;
use super::effects::{self, KeySet};
use super::{Lint, Linter, shape};
use crate::ast::{Case, Expr, ExprKind, Part, Stmt, StmtKind, Try};
use crate::source::Span;

/// Statements that follow one that always leaves their block.
pub(super) fn unreachable(statements: &[Stmt]) -> Option<Lint> {
    let (_, earlier) = statements.split_last()?;
    let index = earlier.iter().position(|statement| shape::always_leaves(slice::from_ref(statement)))?;
    let exit = &statements[index];
    let is_compound = matches!(exit.kind, StmtKind::If { .. } | StmtKind::Block(_));
    let is_lost = |statement: &&Stmt| match statement.kind {
        // Definitions don't run, and a `break` that ends every case is a good habit.
        StmtKind::Empty | StmtKind::Function(_) | StmtKind::Prototype(_) | StmtKind::Break => false,
        // So is a last `return` to be on the safe side.
        StmtKind::Return(_) => !is_compound,
        _ => true,
    };
    let lost = statements[index + 1..].iter().take_while(|next| !next.is_invalid()).find(is_lost)?;
    Some(AfterExit { exit: exit.span, is_compound }.at(lost.span))
}

/// A handler of a `try` that an earlier one always takes the place of.
pub(super) fn hidden_handler(attempt: &Try) -> Option<Lint> {
    let mut caught = FxHashMap::default();
    attempt.handlers.iter().flat_map(|handler| &handler.classes).find_map(|class| {
        let key = shape::key(class)?;
        let earlier = caught.get("Exception").copied().or_else(|| caught.insert(key, class.span))?;
        Some(HiddenHandler { class: key.into(), earlier }.at(class.span))
    })
}

/// A case that has statements and runs on into the next.
pub(super) fn fall_through(linter: &Linter, case: &Case, next: &Case) -> Option<Lint> {
    let statements = &case.body.statements;
    let may_leave = shape::always_leaves(statements) || statements.iter().any(Stmt::is_invalid);
    let last = statements.last().filter(|_| linter.language.rules.cases_fall_through && !may_leave)?;
    let next_label = next.labels.first().map(|label| label.span).into_iter().chain(next.default).min();
    // Only comments stand there, and C's compilers take the same hint.
    let gap = next_label.map(|label| Span { start: last.span.end, end: label.start, ..label });
    let is_meant = gap.is_some_and(|gap| linter.file.slice(gap).to_lowercase().contains("fall"));
    (!is_meant).then(|| FallsThrough { next_label }.at(last.span))
}

/// Python's `main();` at the end of a file, where `main` runs by itself.
pub(super) fn main_called(linter: &Linter) -> Option<Lint> {
    let calls_main = |item: &&Stmt| match &item.kind {
        StmtKind::Expr(Expr { kind: ExprKind::Call { callee, .. }, .. }) => shape::key(callee) == Some("main"),
        _ => false,
    };
    let call = linter.program.iter().find(calls_main)?;
    linter.language.rules.runs_main.then(|| MainCalled.at(call.span))
}

/// `void greet();` inside a function, which only announces what it was meant to call.
pub(super) fn idle_prototypes(block: &[Stmt]) -> impl Iterator<Item = Lint> {
    let mut used = None;
    block.iter().filter_map(move |statement| {
        let StmtKind::Prototype(function) = &statement.kind else { return None };
        let is_used = used.get_or_insert_with(|| names_in(block)).contains(function.name.key.as_str());
        let has_parameters = !function.parameters.is_empty();
        (!is_used).then(|| IdlePrototype { name: function.name.clone(), has_parameters }.at(statement.span))
    })
}

fn names_in(block: &[Stmt]) -> KeySet<'_> {
    let mut names = KeySet::default();
    effects::each_part(block, &mut |part| match part {
        Part::Stmt(Stmt { kind: StmtKind::Invalid(own), .. }) => names.extend(own.iter().map(|name| &*name.key)),
        _ => names.extend(shape::key_of(part)),
    });
    names
}
