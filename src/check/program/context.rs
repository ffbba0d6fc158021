//! Everything that depends on where in a body a check has got to.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use crate::ast;
use crate::check::resolve::Scopes;
use crate::source::Span;
use crate::typed::{Class, Variable};

#[derive(Clone, Default)]
pub struct Context {
    pub scopes: Scopes,
    pub paths: Paths,
    pub surroundings: Surroundings,
}

/// The constructs around a point.
#[derive(Clone, Copy, Default)]
pub struct Surroundings {
    pub in_loop: bool,
    pub in_switch: bool,
    /// The body of a `try`.
    pub in_attempt: bool,
    pub in_handler: bool,
    /// See [`NodeKey`](super::NodeKey).
    pub case: u32,
}

/// What holds on the paths that lead to a point: definite assignment, and narrowed types.
#[derive(Clone, Default)]
pub struct Paths {
    /// How many conditional or repeated bodies surround it.
    pub depth: usize,
    /// The words of the globals that this top level has surely given a value by now.
    pub initialised: FxHashSet<u32>,
    /// Where variables belong to their whole function: those that some path has assigned,
    pub maybe_assigned: FxHashSet<SmolStr>,
    /// and those that every path has, with the order to undo that in.
    pub surely_assigned: FxHashSet<SmolStr>,
    sure_order: Vec<SmolStr>,
    /// Those that every path has deleted, likewise.
    pub deleted: FxHashMap<SmolStr, Span>,
    deletion_order: Vec<SmolStr>,
    /// Variables that `isinstance` has shown to be of a narrower class, until they are assigned.
    pub narrowed: Vec<Option<(Rc<Variable>, Rc<Class>)>>,
}

/// A statement that can be checked alone.
pub struct Step {
    pub statement: ast::Stmt,
    pub context: Context,
}

impl Context {
    /// As much as a statement with only some names needs, in order to be checked out of its place.
    pub fn excerpt(&self, keys: &[SmolStr]) -> Self {
        let scopes = self.scopes.excerpt(keys);
        let assigned: FxHashSet<SmolStr> = scopes.locals().map(|local| local.name.key.clone()).collect();
        // Out of its place, it neither needs nor proves anything about what has run.
        let paths = Paths {
            depth: 1,
            initialised: FxHashSet::default(),
            maybe_assigned: assigned.clone(),
            surely_assigned: assigned,
            sure_order: Vec::new(),
            deleted: FxHashMap::default(),
            deletion_order: Vec::new(),
            narrowed: self.paths.narrowed.clone(),
        };
        Self { scopes, paths, surroundings: self.surroundings }
    }
}

impl Paths {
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

    /// Starts code that may not run, and gives what [`Self::leave`] needs.
    pub fn enter(&mut self) -> [usize; 3] {
        self.depth += 1;
        [self.sure_order.len(), self.deletion_order.len(), self.narrowed.len()]
    }

    /// What that code has assigned, deleted or shown is not sure afterwards.
    pub fn leave(&mut self, [sure, deleted, narrowed]: [usize; 3]) {
        self.depth -= 1;
        self.narrowed.truncate(narrowed);
        self.sure_order.drain(sure..).for_each(|key| _ = self.surely_assigned.remove(&key));
        self.deletion_order.drain(deleted..).for_each(|key| _ = self.deleted.remove(&key));
    }

    pub fn narrowed_class(&self, variable: &Rc<Variable>) -> Option<Rc<Class>> {
        self.narrowed.iter().flatten().rev().find(|(known, _)| known == variable).map(|(_, class)| Rc::clone(class))
    }
}
