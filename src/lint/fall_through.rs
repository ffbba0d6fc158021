//! A case that has statements and runs on into the next.

use super::LintProblem::FallsThrough;
use super::{Linter, shape};
use crate::ast::{Case, Stmt};
use crate::source::Span;

pub(super) fn check(linter: &mut Linter, cases: &[Case]) {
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
