//! Making sure that a variable has a value when it is read: by proof, by a zero, or by a check.

use std::rc::Rc;

use super::expr::build;
use super::namespace::Binding;
use super::unit::Checker;
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::Failure;
use crate::source::Span;
use crate::typed::*;

impl Checker<'_> {
    pub fn read_variable(&mut self, variable: &Rc<Variable>, at: Span) -> Expr {
        variable.read.set(true);
        if let Some(class) = variable.global.as_ref().and_then(|global| global.added_to.upgrade()) {
            return self.added_static(&class, variable, at);
        }
        let ty = self.read(&variable.slot);
        let value = build::get(Place::Variable(Rc::clone(variable)), ty, at);
        match self.readiness(variable, at, true) {
            Some(check) => build::then(vec![check], build::pinned(value)),
            None => {
                let literal = variable.global.as_ref().and_then(|global| global.literal.borrow().clone());
                literal.map_or(value, |literal| Expr { span: at, ..literal })
            }
        }
    }

    /// What must be checked before a variable is read, or assigned, here.
    pub fn readiness(&mut self, variable: &Rc<Variable>, at: Span, reads: bool) -> Option<Stmt> {
        let key = &variable.name.key;
        let needs_check = match &variable.global {
            Some(global) if global.owner != self.id => {
                self.read(&variable.slot);
                !global.ready.get() && (reads || !self.has_prefixes())
            }
            Some(global) if reads && global.deletable.get() => true,
            _ if !reads
                || !self.has_prefixes()
                || self.scopes.surely_assigned.contains(key) && self.is_in_scope(variable) =>
            {
                false
            }
            Some(_) if self.scopes.global.contains(key) || !self.is_in_scope(variable) => true,
            _ => {
                if !self.scopes.maybe_assigned.contains(key) && !self.is_excused(&variable.name) {
                    self.never_assigned(variable, at);
                }
                self.start_at_zero(variable);
                false
            }
        };
        if let Some(&deleted) = self.scopes.deleted.get(key).filter(|_| reads) {
            let diagnostic =
                Diagnostic::error(Code::NeverAssigned, at, format!("`{}` has been deleted", variable.name.text));
            self.report(diagnostic.label(deleted, "deleted here"));
        }
        let ready = || build::get(Place::Ready(Rc::clone(variable)), BOOL.into(), at);
        needs_check.then(|| build::require(ready(), Failure::NotReady, Vec::new(), at))
    }

    /// False for the globals that hold a class's variables and a function's defaults.
    pub(super) fn is_in_scope(&self, variable: &Rc<Variable>) -> bool {
        let binding = self.scopes.get(&variable.name.key).map(|local| &local.binding);
        matches!(binding, Some(Binding::Variable(bound)) if bound == variable)
    }

    fn never_assigned(&mut self, variable: &Variable, at: Span) {
        let name = &variable.name;
        let diagnostic =
            Diagnostic::error(Code::NeverAssigned, at, format!("`{}` is used before it is given a value", name.text));
        let outer = self.lookup_top_level(&Rc::clone(&self.origin), &name.key).filter(|_| self.top_level.is_none());
        let advice = match outer {
            Some(Binding::Variable(_)) => {
                format!("to change the file's `{0}`, start the function with `global {0};`", name.text)
            }
            _ if let Some(near) = self.similar_variable(name) => format!("did you mean `{near}`?"),
            _ if self.definition.as_ref().is_some_and(|definition| definition.is_nested) => {
                format!("to change the outer function's `{0}`, start this one with `nonlocal {0};`", name.text)
            }
            _ => "assign to it first".to_owned(),
        };
        self.report(diagnostic.hint(advice));
        self.scopes.maybe_assigned.insert(name.key.clone());
    }

    /// Makes a variable hold its zero from the start of the body.
    pub fn start_at_zero(&mut self, variable: &Rc<Variable>) {
        variable.zeroed.set(true);
    }

    /// The statements that give those variables their zeros, or null where the type has none.
    pub fn zeroing(&mut self) -> Vec<Stmt> {
        let early = std::mem::take(&mut self.scopes.early);
        let zero = |variable: Rc<Variable>| {
            let span = variable.name.span;
            let zero = self.zero(&self.read(&variable.slot), span);
            self.flow(&zero.ty, &variable.slot, span);
            Stmt::Eval(build::set(Place::Variable(variable), zero))
        };
        early.into_iter().filter(|variable| variable.zeroed.get()).map(zero).collect()
    }

    /// Gives a variable what may be its first value, and records that a global now has one.
    pub fn initialise(&mut self, variable: &Rc<Variable>, value: Expr) -> Expr {
        let (span, key) = (value.span, &variable.name.key);
        let is_tracked = self.has_prefixes() && self.is_in_scope(variable);
        let is_sure = is_tracked && self.scopes.surely_assigned.contains(key);
        if is_tracked {
            self.scopes.note_assigned(key);
        }
        self.scopes.deleted.remove(key);
        let assignment = build::set(Place::Variable(Rc::clone(variable)), value);
        let Some(global) = variable.global.as_ref().filter(|global| !is_sure || global.deletable.get()) else {
            return assignment;
        };
        if global.owner != self.id {
            self.readiness(variable, span, false);
            if global.ready.get() {
                return assignment;
            }
        } else if self.scopes.conditional_depth == 0 && self.scopes.initialised.insert(global.word) {
            // Only the first assignment has a say, or two would overrule each other at every check.
            self.set_ready(variable, !self.has_called && !global.deletable.get());
        }
        let mut statements = Vec::new();
        let value = self.keep(&mut statements, assignment);
        statements.push(Stmt::Eval(build::set(Place::Ready(Rc::clone(variable)), build::truth(true, span))));
        build::then(statements, value)
    }

    pub fn set_ready(&mut self, variable: &Variable, ready: bool) {
        if variable.global.as_ref().is_some_and(|global| global.ready.replace(ready) && !ready) {
            self.program.touch(&variable.slot);
        }
    }
}
