//! `if (x > 0); { … }`: a stray `;` that becomes the whole body.

use super::effects::{self, Effects};
use super::{Linter, indentation, shape};
use crate::ast::{Part, Stmt, StmtKind};
use crate::diagnostic::{Code, Diagnostic};

pub(super) fn check(linter: &mut Linter, statement: &Stmt, next: Option<&Stmt>) {
    let Some(body) = shape::last_body(statement).and_then(shape::bare_statement) else { return };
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
    let message = format!("this `;` is the whole body of the `{}`", linter.keyword(statement));
    let warning = Diagnostic::warning(Code::EmptyBody, body.span, message).fix(body.span, "");
    linter.warn(match meant {
        Some(next) => warning.label(next.span, "so this is not part of it"),
        None => warning,
    });
}

/// As in `while (a[i++] != 0);`. A counter that lives only for its loop is no work.
fn works_in_its_header(statement: &Stmt) -> bool {
    let Effects { assigned, declared, calls, stores, .. } = Effects::of([Part::Stmt(statement)]);
    !matches!(statement.kind, StmtKind::ForEach(_)) && (calls || stores || !assigned.is_subset(&declared))
}
