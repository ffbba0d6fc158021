//! The state that outlives a check: the names, the type variables and the instances of everything defined so far, and
//! the journal of what the present input has changed. Nothing here walks a body to check it.
//!
//! An instance keeps a [`Memo`] of what it has inferred at each node, so that checking it again finds the same type
//! variables and only ever widens them. When a name changes its meaning, the instances that watch it are retired, with
//! their callers.

mod context;
mod initialised;
mod instance;
mod journal;
mod memo;

pub use context::{Paths, Step, Surroundings};
pub use instance::{DEEPEST_WRAPPING, ElementStore, Findings, Instance, InstanceKey, KeyPart, Redeclared, TopLevel};
pub use journal::{Journal, Scratch, Undo};
pub use memo::{Birth, LocalType, Memo, NodeKey, Once};

use std::path::PathBuf;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::infer::Solver;
use super::resolve::{Binding, Local, MAIN, Module, NameEntry, Namespaces};
use crate::ast::Name;
use crate::lang::Language;
use crate::source::{SourceFile, Sources, Span};
use crate::typed::{Body, Class, Global, InstanceId, NamespaceId, Origin, Type, Variable};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// A whole program, after which nothing else runs.
    Run,
    /// A whole program whose definitions stay.
    Load,
    Prompt,
}

/// What a top level leaves for the session.
#[derive(Clone, Default)]
pub struct Results {
    /// The type of a prompt input's last expression.
    pub last_type: Option<Type>,
    /// The global that holds the value to show.
    pub shown: Option<Rc<Variable>>,
    /// The global that holds its text, where only the program's own methods can make that.
    pub shown_text: Option<Rc<Variable>>,
    /// New variables that take their type from what is typed.
    pub typed_in: Vec<Rc<Variable>>,
}

/// Everything that has been defined so far.
#[derive(Default)]
pub struct Program {
    pub sources: Sources,
    pub(super) namespaces: Namespaces,
    pub(super) solver: Solver,
    pub(super) instances: FxHashMap<InstanceId, Instance>,
    pub(super) by_key: FxHashMap<InstanceKey, InstanceId>,
    pub(super) kept_by_last_sweep: usize,
    /// Instances whose machine code, if any, is out of date.
    pub(super) outdated: Vec<InstanceId>,
    /// Imported files, by path.
    pub(super) modules: FxHashMap<PathBuf, Rc<Module>>,
    /// The loaded files that names may still belong to.
    pub(super) loaded: Vec<Rc<SourceFile>>,
    /// By closure: what it uses of the imports of the function around it.
    pub(super) enclosed_imports: FxHashMap<u32, Vec<Local>>,
    global_words: u32,
    pub(super) free_global_words: Vec<u32>,
    pub(super) journal: Journal,
    pub(super) scratch: Scratch,
}

impl Program {
    /// The body of an instance that the last input can reach.
    pub fn body(&self, instance: InstanceId) -> &Body {
        self.instances[&instance].body.as_ref().expect("a reachable instance has been checked")
    }

    /// The session's definitions, oldest first.
    pub fn entries(&self) -> impl Iterator<Item = &NameEntry> {
        self.namespaces[MAIN].entries()
    }

    /// A module's definitions, oldest first.
    pub fn entries_of(&self, module: &Origin) -> impl Iterator<Item = &NameEntry> {
        self.namespaces[module.namespace].entries()
    }

    /// What a name means to the prompt.
    pub fn lookup(&self, name: &str, language: &Language) -> Option<&NameEntry> {
        self.namespaces.entry(MAIN, &language.key(name), language)
    }

    /// Every module that has been imported from a file, with its name.
    pub fn module_files(&self) -> impl Iterator<Item = (&str, &Origin)> {
        self.modules.values().filter_map(|module| Some((module.name.text.as_str(), module.origin()?)))
    }

    pub fn built_in_classes(&self) -> &[Rc<Class>] {
        self.namespaces.built_in_classes()
    }

    /// The loaded file that a place in the source lies in.
    pub fn loaded_file(&self, span: Span) -> Option<&Rc<SourceFile>> {
        self.loaded.iter().find(|file| file.id == span.file)
    }

    /// Whether it is a class that extends one which has been defined again, or a variable for objects of such a one.
    pub fn is_left_behind(&self, entry: &NameEntry) -> bool {
        match &entry.binding {
            Binding::Class(class) => class.lineage().any(|base| self.namespaces.successor(base).is_some()),
            Binding::Variable(variable) => variable.type_var.peek().any(&|ty| self.is_superseded(ty)),
            _ => false,
        }
    }

    pub fn take_outdated(&mut self) -> Vec<InstanceId> {
        std::mem::take(&mut self.outdated)
    }

    pub(super) fn is_superseded(&self, ty: &Type) -> bool {
        ty.class().is_some_and(|class| self.namespaces.successor(class).is_some())
    }

    /// The number of the present input.
    pub(super) fn input(&self) -> u32 {
        self.solver.input
    }

    pub(super) fn new_global(&mut self, owner: InstanceId) -> Global {
        let word = self.free_global_words.pop().unwrap_or_else(|| {
            self.global_words += 2;
            self.global_words - 2
        });
        let (ready, deletable, literal, added_to) = Default::default();
        Global { word, owner, ready, deletable, literal, added_to }
    }

    pub(super) fn bind(&mut self, namespace: NamespaceId, name: &Name, binding: Binding, import: Option<SmolStr>) {
        let entry = self.namespaces.new_entry(name, binding, import);
        self.rebind(namespace, &name.key, Some(entry));
    }

    pub(super) fn rebind(&mut self, namespace: NamespaceId, key: &SmolStr, entry: Option<NameEntry>) {
        self.namespaces.replace(namespace, key, entry);
        self.name_changed(namespace, key);
    }

    /// Whatever was checked against the old meaning is given up, to be checked afresh when needed.
    pub(super) fn name_changed(&mut self, namespace: NamespaceId, key: &str) {
        for watcher in self.namespaces.take_watchers(namespace, key) {
            let affected = self.instances.get(&watcher).and_then(|instance| instance.definition.clone());
            self.journal.affected.extend(affected.filter(|definition| definition.origin.input != self.solver.input));
            self.retire(watcher);
        }
    }
}
