//! The constraint solver. It is incremental: each constraint is solved as it arrives, by widening type variables.
//!
//! Types form a lattice, whose least element is [`Kind::Unknown`](crate::typed::Kind). [`Solver::constrain`] says that a
//! type is a subtype of a type variable, which moves up to the join of the two. [`Solver::unify`] makes two type
//! variables one, by union-find. [`Solver::mirror`] constrains the type variables inside one type by those inside
//! another, and leaves them apart. Whoever reads a type variable subscribes to it, and is stale once it changes. Every
//! change goes on a trail, so that it can be undone.

mod agenda;
mod input;
mod lattice;

pub use agenda::Agenda;
pub use lattice::{Conflict, LARGEST_TYPE, changes_form};

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::source::Span;
use crate::typed::{InstanceId, PendingInput, Type, TypeVar, TypeVarState};

#[derive(Default)]
pub struct Solver {
    /// Counts inputs. The type variables of earlier ones may have values.
    pub input: u32,
    /// Every instance that exists, and whether it is stale.
    readers: FxHashMap<InstanceId, bool>,
    trail: Vec<(TypeVar, TypeVarState)>,
    /// Set while single statements are followed too.
    pub agenda: Option<Agenda>,
    pending: Vec<(Rc<PendingInput>, InstanceId)>,
    /// Pending inputs that meet in one operation, and so have one type.
    partners: Vec<[Rc<PendingInput>; 2]>,
}

impl Solver {
    /// `rigid` is for a type that was written down.
    pub fn fresh(&self, ty: Type, rigid: bool, cause: Span) -> TypeVar {
        TypeVar::new(ty, rigid, self.input, cause)
    }

    /// A rigid type variable if there is a type, and otherwise one to be inferred.
    pub fn declared(&self, ty: Option<Type>, cause: Span) -> TypeVar {
        let rigid = ty.is_some();
        self.fresh(ty.unwrap_or_default(), rigid, cause)
    }

    /// Its type, with `reader` to be stale if that changes.
    pub fn read(&self, variable: &TypeVar, reader: InstanceId) -> Type {
        crate::cancel::poll();
        let root = variable.root();
        let mut state = root.state();
        self.subscribe(&mut state.readers, reader);
        state.ty.clone()
    }

    /// Adds to a list of instances that may outlive them, dropping the dead ones now and then.
    pub fn subscribe(&self, list: &mut Vec<InstanceId>, reader: InstanceId) {
        if list.last() == Some(&reader) {
            return;
        }
        if list.len() == list.capacity() && list.len() >= 16 {
            list.retain(|other| self.readers.contains_key(other));
            list.sort_unstable();
            list.dedup();
            list.reserve(list.len());
        }
        list.push(reader);
    }

    /// A new reader is stale.
    pub fn add_reader(&mut self, reader: InstanceId) {
        self.readers.insert(reader, true);
    }

    pub fn remove_reader(&mut self, reader: InstanceId) {
        self.readers.remove(&reader);
    }

    pub fn is_stale(&self, reader: InstanceId) -> bool {
        self.readers.get(&reader) == Some(&true)
    }

    pub fn set_stale(&mut self, reader: InstanceId, is_stale: bool) {
        self.readers.entry(reader).and_modify(|own| *own = is_stale);
    }

    /// Makes the readers of a type variable stale.
    pub fn touch(&mut self, variable: &TypeVar) {
        let readers = std::mem::take(&mut variable.root().state().readers);
        readers.into_iter().for_each(|reader| self.set_stale(reader, true));
    }

    /// Gives a type variable a type, whatever it had.
    pub fn set(&mut self, variable: &TypeVar, ty: Type, cause: Span) {
        let root = variable.root();
        let old = root.peek();
        if old == ty && old.pending.is_some() == ty.pending.is_some() {
            return;
        }
        self.remember(&root);
        self.touch(&root);
        let changes_kind = old.kind != ty.kind;
        let mut state = root.state();
        state.cause = if changes_kind { cause } else { state.cause };
        state.ty = ty;
    }

    /// Notes that a root is about to change.
    fn remember(&mut self, root: &TypeVar) {
        self.agenda.iter_mut().for_each(|agenda| agenda.note_change(root));
        let mut state = root.state();
        let readers = std::mem::take(&mut state.readers);
        self.trail.push((root.clone(), state.clone()));
        state.readers = readers;
    }

    /// Undoes every change since the last [`Self::commit`].
    pub fn roll_back(&mut self) {
        while let Some((variable, state)) = self.trail.pop() {
            let readers = std::mem::take(&mut variable.state().readers);
            *variable.state() = TypeVarState { readers, ..state };
        }
        self.commit();
    }

    pub fn commit(&mut self) {
        (self.trail, self.agenda, self.pending, self.partners) = Default::default();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::typed::{FLOAT, INT, Kind, TEXT};

    const READER: InstanceId = InstanceId(1);

    /// With a fresh reader of a type variable that holds integers.
    fn solver(rigid: bool) -> (Solver, TypeVar) {
        let mut solver = Solver::default();
        let variable = solver.fresh(INT.into(), rigid, Span::default());
        solver.add_reader(READER);
        solver.set_stale(READER, false);
        solver.read(&variable, READER);
        (solver, variable)
    }

    #[test]
    fn only_a_constraint_that_widens_makes_readers_stale() {
        let (mut solver, variable) = solver(false);
        assert!(solver.constrain(&INT.into(), &variable, Span::default()).is_ok() && !solver.is_stale(READER));
        assert!(solver.constrain(&TEXT.into(), &variable, Span::default()).is_err() && !solver.is_stale(READER));
        assert!(solver.constrain(&FLOAT.into(), &variable, Span::default()).is_ok() && solver.is_stale(READER));
        assert!(variable.peek().kind == FLOAT);
    }

    #[test]
    fn a_written_type_does_not_widen() {
        let (mut solver, variable) = solver(true);
        assert!(solver.constrain(&FLOAT.into(), &variable, Span::default()).is_err());
    }

    #[test]
    fn lists_that_meet_are_unified_until_that_is_rolled_back() {
        let (mut solver, own) = solver(false);
        let other = solver.fresh(FLOAT.into(), false, Span::default());
        let [left, right] = [&own, &other].map(|element| Type::from(Kind::List(element.clone())));
        assert!(solver.join(&left, &right, Span::default()).is_ok() && own == other);
        solver.roll_back();
        assert!(own != other && own.peek().kind == INT);
    }

    #[test]
    fn a_list_cannot_hold_itself() {
        let mut solver = Solver::default();
        let element = solver.declared(None, Span::default());
        let outcome = solver.constrain(&Kind::List(element.clone()).into(), &element, Span::default());
        assert!(matches!(outcome, Err(Conflict::Endless)));
    }
}
