//! A worklist of single statements, by number, each of which is queued when a type variable that it has read changes.

use std::cell::RefCell;
use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::typed::TypeVar;

#[derive(Default)]
pub struct Agenda {
    /// By a type variable's identity: the variable, which keeps that from being reused, and its readers.
    readers: RefCell<FxHashMap<usize, (TypeVar, Vec<usize>)>>,
    queue: VecDeque<usize>,
    queued: FxHashSet<usize>,
}

impl Agenda {
    pub fn note_read(&self, variable: &TypeVar, step: usize) {
        let root = variable.root();
        self.readers.borrow_mut().entry(root.identity()).or_insert((root, Vec::new())).1.push(step);
    }

    pub(super) fn note_change(&mut self, root: &TypeVar) {
        let readers = self.readers.get_mut().remove(&root.identity()).into_iter().flat_map(|(_, steps)| steps);
        self.queue.extend(readers.filter(|&step| self.queued.insert(step)));
    }

    pub fn pop(&mut self) -> Option<usize> {
        self.queue.pop_front().inspect(|step| _ = self.queued.remove(step))
    }
}
