//! What an instance has made at each node of its body, so that a later check finds the same one there.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::check::problem::{Found, Holder};
use crate::check::resolve::Binding;
use crate::source::Span;
use crate::typed::{Callable, PendingInput, TypeVar, Variable};

/// A node of the syntax tree. One that is checked once for each callee, subclass or part has a `case` for each.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct NodeKey {
    pub span: Span,
    pub case: u32,
}

/// Why a variable is made at a name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Birth {
    Declared,
    /// A loop or an `as` binds it, and hides the declared one.
    Own,
    Default,
    Static,
    Shown,
    ShownText,
}

/// Something that is done at a node's first check alone.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Once {
    /// The global with this word.
    Publish(u32),
    Delete,
}

#[derive(Default)]
pub struct Memo {
    pub type_vars: FxHashMap<(NodeKey, Holder), TypeVar>,
    pub variables: FxHashMap<(NodeKey, Birth), Rc<Variable>>,
    /// Those of them that are no globals, in the order that they were made.
    pub locals: Vec<Rc<Variable>>,
    pub callables: FxHashMap<NodeKey, Rc<Callable>>,
    pub inputs: FxHashMap<NodeKey, Rc<PendingInput>>,
    /// The types that blocks define.
    pub types: FxHashMap<NodeKey, LocalType>,
    pub done: FxHashSet<(Span, Once)>,
    /// By the case around it and its number within that.
    cases: FxHashMap<(u32, usize), u32>,
}

#[derive(Clone)]
pub struct LocalType {
    pub binding: Binding,
    pub problems: Vec<Found>,
}

impl Memo {
    /// The outermost case is 0.
    pub fn case(&mut self, outer: u32, which: usize) -> u32 {
        let next = self.cases.len() as u32 + 1;
        *self.cases.entry((outer, which)).or_insert(next)
    }
}
