//! Everything that depends on where in a body a check has got to.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use crate::ast;
use crate::check::resolve::Scopes;
use crate::source::Span;
use crate::typed::{Class, Variable};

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
    pub scopes: Scopes,
    pub paths: Paths,
    pub around: Surroundings,
}

impl Step {
    /// Keeps as much of its place as a statement with only some names needs.
    pub fn new(statement: &ast::Stmt, keys: &[SmolStr], scopes: &Scopes, paths: &Paths, around: Surroundings) -> Self {
        let scopes = scopes.excerpt(keys);
        // Out of its place, it neither needs nor proves anything about what has run.
        let mut paths = Paths { depth: 1, narrowed: paths.narrowed.clone(), ..Paths::default() };
        scopes.locals().for_each(|local| paths.note_assigned(&local.name.key));
        Self { statement: statement.clone(), scopes, paths, around }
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
