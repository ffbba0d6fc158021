//! `void greet();` inside a function, which only announces what it was meant to call.

use super::Linter;
use super::effects::Keys;
use crate::ast::{ExprKind, Part, Stmt, StmtKind};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;

pub(super) fn check(linter: &mut Linter, block: &[Stmt]) {
    let mut used = None;
    for statement in block {
        let StmtKind::Prototype(function) = &statement.kind else { continue };
        let name = &function.name;
        if !used.get_or_insert_with(|| names_in(block)).contains(name.key.as_str()) {
            let message = format!("this only announces `{}`: to call it, leave out the types", name.text);
            let warning = Diagnostic::warning(Code::UnusedResult, statement.span, message);
            let result = Span { end: name.span.start, ..statement.span };
            linter.warn(if function.parameters.is_empty() { warning.fix(result, "") } else { warning });
        }
    }
}

fn names_in(block: &[Stmt]) -> Keys<'_> {
    fn collect<'a>(part: Part<'a>, names: &mut Keys<'a>) {
        match part {
            Part::Expr(value) if let ExprKind::Name(name) = &value.kind => _ = names.insert(&name.key),
            Part::Stmt(Stmt { kind: StmtKind::Invalid(own), .. }) => {
                names.extend(own.iter().map(|name| name.key.as_str()))
            }
            _ => part.parts(&mut |inner| collect(inner, names)),
        }
    }

    let mut names = Keys::default();
    block.iter().for_each(|statement| collect(Part::Stmt(statement), &mut names));
    names
}
