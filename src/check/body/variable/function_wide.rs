//! Variables that any assignment declares for the whole function, and the ones that a loop or an `as` has of its own.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::ast::{self, Name};
use crate::check::body::Checker;
use crate::check::problem::{NameProblem, Stray};
use crate::check::program::{Birth, DEEPEST_WRAPPING, KeyPart};
use crate::check::resolve::{Binding, Declared, survey};
use crate::source::Span;
use crate::typed::*;

/// How a body first binds a name.
#[derive(Clone, Copy, PartialEq)]
enum FirstBound {
    Assigned,
    Introduced,
    /// Only updated here, or assigned by a function that declares it `global`.
    Elsewhere,
}

impl Checker<'_> {
    /// Declares every variable that a body binds.
    pub fn declare_assigned(&mut self, statements: &[ast::Stmt]) {
        if !self.view.has_function_scope() {
            return;
        }
        let (bound, is_top) = (survey::bound(statements), self.top_level.is_some());
        let by_functions = if is_top { survey::declared_global(statements) } else { Vec::new() };
        for name in &bound.nonlocal {
            if self.scopes.get(&name.key).is_none() {
                self.report(name.span, NameProblem::NoOuterVariable(name.text.clone()));
                self.scopes.add(name, Binding::Invalid, false);
            }
        }
        let outer = if is_top { &by_functions } else { &bound.global };
        self.scopes.global = outer.iter().map(|name| name.key.clone()).collect();
        let groups = [
            (&bound.assigned, FirstBound::Assigned),
            (&bound.introduced, FirstBound::Introduced),
            (&bound.updated, FirstBound::Elsewhere),
            (&by_functions, FirstBound::Elsewhere),
        ];
        let alone: FxHashSet<Span> = bound.alone.iter().map(|name| name.span).collect();
        let mut seen = FxHashSet::default();
        for (name, how) in groups.into_iter().flat_map(|(names, how)| names.iter().map(move |name| (*name, how))) {
            let is_outer = !is_top && self.scopes.global.contains(&name.key);
            let is_known = !seen.insert(&name.key) || is_outer || self.scopes.get(&name.key).is_some();
            if !(is_known || self.is_hoisted(name) || self.keeps_earlier(name, how == FirstBound::Introduced)) {
                self.declare_for_body(name, how, alone.contains(&name.span));
            }
        }
    }

    /// `may_be_slip` is for the whole target of an assignment, which may be a misspelling of another variable.
    fn declare_for_body(&mut self, name: &Name, how: FirstBound, may_be_slip: bool) {
        let mut declared = self.names().declared(name);
        let lacks_prefix = self.rules.prefixes.is_some() && !declared.is_given() && how == FirstBound::Assigned;
        if how == FirstBound::Introduced && declared.scalar().is_none() {
            declared = Declared::default();
            self.scopes.unclaimed.insert(name.key.clone());
        }
        let variable = self.variable_at(name, Birth::Declared, self.top_level.is_some(), declared);
        if lacks_prefix {
            self.missing_prefix(name, &self.read(&variable.type_var));
        }
        if self.top_level.is_some() {
            self.publish(&variable, how != FirstBound::Elsewhere);
        }
        self.early.push(Rc::clone(&variable));
        let is_for_others = self.top_level.as_ref().is_some_and(|top| top.is_module);
        self.scopes.add(name, Binding::Variable(variable), may_be_slip && !lacks_prefix && !is_for_others);
    }

    /// Whether the name belongs to a function or class that the top level has already defined.
    fn is_hoisted(&mut self, name: &Name) -> bool {
        let Some(earlier) = self.names().defined_here(name).filter(|_| self.top_level.is_some()) else { return false };
        if earlier.span != name.span {
            self.already_declared(name, &earlier);
        }
        true
    }

    /// For a name that says nothing of its type, where names must.
    pub fn missing_prefix(&mut self, name: &Name, ty: &Type) {
        if self.rules.prefixes.is_some() && !self.view.origin.built_in && name.key != "_" {
            if name.key == "self" {
                return self.report(name.span, Stray::OwnObject);
            }
            let problem = self.names().missing_prefix(name, ty);
            self.report(name.span, problem);
        }
    }

    /// Gives a shared value to the variable of a loop or an `as`.
    pub fn bind_own(&mut self, name: &Name, value: Expr, needs_prefix: bool) -> Expr {
        let (variable, mut operands) = (self.own_variable(name, &value.ty, needs_prefix), Operands::default());
        // Functions go on seeing a variable of a base class, which this one hides only to have a narrower type.
        if let Some((Binding::Variable(hidden), _)) = self.scopes.get(&name.key).and_then(|own| own.hides.clone())
            && hidden.type_var.is_rigid()
            && value.ty.class().zip(hidden.type_var.peek().class()).is_some_and(|(own, base)| own.extends(base))
        {
            operands.share(self.assign_variable(&hidden, value.clone(), None));
        }
        operands.before(self.assign_variable(&variable, value, Some(name.span)))
    }

    /// The variable that a loop or an `as` binds to values of a type, whatever its prefix says.
    fn own_variable(&mut self, name: &Name, ty: &Type, needs_prefix: bool) -> Rc<Variable> {
        let declared = self.names().declared(name);
        if !declared.is_given() && needs_prefix {
            self.missing_prefix(name, ty);
        } else if !declared.admits(ty) {
            let (found, better) = (self.read_deeply(ty), self.names().renamed(name, ty));
            self.report(name.span, NameProblem::IgnoredPrefix { name: name.text.clone(), found, better });
        }
        let suits = declared.admits(ty) && declared.scalar().is_some();
        self.uncover(name, 0);
        let is_local = self.scopes.get(&name.key).is_some();
        let is_own = self.top_level.is_some() || is_local || self.scopes.global.contains(&name.key);
        let hidden = is_own.then(|| self.names().lookup(name)).flatten();
        if let Some(Binding::Variable(variable)) = hidden.clone()
            && (self.scopes.unclaimed.remove(&name.key)
                || suits && variable.type_var.is_rigid()
                || declared.is_given() && self.is_same_plain_type(&variable.type_var.peek(), ty))
        {
            return variable;
        }
        // At the prompt, a loop's variable keeps its last value for later inputs.
        let is_kept = self.view.is_at_prompt && needs_prefix;
        let variable = self.variable_at(name, Birth::Own, is_kept, Declared::default());
        if is_kept {
            self.publish(&variable, true);
        }
        self.early.push(Rc::clone(&variable));
        self.paths.surely_assigned.remove(&name.key);
        let own = self.scopes.add(name, Binding::Variable(Rc::clone(&variable)), false);
        own.hides = hidden.map(|old| (old, self.paths.depth));
        variable
    }

    /// Whether two types are known in full and alike, so that one variable serves for both.
    fn is_same_plain_type(&self, left: &Type, right: &Type) -> bool {
        let [left, right] = [left, &self.read_deeply(right)].map(|ty| {
            let mut parts = Vec::new();
            self.program.flatten(ty, &mut parts, DEEPEST_WRAPPING);
            parts
        });
        left == right && !left.contains(&KeyPart::Unknown)
    }

    /// Once its loop is over, assigning to a loop's own variable goes back to the one that it hid.
    pub fn uncover(&mut self, name: &Name, depth: usize) {
        let Some(local) = self.scopes.innermost().get_mut(&name.key) else { return };
        if let Some((hidden, _)) = local.hides.take_if(|(_, inside_loop)| depth < *inside_loop) {
            local.binding = hidden;
            self.scopes.uncovered.push(name.key.clone());
            self.paths.surely_assigned.remove(&name.key);
        }
    }
}
