//! Top-level names, and who must be checked again when one changes its meaning.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::Program;
use super::import::Module;
use super::transaction::Undo;
use crate::ast::Name;
use crate::lang::Language;
use crate::typed::{Class, Definition, Enumeration, InstanceId, NamespaceId, Variable};

#[derive(Clone)]
pub enum Binding {
    Variable(Rc<Variable>),
    Function(Rc<Definition>),
    Class(Rc<Class>),
    Enumeration(Rc<Enumeration>),
    Module(Rc<Module>),
    /// A member of a built-in module, by its name in the library.
    Builtin(SmolStr),
    /// Named by something that already has an error.
    Invalid,
}

#[derive(Clone)]
pub struct Entry {
    pub name: Name,
    pub binding: Binding,
    /// The statement that imported it, if one did.
    pub import: Option<SmolStr>,
    order: u64,
}

#[derive(Default)]
pub struct Namespace {
    entries: FxHashMap<SmolStr, Entry>,
    /// The instances that have looked a key up, whether or not they found it.
    watchers: FxHashMap<SmolStr, Vec<InstanceId>>,
    /// Every module that has been imported here.
    pub modules: Vec<Rc<Module>>,
    bound: u64,
}

impl Namespace {
    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        let mut entries: Vec<&Entry> = self.entries.values().collect();
        entries.sort_by_key(|entry| entry.order);
        entries.into_iter()
    }

    pub fn get(&self, key: &str) -> Option<&Entry> {
        self.entries.get(key)
    }

    pub fn watchers_of(&self, key: &str) -> &[InstanceId] {
        self.watchers.get(key).map_or(&[], Vec::as_slice)
    }

    pub fn put(&mut self, key: SmolStr, entry: Option<Entry>) -> Option<Entry> {
        match entry {
            Some(entry) => self.entries.insert(key, entry),
            None => self.entries.remove(&key),
        }
    }
}

impl Program {
    pub(super) fn new_namespace(&mut self) -> NamespaceId {
        self.namespaces.push(Namespace::default());
        NamespaceId(self.namespaces.len() - 1)
    }

    /// The entry that `key` means in a language, which may have been defined in another.
    pub(super) fn entry(&self, namespace: NamespaceId, key: &str, language: &Language) -> Option<&Entry> {
        let namespace = &self.namespaces[namespace.0];
        namespace.get(key).or_else(|| {
            let others = namespace.entries.values().take_while(|_| self.languages.len() > 1);
            others.filter(|entry| language.key(&entry.name.text) == key).max_by_key(|entry| entry.order)
        })
    }

    /// What a name means to the prompt.
    pub fn lookup(&self, name: &str, language: &Language) -> Option<&Entry> {
        self.entry(super::MAIN, &language.key(name), language)
    }

    /// Whether a name of the session means this variable.
    pub(super) fn is_bound(&self, key: &str, variable: &Rc<Variable>) -> bool {
        let binding = self.namespaces[super::MAIN.0].get(key).map(|entry| &entry.binding);
        matches!(binding, Some(Binding::Variable(bound)) if bound == variable)
    }

    pub(super) fn watch_name(&mut self, namespace: NamespaceId, key: &SmolStr, watcher: InstanceId) {
        let watchers = self.namespaces[namespace.0].watchers.entry(key.clone()).or_default();
        super::instance::subscribe(watchers, watcher, &self.instances);
    }

    pub(super) fn bind(&mut self, namespace: NamespaceId, name: &Name, binding: Binding, import: Option<SmolStr>) {
        let bound = &mut self.namespaces[namespace.0].bound;
        *bound += 1;
        let entry = Entry { name: name.clone(), binding, import, order: *bound };
        self.rebind(namespace, &name.key, Some(entry));
    }

    /// Whatever was checked against the old meaning is given up, to be checked afresh when needed.
    pub(super) fn rebind(&mut self, namespace: NamespaceId, key: &SmolStr, entry: Option<Entry>) {
        let old = self.namespaces[namespace.0].put(key.clone(), entry);
        self.transaction.undo.push(Undo::Name(namespace, key.clone(), old));
        self.name_changed(namespace, key);
    }

    pub(super) fn name_changed(&mut self, namespace: NamespaceId, key: &str) {
        for watcher in self.namespaces[namespace.0].watchers.remove(key).unwrap_or_default() {
            let affected = self.instances.get(&watcher).and_then(|instance| instance.definition.clone());
            self.transaction.affected.extend(affected.filter(|definition| definition.origin.input != self.input));
            self.retire(watcher);
        }
    }
}
