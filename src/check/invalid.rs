//! What an error leaves unknown. A statement with a syntax error may have been meant to do anything with its names, so
//! what it would have declared, assigned or returned is not missed.

use std::rc::Rc;

use super::namespace::Binding;
use super::survey;
use super::unit::Checker;
use crate::ast::{self, Name, Part, StmtKind};
use crate::typed::Class;

impl Checker<'_> {
    pub fn excuse_invalid(&mut self, program: &[ast::Stmt]) {
        survey::walk(program, &mut |part| {
            if let Part::Stmt(ast::Stmt { kind: StmtKind::Invalid(names), .. }) = part {
                self.program.transaction.excused.extend(names.iter().map(|name| name.key.clone()));
                self.excuse(names);
            }
            !matches!(part, Part::Expr(_))
        });
    }

    /// Keeps names from being called unknown, since what declares them may be what has the error.
    fn excuse(&mut self, names: &[Name]) {
        for name in names {
            if self.program.entry(self.origin.namespace, &name.key, self.language).is_none() {
                self.program.bind(self.origin.namespace, name, Binding::Invalid, None);
            }
        }
    }

    pub fn is_excused(&self, name: &Name) -> bool {
        self.program.transaction.excused.contains(&name.key)
    }

    /// Whether there is no telling what a class inherits.
    pub fn is_orphan(&self, class: &Rc<Class>) -> bool {
        class.lineage().any(|ancestor| self.program.transaction.orphans.contains(&ancestor.tag))
    }

    /// Whether a type may be unknown because its name is.
    pub fn may_lack_type(&self) -> bool {
        self.program.transaction.unknown_names > 0 || !self.program.transaction.excused.is_empty()
    }

    pub fn invalid_statement(&mut self, names: &[Name]) {
        self.is_incomplete = true;
        for name in names {
            self.scopes.maybe_assigned.insert(name.key.clone());
            let Some(Binding::Variable(variable)) = self.lookup_key(&name.key) else { continue };
            variable.read.set(true);
            // It may have declared a variable of another type, which hides the outer one.
            if !self.has_prefixes() && !self.is_at_top() && !self.scopes.innermost().contains_key(&name.key) {
                self.add_to_scope(name, Binding::Invalid, false);
            }
        }
    }
}
