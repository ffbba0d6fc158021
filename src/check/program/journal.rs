//! What is kept only for the present input. The solver and the namespaces each keep their own trail.

use std::path::PathBuf;
use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::Step;
use crate::check::loader::Loader;
use crate::check::resolve::Module;
use crate::source::Span;
use crate::typed::{Class, Definition, InstanceId, Variable};

pub enum Undo {
    /// The class gained a subclass.
    Subclass(Rc<Class>),
    /// The class lost some of these subclasses.
    Subclasses(Rc<Class>, Vec<Rc<Class>>),
    LateField(Rc<Class>),
    Static(Rc<Class>),
    Module(PathBuf),
    /// Every module by its path, and those that the session had imported.
    Imports(FxHashMap<PathBuf, Rc<Module>>, Vec<Rc<Module>>),
}

/// What the input has changed, for `prompt` to undo or to make lasting.
#[derive(Default)]
pub struct Journal {
    pub undo: Vec<Undo>,
    pub made: Vec<InstanceId>,
    pub checked: Vec<InstanceId>,
    /// Older functions that use a name which this input has changed.
    pub affected: Vec<Rc<Definition>>,
    /// Globals that this input declares or deletes.
    pub globals: Vec<Rc<Variable>>,
    /// Globals of an earlier load of the file that this input loads.
    pub forgotten: Vec<Rc<Variable>>,
    /// The outer names in the closures that this input's top level may make.
    pub used_by_closures: FxHashSet<SmolStr>,
    /// Variables of earlier inputs that this one assigns a value of another type.
    pub outgrown: FxHashSet<SmolStr>,
}

/// The input's settings, counts and caches, which are simply dropped.
#[derive(Default)]
pub struct Scratch {
    pub loader: Option<Rc<dyn Loader>>,
    /// Whether to note every name's declaration and uses.
    pub indexing: bool,
    /// Whether later inputs may use what this one defines.
    pub is_lasting: bool,
    /// The modules being imported, outermost first.
    pub importing: Vec<PathBuf>,
    /// How many checks are in progress.
    pub nesting: usize,
    /// The statements on the solver's agenda, which knows them by position.
    pub steps: IndexMap<(InstanceId, Span), Rc<Step>, FxBuildHasher>,
    /// The members that are read from values of no known type, as in a function that nothing calls.
    pub untyped_members: FxHashSet<SmolStr>,
    /// The tags of the classes whose base class has an error.
    pub orphans: FxHashSet<u32>,
    /// By function: whether it does nothing but give its result.
    pub only_computes: FxHashMap<u32, bool>,
    /// By class: the fields that its `init` is sure to set before anything reads them.
    pub initialised: FxHashMap<u32, Rc<FxHashSet<SmolStr>>>,
    /// By function: how many instances this input has made.
    pub specialisations: FxHashMap<u32, usize>,
    /// By function: how many of those it has asked for with a function or a generator that wraps another.
    pub wrappings: FxHashMap<u32, usize>,
}
