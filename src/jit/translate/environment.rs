//! What the functions of one module share: their numbers, and the things whose addresses they hold.

use std::any::Any;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use crate::ir::{FuncId, Routine};
use crate::jit::Mailbox;
use crate::jit::module::Callee;
use crate::runtime::{Constants, Runtime};
use crate::source::Span;

pub struct Environment<'a> {
    pub(super) runtime: &'a mut Runtime,
    numbers: FxHashMap<FuncId, u32>,
    compiled: &'a FxHashMap<FuncId, Callee>,
    texts: FxHashMap<SmolStr, i64>,
    pub retained: Retained,
    /// The thunk is numbered after the functions.
    pub uses_thunk: bool,
    /// Collected only for a listing. An instruction's source location is a position in it.
    pub marks: Option<Vec<Provenance>>,
}

/// What must live for as long as the code does.
pub struct Retained {
    /// The address of the runtime's flag, which tells that runtime from any other.
    pub failing: usize,
    pub mailbox: Rc<Mailbox>,
    constants: Constants,
    /// Descriptors, sites, fault points and the modules that it calls.
    objects: Vec<Rc<dyn Any>>,
}

#[derive(Clone, Copy, Default)]
pub struct Provenance {
    pub span: Span,
    pub target: Option<CallTarget>,
}

/// What a call goes to.
#[derive(Clone, Copy)]
pub enum CallTarget {
    Function(FuncId),
    Routine(Routine),
    Allocator,
    FaultReport,
}

impl CallTarget {
    /// Whether it is the rare end of something that is usually done in line. None has over two operands.
    pub(super) fn is_slow_path(self) -> bool {
        use Routine::*;
        match self {
            CallTarget::Routine(Grow | FloatRemainder | TextFromChar | TextFromCode | PushChar | PushCode) => true,
            CallTarget::Routine(routine) => routine.is_rare(),
            _ => matches!(self, CallTarget::Allocator),
        }
    }
}

impl<'a> Environment<'a> {
    /// Any callee that is not among `functions` must be in `compiled`.
    pub fn new(
        runtime: &'a mut Runtime,
        mailbox: &Rc<Mailbox>,
        functions: &[FuncId],
        compiled: &'a FxHashMap<FuncId, Callee>,
    ) -> Self {
        let (failing, constants) = (runtime.failing_address(), runtime.new_constants());
        let retained = Retained { failing, mailbox: Rc::clone(mailbox), constants, objects: Vec::new() };
        let numbers = functions.iter().copied().zip(0..).collect();
        Self { runtime, numbers, compiled, texts: FxHashMap::default(), retained, uses_thunk: false, marks: None }
    }

    /// `None` for a function of an earlier module.
    pub fn index_of(&self, id: FuncId) -> Option<u32> {
        self.numbers.get(&id).copied()
    }

    pub(super) fn thunk_index(&mut self) -> u32 {
        self.uses_thunk = true;
        self.numbers.len() as u32
    }

    pub(super) fn address_of(&mut self, id: FuncId) -> usize {
        let callee = &self.compiled[&id];
        self.retain(&callee.code);
        callee.address as usize
    }

    pub(super) fn text(&mut self, text: &SmolStr) -> i64 {
        *self.texts.entry(text.clone()).or_insert_with(|| self.runtime.text_constant(text, &self.retained.constants))
    }

    /// The address of something that then lives as long as the code.
    pub(super) fn retain(&mut self, object: &Rc<impl Any>) -> i64 {
        self.retained.objects.push(object.clone());
        Rc::as_ptr(object) as i64
    }
}
