//! Where a name's start gives only part of its type, an assignment at the prompt declares the variable again, so that
//! what was inferred from its old value is forgotten with that value.
//!
//! Each name has one variable for the functions of an input. So the old one stays if the assignment may not run, or if a
//! function needs it on the way there, unless it can't hold the new value.

use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::namespace::Binding;
use super::unit::Checker;
use super::{MAIN, Program, survey};
use crate::ast::{self, ExprKind as Written, Name, Part, StmtKind};
use crate::typed::*;

/// What is known, from one attempt at an input to the next, about the variables of earlier inputs.
#[derive(Clone, Default)]
pub struct Redeclared {
    /// The input's first use of each, as a target, is an assignment that is sure to run.
    replaced: FxHashSet<SmolStr>,
    /// They can't hold what is assigned to them.
    outgrown: FxHashSet<SmolStr>,
}

impl Redeclared {
    pub fn new(statements: &[ast::Stmt]) -> Self {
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
                    seen.extend(targets.iter().filter_map(|target| match &target.ungrouped().kind {
                        Written::Name(name) => Some(name.key.clone()),
                        _ => None,
                    }));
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
            let users = self.namespaces[MAIN.0].watchers_of(&key).to_vec();
            let callees = self.instances[&top].findings.callees[..calls].to_vec();
            if !users.is_empty() && self.refresh(&callees).iter().any(|reached| users.contains(reached)) {
                has_changed |= redeclared.replaced.remove(&key);
            }
        }
        self.transaction
            .outgrown
            .drain()
            .fold(has_changed, |has_changed, key| redeclared.outgrown.insert(key) | has_changed)
    }
}

impl Checker<'_> {
    fn earlier_variable(&mut self, key: &SmolStr) -> Option<std::rc::Rc<Variable>> {
        match self.lookup_top_level(&self.origin.clone(), key)? {
            Binding::Variable(variable) => Some(variable),
            _ => None,
        }
    }

    /// Whether binding the name at the prompt means the variable of an earlier input.
    pub(super) fn keeps_earlier(&mut self, name: &Name, is_introduced: bool) -> bool {
        let Some(top) = self.top_level.clone().filter(|_| self.is_at_prompt()) else { return false };
        let Some(old) = self.earlier_variable(&name.key) else { return false };
        let (declared, held) = (self.declared_here(name), old.slot.peek());
        let is_as_named = old.slot.root().state().fixed && declared.ty.as_ref().is_some_and(|ty| ty.kind == held.kind);
        let may_forget = held.scalar().is_none() && !is_as_named;
        let is_replaced = is_introduced || declared.is_given() && top.redeclared.replaced.contains(&name.key);
        let is_new = may_forget && is_replaced || top.redeclared.outgrown.contains(&name.key);
        self.scopes.redeclared.extend(is_new.then(|| name.key.clone()));
        !is_new
    }

    /// A variable that a prompt input declares again means the old one until it has been assigned.
    pub fn until_assigned(&mut self, binding: Binding) -> Binding {
        let Binding::Variable(variable) = &binding else { return binding };
        let key = &variable.name.key;
        let is_pending = self.scopes.redeclared.contains(key) && !self.scopes.maybe_assigned.contains(key);
        let is_pending = is_pending && self.is_in_scope(variable);
        is_pending.then(|| self.earlier_variable(key)).flatten().map_or(binding, Binding::Variable)
    }

    /// Notes an assignment to a variable, before it counts as assigned.
    pub(super) fn note_replacement(&mut self, variable: &Variable, value: &Type) {
        if !self.is_at_prompt() || !self.has_prefixes() {
            return;
        }
        let key = &variable.name.key;
        if self.scopes.redeclared.contains(key) && !self.scopes.maybe_assigned.contains(key) {
            self.findings.calls_before_assignment.push((key.clone(), self.findings.callees.len()));
        }
        // A loop may have left it with another type than its name says.
        let named = self.declared_here(&variable.name).ty.filter(|ty| ty.scalar().is_some());
        let takes = |named: &Type| named.kind == value.kind || named.kind == FLOAT && value.is_whole();
        if named.is_some_and(|named| named.kind != variable.slot.peek().kind && takes(&named)) {
            self.note_outgrown(variable);
        }
    }

    /// Notes that a variable can't hold a value. If it is an earlier input's, it can be declared again.
    pub fn note_outgrown(&mut self, variable: &Variable) {
        let is_earlier = variable.global.as_ref().is_some_and(|global| global.owner != self.id);
        if is_earlier && self.has_prefixes() && self.is_at_prompt() {
            self.program.transaction.outgrown.insert(variable.name.key.clone());
        }
    }

    /// A loop's own variable has its name in later inputs only if no assignment has gone back to the one that it hid.
    pub(super) fn restore_uncovered(&mut self) {
        for key in std::mem::take(&mut self.scopes.uncovered) {
            let Some(Binding::Variable(variable)) = self.scopes.get(&key).map(|local| local.binding.clone()) else {
                continue;
            };
            if variable.global.is_some() && !self.program.is_bound(&key, &variable) {
                self.program.bind(MAIN, &variable.name.clone(), Binding::Variable(variable), None);
            }
        }
    }
}
