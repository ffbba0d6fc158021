//! Python's `main();` at the end of a file, where `main` runs by itself.

use super::LintProblem::MainCalled;
use super::{Linter, shape};
use crate::ast::{Expr, ExprKind, Stmt, StmtKind};

pub(super) fn check(linter: &mut Linter) {
    let calls_main = |item: &&Stmt| match &item.kind {
        StmtKind::Expr(Expr { kind: ExprKind::Call { callee, .. }, .. }) => shape::key(callee) == Some("main"),
        _ => false,
    };
    if let Some(call) = linter.program.iter().find(calls_main).filter(|_| linter.language.rules.runs_main) {
        linter.warn(MainCalled.at(call.span));
    }
}
