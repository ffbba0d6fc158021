//! Widening slots: what a place must hold for every value that flows into it to fit.

use std::rc::Rc;

use super::Program;
use super::transaction::Undo;
use crate::ast::Scalar;
use crate::source::Span;
use crate::typed::{FLOAT, INT, InstanceId, Kind, Slot, SlotState, Type};

/// No type may be deeper or larger, so that one that grows round a loop is an error and not a hang.
const DEEPEST_TYPE: usize = 300;
pub const LARGEST_TYPE: usize = 4000;

pub enum Conflict {
    /// The slot's type, and the use that gave it, disagree with another type.
    Mismatch { held: Type, cause: Option<Span>, found: Type },
    /// One type would hold both, but earlier inputs may have stored values as the narrower.
    Stored { held: Type, found: Type },
    /// The type would contain itself.
    Endless,
}

type Inferred<T> = Result<T, Conflict>;

fn mismatch(held: &Type, found: &Type) -> Conflict {
    Conflict::Mismatch { held: held.clone(), cause: None, found: found.clone() }
}

fn blamed_on(state: &SlotState) -> impl FnOnce(Conflict) -> Conflict + use<> {
    let at = state.cause;
    move |conflict| match conflict {
        Conflict::Mismatch { held, cause, found } => Conflict::Mismatch { held, cause: cause.or(Some(at)), found },
        other => other,
    }
}

fn union<T: Clone, K: Ord>(left: &Rc<[T]>, right: &[T], key: impl Fn(&T) -> K) -> Rc<[T]> {
    let mut all: Vec<T> = left.iter().chain(right).cloned().collect();
    all.sort_by_key(&key);
    all.dedup_by_key(|item| key(item));
    all.into()
}

/// Whether values stored as `old` are already right as `new`, which is wider.
fn keeps_form(old: &Type, new: &Type) -> bool {
    match (&old.kind, &new.kind) {
        (Kind::Tuple(olds), Kind::Tuple(news)) => olds.iter().zip(&news[..]).all(|(old, new)| keeps_form(old, new)),
        _ => old.is_unknown() || old.repr() == new.repr(),
    }
}

/// Whether a slot's values have to be converted if it widens so.
pub fn changes_form(slot: &Slot, old: &Type, new: &Type) -> bool {
    let repacks = old.is_unknown() && old.nullable && new.is(Scalar::Bool) && slot.root().state().packed;
    repacks || !keeps_form(old, new)
}

fn contains(ty: &Type, slot: &Slot) -> bool {
    ty.slots().iter().any(|inner| inner == slot || contains(&inner.peek(), slot))
}

impl Program {
    pub(super) fn new_slot(&self, ty: Type, fixed: bool, cause: Span) -> Slot {
        Slot::new(ty, fixed, self.input, cause)
    }

    /// Its type, with `reader` to be checked again if that changes.
    pub(super) fn read(&self, slot: &Slot, reader: InstanceId) -> Type {
        crate::cancel::poll();
        let root = slot.root();
        let mut state = root.state();
        super::instance::subscribe(&mut state.readers, reader, &self.instances);
        state.ty.clone()
    }

    /// Makes the slot's readers stale.
    pub(super) fn touch(&mut self, slot: &Slot) {
        let readers = std::mem::take(&mut slot.root().state().readers);
        readers.into_iter().for_each(|reader| self.make_stale(reader));
    }

    /// Notes that a slot is about to change.
    fn remember(&mut self, root: &Slot) {
        if let Some(replay) = &mut self.transaction.replay {
            replay.note_change(root);
        }
        let mut state = root.state();
        let readers = std::mem::take(&mut state.readers);
        self.transaction.undo.push(Undo::Slot(root.clone(), state.clone()));
        state.readers = readers;
    }

    pub(super) fn set(&mut self, slot: &Slot, ty: Type, cause: Span) {
        let root = slot.root();
        let old = root.peek();
        if old == ty && old.guess.is_some() == ty.guess.is_some() {
            return;
        }
        self.remember(&root);
        self.touch(&root);
        let changes_kind = old.kind != ty.kind;
        let mut state = root.state();
        state.cause = if changes_kind { cause } else { state.cause };
        state.ty = ty;
    }

    /// From now on, the kinds inside the type stay as they are.
    pub(super) fn seal(&mut self, ty: &Type) {
        for slot in ty.slots().iter().map(Slot::root).filter(|slot| !slot.peek().is_unknown()) {
            slot.state().fixed = true;
            self.seal(&slot.peek());
        }
    }

    /// The narrowest type that holds both. Lists and dicts can't be converted, so theirs are linked.
    pub(super) fn join(&mut self, held: &Type, found: &Type, at: Span) -> Inferred<Type> {
        let kind = match (&held.kind, &found.kind) {
            (Kind::Unknown, other) | (other, Kind::Unknown) => other.clone(),
            (left, right) if left == right => left.clone(),
            _ if held.is_whole() && found.is_whole() => INT,
            _ if held.is_number() && found.is_number() => FLOAT,
            (Kind::List(_), Kind::List(_)) | (Kind::Dict(..), Kind::Dict(..)) => {
                for (left, right) in held.slots().iter().zip(&found.slots()) {
                    self.link(left, right, at)?;
                }
                held.kind.clone()
            }
            (Kind::Tuple(lefts), Kind::Tuple(rights)) if lefts.len() == rights.len() => {
                let parts = lefts.iter().zip(&rights[..]).map(|(left, right)| self.join(left, right, at));
                Kind::Tuple(parts.collect::<Inferred<_>>()?)
            }
            (Kind::Object(left), Kind::Object(right)) => {
                let common = left.lineage().find(|ancestor| right.extends(ancestor));
                Kind::Object(Rc::clone(common.ok_or_else(|| mismatch(held, found))?))
            }
            (Kind::Function(left), Kind::Function(right)) => {
                Kind::Function(union(left, right, |callable| callable.tag))
            }
            (Kind::Generator(left), Kind::Generator(right)) => {
                Kind::Generator(union(left, right, |&instance| instance))
            }
            _ => return Err(mismatch(held, found)),
        };
        Ok(Type::from(kind).or_null(held.nullable || found.nullable))
    }

    /// Whether some type holds both. Neither is changed.
    pub(super) fn can_join(&mut self, left: &Type, right: &Type, at: Span) -> bool {
        let [left, right] = [left, right].map(|ty| self.copy_type(ty, false, at));
        self.join(&left, &right, at).is_ok()
    }

    /// Whether a root slot may come to hold `wider`, which is its type joined with `found`.
    fn permits(&self, root: &Slot, wider: &Type, found: &Type) -> Inferred<()> {
        let old = root.peek();
        if old.kind == wider.kind {
            return Ok(());
        }
        if contains(wider, root) || !wider.is_within(DEEPEST_TYPE, &mut { LARGEST_TYPE }) {
            return Err(Conflict::Endless);
        }
        let SlotState { fixed, born, .. } = *root.state();
        if fixed && !old.is_unknown() {
            return Err(blamed_on(&root.state())(mismatch(&old, found)));
        }
        if born != self.input && changes_form(root, &old, wider) {
            return Err(Conflict::Stored { held: old, found: found.clone() });
        }
        Ok(())
    }

    /// Widens a slot so that it can take a value, which may then need converting.
    pub(super) fn flow(&mut self, value: &Type, slot: &Slot, at: Span) -> Inferred<()> {
        let blame = blamed_on(&slot.root().state());
        let wider = self.join(&slot.peek(), value, at).map_err(blame)?;
        self.permits(&slot.root(), &wider, value)?;
        self.set(slot, wider, at);
        Ok(())
    }

    pub(super) fn link(&mut self, held: &Slot, found: &Slot, at: Span) -> Inferred<()> {
        let (held, found) = (held.root(), found.root());
        if held == found {
            return Ok(());
        }
        let (left, right) = (held.peek(), found.peek());
        if contains(&left, &found) || contains(&right, &held) {
            return Err(Conflict::Endless);
        }
        let blame = blamed_on(&held.state());
        let wider = self.join(&left, &right, at).map_err(blame)?;
        self.permits(&held, &wider, &right)?;
        self.permits(&found, &wider, &left).map_err(|conflict| match conflict {
            Conflict::Mismatch { .. } => blamed_on(&held.state())(mismatch(&left, &right)),
            other => other,
        })?;
        let cause = if left.kind == wider.kind { held.state().cause } else { found.state().cause };
        for slot in [&held, &found] {
            self.set(slot, wider.clone(), cause);
            self.remember(slot);
        }
        let (root, child) = if held.state().rank >= found.state().rank { (held, found) } else { (found, held) };
        let (mut kept, mut merged) = (root.state(), child.state());
        kept.rank = kept.rank.max(merged.rank + 1);
        kept.fixed |= merged.fixed;
        kept.packed |= merged.packed;
        kept.born = kept.born.min(merged.born);
        merged
            .readers
            .iter()
            .for_each(|&reader| super::instance::subscribe(&mut kept.readers, reader, &self.instances));
        merged.link = Some(root.clone());
        Ok(())
    }

    /// The same type in slots of its own.
    pub(super) fn copy_type(&self, ty: &Type, fixed: bool, cause: Span) -> Type {
        let copy = |slot: &Slot| {
            let copy = self.new_slot(self.copy_type(&slot.peek(), fixed, cause), fixed, cause);
            copy.state().packed = slot.root().state().packed;
            copy
        };
        let kind = match &ty.kind {
            Kind::List(element) => Kind::List(copy(element)),
            Kind::Dict(key, value) => Kind::Dict(copy(key), copy(value)),
            Kind::Tuple(parts) => Kind::Tuple(parts.iter().map(|part| self.copy_type(part, fixed, cause)).collect()),
            other => other.clone(),
        };
        Type::from(kind).or_null(ty.nullable)
    }

    /// Widens `to` by what `from` holds, level by level, without linking their slots. An instance is
    /// shared by its callers, and linking would let one caller's later uses reach the others.
    pub(super) fn mirror(&mut self, from: &Type, to: &Type, at: Span) -> Inferred<Type> {
        let kind = match (&to.kind, &from.kind) {
            (Kind::Unknown, _) => self.copy_type(from, false, at).kind,
            (Kind::List(_), Kind::List(_)) | (Kind::Dict(..), Kind::Dict(..)) => {
                for (from, to) in from.slots().iter().zip(&to.slots()).filter(|(from, to)| from != to) {
                    self.mirror_into(&from.peek(), to, at)?;
                }
                to.kind.clone()
            }
            (Kind::Tuple(tos), Kind::Tuple(froms)) if tos.len() == froms.len() => {
                let parts = froms.iter().zip(&tos[..]).map(|(from, to)| self.mirror(from, to, at));
                Kind::Tuple(parts.collect::<Inferred<_>>()?)
            }
            _ => return self.join(to, from, at),
        };
        Ok(Type::from(kind).or_null(to.nullable || from.nullable))
    }

    pub(super) fn mirror_into(&mut self, from: &Type, slot: &Slot, at: Span) -> Inferred<()> {
        let blame = blamed_on(&slot.root().state());
        let wider = self.mirror(from, &slot.peek(), at).map_err(blame)?;
        self.permits(&slot.root(), &wider, from)?;
        self.set(slot, wider, at);
        Ok(())
    }
}
