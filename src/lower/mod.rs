//! From the typed tree to the IR, in one walk over a body. This is where the languages are desugared.
//!
//! Statements become blocks and jumps, and each loop, `try` and `yield` gets the hidden state that it needs. An operator
//! or a conversion becomes the operations for its operands' types, with their checks. Variables, lists, objects and
//! generators become loads and stores by [`layout`]. Nothing here can refuse a program.
//!
//! A variable is a value that may be assigned several times. The optimiser's first pass puts that into SSA form.

mod arithmetic;
mod builder;
mod builtin;
mod compare;
mod convert;
mod describe;
mod dict;
mod emit;
mod exception;
mod expr;
mod generator;
mod io;
mod layout;
mod list;
mod loops;
mod object;
mod stmt;
mod variable;

pub use describe::describe;
pub use layout::{FieldHome, element_of};

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::ir::{BlockId, Form, FuncId, Function, Inst, Op, Owner, Repr, SiteData, Value, verify};
use crate::lang::Rules;
use crate::source::Span;
use crate::typed::{Body, Expr, InstanceId, Type, Variable};
use builder::Builder;
use exception::Enclosing;
use generator::GeneratorFrame;
use variable::{Hidden, Storage};

/// The part of a generator's instance that resumes it.
pub const RESUME: u32 = 1;

/// Gives the body of each instance that the one being lowered can reach.
pub type Bodies<'p> = &'p dyn Fn(InstanceId) -> &'p Body;

struct Lowering<'p> {
    bodies: Bodies<'p>,
    body: &'p Body,
    rules: &'static Rules,
    code: Builder,
    /// Of the node being lowered, which is where its faults are reported.
    span: Span,
    variables: FxHashMap<*const Variable, Storage>,
    shared: FxHashMap<*const Expr, Value>,
    /// The statements that a jump can go to or through, outermost first.
    enclosing: Vec<Enclosing>,
    /// The exceptions being handled, for a bare `raise`.
    handling: Vec<(Hidden, &'p Type)>,
    /// Set while lowering the part that resumes a generator.
    frame: Option<GeneratorFrame>,
}

/// The function that callers of an instance call.
pub fn entry_of(instance: InstanceId) -> FuncId {
    FuncId { instance: instance.0, part: 0 }
}

pub fn lower(id: FuncId, bodies: Bodies) -> Function {
    let body = bodies(InstanceId(id.instance));
    let (language, source, built_in) = (body.origin.language, Rc::clone(&body.origin.source), body.origin.built_in);
    let owner = Rc::new(Owner { name: body.name.clone(), source, notation: &language.notation, built_in });
    let mut lowering = Lowering {
        bodies,
        body,
        rules: &language.rules,
        code: Builder::new(Function::new(id, owner, result_of(body))),
        span: body.span,
        variables: FxHashMap::default(),
        shared: FxHashMap::default(),
        enclosing: Vec::new(),
        handling: Vec::new(),
        frame: None,
    };
    if id.part == RESUME {
        lowering.resumption();
    } else if body.is_generator {
        lowering.new_generator();
    } else {
        lowering.receive_parameters();
        lowering.whole_body();
    }
    let mut function = lowering.code.finish();
    check_stack(&mut function);
    verify(&function, Form::Variables, "lowering");
    function
}

fn result_of(body: &Body) -> Repr {
    if body.is_generator { Repr::Word } else { body.result.repr() }
}

/// A closure that captures anything takes itself first.
fn parameters_of(body: &Body) -> impl Iterator<Item = Repr> + '_ {
    let closure = (!body.captures.is_empty()).then_some(Repr::Word);
    closure.into_iter().chain(body.parameters.iter().map(|parameter| parameter.type_var.peek().repr()))
}

/// Only a function that calls can be part of a recursion.
fn check_stack(function: &mut Function) {
    if function.owner.name.is_some() && function.callees().next().is_some() {
        let site = SiteData::unnamed(&function.owner);
        let args = Default::default();
        let enter =
            Inst { result: None, op: Op::Enter, args, span: Span::default(), site: Some(Rc::new(site)), guard: None };
        function.blocks[BlockId::ENTRY].insts.insert(0, enter);
    }
}
