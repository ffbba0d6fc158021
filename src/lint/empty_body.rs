//! `if (x > 0); { … }`, where a stray `;` becomes the whole body, and a conditional with nothing in its braces.

use super::LintProblem::{EmptyConditional, SemicolonAsBody};
use super::effects::{self, SideEffects};
use super::{Linter, indentation, shape};
use crate::ast::{Block, Part, Stmt, StmtKind};
use crate::source::{Span, words};

pub(super) fn check(linter: &mut Linter, statement: &Stmt, next: Option<&Stmt>) {
    let Some(body) = shape::last_body(statement).and_then(shape::bare_statement) else {
        return check_braces(linter, statement);
    };
    if linter.file.slice(body.span) != ";" {
        return;
    }
    let meant = next.filter(|next| {
        matches!(next.kind, StmtKind::Block(_))
            || indentation::of_line(linter, next.span) > indentation::of_line(linter, statement.span)
    });
    if meant.is_none() && effects::is_loop(statement) && works_in_its_header(statement) {
        return;
    }
    let keyword = match &statement.kind {
        StmtKind::If { otherwise: Some(_), .. } => words(linter.file.slice(statement.span)).last().unwrap_or_default(),
        _ => linter.keyword(statement),
    };
    linter.warn(SemicolonAsBody { keyword: keyword.into(), meant_body: meant.map(|next| next.span) }.at(body.span));
}

/// A comment between the braces, or the words that stand for them, says that it is meant.
fn check_braces(linter: &mut Linter, statement: &Stmt) {
    let is_blank = |body: &Block| {
        // A body that runs up to an `end` has no extent of its own.
        let end = if body.span.start == body.span.end { statement.span.end } else { body.span.end };
        let marks = linter.file.slice(Span { end, ..body.span }).replace(char::is_whitespace, "");
        ["{}", "startstop", "startend", "end"].iter().any(|blank| blank.eq_ignore_ascii_case(&marks))
    };
    let is_conditional = matches!(statement.kind, StmtKind::If { .. });
    if is_conditional && shape::bodies(statement).all(|body| body.statements.is_empty() && is_blank(body)) {
        linter.warn(EmptyConditional { keyword: linter.keyword(statement).into() }.at(statement.span));
    }
}

/// As in `while (a[i++] != 0);`. A counter that lives only for its loop is no work.
fn works_in_its_header(statement: &Stmt) -> bool {
    let SideEffects { assigned, declared, calls, stores, .. } = SideEffects::of([Part::Stmt(statement)]);
    !matches!(statement.kind, StmtKind::ForEach(_)) && (calls || stores || !assigned.is_subset(&declared))
}
