//! Variables: declaring them, and making sure that each has a value when it is read, by proof, by a zero or by a check.
//!
//! This file serves every language. `function_wide` is for those where any assignment declares a variable for its whole
//! function, and `redeclare` for what that means at the prompt.

mod function_wide;
mod redeclare;

use std::rc::Rc;

use super::Checker;
use crate::ast::Name;
use crate::check::problem::{NameProblem, Unassigned};
use crate::check::program::{Birth, Once};
use crate::check::resolve::{Binding, Declared, MAIN};
use crate::source::Span;
use crate::typed::*;

/// A longer text is an object, which its constant makes only once.
const LONGEST_COPIED_TEXT: usize = 7;

impl Checker<'_> {
    /// Declares a variable for the rest of the block, with a type that no assignment can change.
    pub fn declare(&mut self, name: &Name, ty: Type, constant: bool, implicit: bool) -> Rc<Variable> {
        let at_top = self.names().is_at_top();
        let local = self.scopes.innermost().get(&name.key).filter(|local| !matches!(local.binding, Binding::Invalid));
        let earlier = local.map(|local| local.name.clone());
        if let Some(earlier) = earlier.or_else(|| self.names().defined_here(name).filter(|_| at_top)) {
            self.already_declared(name, &earlier);
        }
        let variable = match self.names().lookup_outer(&name.key).filter(|_| at_top && !constant) {
            Some(Binding::Variable(old)) if self.can_serve_again(&old, name, &ty) => old,
            _ => {
                let declared = Declared::whole(ty.clone().never_null());
                let variable = self.variable_at(name, Birth::Declared, at_top, declared);
                if at_top {
                    self.publish(&variable, true);
                }
                variable
            }
        };
        // An inferred type can change between checks, while inputs and elements are being inferred.
        let held = variable.type_var.peek();
        let pending_differs = ty.is_unknown() && ty.pending.is_some() != held.pending.is_some();
        if pending_differs || !ty.is_unknown() && held.scalar() != ty.scalar() {
            self.program.solver.set(&variable.type_var, ty.or_null(held.nullable), name.span);
        }
        variable.constant.set(constant);
        self.scopes.add(name, Binding::Variable(Rc::clone(&variable)), implicit);
        variable
    }

    /// At the prompt, declaring a variable again as it was is only an assignment, which its users need not know of. A
    /// loaded file's variable is not taken, since it would go when the file drops it.
    fn can_serve_again(&self, old: &Variable, name: &Name, ty: &Type) -> bool {
        self.view.is_at_prompt
            && old.global.as_ref().is_some_and(|global| global.ready.get())
            && !old.constant.get()
            && old.name.text == name.text
            && ty.scalar().is_some_and(|scalar| old.type_var.peek().is(scalar))
            && self.program.loaded_file(old.name.span).is_none()
    }

    pub fn already_declared(&mut self, name: &Name, earlier: &Name) {
        let (first, second) = if earlier.span < name.span { (earlier, name) } else { (name, earlier) };
        self.report(second.span, NameProblem::AlreadyDeclared { first: first.clone(), second: second.text.clone() });
    }

    /// Makes a global what its name means to functions and to later inputs.
    pub fn publish(&mut self, variable: &Rc<Variable>, needs_value: bool) {
        let (namespace, name) = (self.view.origin.namespace, &variable.name);
        // A loop's own variable is declared at the same place as the one that it hides.
        if !self.is_first_time(name.span, Once::Publish(variable.global.as_ref().map_or(0, |global| global.word))) {
            return;
        }
        let replaced = self.names().entry(&name.key).cloned();
        if let Some(other) = replaced.as_ref().filter(|entry| entry.name.key != name.key) {
            self.program.rebind(namespace, &other.name.key, None);
        }
        self.program.bind(namespace, name, Binding::Variable(Rc::clone(variable)), None);
        if namespace == MAIN && needs_value {
            self.program.namespaces.note_declared(variable, replaced);
        }
    }

    pub fn read_variable(&mut self, variable: &Rc<Variable>, at: Span) -> Expr {
        variable.read.set(true);
        if let Some(class) = variable.global.as_ref().and_then(|global| global.added_to.upgrade()) {
            return self.added_static(&class, variable, at);
        }
        let (ty, may_be_early) = (self.read(&variable.type_var), self.may_be_read_early(variable, at));
        if let Some(&deletion) = self.paths.deleted.get(&variable.name.key) {
            self.report(at, NameProblem::Deleted { name: variable.name.text.clone(), deletion });
        }
        match variable.global.as_ref().filter(|_| !may_be_early).and_then(|global| global.literal.borrow().clone()) {
            Some(literal) => Expr { span: at, ..literal },
            None => Expr::new(ExprKind::Variable { variable: Rc::clone(variable), may_be_early }, ty, at),
        }
    }

    /// Whether another body declares it, and may not have run that far.
    pub fn awaits_declaration(&self, variable: &Variable) -> bool {
        variable.global.as_ref().filter(|global| global.owner != self.view.id).is_some_and(|global| {
            self.read(&variable.type_var);
            !global.ready.get()
        })
    }

    /// Whether only a check can tell that a global has a value here. Any other variable is made sure of.
    fn may_be_read_early(&mut self, variable: &Rc<Variable>, at: Span) -> bool {
        let (key, scopes, paths) = (&variable.name.key, &self.scopes, &self.paths);
        match &variable.global {
            Some(global) if global.owner != self.view.id => return self.awaits_declaration(variable),
            Some(global) if global.deletable.get() => return true,
            _ if !self.view.has_function_scope() || paths.surely_assigned.contains(key) && scopes.has(variable) => {}
            Some(_) if scopes.global.contains(key) || !scopes.has(variable) => return true,
            _ => {
                if !paths.maybe_assigned.contains(key) && !self.names().is_excused(&variable.name) {
                    self.never_assigned(&variable.name, at);
                }
                variable.zeroed.set(true);
            }
        }
        false
    }

    fn never_assigned(&mut self, name: &Name, at: Span) {
        let meant = match self.names().lookup_outer(&name.key) {
            Some(Binding::Variable(_)) if self.top_level.is_none() => Unassigned::Global,
            _ if let Some(near) = self.names().similar_variable(name) => Unassigned::Near(near),
            _ if self.view.definition.as_ref().is_some_and(|definition| definition.is_nested) => Unassigned::Nonlocal,
            _ => Unassigned::Itself,
        };
        self.report(at, NameProblem::NeverAssigned(name.text.clone(), meant));
        self.paths.maybe_assigned.insert(name.key.clone());
    }

    /// The stores that start some variables at their zeros, or at null where the type has none.
    pub fn zeros(&mut self) -> Vec<Expr> {
        let early = std::mem::take(&mut self.early);
        let store = |variable: Rc<Variable>| {
            let zero = self.zero(&self.read(&variable.type_var), variable.name.span);
            self.constrain(&zero.ty, &variable.type_var, zero.span);
            Place::variable(&variable).store(zero)
        };
        early.into_iter().filter(|variable| variable.zeroed.get()).map(store).collect()
    }

    /// `at` is the target, where that is written.
    pub fn assign_variable(&mut self, variable: &Rc<Variable>, value: Expr, at: Option<Span>) -> Expr {
        let may_be_early = at.filter(|_| self.awaits_declaration(variable));
        self.note_replacement(variable, &value.ty);
        let value = self.coerce_to(value, variable);
        self.require_one_signature(variable, value.span);
        self.paths.narrowed.iter_mut().for_each(|narrowed| _ = narrowed.take_if(|(known, _)| known == variable));
        if self.view.has_function_scope() {
            return self.initialise(variable, value);
        }
        Place::Variable { variable: Rc::clone(variable), may_be_early, is_first: false }.store(value)
    }

    /// What a declaration gives its variable.
    pub fn first_value(&mut self, variable: &Rc<Variable>, value: Expr) -> Expr {
        let value = self.coerce_to(value, variable);
        if let Some(global) = variable.global.as_ref().filter(|_| variable.constant.get()) {
            let is_long = matches!(value.literal(), Some(Literal::Text(text)) if text.len() > LONGEST_COPIED_TEXT);
            *global.literal.borrow_mut() = (value.literal().is_some() && !is_long).then(|| value.clone());
        }
        self.initialise(variable, value)
    }

    /// Gives a variable what may be its first value, which has its type.
    pub fn initialise(&mut self, variable: &Rc<Variable>, value: Expr) -> Expr {
        let (key, paths) = (&variable.name.key, &mut self.paths);
        let is_tracked = self.view.has_function_scope() && self.scopes.has(variable);
        let is_sure = is_tracked && paths.surely_assigned.contains(key);
        if is_tracked {
            paths.note_assigned(key);
        }
        paths.deleted.remove(key);
        let is_first = match variable.global.as_ref().filter(|global| !is_sure || global.deletable.get()) {
            None => false,
            Some(global) if global.owner != self.view.id => self.awaits_declaration(variable),
            Some(global) => {
                // Only the first assignment has a say, or two would overrule each other at every check.
                if paths.depth == 0 && paths.initialised.insert(global.word) {
                    self.set_ready(variable, !self.has_called && !global.deletable.get());
                }
                true
            }
        };
        Place::Variable { variable: Rc::clone(variable), may_be_early: None, is_first }.store(value)
    }

    pub fn set_ready(&mut self, variable: &Variable, ready: bool) {
        if variable.global.as_ref().is_some_and(|global| global.ready.replace(ready) && !ready) {
            self.program.solver.touch(&variable.type_var);
        }
    }
}
