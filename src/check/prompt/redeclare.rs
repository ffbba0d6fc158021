//! Where a name's start gives only part of its type, an assignment at the prompt declares the variable again, so that
//! what was inferred from its old value is forgotten with that value.
//!
//! Each name has one variable for the functions of an input. So the old one stays if the assignment may not run, or if a
//! function needs it on the way there, unless it can't hold the new value.

use rustc_hash::FxHashSet;

use crate::ast::{self, Part, StmtKind, shape};
use crate::check::program::{Program, Redeclared};
use crate::check::resolve::{MAIN, survey};
use crate::typed::InstanceId;

impl Redeclared {
    pub(super) fn of(statements: &[ast::Stmt]) -> Self {
        let (mut seen, mut replaced) = (FxHashSet::default(), FxHashSet::default());
        for statement in statements {
            let statement = std::slice::from_ref(statement);
            let bound = survey::bound(statement);
            if matches!(&statement[0].kind, StmtKind::Expr(_) | StmtKind::Show(_) | StmtKind::Declare(_)) {
                replaced.extend(bound.assigned.iter().map(|name| name.key.clone()).filter(|key| !seen.contains(key)));
            }
            seen.extend([bound.assigned, bound.updated, bound.introduced].concat().iter().map(|name| name.key.clone()));
            survey::walk(statement, &mut |part| {
                if let Part::Stmt(ast::Stmt { kind: StmtKind::Delete(targets), .. }) = part {
                    seen.extend(targets.iter().filter_map(shape::key).map(Into::into));
                }
                !survey::is_definition(part)
            });
        }
        Self { replaced, outgrown: FxHashSet::default() }
    }
}

impl Program {
    /// Learns from an attempt at an input, and tells whether another is needed.
    pub(super) fn revise(&mut self, redeclared: &mut Redeclared, top: InstanceId) -> bool {
        let mut has_changed = false;
        for (key, calls) in std::mem::take(&mut self.instance(top).findings.calls_before_assignment) {
            let users = self.namespaces.watchers(MAIN, &key).clone();
            let callees = self.instances[&top].findings.callees[..calls].to_vec();
            if !users.is_empty() && self.refresh(&callees).iter().any(|reached| users.contains(reached)) {
                has_changed |= redeclared.replaced.remove(&key);
            }
        }
        let known = redeclared.outgrown.len();
        redeclared.outgrown.extend(self.journal.outgrown.drain());
        has_changed || redeclared.outgrown.len() > known
    }
}
