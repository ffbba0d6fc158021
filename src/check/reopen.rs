//! Lets an input widen the elements of lists and dicts that earlier inputs made, as in `listA = [1];` and then
//! `listA.append(0.5);`.
//!
//! A slot that may have values can't change their form. An input that is refused for that is checked once more, after
//! each *holder* (a global or a field) has been given new slots for its elements. The values of those that then widen are
//! converted before the input runs.
//!
//! Over a session, a slot comes to be linked to every list that was passed to the same function. So the old links are
//! dropped, and holders go on sharing a slot only if their values really share a list or a dict. What a closure, a generator,
//! a default argument or a module may hold can't be walked, so its slots stay as they are.
//!
//! Likewise, a holder whose class has been defined again moves on to the new one, if it has no object of the old.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::infer::changes_form;
use super::sweep::Marker;
use super::{Binding, MAIN, Program};
use crate::typed::{Class, Kind, Slot, Type, Variable};

/// What the holders' values are like.
#[derive(Default)]
pub struct Holdings {
    /// The pairs that share a list or a dict.
    pub sharing: Vec<[Rc<Variable>; 2]>,
    /// The identity of a holder's slot, and the tag of a class in its type of which it has an object.
    pub objects: FxHashSet<(usize, u32)>,
    /// Each list and dict once, by the identities of a holder's slot and of its elements' slot.
    pub containers: FxHashMap<[usize; 2], Vec<Container>>,
}

/// The address of one, which is good until code runs.
#[derive(Clone, Copy)]
pub enum Container {
    List(i64),
    Dict(i64),
}

/// Looks at all that can be reached from some globals.
pub type Surveyor<'a> = &'a dyn Fn(&[Rc<Variable>]) -> Holdings;

/// The slot of a list's elements or a dict's values.
pub struct Reopened {
    pub slot: Slot,
    /// The type that its values were stored as.
    pub old: Type,
    pub holders: Rc<[Rc<Variable>]>,
    pub containers: Vec<Container>,
}

impl Reopened {
    pub(super) fn needs_converting(&self) -> bool {
        changes_form(&self.slot, &self.old, &self.slot.peek())
    }
}

/// Sorts what a session's names lead to into holders, and what can't be walked.
#[derive(Default)]
struct Census {
    holders: Vec<Rc<Variable>>,
    classes: FxHashSet<u32>,
    pending: Vec<Type>,
    opaque: Marker,
}

impl Census {
    fn of(program: &Program) -> Self {
        let mut census = Self::default();
        for (index, namespace) in program.namespaces.iter().enumerate() {
            for entry in namespace.entries() {
                match &entry.binding {
                    Binding::Variable(variable) if index == MAIN.0 => census.holder(variable),
                    Binding::Class(class) if index == MAIN.0 => census.class(class),
                    other => census.opaque.binding(other),
                }
            }
        }
        while let Some(ty) = census.pending.pop() {
            match &ty.kind {
                Kind::Object(class) => census.class(class),
                Kind::Function(_) | Kind::Generator(_) => census.opaque.types.push(ty),
                _ => {
                    ty.slots().iter().filter(|slot| slot.root().state().fixed).for_each(|slot| census.freeze(slot));
                    census.pending.extend(ty.parts());
                }
            }
        }
        census.opaque.finish(program);
        census
    }

    /// A written type stays as it is, and so does all that is inside it.
    fn freeze(&mut self, slot: &Slot) {
        if self.opaque.slots.insert(slot.identity()) {
            slot.peek().slots().iter().for_each(|inner| self.freeze(inner));
        }
    }

    fn holder(&mut self, variable: &Rc<Variable>) {
        self.holders.push(Rc::clone(variable));
        self.pending.push(variable.slot.peek());
    }

    fn class(&mut self, class: &Rc<Class>) {
        if self.classes.insert(class.tag) {
            class.fields.borrow().iter().chain(class.statics.borrow().iter()).for_each(|own| self.holder(own));
            class.methods.borrow().iter().for_each(|method| self.opaque.definition(method));
            let kin = class.base.iter().cloned().chain(class.subclasses.borrow().clone());
            self.pending.extend(kin.map(|kin| Type::from(Kind::Object(kin))));
        }
    }
}

/// The connected components of the holders.
fn groups(holders: &[Rc<Variable>], pairs: &[[Rc<Variable>; 2]]) -> Vec<Rc<[Rc<Variable>]>> {
    let mut neighbours: FxHashMap<usize, Vec<&Rc<Variable>>> = FxHashMap::default();
    for (one, other) in pairs.iter().flat_map(|[one, other]| [(one, other), (other, one)]) {
        neighbours.entry(one.slot.identity()).or_default().push(other);
    }
    let mut seen = FxHashSet::default();
    let group = |first| {
        let (mut group, mut pending): (_, Vec<&Rc<Variable>>) = (Vec::new(), vec![first]);
        while let Some(holder) = pending.pop() {
            if seen.insert(holder.slot.identity()) {
                group.push(Rc::clone(holder));
                pending.extend(neighbours.get(&holder.slot.identity()).into_iter().flatten());
            }
        }
        (!group.is_empty()).then(|| group.into())
    };
    holders.iter().filter_map(group).collect()
}

/// Copies the types of one group of holders, with one new slot for each old one.
struct Copier<'a> {
    program: &'a Program,
    opaque: &'a Marker,
    holdings: &'a Holdings,
    holders: &'a Rc<[Rc<Variable>]>,
    copies: Vec<(Slot, Reopened)>,
}

impl Copier<'_> {
    fn ty(&mut self, ty: &Type) -> Type {
        let kind = match &ty.kind {
            Kind::List(element) => Kind::List(self.slot(element)),
            // Keys in another form would have other hashes.
            Kind::Dict(key, value) => Kind::Dict(key.clone(), self.slot(value)),
            Kind::Tuple(parts) => Kind::Tuple(parts.iter().map(|part| self.ty(part)).collect()),
            Kind::Object(class) if !self.may_have(class) => {
                Kind::Object(Rc::clone(self.program.successor(class).unwrap_or(class)))
            }
            other => other.clone(),
        };
        Type { kind, ..ty.clone() }
    }

    fn may_have(&self, class: &Class) -> bool {
        let has = |holder: &Rc<Variable>| self.holdings.objects.contains(&(holder.slot.identity(), class.tag));
        self.opaque.seen.contains(&class.tag) || self.holders.iter().any(has)
    }

    fn slot(&mut self, original: &Slot) -> Slot {
        if self.opaque.slots.contains(&original.identity()) {
            return original.clone();
        }
        if let Some((_, copy)) = self.copies.iter().find(|(copied, _)| copied == original) {
            return copy.slot.clone();
        }
        let (old, root) = (self.ty(&original.peek()), original.root());
        let slot = self.program.new_slot(old.clone(), false, root.state().cause);
        slot.state().packed = root.state().packed;
        let held = |holder: &Rc<Variable>| self.holdings.containers.get(&[holder.slot.identity(), root.identity()]);
        let containers = self.holders.iter().filter_map(held).flatten().copied().collect();
        self.copies.push((root, Reopened { slot: slot.clone(), old, holders: Rc::clone(self.holders), containers }));
        slot
    }
}

impl Program {
    /// The first step of an input's transaction. Gives every element that the input may widen.
    pub(super) fn reopen(&mut self, surveyor: Surveyor) -> Vec<Reopened> {
        let Census { holders, opaque, .. } = Census::of(self);
        let globals: Vec<_> = holders.iter().filter(|holder| holder.global.is_some()).cloned().collect();
        let (holdings, mut elements) = (surveyor(&globals), Vec::new());
        for group in groups(&holders, &holdings.sharing) {
            let mut copier =
                Copier { program: self, opaque: &opaque, holdings: &holdings, holders: &group, copies: Vec::new() };
            let types: Vec<Type> = group.iter().map(|holder| copier.ty(&holder.slot.peek())).collect();
            elements.extend(copier.copies.into_iter().map(|(_, element)| element));
            for (holder, ty) in group.iter().zip(types) {
                let cause = holder.slot.root().state().cause;
                self.set(&holder.slot, ty, cause);
            }
        }
        // The functions that use them are checked again, and get a warning if they no longer fit.
        for global in globals.iter().filter(|global| !global.slot.peek().slots().is_empty()) {
            self.name_changed(MAIN, &global.name.key);
        }
        // What the functions have inferred would link the old slots to the new.
        let functions = self.instances.iter().filter(|(_, instance)| instance.definition.is_some());
        let mut functions: Vec<_> = functions.map(|(&id, _)| id).collect();
        functions.sort_unstable();
        functions.into_iter().for_each(|id| self.retire(id));
        elements
    }
}
