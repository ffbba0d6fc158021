//! A case that has statements and runs on into the next.

use super::{Linter, shape};
use crate::ast::Case;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;

pub(super) fn check(linter: &mut Linter, cases: &[Case]) {
    if !linter.language.rules.cases_fall_through {
        return;
    }
    for (case, next) in cases.iter().zip(&cases[cases.len().min(1)..]) {
        let Some(last) = case.body.statements.last().filter(|_| !shape::always_leaves(&case.body.statements)) else {
            continue;
        };
        let warning =
            Diagnostic::warning(Code::FallThrough, last.span, "this case runs on into the next: end it with `break;`")
                .fix(Span { start: last.span.end, ..last.span }, " break;");
        let next_label = next.labels.first().map(|label| label.span).or(next.default);
        linter.warn(next_label.into_iter().fold(warning, |warning, span| warning.label(span, "this one runs too")));
    }
}
