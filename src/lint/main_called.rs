//! Python's `main();` at the end of a file, where `main` runs by itself.

use super::{Linter, shape};
use crate::ast::{Expr, ExprKind, Stmt, StmtKind};
use crate::diagnostic::{Code, Diagnostic};

pub(super) fn check(linter: &mut Linter) {
    let calls_main = |item: &&Stmt| matches!(&item.kind, StmtKind::Expr(Expr { kind: ExprKind::Call { callee, .. }, .. }) if shape::key(callee) == Some("main"));
    if let Some(call) = linter.program.iter().find(calls_main).filter(|_| linter.language.rules.runs_main) {
        let message = "`main` runs by itself after the top level, so this makes it run twice";
        linter.warn(Diagnostic::warning(Code::MisplacedStatement, call.span, message).fix(call.span, ""));
    }
}
