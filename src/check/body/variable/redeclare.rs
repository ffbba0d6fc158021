//! Which of an earlier input's variables a prompt input keeps, and which it declares again. `prompt::redeclare` has the
//! rule, and learns from what is noted here.

use std::rc::Rc;

use smol_str::SmolStr;

use crate::ast::Name;
use crate::check::body::Checker;
use crate::check::resolve::{Binding, MAIN};
use crate::typed::{FLOAT, Type, Variable};

impl Checker<'_> {
    fn earlier_variable(&mut self, key: &SmolStr) -> Option<Rc<Variable>> {
        self.names().lookup_outer(key)?.variable()
    }

    fn awaits_new_value(&self, key: &str) -> bool {
        self.scopes.redeclared.contains(key) && !self.paths.maybe_assigned.contains(key)
    }

    fn may_redeclare(&self) -> bool {
        self.view.is_at_prompt && self.view.has_function_scope()
    }

    /// Whether binding the name at the prompt means the variable of an earlier input.
    pub fn keeps_earlier(&mut self, name: &Name, is_introduced: bool) -> bool {
        let Some(top) = self.top_level.clone().filter(|_| self.may_redeclare()) else { return false };
        let Some(old) = self.earlier_variable(&name.key) else { return false };
        let (declared, held) = (self.names().declared(name), old.type_var.peek());
        let is_as_named = old.type_var.is_rigid() && declared.ty.as_ref().is_some_and(|ty| ty.kind == held.kind);
        let may_forget = held.scalar().is_none() && !is_as_named;
        let is_replaced = is_introduced || declared.is_given() && top.redeclared.replaced.contains(&name.key);
        let is_new = may_forget && is_replaced || top.redeclared.outgrown.contains(&name.key);
        self.scopes.redeclared.extend(is_new.then(|| name.key.clone()));
        !is_new
    }

    /// A variable that a prompt input declares again means the old one until it has been assigned.
    pub fn until_assigned(&mut self, binding: Binding) -> Binding {
        let Binding::Variable(variable) = &binding else { return binding };
        let is_pending = self.awaits_new_value(&variable.name.key) && self.scopes.has(variable);
        is_pending.then(|| self.earlier_variable(&variable.name.key)).flatten().map_or(binding, Binding::Variable)
    }

    /// Notes an assignment to a variable, before it counts as assigned.
    pub fn note_replacement(&mut self, variable: &Variable, value: &Type) {
        if !self.may_redeclare() {
            return;
        }
        if self.awaits_new_value(&variable.name.key) {
            self.findings.calls_before_assignment.push((variable.name.key.clone(), self.findings.callees.len()));
        }
        // A loop may have left it with another type than its name says.
        let named = self.names().declared(&variable.name).scalar().map(Type::from);
        let takes = |named: &Type| named.kind == value.kind || named.kind == FLOAT && value.is_integer();
        if named.is_some_and(|named| named.kind != variable.type_var.peek().kind && takes(&named)) {
            self.note_outgrown(variable);
        }
    }

    /// Notes that a variable can't hold a value. If it is an earlier input's, it can be declared again.
    pub fn note_outgrown(&mut self, variable: &Variable) {
        if self.may_redeclare() && variable.global.as_ref().is_some_and(|global| global.owner != self.view.id) {
            self.program.journal.outgrown.insert(variable.name.key.clone());
        }
    }

    /// A loop's own variable has its name in later inputs only if no assignment has gone back to the one that it hid.
    pub fn restore_uncovered(&mut self) {
        for key in std::mem::take(&mut self.scopes.uncovered) {
            if let Some(variable) = self.scopes.get(&key).and_then(|local| local.binding.variable())
                && variable.global.is_some()
                && !self.program.namespaces.is_bound(&key, &variable)
            {
                self.program.bind(MAIN, &variable.name, Binding::Variable(Rc::clone(&variable)), None);
            }
        }
    }
}
