//! Settles a slow input statement by statement, rather than body by body.
//!
//! A check reads from the top, so it moves what it learns only one step against the order of the text. In
//! `a = b + 1; b = c + 1; c = 2;` each link would cost another check of the whole body. So one round records which
//! slots each simple statement reads, and a statement is then checked again, alone, whenever one of them widens.
//!
//! This is only a shortcut. It keeps nothing but the wider slots, and a whole check follows and reports any conflict.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use std::{mem, slice};

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::scope::{Local, Narrowing};
use super::unit::Checker;
use super::{Program, survey};
use crate::ast::{self, ExprKind, Part, StmtKind};
use crate::source::Span;
use crate::typed::{InstanceId, Slot};

/// A statement, with as much of its surroundings as gives it its meaning.
struct Step {
    statement: ast::Stmt,
    locals: Vec<Local>,
    narrowed: Vec<Narrowing>,
    is_in_block: bool,
}

#[derive(Default)]
pub struct Replay {
    steps: IndexMap<(InstanceId, Span), Rc<Step>, FxBuildHasher>,
    /// By a slot's identity: the slot, which keeps that from being reused, and the steps that have read it.
    readers: RefCell<FxHashMap<usize, (Slot, Vec<usize>)>>,
    queue: VecDeque<usize>,
    queued: FxHashSet<usize>,
}

impl Replay {
    pub fn note_read(&self, slot: &Slot, step: usize) {
        let root = slot.root();
        self.readers.borrow_mut().entry(root.identity()).or_insert((root, Vec::new())).1.push(step);
    }

    pub fn note_change(&mut self, root: &Slot) {
        let readers = self.readers.get_mut().remove(&root.identity()).into_iter().flat_map(|(_, steps)| steps);
        self.queue.extend(readers.filter(|&step| self.queued.insert(step)));
    }

    fn next(&mut self) -> Option<(usize, InstanceId, Rc<Step>)> {
        let index = self.queue.pop_front()?;
        self.queued.remove(&index);
        let (&(instance, _), step) = self.steps.get_index(index)?;
        Some((index, instance, Rc::clone(step)))
    }
}

/// Whether it moves values, and needs nothing from its scope but the names in its expressions.
fn stands_alone(statement: &ast::Stmt) -> bool {
    match &statement.kind {
        StmtKind::Expr(_) | StmtKind::Return(_) | StmtKind::Yield(_) => true,
        StmtKind::Declare(variables) => variables.iter().all(|one| !one.ty.as_ref().is_some_and(names_type)),
        _ => false,
    }
}

fn names_type(written: &ast::Type) -> bool {
    match &written.kind {
        ast::TypeKind::List(element) => element.as_deref().is_some_and(names_type),
        kind => matches!(kind, ast::TypeKind::Named(_)),
    }
}

impl Checker<'_> {
    /// The number of the statement's step, if this round is being recorded and it can be one.
    pub fn record_step(&mut self, statement: &ast::Stmt) -> Option<usize> {
        let replay = self.program.transaction.replay.as_mut().filter(|_| stands_alone(statement))?;
        // `super()` uses it without saying so.
        let mut locals = Vec::from_iter(self.scopes.get("self").cloned());
        survey::walk(slice::from_ref(statement), &mut |part| {
            if let Part::Expr(ast::Expr { kind: ExprKind::Name(name), .. }) = part {
                locals.extend(self.scopes.get(&name.key).cloned());
            }
            true
        });
        let (narrowed, is_in_block) = (self.scopes.narrowed.clone(), self.scopes.open.len() > 1);
        let step = Step { statement: statement.clone(), locals, narrowed, is_in_block };
        Some(replay.steps.insert_full((self.id, statement.span), Rc::new(step)).0)
    }

    fn restore(&mut self, step: &Step) {
        for local in &step.locals {
            self.scopes.note_assigned(&local.name.key);
            self.scopes.innermost().insert(local.name.key.clone(), local.clone());
        }
        self.scopes.open.extend(step.is_in_block.then(Default::default));
        self.scopes.narrowed.clone_from(&step.narrowed);
        // Out of its place, a statement proves nothing about what has run.
        self.scopes.conditional_depth = 1;
    }
}

impl Program {
    /// Has the next round check all of this input's instances, and record their steps.
    pub(super) fn start_recording(&mut self) {
        self.transaction.replay = Some(Replay::default());
        self.transaction.checked.clone().into_iter().for_each(|id| self.make_stale(id));
    }

    /// Follows the changes that the recorded round has made, if there was one, to their end.
    pub(super) fn replay(&mut self) {
        while let Some((index, id, step)) = self.transaction.replay.as_mut().and_then(Replay::next) {
            let Some(instance) = self.instances.get_mut(&id) else { continue };
            (instance.stale, instance.in_progress) = (true, true);
            let facts = mem::take(&mut instance.facts);
            let mut checker = Checker::new(self, id);
            (checker.facts, checker.step) = (facts, Some(index));
            checker.restore(&step);
            checker.statement(&step.statement, &mut Vec::new());
            let facts = checker.facts;
            let instance = self.instance(id);
            (instance.facts, instance.in_progress) = (facts, false);
        }
        self.transaction.replay = None;
    }
}
