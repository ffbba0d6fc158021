//! What a name means at each point of a body, and declaring new ones.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::MAIN;
use super::namespace::Binding;
use super::symbols::Mention;
use super::unit::{Checker, Fact, Role};
use crate::ast::Name;
use crate::diagnostic::{Code, Diagnostic};
use crate::lang::Prefix;
use crate::source::Span;
use crate::typed::*;

#[derive(Clone)]
pub struct Local {
    pub name: Name,
    pub binding: Binding,
    /// Its first assignment declared it.
    pub implicit: bool,
    /// For the variable of a finished loop: the one that it hides, and the loop's conditional depth.
    pub hides: Option<(Binding, usize)>,
}

pub type Narrowing = Option<(Rc<Variable>, Rc<Class>)>;

#[derive(Default)]
pub struct Scopes {
    /// Outermost first.
    pub open: Vec<FxHashMap<SmolStr, Local>>,
    /// Variables whose block has ended, and what kind of block it was.
    pub expired: FxHashMap<SmolStr, (Span, &'static str)>,
    /// The words of the globals that this top level has surely given a value by now.
    pub initialised: FxHashSet<u32>,
    /// Names that have been reported as unknown.
    pub undeclared: FxHashSet<SmolStr>,
    /// Where variables belong to their whole function: those that some path so far has assigned,
    pub maybe_assigned: FxHashSet<SmolStr>,
    /// and those that every path has, with the order to undo that in.
    pub surely_assigned: FxHashSet<SmolStr>,
    sure_order: Vec<SmolStr>,
    /// Those that every path has deleted, likewise.
    pub deleted: FxHashMap<SmolStr, Span>,
    deletion_order: Vec<SmolStr>,
    /// Names that the function declares `global`.
    pub global: FxHashSet<SmolStr>,
    /// How many conditional or repeated bodies surround this point.
    pub conditional_depth: usize,
    /// Variables that `isinstance` has shown to be of a narrower class here, until they are assigned.
    pub narrowed: Vec<Narrowing>,
    /// Where the variables are declared that hold an input as text only because no use says otherwise.
    pub unconverted_inputs: FxHashSet<Span>,
    /// The variables that may need a zero before the body starts.
    pub early: Vec<Rc<Variable>>,
    /// Variables that only loops and `as` bind, and that none of those has taken yet.
    pub unclaimed: FxHashSet<SmolStr>,
    /// The variables of earlier inputs that this one declares again.
    pub redeclared: FxHashSet<SmolStr>,
    /// The names that have gone back from a loop's own variable to the one that it hid.
    pub uncovered: Vec<SmolStr>,
    /// The values of which only the truth counts, and whether each is of another type than a truth value.
    pub tested: FxHashMap<Span, bool>,
    /// In the body of a class: its variables so far.
    pub of_class: FxHashMap<SmolStr, Rc<Variable>>,
}

impl Scopes {
    pub fn new() -> Self {
        Self { open: vec![FxHashMap::default()], ..Self::default() }
    }

    pub fn get(&self, key: &str) -> Option<&Local> {
        self.open.iter().rev().find_map(|scope| scope.get(key))
    }

    pub fn innermost(&mut self) -> &mut FxHashMap<SmolStr, Local> {
        self.open.last_mut().expect("the outermost scope stays open while a body is checked")
    }

    pub fn note_assigned(&mut self, key: &SmolStr) {
        self.deleted.remove(key);
        self.maybe_assigned.insert(key.clone());
        if self.surely_assigned.insert(key.clone()) {
            self.sure_order.push(key.clone());
        }
    }

    pub fn note_deleted(&mut self, key: &SmolStr, at: Span) {
        if self.deleted.insert(key.clone(), at).is_none() {
            self.deletion_order.push(key.clone());
        }
    }
}

impl Variable {
    pub(super) fn new(name: &Name, slot: Slot, global: Option<Global>, prefix: Option<Prefix>) -> Rc<Self> {
        let (constant, captured, in_generator, zeroed, may_be_unset, read) = Default::default();
        Rc::new(Variable {
            name: name.clone(),
            slot,
            global,
            prefix,
            constant,
            captured,
            in_generator,
            zeroed,
            may_be_unset,
            read,
        })
    }

    fn can_serve_as(&self, name: &Name, ty: &Type) -> bool {
        let is_ready = self.global.as_ref().is_some_and(|global| global.ready.get());
        is_ready
            && !self.constant.get()
            && self.name.text == name.text
            && ty.scalar().is_some_and(|scalar| self.slot.peek().is(scalar))
    }
}

impl Checker<'_> {
    /// Checks something in a block of its own, where the language has such scopes.
    pub fn in_scope<T>(&mut self, kind: &'static str, check: impl FnOnce(&mut Self) -> T) -> T {
        if self.has_prefixes() {
            return check(self);
        }
        self.scopes.open.push(FxHashMap::default());
        let checked = check(self);
        self.close_scope(kind);
        checked
    }

    pub fn close_scope(&mut self, kind: &'static str) {
        let implicit = self.scopes.innermost().values().filter(|local| local.implicit);
        implicit.cloned().collect::<Vec<_>>().iter().for_each(|local| self.suspect_typo(local));
        if self.scopes.open.len() > 1 {
            let ended = self.scopes.open.pop().into_iter().flatten();
            self.scopes.expired.extend(ended.map(|(key, local)| (key, (local.name.span, kind))));
        }
    }

    /// Checks something that may not run, so that what it assigns or deletes is not sure afterwards.
    pub fn conditionally<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let (sure, deleted) = (self.scopes.sure_order.len(), self.scopes.deletion_order.len());
        let narrowed = self.scopes.narrowed.len();
        self.scopes.conditional_depth += 1;
        let checked = check(self);
        let scopes = &mut self.scopes;
        scopes.conditional_depth -= 1;
        scopes.narrowed.truncate(narrowed);
        scopes.sure_order.drain(sure..).for_each(|key| _ = scopes.surely_assigned.remove(&key));
        scopes.deletion_order.drain(deleted..).for_each(|key| _ = scopes.deleted.remove(&key));
        checked
    }

    pub fn lookup(&mut self, name: &Name) -> Option<Binding> {
        let binding = self.lookup_key(&name.key)?;
        self.mention(name.span, &binding);
        Some(binding)
    }

    pub fn lookup_key(&mut self, key: &SmolStr) -> Option<Binding> {
        if let Some(variable) = self.scopes.of_class.get(key) {
            return Some(Binding::Variable(Rc::clone(variable)));
        }
        self.scopes
            .get(key)
            .map(|local| local.binding.clone())
            .or_else(|| self.lookup_top_level(&Rc::clone(&self.origin), key))
    }

    /// What a name means at the top level of the code from `origin`.
    pub fn lookup_top_level(&mut self, origin: &Origin, key: &SmolStr) -> Option<Binding> {
        if origin.built_in {
            return self
                .program
                .library_function(key)
                .map(Binding::Function)
                .or_else(|| self.built_in_class(origin, key));
        }
        let entry = self.program.entry(origin.namespace, key, origin.language).cloned();
        if self.top_level.is_none() {
            self.program.watch_name(origin.namespace, key, self.id);
            if let Some(entry) = entry.as_ref().filter(|entry| entry.name.key != *key) {
                self.program.watch_name(origin.namespace, &entry.name.key, self.id);
            }
        }
        let Some(binding) = entry.map(|entry| entry.binding) else { return self.built_in_class(origin, key) };
        let Binding::Variable(variable) = &binding else { return Some(binding) };
        if variable.global.as_ref().is_some_and(|global| global.owner == self.id) {
            // An earlier check of this top level declared it further down, so the old meaning holds.
            return self.program.transaction.meaning_before(&variable.name.key).cloned();
        }
        let declared = variable.name.span;
        let is_below = |function: &Rc<Definition>| {
            function.ast.span.file == declared.file && function.ast.span.start < declared.start
        };
        (self.has_prefixes() || !self.definition.as_ref().is_some_and(is_below)).then_some(binding)
    }

    pub fn add_to_scope(&mut self, name: &Name, binding: Binding, implicit: bool) {
        self.mention(name.span, &binding);
        self.scopes.innermost().insert(name.key.clone(), Local { name: name.clone(), binding, implicit, hides: None });
    }

    /// Whether a declaration here makes a global.
    pub fn is_at_top(&self) -> bool {
        self.top_level.is_some() && self.scopes.open.len() == 1
    }

    /// The variable that a name at a place declares, the same at every check. `ty` is its written
    /// type; without one, its type is inferred from what is assigned to it.
    pub fn variable_at(
        &mut self,
        name: &Name,
        role: &'static str,
        global: bool,
        ty: Option<Type>,
        prefix: Option<Prefix>,
    ) -> Rc<Variable> {
        let fact = self.fact(name.span, role, |checker| {
            let slot = checker.program.new_slot(ty.clone().unwrap_or_default(), ty.is_some(), name.span);
            let variable = Variable::new(name, slot, global.then(|| checker.program.new_global(checker.id)), prefix);
            let list = if global { &mut checker.program.transaction.globals } else { &mut checker.facts.locals };
            list.push(Rc::clone(&variable));
            Fact::Variable(variable)
        });
        let Fact::Variable(variable) = fact else { unreachable!("a role has one kind of fact") };
        variable
    }

    /// A local without a name, for state that must last across a yield.
    pub fn hidden_variable(&mut self, span: Span, role: &'static str) -> Rc<Variable> {
        self.variable_at(&Name { text: role.into(), key: role.into(), span }, role, false, None, None)
    }

    /// Makes a global what its name means to functions and to later inputs.
    pub fn publish(&mut self, variable: &Rc<Variable>, needs_value: bool) {
        let (namespace, name) = (self.origin.namespace, &variable.name);
        // A loop's own variable is declared at the same place as the one that it hides.
        let word = variable.global.as_ref().map_or(0, |global| global.word);
        if !self.is_first_check(name.span, Role("published", word)) {
            return;
        }
        let replaced = self.program.entry(namespace, &name.key, self.language).cloned();
        if let Some(other) = replaced.as_ref().filter(|entry| entry.name.key != name.key) {
            self.program.rebind(namespace, &other.name.key, None);
        }
        self.program.bind(namespace, name, Binding::Variable(Rc::clone(variable)), None);
        if namespace == MAIN && needs_value {
            self.program.transaction.note_declared(variable, replaced);
        }
    }

    /// Declares a variable for the rest of the block, with a type that no assignment can change.
    pub fn declare(&mut self, name: &Name, ty: Type, constant: bool, implicit: bool) -> Rc<Variable> {
        let at_top = self.is_at_top();
        let earlier = self.scopes.innermost().get(&name.key).filter(|local| !matches!(local.binding, Binding::Invalid));
        let earlier = earlier.map(|local| local.name.clone());
        if let Some(earlier) = earlier.or_else(|| self.defined_here(name).filter(|_| at_top)) {
            self.already_declared(name, &earlier);
        }
        // Declaring a variable again as it was is only an assignment, which its users need not know of.
        let same = self.lookup_top_level(&Rc::clone(&self.origin), &name.key).filter(|_| at_top && !constant);
        let variable = match same {
            // A loaded file's variable would go when the file drops it.
            Some(Binding::Variable(old))
                if old.can_serve_as(name, &ty)
                    && self.is_at_prompt()
                    && self.program.loaded_file(old.name.span).is_none() =>
            {
                old
            }
            _ => {
                let variable = self.variable_at(name, "declared", at_top, Some(ty.clone().never_null()), None);
                if at_top {
                    self.publish(&variable, true);
                }
                variable
            }
        };
        // An inferred type can change between checks, while inputs and elements are being inferred.
        let held = variable.slot.peek();
        let is_outdated =
            if ty.is_unknown() { ty.guess.is_some() != held.guess.is_some() } else { held.scalar() != ty.scalar() };
        if is_outdated {
            self.program.set(&variable.slot, ty.or_null(held.nullable), name.span);
        }
        variable.constant.set(constant);
        self.add_to_scope(name, Binding::Variable(Rc::clone(&variable)), implicit);
        variable
    }

    /// The name of the function or type that this same input defines under a key.
    pub fn defined_here(&self, name: &Name) -> Option<Name> {
        let entry = self.program.namespaces[self.origin.namespace.0].get(&name.key)?;
        let is_definition = !matches!(entry.binding, Binding::Variable(_) | Binding::Invalid);
        (is_definition && entry.name.span.file == name.span.file).then(|| entry.name.clone())
    }

    pub fn already_declared(&mut self, name: &Name, earlier: &Name) {
        let (first, second) = if earlier.span < name.span { (earlier, name) } else { (name, earlier) };
        let mut diagnostic =
            Diagnostic::error(Code::AlreadyDeclared, second.span, format!("`{}` is already declared", second.text));
        if first.text != second.text {
            diagnostic = diagnostic.hint(format!("`{}` and `{}` are the same name", first.text, second.text));
        }
        self.report(diagnostic.label(first.span, "first declared here"));
    }

    pub fn mention(&mut self, span: Span, binding: &Binding) {
        if self.program.transaction.indexing {
            self.findings.mentions.push(Mention { span, binding: binding.clone(), member_of: None });
        }
    }
}
