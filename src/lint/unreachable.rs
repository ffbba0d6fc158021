//! Statements that follow one that always leaves their block.

use std::slice;

use super::LintProblem::AfterExit;
use super::{Linter, shape};
use crate::ast::{Stmt, StmtKind};

pub(super) fn check(linter: &mut Linter, statements: &[Stmt]) {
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
