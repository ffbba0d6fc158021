//! `void greet();` inside a function, which only announces what it was meant to call.

use super::LintProblem::IdlePrototype;
use super::Linter;
use super::effects::KeySet;
use crate::ast::{ExprKind, Part, Stmt, StmtKind};

pub(super) fn check(linter: &mut Linter, block: &[Stmt]) {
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
    fn collect<'a>(part: Part<'a>, names: &mut KeySet<'a>) {
        match part {
            Part::Expr(value) if let ExprKind::Name(name) = &value.kind => _ = names.insert(&name.key),
            Part::Stmt(Stmt { kind: StmtKind::Invalid(own), .. }) => {
                names.extend(own.iter().map(|name| name.key.as_str()))
            }
            _ => part.parts(&mut |inner| collect(inner, names)),
        }
    }

    let mut names = KeySet::default();
    block.iter().for_each(|statement| collect(Part::Stmt(statement), &mut names));
    names
}
