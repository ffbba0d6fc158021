//! An input changes the program wholly or not at all, and what its run leaves behind is then recorded.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::import::Module;
use super::instance::Part;
use super::namespace::{Binding, Entry};
use super::replay::Replay;
use super::{Loader, MAIN, Program};
use crate::ast::{Name, Scalar};
use crate::lang::Doubts;
use crate::source::Span;
use crate::typed::{Class, Definition, Global, Guess, InstanceId, NamespaceId, Slot, SlotState, Variable};

pub enum Undo {
    Slot(Slot, SlotState),
    Name(NamespaceId, SmolStr, Option<Entry>),
    /// The class gained a subclass.
    Subclass(Rc<Class>),
    /// The class lost some of these subclasses.
    Subclasses(Rc<Class>, Vec<Rc<Class>>),
    LateField(Rc<Class>),
    Static(Rc<Class>),
    Module(std::path::PathBuf),
    /// Every module by its path, and those that the session had imported.
    Imports(FxHashMap<std::path::PathBuf, Rc<Module>>, Vec<Rc<Module>>),
}

#[derive(Default)]
pub struct Transaction {
    pub undo: Vec<Undo>,
    pub made: Vec<InstanceId>,
    pub checked: Vec<InstanceId>,
    /// Set while a round is recorded and replayed.
    pub replay: Option<Replay>,
    /// Older functions that use a name which this input has changed.
    pub affected: Vec<Rc<Definition>>,
    /// Globals that this input declares or deletes.
    pub globals: Vec<Rc<Variable>>,
    /// Globals of an earlier load of the file that this input loads.
    pub forgotten: Vec<Rc<Variable>>,
    /// Globals whose declaration must complete for their name to stay, and what the name meant before.
    declared: Vec<(Rc<Variable>, Option<Entry>)>,
    /// By name: the position of the first of those.
    first_declared: FxHashMap<SmolStr, usize>,
    /// The outer names in the closures that this input's top level may make.
    pub used_by_closures: FxHashSet<SmolStr>,
    pub guesses: Vec<(Rc<Guess>, InstanceId)>,
    /// Inputs that meet in one operation, and so have one type.
    pub partners: Vec<(Rc<Guess>, Rc<Guess>)>,
    /// Variables of earlier inputs that this one assigns a value of another type.
    pub outgrown: FxHashSet<SmolStr>,
    /// The modules being imported, outermost first.
    pub importing: Vec<std::path::PathBuf>,
    /// Prototypes without a definition.
    pub promised: Vec<Name>,
    /// How many checks are in progress.
    pub nesting: usize,
    /// How many names of each kind have been looked into as possible slips.
    pub unknown_names: usize,
    pub unread_names: usize,
    /// The members that are read from values of no known type, as in a function that nothing calls.
    pub untyped_members: FxHashSet<SmolStr>,
    /// By function: whether it does nothing but give its result.
    pub only_computes: FxHashMap<u32, bool>,
    /// By class: the fields that its `init` is sure to set before anything reads them.
    pub initialised: FxHashMap<u32, Rc<FxHashSet<SmolStr>>>,
    /// By function: how many instances this input has made.
    pub specialisations: FxHashMap<u32, usize>,
    /// By function: how many of those it has asked for with a function or a generator that wraps another.
    pub wrappings: FxHashMap<u32, usize>,
    /// The names that a statement with an error may have been meant to declare.
    pub excused: FxHashSet<SmolStr>,
    /// The tags of the classes whose base class has an error.
    pub orphans: FxHashSet<u32>,
    pub doubts: Doubts,
    /// `None` between inputs.
    pub loader: Option<Rc<dyn Loader>>,
    pub indexing: bool,
    /// Whether later inputs may use what this one defines.
    pub is_lasting: bool,
}

impl Transaction {
    pub fn new(doubts: Doubts, loader: Rc<dyn Loader>, indexing: bool, is_lasting: bool) -> Self {
        Self { doubts, loader: Some(loader), indexing, is_lasting, ..Self::default() }
    }

    pub fn note_declared(&mut self, variable: &Rc<Variable>, replaced: Option<Entry>) {
        self.first_declared.entry(variable.name.key.clone()).or_insert(self.declared.len());
        self.declared.push((Rc::clone(variable), replaced));
    }

    /// What a name meant before this input declared it.
    pub fn meaning_before(&self, key: &str) -> Option<&Binding> {
        let (_, replaced) = &self.declared[*self.first_declared.get(key)?];
        replaced.as_ref().map(|entry| &entry.binding)
    }
}

impl Program {
    pub(super) fn new_global(&mut self, owner: InstanceId) -> Global {
        let word = self.free_global_words.pop().unwrap_or_else(|| {
            self.global_words += 2;
            self.global_words - 2
        });
        let (ready, deletable, literal, added_to) = Default::default();
        Global { word, owner, ready, deletable, literal, added_to }
    }

    /// Undoes the last input, which has not run.
    pub fn roll_back(&mut self) {
        let mut transaction = std::mem::take(&mut self.transaction);
        while let Some(undo) = transaction.undo.pop() {
            match undo {
                Undo::Slot(slot, state) => {
                    let readers = std::mem::take(&mut slot.state().readers);
                    *slot.state() = SlotState { readers, ..state };
                }
                Undo::Name(namespace, key, entry) => _ = self.namespaces[namespace.0].put(key, entry),
                Undo::Subclass(base) => _ = base.subclasses.borrow_mut().pop(),
                Undo::Subclasses(base, all) => _ = base.subclasses.replace(all),
                Undo::Imports(all, own) => (self.modules, self.namespaces[MAIN.0].modules) = (all, own),
                Undo::LateField(class) => {
                    class.fields.borrow_mut().pop();
                    class.late_fields.update(|count| count - 1);
                }
                Undo::Static(class) => _ = class.statics.borrow_mut().pop(),
                Undo::Module(path) => {
                    let module = self.modules.remove(&path);
                    let is_other = |other: &Rc<_>| !module.as_ref().is_some_and(|module| Rc::ptr_eq(module, other));
                    self.namespaces.iter_mut().for_each(|namespace| namespace.modules.retain(is_other));
                }
            }
        }
        for id in transaction.checked {
            if let Some(instance) = self.instances.get_mut(&id) {
                (instance.stale, instance.in_progress) = (true, false);
            }
        }
        transaction.made.into_iter().for_each(|id| self.discard(id));
        let own = transaction.declared.iter().filter_map(|(variable, _)| variable.global.as_ref());
        self.free_global_words.extend(own.map(|global| global.word));
    }

    /// Accepts the last input, which is about to run.
    pub fn commit(&mut self) {
        for id in std::mem::take(&mut self.transaction.checked) {
            let Some(instance) = self.instances.get_mut(&id).filter(|instance| !instance.stale) else { continue };
            // A later input may widen either side, and the other must then follow.
            for (argument, parameter) in std::mem::take(&mut instance.findings.aliases) {
                for (left, right) in argument.slots().iter().zip(&parameter.slots()) {
                    let linked = self.link(left, right, Span::default());
                    debug_assert!(linked.is_ok(), "mirroring has made the two sides agree");
                }
            }
        }
        // Two lists that are both still empty need not come to hold the same type.
        for id in std::mem::take(&mut self.transaction.made) {
            let key = self.instances.get(&id).and_then(|instance| instance.key.as_ref());
            if key.is_some_and(|key| key.call.is_none() && key.arguments.contains(&Part::Unknown)) {
                self.unlist(id);
            }
        }
    }

    /// Records which of the input's globals got a value, and takes back the names of those that did
    /// not. Gives the words of the globals that no longer exist, for the caller to clear.
    pub fn settle(&mut self, top: InstanceId, has_value: impl Fn(&Global) -> bool, faulted: bool) -> Vec<u32> {
        let transaction = std::mem::take(&mut self.transaction);
        self.discard(top);
        // Whatever is checked against a name from here on belongs to an earlier input.
        self.input += 1;
        for variable in &transaction.globals {
            let global = variable.global.as_ref().expect("only globals are listed");
            let ready = has_value(global) && !global.deletable.get();
            if global.ready.replace(ready) && !ready {
                self.touch(&variable.slot);
            }
        }
        let forgotten = transaction.forgotten.iter().filter_map(|variable| variable.global.as_ref());
        let mut gone: Vec<u32> = forgotten.map(|global| global.word).collect();
        for (variable, replaced) in transaction.declared.into_iter().rev() {
            let key = &variable.name.key;
            let global = variable.global.as_ref().expect("only globals are declared");
            // A variable's type goes on listing a closure that was never made, so its calls must still pass the check.
            let is_needed = replaced.is_none() && transaction.used_by_closures.contains(key);
            if self.is_bound(key, &variable) && !has_value(global) && !is_needed {
                self.rebind(MAIN, key, replaced);
                gone.push(global.word);
            } else if let Some(Entry { binding: Binding::Variable(old), .. }) = replaced {
                // The name may have gone back from a loop's variable to the one that it replaced.
                let unnamed = if self.is_bound(key, &old) { &variable } else { &old };
                gone.extend(unnamed.global.as_ref().filter(|_| old != variable).map(|global| global.word));
            }
        }
        gone.sort_unstable();
        gone.dedup();
        if faulted {
            self.modules.clear();
        }
        self.free_global_words.extend(&gone);
        self.sweep_instances();
        self.transaction = Transaction::default();
        gone
    }

    /// Frees a settled input's global that has no name, and gives its word for the caller to clear.
    pub fn release(&mut self, hidden: &Variable) -> Option<u32> {
        let word = hidden.global.as_ref()?.word;
        self.free_global_words.push(word);
        Some(word)
    }

    /// Gives a new variable that nothing has used the type of what was typed into it.
    pub fn retype(&mut self, variable: &Rc<Variable>, scalar: Scalar) {
        let Name { key, span, .. } = &variable.name;
        self.set(&variable.slot, scalar.into(), *span);
        self.name_changed(MAIN, key);
        self.transaction = Transaction::default();
    }
}
