//! From the typed tree to the IR. Nothing is decided here that could make a program wrong or right:
//! nested statements become blocks, and variables, lists and generators become loads and stores.

mod builder;
mod describe;
mod dict;
mod expr;
mod field;
mod generator;
mod place;
mod stmt;

pub use describe::describe;
pub use place::element_of;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::check::Program;
use crate::ir::{BlockId, Form, FuncId, Function, Inst, Op, Repr, SiteData, Value, verify};
use crate::source::Span;
use crate::typed::{Body, InstanceId, Variable};
use builder::Builder;
use stmt::Scope;

/// The part of a generator's instance that resumes it.
pub const RESUME: u32 = 1;

struct Lowering<'p> {
    program: &'p Program,
    body: &'p Body,
    code: Builder,
    homes: FxHashMap<*const Variable, place::Home>,
    temporaries: FxHashMap<u32, Value>,
    /// The enclosing statements that a jump can go to or through, outermost first.
    scopes: Vec<Scope<'p>>,
    /// Set while lowering the part that resumes a generator.
    frame: Option<generator::Frame>,
}

/// The function that callers of an instance call.
pub fn entry_of(instance: InstanceId) -> FuncId {
    FuncId { instance: instance.0, part: 0 }
}

/// A value may be assigned several times in the result.
pub fn lower(program: &Program, id: FuncId) -> Function {
    let body = program.body(InstanceId(id.instance));
    let mut lowering = Lowering {
        program,
        body,
        code: Builder::new(Function::new(id, Rc::clone(&body.owner), result_of(body))),
        homes: FxHashMap::default(),
        temporaries: FxHashMap::default(),
        scopes: Vec::new(),
        frame: None,
    };
    if id.part == RESUME {
        lowering.resumption();
    } else if body.is_generator {
        lowering.new_generator();
    } else {
        lowering.receive_parameters();
        lowering.statements(&body.statements);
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
    closure.into_iter().chain(body.parameters.iter().map(|parameter| parameter.slot.peek().repr()))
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
