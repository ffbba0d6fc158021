//! Frees the instances that a long session has left behind: those of replaced functions, of lambdas, and of
//! generators that no value can be any more.
//!
//! A function's instance is made again if it is ever called. A generator's can't be, since values refer to it, so it
//! stays for as long as any type that can be reached names it.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::check::program::{Instance, Program};
use crate::check::resolve::Binding;
use crate::typed::{Callable, Class, DefaultValue, Definition, InstanceId, Kind, Target, Type, TypeVar, Variable};

/// What has been reached, and what is still to be looked into.
#[derive(Default)]
pub(super) struct Marker {
    /// Instances, classes and functions share one series of tags.
    pub seen: FxHashSet<u32>,
    instances: Vec<InstanceId>,
    pub types: Vec<Type>,
    /// The identities of the type variables of lists and dicts.
    pub type_vars: FxHashSet<usize>,
}

/// The types of a class's base and of its direct subclasses.
pub(super) fn kin(class: &Class) -> impl Iterator<Item = Type> {
    class.base.clone().into_iter().chain(class.subclasses.borrow().clone()).map(|kin| Kind::Object(kin).into())
}

impl Program {
    /// No input may be in progress.
    pub(super) fn sweep_instances(&mut self) {
        // Waiting until the table has doubled keeps the cost per input constant.
        if self.instances.len() <= 2 * self.kept_by_last_sweep + 128 {
            return;
        }
        let mut marker = Marker::default();
        self.namespaces.bindings().for_each(|binding| marker.binding(binding));
        self.built_in_classes().iter().for_each(|class| marker.class(class));
        marker.instances.extend(self.instances.keys().filter(|&&id| self.is_named(id)));
        marker.finish(self);

        let dead: Vec<InstanceId> = self.instances.keys().copied().filter(|id| !marker.seen.contains(&id.0)).collect();
        for id in dead {
            self.unlist(id);
            self.remove_instance(id);
            self.outdated.push(id);
        }
        self.kept_by_last_sweep = self.instances.len();
    }

    /// The tags of every class, function and generator that a stored value may be.
    pub(super) fn tags_in_use(&self) -> FxHashSet<u32> {
        let mut marker = Marker::default();
        for binding in self.namespaces.bindings() {
            match binding {
                // Naming a class makes no object of it.
                Binding::Class(class) => marker.class_values(class),
                binding => marker.binding(binding),
            }
        }
        marker.finish(self);
        marker.seen
    }

    /// Whether it is a module's top level, or what a call of some name would get.
    fn is_named(&self, id: InstanceId) -> bool {
        let Instance { key, definition, .. } = &self.instances[&id];
        let is_listed = key.as_ref().is_some_and(|key| key.call.is_none() && self.by_key.get(key) == Some(&id));
        definition.as_ref().is_none_or(|definition| is_listed && self.namespaces.is_current(definition))
    }
}

impl Marker {
    pub fn finish(&mut self, program: &Program) {
        loop {
            if let Some(ty) = self.types.pop() {
                self.ty(&ty);
            } else if let Some(id) = self.instances.pop() {
                if let Some(instance) = program.instances.get(&id).filter(|_| self.seen.insert(id.0)) {
                    self.instance(instance);
                }
            } else {
                return;
            }
        }
    }

    fn instance(&mut self, instance: &Instance) {
        self.instances.extend(&instance.findings.callees);
        self.types.push(instance.result.peek());
        self.variables(instance.parameters.iter().chain(instance.memo.variables.values()));
        instance.definition.iter().for_each(|definition| self.definition(definition));
        self.types.extend(instance.memo.type_vars.values().map(TypeVar::peek));
        instance.memo.callables.values().for_each(|callable| self.callable(callable));
        instance.memo.types.values().for_each(|local| self.binding(&local.binding));
    }

    fn ty(&mut self, ty: &Type) {
        match &ty.kind {
            Kind::Generator(instances) => self.instances.extend(instances.iter()),
            Kind::Function(callables) => callables.iter().for_each(|callable| self.callable(callable)),
            Kind::Object(class) => self.class(class),
            _ => {
                self.type_vars.extend(ty.type_vars().iter().map(TypeVar::identity));
                self.types.extend(ty.parts());
            }
        }
    }

    pub fn binding(&mut self, binding: &Binding) {
        match binding {
            Binding::Variable(variable) => self.variables([variable]),
            Binding::Function(definition) => self.definition(definition),
            Binding::Class(class) => self.class(class),
            Binding::Enumeration(_) | Binding::Module(_) | Binding::Builtin(_) | Binding::Invalid => {}
        }
    }

    fn callable(&mut self, callable: &Callable) {
        match &callable.target {
            Target::Function(definition) => self.definition(definition),
            Target::Class(class) => self.class(class),
            Target::Method(_, receiver) if self.seen.insert(callable.tag) => self.types.push(receiver.peek()),
            Target::Method(..) | Target::Builtin(_) => {}
        }
    }

    pub fn definition(&mut self, definition: &Definition) {
        if !self.seen.insert(definition.tag) {
            return;
        }
        self.variables(&definition.captures);
        self.types.extend(definition.defaults.iter().flatten().map(|default| match default {
            DefaultValue::Global(variable) => variable.type_var.peek(),
            DefaultValue::Held(_, held) => held.peek(),
        }));
    }

    fn class(&mut self, class: &Rc<Class>) {
        if self.seen.insert(class.tag) {
            self.variables(class.fields.borrow().iter());
            self.class_values(class);
            self.types.extend(kin(class));
        }
    }

    /// What the class itself holds: its variables, and its methods' defaults.
    fn class_values(&mut self, class: &Class) {
        self.variables(class.statics.borrow().iter());
        class.methods.borrow().iter().for_each(|method| self.definition(method));
    }

    fn variables<'a>(&mut self, variables: impl IntoIterator<Item = &'a Rc<Variable>>) {
        self.types.extend(variables.into_iter().map(|variable| variable.type_var.peek()));
    }
}
