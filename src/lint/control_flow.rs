//! Code that runs less often, or more often, than it seems to.

use std::slice;

use rustc_hash::FxHashMap;

use super::LintProblem::*;
use super::effects::{self, KeySet};
use super::{Linter, shape};
use crate::ast::{Case, Expr, ExprKind, Part, Stmt, StmtKind, Try};
use crate::source::Span;

/// Statements that follow one that always leaves their block.
pub(super) fn check_unreachable(linter: &mut Linter, statements: &[Stmt]) {
    let Some((_, earlier)) = statements.split_last() else { return };
    let Some(index) = earlier.iter().position(|statement| shape::always_leaves(slice::from_ref(statement))) else {
        return;
    };
    let exit = &statements[index];
    let is_compound = matches!(exit.kind, StmtKind::If { .. } | StmtKind::Block(_));
    let is_lost = |statement: &&Stmt| match statement.kind {
        // Definitions don't run, and a `break` that ends every case is a good habit.
        StmtKind::Empty | StmtKind::Function(_) | StmtKind::Prototype(_) | StmtKind::Break => false,
        // So is a last `return` to be on the safe side.
        StmtKind::Return(_) => !is_compound,
        _ => true,
    };
    if let Some(lost) = statements[index + 1..].iter().take_while(|next| !next.is_invalid()).find(is_lost) {
        linter.warn(AfterExit { exit: exit.span, is_compound }.at(lost.span));
    }
}

/// A handler of a `try` that an earlier one always takes the place of.
pub(super) fn check_handlers(linter: &mut Linter, attempt: &Try) {
    let mut caught = FxHashMap::default();
    for class in attempt.handlers.iter().flat_map(|handler| &handler.classes) {
        let Some(key) = shape::key(class) else { continue };
        if let Some(&earlier) = caught.get("Exception").or(caught.get(key)) {
            return linter.warn(HiddenHandler { class: key.into(), earlier }.at(class.span));
        }
        caught.insert(key, class.span);
    }
}

/// A case that has statements and runs on into the next.
pub(super) fn check_fall_through(linter: &mut Linter, cases: &[Case]) {
    if !linter.language.rules.cases_fall_through {
        return;
    }
    for (case, next) in cases.iter().zip(&cases[cases.len().min(1)..]) {
        let statements = &case.body.statements;
        let may_leave = shape::always_leaves(statements) || statements.iter().any(Stmt::is_invalid);
        let Some(last) = statements.last().filter(|_| !may_leave) else { continue };
        let next_label = next.labels.first().map(|label| label.span).into_iter().chain(next.default).min();
        // Only comments stand there, and C's compilers take the same hint.
        let gap = next_label.map(|label| Span { start: last.span.end, end: label.start, ..label });
        if gap.is_some_and(|gap| linter.file.slice(gap).to_lowercase().contains("fall")) {
            continue;
        }
        linter.warn(FallsThrough { next_label }.at(last.span));
    }
}

/// Python's `main();` at the end of a file, where `main` runs by itself.
pub(super) fn check_main_called(linter: &mut Linter) {
    let calls_main = |item: &&Stmt| match &item.kind {
        StmtKind::Expr(Expr { kind: ExprKind::Call { callee, .. }, .. }) => shape::key(callee) == Some("main"),
        _ => false,
    };
    if let Some(call) = linter.program.iter().find(calls_main).filter(|_| linter.language.rules.runs_main) {
        linter.warn(MainCalled.at(call.span));
    }
}

/// `void greet();` inside a function, which only announces what it was meant to call.
pub(super) fn check_prototypes(linter: &mut Linter, block: &[Stmt]) {
    let mut used = None;
    for statement in block {
        let StmtKind::Prototype(function) = &statement.kind else { continue };
        let name = &function.name;
        if !used.get_or_insert_with(|| names_in(block)).contains(name.key.as_str()) {
            let has_parameters = !function.parameters.is_empty();
            linter.warn(IdlePrototype { name: name.clone(), has_parameters }.at(statement.span));
        }
    }
}

fn names_in(block: &[Stmt]) -> KeySet<'_> {
    let mut names = KeySet::default();
    effects::each_part(block, &mut |part| match part {
        Part::Stmt(Stmt { kind: StmtKind::Invalid(own), .. }) => names.extend(own.iter().map(|name| &*name.key)),
        _ => names.extend(shape::key_of(part)),
    });
    names
}
