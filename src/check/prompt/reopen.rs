//! Lets an input widen the elements of lists and dicts that earlier inputs made, as in `listA = [1];` and then
//! `listA.append(0.5);`.
//!
//! A type variable that may have values can't change their form. An input that is refused for that is checked once
//! more, after each *holder* (a global or a field) has been given new type variables for its elements. The values of
//! those that then widen are converted before the input runs.
//!
//! Over a session, all the lists that were passed to one function come to be unified. So the old unions are dropped,
//! and holders go on sharing a type variable only if their values really share a list or a dict. What a closure, a
//! generator, a default argument or a module may hold can't be walked, so its type variables stay as they are.
//!
//! Likewise, a holder whose class has been defined again moves on to the new one, if it has no object of the old.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::sweep::{Marker, kin};
use crate::check::infer::changes_form;
use crate::check::program::Program;
use crate::check::resolve::{Binding, MAIN};
use crate::check::solve::components;
use crate::typed::{Class, Kind, Type, TypeVar, Variable};

/// What the holders' values are like.
#[derive(Default)]
pub struct Holdings {
    /// The pairs that share a list or a dict.
    pub sharing: Vec<[Rc<Variable>; 2]>,
    /// The identity of a holder's type variable, and the tag of a class in its type of which it has an object.
    pub objects: FxHashSet<(usize, u32)>,
    /// Each list and dict once, by the identities of a holder's type variable and of its elements' type variable.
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

/// The type variable of a list's elements or a dict's values.
pub struct Reopened {
    pub type_var: TypeVar,
    /// The type that its values were stored as.
    pub old: Type,
    pub holders: Rc<[Rc<Variable>]>,
    pub containers: Vec<Container>,
}

impl Reopened {
    pub(super) fn needs_converting(&self) -> bool {
        changes_form(&self.type_var, &self.old, &self.type_var.peek())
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
        for id in program.namespaces.ids() {
            for entry in program.namespaces[id].entries() {
                match &entry.binding {
                    Binding::Variable(variable) if id == MAIN => census.holder(variable),
                    Binding::Class(class) if id == MAIN => census.class(class),
                    other => census.opaque.binding(other),
                }
            }
        }
        while let Some(ty) = census.pending.pop() {
            match &ty.kind {
                Kind::Object(class) => census.class(class),
                Kind::Function(_) | Kind::Generator(_) => census.opaque.types.push(ty),
                _ => {
                    ty.type_vars().iter().filter(|inner| inner.is_rigid()).for_each(|inner| census.freeze(inner));
                    census.pending.extend(ty.parts());
                }
            }
        }
        census.opaque.finish(program);
        census
    }

    /// A written type stays as it is, and so does all that is inside it.
    fn freeze(&mut self, type_var: &TypeVar) {
        if self.opaque.type_vars.insert(type_var.identity()) {
            type_var.peek().type_vars().iter().for_each(|inner| self.freeze(inner));
        }
    }

    fn holder(&mut self, variable: &Rc<Variable>) {
        self.holders.push(Rc::clone(variable));
        self.pending.push(variable.type_var.peek());
    }

    fn class(&mut self, class: &Rc<Class>) {
        if self.classes.insert(class.tag) {
            class.fields.borrow().iter().chain(class.statics.borrow().iter()).for_each(|own| self.holder(own));
            class.methods.borrow().iter().for_each(|method| self.opaque.definition(method));
            self.pending.extend(kin(class));
        }
    }
}

/// Copies the types of one group of holders, with one new type variable for each old one.
struct Copier<'a> {
    program: &'a Program,
    opaque: &'a Marker,
    holdings: &'a Holdings,
    holders: &'a Rc<[Rc<Variable>]>,
    copies: Vec<(TypeVar, Reopened)>,
}

impl Copier<'_> {
    fn ty(&mut self, ty: &Type) -> Type {
        let kind = match &ty.kind {
            Kind::List(element) => Kind::List(self.type_var(element)),
            // Keys in another form would have other hashes.
            Kind::Dict(key, value) => Kind::Dict(key.clone(), self.type_var(value)),
            Kind::Tuple(parts) => Kind::Tuple(parts.iter().map(|part| self.ty(part)).collect()),
            Kind::Object(class) if !self.may_have(class) => {
                Kind::Object(Rc::clone(self.program.namespaces.successor(class).unwrap_or(class)))
            }
            other => other.clone(),
        };
        Type { kind, ..ty.clone() }
    }

    fn may_have(&self, class: &Class) -> bool {
        let has = |holder: &Rc<Variable>| self.holdings.objects.contains(&(holder.type_var.identity(), class.tag));
        self.opaque.seen.contains(&class.tag) || self.holders.iter().any(has)
    }

    fn type_var(&mut self, original: &TypeVar) -> TypeVar {
        if self.opaque.type_vars.contains(&original.identity()) {
            return original.clone();
        }
        if let Some((_, copy)) = self.copies.iter().find(|(copied, _)| copied == original) {
            return copy.type_var.clone();
        }
        let (old, root) = (self.ty(&original.peek()), original.root());
        let type_var = self.program.solver.fresh(old.clone(), false, root.state().cause);
        type_var.state().packed = root.state().packed;
        let held = |holder: &Rc<Variable>| self.holdings.containers.get(&[holder.type_var.identity(), root.identity()]);
        let containers = self.holders.iter().filter_map(held).flatten().copied().collect();
        let copy = Reopened { type_var: type_var.clone(), old, holders: Rc::clone(self.holders), containers };
        self.copies.push((root, copy));
        type_var
    }
}

impl Program {
    /// The first step of an input's transaction. Gives every element that the input may widen.
    pub(super) fn reopen(&mut self, surveyor: Surveyor) -> Vec<Reopened> {
        let Census { holders, opaque, .. } = Census::of(self);
        let globals: Vec<_> = holders.iter().filter(|holder| holder.global.is_some()).cloned().collect();
        let (holdings, mut elements) = (surveyor(&globals), Vec::new());
        for group in components(&holders, &holdings.sharing, |holder| holder.type_var.identity()) {
            let (group, copies) = (Rc::from(group), Vec::new());
            let mut copier = Copier { program: self, opaque: &opaque, holdings: &holdings, holders: &group, copies };
            let types: Vec<Type> = group.iter().map(|holder| copier.ty(&holder.type_var.peek())).collect();
            elements.extend(copier.copies.into_iter().map(|(_, element)| element));
            for (holder, ty) in group.iter().zip(types) {
                self.solver.set(&holder.type_var, ty, holder.type_var.cause());
            }
        }
        // The functions that use them are checked again, and get a warning if they no longer fit.
        for global in globals.iter().filter(|global| !global.type_var.peek().type_vars().is_empty()) {
            self.name_changed(MAIN, &global.name.key);
        }
        // What the functions have inferred would unify the old type variables with the new.
        let functions = self.instances.iter().filter(|(_, instance)| instance.definition.is_some());
        let mut functions: Vec<_> = functions.map(|(&id, _)| id).collect();
        functions.sort_unstable();
        functions.into_iter().for_each(|id| self.retire(id));
        elements
    }
}
