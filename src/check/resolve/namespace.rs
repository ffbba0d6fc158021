//! Top-level names: a namespace for the session, and one for each module.

use std::ops::{Index, IndexMut};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::prelude::Prelude;
use crate::ast::Name;
use crate::builtin::{Builtin, Exception};
use crate::lang::Language;
use crate::typed::{Class, Definition, Enumeration, InstanceId, NamespaceId, Origin, Variable};

/// The names that the prompt and the main file define.
pub const MAIN: NamespaceId = NamespaceId(0);

#[derive(Clone)]
pub enum Binding {
    Variable(Rc<Variable>),
    Function(Rc<Definition>),
    Class(Rc<Class>),
    Enumeration(Rc<Enumeration>),
    Module(Rc<Module>),
    Builtin(&'static Builtin),
    /// Named by something that already has an error.
    Invalid,
}

pub struct Module {
    pub name: Name,
    /// `None` for a built-in module.
    pub file: Option<ModuleFile>,
}

pub struct ModuleFile {
    pub origin: Rc<Origin>,
    pub top: InstanceId,
    /// Gets a value when the module starts to run.
    pub started: Rc<Variable>,
}

#[derive(Clone)]
pub struct NameEntry {
    pub name: Name,
    pub binding: Binding,
    /// The statement that imported it, if one did.
    pub import: Option<SmolStr>,
    order: u64,
}

#[derive(Default)]
pub struct Namespace {
    entries: FxHashMap<SmolStr, NameEntry>,
    /// The instances that have looked a key up, whether or not they found it.
    watchers: FxHashMap<SmolStr, Vec<InstanceId>>,
    /// Every module that has been imported here.
    pub modules: Vec<Rc<Module>>,
}

pub struct Namespaces {
    all: Vec<Namespace>,
    pub(super) prelude: Prelude,
    /// The languages that have been used, which may spell one name differently.
    languages: Vec<&'static Language>,
    /// Classes, functions and instances all take their tags from here.
    tags: u32,
    bound: u64,
    pub current: InputNames,
}

/// What is known of the present input's names.
#[derive(Default)]
pub struct InputNames {
    /// What each name that it has changed meant before.
    trail: Vec<(NamespaceId, SmolStr, Option<NameEntry>)>,
    /// Globals whose declaration must complete for their name to stay, and what the name meant before.
    pub declared: Vec<(Rc<Variable>, Option<NameEntry>)>,
    /// By name: the position of the first of those.
    first_declared: FxHashMap<SmolStr, usize>,
    /// Prototypes without a definition.
    pub promised: Vec<Name>,
    /// The names that a statement with an error may have been meant to declare.
    pub excused: FxHashSet<SmolStr>,
    /// How many names of each kind have been looked into as possible slips.
    pub unknown: usize,
    pub unread: usize,
}

impl Binding {
    pub fn variable(&self) -> Option<Rc<Variable>> {
        if let Binding::Variable(variable) = self { Some(Rc::clone(variable)) } else { None }
    }

    pub fn class(&self) -> Option<&Rc<Class>> {
        if let Binding::Class(class) = self { Some(class) } else { None }
    }
}

impl Module {
    /// `None` for a built-in module.
    pub fn origin(&self) -> Option<&Origin> {
        self.file.as_ref().map(|file| &*file.origin)
    }
}

impl Namespace {
    /// Oldest first.
    pub fn entries(&self) -> impl Iterator<Item = &NameEntry> {
        let mut entries: Vec<&NameEntry> = self.entries.values().collect();
        entries.sort_by_key(|entry| entry.order);
        entries.into_iter()
    }

    pub fn get(&self, key: &str) -> Option<&NameEntry> {
        self.entries.get(key)
    }

    fn put(&mut self, key: SmolStr, entry: Option<NameEntry>) -> Option<NameEntry> {
        match entry {
            Some(entry) => self.entries.insert(key, entry),
            None => self.entries.remove(&key),
        }
    }
}

impl Default for Namespaces {
    fn default() -> Self {
        let (all, tags) = (vec![Namespace::default()], Exception::NAMED.len() as u32);
        Self { all, prelude: Prelude::default(), languages: Vec::new(), tags, bound: 0, current: InputNames::default() }
    }
}

impl Index<NamespaceId> for Namespaces {
    type Output = Namespace;

    fn index(&self, id: NamespaceId) -> &Namespace {
        &self.all[id.0]
    }
}

impl IndexMut<NamespaceId> for Namespaces {
    fn index_mut(&mut self, id: NamespaceId) -> &mut Namespace {
        &mut self.all[id.0]
    }
}

impl Namespaces {
    pub fn add(&mut self) -> NamespaceId {
        self.all.push(Namespace::default());
        NamespaceId(self.all.len() - 1)
    }

    pub fn ids(&self) -> impl Iterator<Item = NamespaceId> + use<> {
        (0..self.all.len()).map(NamespaceId)
    }

    /// Of every namespace.
    pub fn bindings(&self) -> impl Iterator<Item = &Binding> {
        self.all.iter().flat_map(Namespace::entries).map(|entry| &entry.binding)
    }

    pub fn new_tag(&mut self) -> u32 {
        self.tags += 1;
        self.tags
    }

    pub fn add_language(&mut self, language: &'static Language) {
        if !self.languages.contains(&language) {
            self.languages.push(language);
        }
    }

    /// The entry that `key` means in a language, which may have been defined in another.
    pub fn entry(&self, namespace: NamespaceId, key: &str, language: &Language) -> Option<&NameEntry> {
        self[namespace].get(key).or_else(|| {
            let others = self[namespace].entries.values().take_while(|_| self.languages.len() > 1);
            others.filter(|entry| language.key(&entry.name.text) == key).max_by_key(|entry| entry.order)
        })
    }

    /// Whether a name of the session means this variable.
    pub fn is_bound(&self, key: &str, variable: &Rc<Variable>) -> bool {
        matches!(self[MAIN].get(key), Some(NameEntry { binding: Binding::Variable(bound), .. }) if bound == variable)
    }

    /// Whether its name still means this function or method.
    pub fn is_current(&self, definition: &Rc<Definition>) -> bool {
        let class = definition.class.upgrade();
        let name = class.as_ref().map_or(&definition.ast.name, |class| &class.name);
        match self[definition.origin.namespace].get(&name.key).map(|entry| &entry.binding) {
            Some(Binding::Function(bound)) => Rc::ptr_eq(bound, definition),
            Some(Binding::Class(bound)) => class.as_ref() == Some(bound),
            _ => false,
        }
    }

    /// The class that has taken this one's name.
    pub fn successor(&self, class: &Class) -> Option<&Rc<Class>> {
        let entry = self[class.origin.as_ref()?.namespace].get(&class.name.key)?;
        entry.binding.class().filter(|present| present.tag > class.tag)
    }

    pub fn watchers(&mut self, namespace: NamespaceId, key: &SmolStr) -> &mut Vec<InstanceId> {
        self[namespace].watchers.entry(key.clone()).or_default()
    }

    pub fn take_watchers(&mut self, namespace: NamespaceId, key: &str) -> Vec<InstanceId> {
        self[namespace].watchers.remove(key).unwrap_or_default()
    }

    pub fn new_entry(&mut self, name: &Name, binding: Binding, import: Option<SmolStr>) -> NameEntry {
        self.bound += 1;
        NameEntry { name: name.clone(), binding, import, order: self.bound }
    }

    /// The caller sees to the name's watchers.
    pub fn replace(&mut self, namespace: NamespaceId, key: &SmolStr, entry: Option<NameEntry>) {
        let old = self[namespace].put(key.clone(), entry);
        self.current.trail.push((namespace, key.clone(), old));
    }

    /// Gives each name the meaning that it had before the present input.
    pub fn roll_back(&mut self) {
        while let Some((namespace, key, entry)) = self.current.trail.pop() {
            self[namespace].put(key, entry);
        }
    }

    pub fn note_declared(&mut self, variable: &Rc<Variable>, replaced: Option<NameEntry>) {
        self.current.first_declared.entry(variable.name.key.clone()).or_insert(self.current.declared.len());
        self.current.declared.push((Rc::clone(variable), replaced));
    }

    /// What a name meant before this input declared it.
    pub(super) fn meaning_before(&self, key: &str) -> Option<&Binding> {
        let (_, replaced) = &self.current.declared[*self.current.first_declared.get(key)?];
        replaced.as_ref().map(|entry| &entry.binding)
    }
}

impl Drop for Namespaces {
    /// Classes refer to each other in circles, which would otherwise stay after each keystroke in an editor.
    fn drop(&mut self) {
        for class in self.bindings().filter_map(Binding::class).chain(self.built_in_classes()) {
            drop((class.subclasses.take(), class.fields.take(), class.statics.take(), class.methods.take()));
        }
    }
}
