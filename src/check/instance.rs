//! Instances: a function is checked, and later compiled, once for each set of argument types.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::Program;
use super::suspect::ElementStore;
use super::symbols::Mention;
use super::unit::{Facts, Role, TopLevel};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::typed::{Body, Definition, InstanceId, Kind, Origin, Slot, Target, Type, Variable};

/// Function values and generators wrap one another at most this deep in a specialisation. Beyond it,
/// one instance serves them all, so wrapping in a loop ends.
pub const DEEPEST_WRAPPING: u8 = 8;
/// Wrapping in several ways multiplies the instances at each level, so a recursion gets only this many for wrapped values.
const MOST_WRAPPINGS: usize = 64;

pub struct Instance {
    pub origin: Rc<Origin>,
    /// Exactly one of these two is set.
    pub definition: Option<Rc<Definition>>,
    pub top_level: Option<Rc<TopLevel>>,
    pub key: Option<Key>,
    pub parameters: Vec<Rc<Variable>>,
    pub result: Slot,
    pub is_generator: bool,
    pub depth: u8,
    /// The input that made it.
    pub born: u32,
    /// The call that first asked for it.
    pub asked_at: Span,
    /// The instance that holds that call, which is always an older one.
    pub asked_by: Option<InstanceId>,
    pub stale: bool,
    pub in_progress: bool,
    /// What is inferred inside it, kept from one check to the next.
    pub facts: Facts,
    pub callers: Vec<InstanceId>,
    pub body: Option<Body>,
    pub findings: Findings,
}

/// What the latest check of an instance found, besides its body.
#[derive(Default)]
pub struct Findings {
    pub diagnostics: Vec<Diagnostic>,
    /// Errors that a later definition at the prompt can mend, by position among the diagnostics.
    pub awaited: Vec<usize>,
    pub callees: Vec<InstanceId>,
    /// Functions and methods defined here, to be checked even if nothing calls them.
    pub defined: Vec<Rc<Definition>>,
    /// Arguments and the parameters that alias them, which are linked once the input is accepted.
    pub aliases: Vec<(Type, Type)>,
    /// For each variable that is declared again: how many of the callees come before its first assignment.
    pub calls_before_assignment: Vec<(SmolStr, usize)>,
    pub mentions: Vec<Mention>,
    /// Warnings that stand only if nothing at all reads their variable.
    pub if_unread: Vec<(Rc<Variable>, Diagnostic)>,
    pub element_stores: Vec<ElementStore>,
    /// Whether a slot was refused a type only because it may hold values from earlier inputs.
    pub needs_reopening: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Key {
    pub function: u32,
    /// A built-in has an instance for each call, so that what one call infers never reaches another.
    pub call: Option<(InstanceId, Span, Role)>,
    pub arguments: Vec<Part>,
}

/// An argument's type, flattened.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Part {
    Unknown,
    Scalar(crate::ast::Scalar),
    List,
    Dict,
    Tuple(usize),
    Named(SmolStr),
    /// A class, or the one function or generator that it is.
    Tagged(u32),
    AnyFunction,
    AnyGenerator,
}

/// Adds to a list of instances that may outlive them, dropping the dead ones now and then.
pub fn subscribe(list: &mut Vec<InstanceId>, instance: InstanceId, alive: &FxHashMap<InstanceId, Instance>) {
    if list.last() == Some(&instance) {
        return;
    }
    if list.len() == list.capacity() && list.len() >= 16 {
        list.retain(|other| alive.contains_key(other));
        list.sort_unstable();
        list.dedup();
        list.reserve(list.len());
    }
    list.push(instance);
}

impl Instance {
    pub fn new(origin: Rc<Origin>, result: Slot, born: u32, asked_at: Span) -> Self {
        Self {
            origin,
            definition: None,
            top_level: None,
            key: None,
            parameters: Vec::new(),
            result,
            is_generator: false,
            depth: 0,
            born,
            asked_at,
            asked_by: None,
            stale: true,
            in_progress: false,
            facts: Facts::default(),
            callers: Vec::new(),
            body: None,
            findings: Findings::default(),
        }
    }

    /// Whether a call gave it types that its text does not show. A method's `self` is evident.
    pub fn is_specialised(&self) -> bool {
        let is_method = self.definition.as_ref().is_some_and(|definition| definition.class.strong_count() > 0);
        self.key.as_ref().is_some_and(|key| key.arguments.len() > usize::from(is_method))
    }
}

impl Program {
    pub(super) fn instance(&mut self, id: InstanceId) -> &mut Instance {
        self.instances.get_mut(&id).expect("the instance is in use")
    }

    pub(super) fn add_instance(&mut self, instance: Instance) -> InstanceId {
        let id = InstanceId(self.new_tag());
        if let Some(key) = &instance.key {
            self.by_key.insert(key.clone(), id);
        }
        self.instances.insert(id, instance);
        self.transaction.made.push(id);
        id
    }

    /// Completes a key with its arguments' types, and gives how deeply they wrap functions and generators.
    pub(super) fn specialise(&mut self, key: &mut Key, arguments: &[&Type], caller: InstanceId) -> u8 {
        let flatten_all = |program: &Self, parts: &mut Vec<Part>, deepest: u8| {
            parts.clear();
            arguments.iter().map(|ty| program.flatten(ty, parts, deepest)).max().unwrap_or(0)
        };
        let depth = flatten_all(self, &mut key.arguments, DEEPEST_WRAPPING);
        if depth <= 1 || key.call.is_some() || self.by_key.contains_key(key) {
            return depth;
        }
        let made = self.transaction.wrappings.entry(key.function).or_default();
        *made += 1;
        let is_multiplying = *made > MOST_WRAPPINGS && self.stems_from(caller, key.function);
        if is_multiplying { flatten_all(self, &mut key.arguments, 1) } else { depth }
    }

    /// Whether an instance is one of a function's, or was first asked for through one.
    fn stems_from(&self, id: InstanceId, function: u32) -> bool {
        std::iter::successors(self.instances.get(&id), |instance| self.instances.get(&instance.asked_by?))
            .any(|instance| instance.definition.as_ref().is_some_and(|definition| definition.tag == function))
    }

    /// Flattens a type into `parts`, and gives how deeply the functions and generators in it wrap others. Those that
    /// go past `deepest` are not told apart.
    pub(super) fn flatten(&self, ty: &Type, parts: &mut Vec<Part>, deepest: u8) -> u8 {
        let exactly = |tag: u32, depth: u8| (depth < deepest).then_some((Part::Tagged(tag), depth + 1));
        let (part, depth) = match &ty.kind {
            Kind::Unknown | Kind::Void => (Part::Unknown, 0),
            Kind::Scalar(scalar) => (Part::Scalar(*scalar), 0),
            Kind::List(_) => (Part::List, 0),
            Kind::Dict(..) => (Part::Dict, 0),
            Kind::Tuple(fields) => (Part::Tuple(fields.len()), 0),
            Kind::Object(class) => (Part::Tagged(class.tag), 0),
            Kind::Member(enumeration) => (Part::Named(enumeration.name.key.clone()), 0),
            Kind::Function(set) => {
                let depth = |target: &Target| match target {
                    Target::Function(definition) => definition.depth,
                    // Its receiver may hold any function, so it counts as the deepest.
                    Target::Method(..) => DEEPEST_WRAPPING,
                    Target::Class(_) | Target::Builtin(_) => 0,
                };
                let single = if let [only] = &set[..] { exactly(only.tag, depth(&only.target)) } else { None };
                single.unwrap_or((Part::AnyFunction, 0))
            }
            Kind::Generator(set) => {
                let single = if let [only] = set[..] { exactly(only.0, self.instances[&only].depth) } else { None };
                single.unwrap_or((Part::AnyGenerator, 0))
            }
        };
        parts.push(part);
        ty.parts().iter().map(|inner| self.flatten(inner, parts, deepest)).fold(depth, u8::max)
    }

    pub(super) fn make_stale(&mut self, id: InstanceId) {
        if let Some(instance) = self.instances.get_mut(&id) {
            instance.stale = true;
        }
    }

    /// Gives up an instance and its callers, because what they inferred may no longer hold. Those of
    /// the present input have run nothing yet, and are simply checked again.
    pub(super) fn retire(&mut self, first: InstanceId) {
        let mut pending = vec![first];
        while let Some(id) = pending.pop() {
            match self.instances.get_mut(&id) {
                Some(instance) if instance.born == self.input || instance.in_progress => instance.stale = true,
                Some(instance) => {
                    pending.append(&mut instance.callers);
                    self.discard(id);
                }
                None => {}
            }
        }
    }

    /// No later call gets this instance.
    pub(super) fn unlist(&mut self, id: InstanceId) {
        if let Some(key) = self.instances.get(&id).and_then(|instance| instance.key.as_ref())
            && self.by_key.get(key) == Some(&id)
        {
            self.by_key.remove(key);
        }
    }

    pub(super) fn discard(&mut self, id: InstanceId) {
        self.unlist(id);
        self.outdated.push(id);
        let Some(instance) = self.instances.get_mut(&id) else { return };
        let callees = std::mem::take(&mut instance.findings.callees);
        // Generators that have been started, and modules, are still referred to.
        if instance.is_generator || instance.top_level.as_ref().is_some_and(|top| top.is_module) {
            instance.stale = true;
        } else {
            self.instances.remove(&id);
        }
        for callee in callees {
            let call = self
                .instances
                .get(&callee)
                .filter(|callee| !callee.is_generator)
                .and_then(|callee| callee.key.as_ref()?.call);
            if call.is_some_and(|(caller, ..)| caller == id) {
                self.discard(callee);
            }
        }
    }
}
