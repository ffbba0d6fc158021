//! Instances: a function is checked, and later compiled, once for each set of argument types.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::{Memo, NodeKey, Program, Purpose, Results};
use crate::ast::{self, Scalar};
use crate::check::problem::{Found, Problems};
use crate::check::resolve::Mention;
use crate::source::Span;
use crate::typed::{Body, Definition, INT, InstanceId, Kind, Origin, Target, Type, TypeVar, Variable};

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
    pub key: Option<InstanceKey>,
    pub parameters: Vec<Rc<Variable>>,
    pub result: TypeVar,
    pub is_generator: bool,
    pub depth: u8,
    /// The input that made it.
    pub born: u32,
    /// The call that first asked for it.
    pub asked_at: Span,
    /// The instance that holds that call, which is always an older one.
    pub asked_by: Option<InstanceId>,

    pub in_progress: bool,
    /// What is inferred inside it, kept from one check to the next.
    pub memo: Memo,
    pub callers: Vec<InstanceId>,
    pub body: Option<Body>,
    pub findings: Findings,
}

/// What the latest check of an instance found, besides its body.
#[derive(Default)]
pub struct Findings {
    pub problems: Problems,
    pub callees: Vec<InstanceId>,
    /// Functions and methods defined here, to be checked even if nothing calls them.
    pub defined: Vec<Rc<Definition>>,
    /// Arguments and the parameters that alias them, which are unified once the input is accepted.
    pub aliases: Vec<(Type, Type)>,
    /// For each variable that is declared again: how many of the callees come before its first assignment.
    pub calls_before_assignment: Vec<(SmolStr, usize)>,
    pub mentions: Vec<Mention>,
    pub element_stores: Vec<ElementStore>,
    /// Whether a type variable was refused a type only because it may hold values from earlier inputs.
    pub needs_reopening: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct InstanceKey {
    pub function: u32,
    /// A built-in has an instance for each call, so that what one call infers never reaches another.
    pub call: Option<(InstanceId, NodeKey)>,
    pub arguments: Vec<KeyPart>,
}

/// An argument's type, flattened.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum KeyPart {
    Unknown,
    Scalar(Scalar),
    List,
    Dict,
    Tuple(usize),
    Named(SmolStr),
    /// A class, or the one function or generator that it is.
    Tagged(u32),
    AnyFunction,
    AnyGenerator,
}

pub struct TopLevel {
    pub statements: Rc<[ast::Stmt]>,
    pub purpose: Purpose,
    pub is_module: bool,
    pub redeclared: Redeclared,
    /// What was wrong with its definitions, once they have been made.
    pub definition_problems: RefCell<Option<Vec<Found>>>,
    pub definitions: RefCell<Vec<Rc<Definition>>>,
    pub results: Cell<Results>,
}

/// What is known, from one attempt at a prompt input to the next, about the variables of earlier inputs.
#[derive(Clone, Default)]
pub struct Redeclared {
    /// The input's first use of each, as a target, is an assignment that is sure to run.
    pub replaced: FxHashSet<SmolStr>,
    /// They can't hold what is assigned to them.
    pub outgrown: FxHashSet<SmolStr>,
}

/// A number that goes into an element which holds decimals.
#[derive(Clone, Copy)]
pub struct ElementStore {
    pub at: Span,
    pub is_integer: bool,
    /// The use that made the element one for decimals.
    pub cause: Span,
}

impl TopLevel {
    pub fn new(statements: Rc<[ast::Stmt]>, purpose: Purpose, is_module: bool, redeclared: Redeclared) -> Self {
        let (definition_problems, definitions, results) = Default::default();
        Self { statements, purpose, is_module, redeclared, definition_problems, definitions, results }
    }
}

impl Instance {
    pub fn new(origin: Rc<Origin>, result: TypeVar, born: u32, asked_at: Span) -> Self {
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

            in_progress: false,
            memo: Memo::default(),
            callers: Vec::new(),
            body: None,
            findings: Findings::default(),
        }
    }

    /// For a built-in, the instance that has the call which it serves.
    pub fn only_caller(&self) -> Option<InstanceId> {
        self.key.as_ref()?.call.map(|(caller, _)| caller)
    }

    /// Whether a call gave it types that its text does not show. A method's `self` is evident.
    pub fn is_specialised(&self) -> bool {
        let is_method = self.definition.as_ref().is_some_and(|definition| definition.is_method());
        self.key.as_ref().is_some_and(|key| key.arguments.len() > usize::from(is_method))
    }
}

impl Program {
    pub(in crate::check) fn instance(&mut self, id: InstanceId) -> &mut Instance {
        self.instances.get_mut(&id).expect("the instance is in use")
    }

    pub(in crate::check) fn add_instance(&mut self, instance: Instance) -> InstanceId {
        let id = InstanceId(self.namespaces.new_tag());
        self.solver.add_reader(id);
        if let Some(key) = &instance.key {
            self.by_key.insert(key.clone(), id);
        }
        self.instances.insert(id, instance);
        self.journal.made.push(id);
        id
    }

    pub(in crate::check) fn add_top_level(&mut self, origin: Rc<Origin>, top_level: Rc<TopLevel>) -> InstanceId {
        let span = origin.source.span(0, 0);
        let status = self.solver.fresh(INT.into(), true, span);
        self.add_instance(Instance { top_level: Some(top_level), ..Instance::new(origin, status, self.input(), span) })
    }

    /// Completes a key with its arguments' types, and gives how deeply they wrap functions and generators.
    pub(in crate::check) fn specialise(&mut self, key: &mut InstanceKey, types: &[&Type], caller: InstanceId) -> u8 {
        let flatten_all = |program: &Self, parts: &mut Vec<KeyPart>, deepest: u8| {
            parts.clear();
            types.iter().map(|ty| program.flatten(ty, parts, deepest)).max().unwrap_or(0)
        };
        let depth = flatten_all(self, &mut key.arguments, DEEPEST_WRAPPING);
        if depth <= 1 || key.call.is_some() || self.by_key.contains_key(key) {
            return depth;
        }
        let made = self.scratch.wrappings.entry(key.function).or_default();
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
    pub(in crate::check) fn flatten(&self, ty: &Type, parts: &mut Vec<KeyPart>, deepest: u8) -> u8 {
        let exactly = |tag: u32, depth: u8| (depth < deepest).then_some((KeyPart::Tagged(tag), depth + 1));
        let (part, depth) = match &ty.kind {
            Kind::Unknown | Kind::Void => (KeyPart::Unknown, 0),
            Kind::Scalar(scalar) => (KeyPart::Scalar(*scalar), 0),
            Kind::List(_) => (KeyPart::List, 0),
            Kind::Dict(..) => (KeyPart::Dict, 0),
            Kind::Tuple(fields) => (KeyPart::Tuple(fields.len()), 0),
            Kind::Object(class) => (KeyPart::Tagged(class.tag), 0),
            Kind::Member(enumeration) => (KeyPart::Named(enumeration.name.key.clone()), 0),
            Kind::Function(set) => {
                let depth = |target: &Target| match target {
                    Target::Function(definition) => definition.depth,
                    // Its receiver may hold any function, so it counts as the deepest.
                    Target::Method(..) => DEEPEST_WRAPPING,
                    Target::Class(_) | Target::Builtin(_) => 0,
                };
                let single = if let [only] = &set[..] { exactly(only.tag, depth(&only.target)) } else { None };
                single.unwrap_or((KeyPart::AnyFunction, 0))
            }
            Kind::Generator(set) => {
                let single = if let [only] = set[..] { exactly(only.0, self.instances[&only].depth) } else { None };
                single.unwrap_or((KeyPart::AnyGenerator, 0))
            }
        };
        parts.push(part);
        ty.parts().iter().map(|inner| self.flatten(inner, parts, deepest)).fold(depth, u8::max)
    }

    pub(in crate::check) fn remove_instance(&mut self, id: InstanceId) {
        self.instances.remove(&id);
        self.solver.remove_reader(id);
    }

    /// Gives up an instance and its callers, because what they inferred may no longer hold. Those of
    /// the present input have run nothing yet, and are simply checked again.
    pub(in crate::check) fn retire(&mut self, first: InstanceId) {
        let mut pending = vec![first];
        while let Some(id) = pending.pop() {
            let Some(instance) = self.instances.get_mut(&id) else { continue };
            if instance.born == self.solver.input || instance.in_progress {
                self.solver.set_stale(id, true);
            } else {
                pending.append(&mut instance.callers);
                self.discard(id);
            }
        }
    }

    /// No later call gets this instance.
    pub(in crate::check) fn unlist(&mut self, id: InstanceId) {
        if let Some(key) = self.instances.get(&id).and_then(|instance| instance.key.as_ref())
            && self.by_key.get(key) == Some(&id)
        {
            self.by_key.remove(key);
        }
    }

    pub(in crate::check) fn discard(&mut self, id: InstanceId) {
        self.unlist(id);
        self.outdated.push(id);
        let Some(instance) = self.instances.get_mut(&id) else { return };
        let callees = std::mem::take(&mut instance.findings.callees);
        // Generators that have been started, and modules, are still referred to.
        if instance.is_generator || instance.top_level.as_ref().is_some_and(|top| top.is_module) {
            self.solver.set_stale(id, true);
        } else {
            self.remove_instance(id);
        }
        let serves_it = |callee: &Instance| !callee.is_generator && callee.only_caller() == Some(id);
        for callee in callees {
            if self.instances.get(&callee).is_some_and(serves_it) {
                self.discard(callee);
            }
        }
    }
}
