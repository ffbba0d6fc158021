//! Names, types and nullability, for all five languages. It yields the typed tree.
//!
//! The unit of work is an *instance*: a top level, or a function with one set of argument types.
//! Checking an instance reads and widens [slots](crate::typed::Slot). Widening one makes its readers
//! stale, and an input is done when nothing that it can reach is stale. That one mechanism infers
//! element, field and result types, finds where null can flow, and carries a change made at the
//! prompt to the functions typed before it.

mod builtin;
mod class;
mod convert;
mod define;
mod expr;
mod forget;
mod guess;
mod import;
mod infer;
mod initialised;
mod instance;
mod invalid;
mod loader;
mod members;
mod mismatch;
mod namespace;
mod naming;
mod prefix;
mod redeclare;
mod reopen;
mod replay;
mod scope;
mod solve;
mod stmt;
mod superseded;
mod survey;
mod suspect;
mod sweep;
mod symbols;
mod transaction;
mod unit;
mod unknown;
mod variable;

pub use builtin::builtin_names;
pub use class::class_variable;
pub use loader::{Loader, ParsedModule};
pub use namespace::{Binding, Entry};
pub use naming::{can_declare, declared_type, signature, type_name};
pub use reopen::{Container, Holdings, Reopened, Surveyor};
pub use solve::{Checked, Input, Purpose, Results};
pub use symbols::{Index, Symbol, SymbolKind};

pub(crate) use members::Member;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::lang::Language;
use crate::source::{SourceFile, Sources};
use crate::typed::{Body, Class, InstanceId, NamespaceId, Origin};
use instance::{Instance, Key};
use namespace::Namespace;
use transaction::Transaction;

/// The names that the prompt and the main file define.
const MAIN: NamespaceId = NamespaceId(0);

/// Everything that has been defined so far.
pub struct Program {
    pub sources: Sources,
    namespaces: Vec<Namespace>,
    instances: FxHashMap<InstanceId, Instance>,
    by_key: FxHashMap<Key, InstanceId>,
    kept_by_last_sweep: usize,
    /// Imported files, by path.
    modules: FxHashMap<std::path::PathBuf, Rc<import::Module>>,
    /// The loaded files that names may still belong to.
    loaded: Vec<Rc<SourceFile>>,
    /// By closure: what it uses of the imports of the function around it.
    enclosed_imports: FxHashMap<u32, Vec<scope::Local>>,
    library: builtin::LibraryFunctions,
    exceptions: Vec<Rc<Class>>,
    /// The tags of the built-ins that have been used as values.
    builtin_tags: FxHashMap<smol_str::SmolStr, u32>,
    /// The languages that have been used, which may spell one name differently.
    languages: Vec<&'static Language>,
    /// Counts inputs.
    input: u32,
    /// Classes, functions and instances all take their tags from here.
    tags: u32,
    global_words: u32,
    free_global_words: Vec<u32>,
    transaction: Transaction,
    /// Instances whose machine code, if any, is out of date.
    outdated: Vec<InstanceId>,
}

impl Default for Program {
    fn default() -> Self {
        Self {
            sources: Sources::default(),
            namespaces: vec![Namespace::default()],
            instances: FxHashMap::default(),
            by_key: FxHashMap::default(),
            kept_by_last_sweep: 0,
            modules: FxHashMap::default(),
            loaded: Vec::new(),
            enclosed_imports: FxHashMap::default(),
            library: Default::default(),
            exceptions: Vec::new(),
            builtin_tags: FxHashMap::default(),
            languages: Vec::new(),
            input: 0,
            tags: crate::ir::layout::Exception::NAMED.len() as u32,
            global_words: 0,
            free_global_words: Vec::new(),
            transaction: Transaction::default(),
            outdated: Vec::new(),
        }
    }
}

impl Drop for Program {
    /// Classes refer to each other in circles, which would otherwise stay after each keystroke in an editor.
    fn drop(&mut self) {
        let named = self.namespaces.iter().flat_map(Namespace::entries).filter_map(|entry| match &entry.binding {
            Binding::Class(class) => Some(class),
            _ => None,
        });
        for class in named.chain(&self.exceptions) {
            drop((class.subclasses.take(), class.fields.take(), class.statics.take(), class.methods.take()));
        }
    }
}

impl Program {
    /// The body of an instance that the last input can reach.
    pub fn body(&self, instance: InstanceId) -> &Body {
        self.instances[&instance].body.as_ref().expect("a reachable instance has been checked")
    }

    /// The session's definitions, oldest first.
    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.namespaces[MAIN.0].entries()
    }

    /// A module's definitions, oldest first.
    pub fn entries_of(&self, module: &Origin) -> impl Iterator<Item = &Entry> {
        self.namespaces[module.namespace.0].entries()
    }

    /// Every module that has been imported from a file, with its name.
    pub fn module_files(&self) -> impl Iterator<Item = (&str, &Origin)> {
        self.modules.values().filter_map(|module| Some((module.name.text.as_str(), module.origin()?)))
    }

    pub fn built_in_classes(&self) -> &[Rc<Class>] {
        &self.exceptions
    }

    pub fn take_outdated(&mut self) -> Vec<InstanceId> {
        std::mem::take(&mut self.outdated)
    }

    fn builtin_tag(&mut self, name: &smol_str::SmolStr) -> u32 {
        let tag = self.builtin_tags.get(name).copied().unwrap_or_else(|| self.new_tag());
        *self.builtin_tags.entry(name.clone()).or_insert(tag)
    }

    fn new_tag(&mut self) -> u32 {
        self.tags += 1;
        self.tags
    }
}
