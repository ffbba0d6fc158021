//! Each rule refuses a function that breaks it, and accepts its nearest correct neighbour.

use std::rc::Rc;

use super::{Form, examine};
use crate::ir::layout::{Element, NULL};
use crate::ir::{Block, BlockId, Division, Edge, Exit, FuncId, Function, Inst, IntOp, Op, Owner, Proof, Region, Repr};
use crate::ir::{Rounding, Routine, SiteData, Value};
use crate::source::{Sources, Span};

const DIVIDE: Op = Op::Divide(Division { remainder: false, rounding: Rounding::TowardZero });
const ELEMENT: Op = Op::Load(Region::Element(Element::Int));

/// A function of two words, which is written one block after another.
struct Sketch {
    function: Function,
    current: BlockId,
    params: [Value; 2],
}

impl Sketch {
    fn new() -> Self {
        let source = Sources::default().add("test", None, String::new());
        let owner = Owner { name: None, source, notation: Box::leak(Box::default()), built_in: false };
        let mut function = Function::new(FuncId { instance: 0, part: 0 }, Rc::new(owner), Repr::Word);
        let params = [(); 2].map(|()| function.values.push(Repr::Word));
        function.blocks[BlockId::ENTRY].params = params.into();
        Self { function, current: BlockId::ENTRY, params }
    }

    fn guarded(&mut self, op: Op, args: &[Value], guard: Option<Value>) -> Value {
        let result = self.function.values.push(if matches!(op, Op::Double(_)) { Repr::Float } else { Repr::Word });
        let site = op.can_fault().then(|| Rc::new(SiteData::unnamed(&self.function.owner)));
        let inst = Inst { site, guard, ..Inst::new(result, op, args, Span::default()) };
        self.function.blocks[self.current].insts.push(inst);
        result
    }

    fn op(&mut self, op: Op, args: &[Value]) -> Value {
        self.guarded(op, args, None)
    }

    /// Writes an arm that only some runs take. Gives its result, and a parameter that gets that or `otherwise`.
    fn maybe(&mut self, otherwise: Value, arm: impl FnOnce(&mut Self) -> Value) -> [Value; 2] {
        let merged = self.function.values.push(Repr::Word);
        let [taken, end] =
            [vec![], vec![merged]].map(|params| self.function.blocks.push(Block { params, ..Block::default() }));
        let to_end = |value| Edge::with(end, &[value]);
        self.function.blocks[self.current].exit = Exit::Branch(self.params[0], [Edge::to(taken), to_end(otherwise)]);
        self.current = taken;
        let result = arm(self);
        self.function.blocks[taken].exit = Exit::Jump(to_end(result));
        self.current = end;
        [result, merged]
    }
}

fn verdict(form: Form, write: impl FnOnce(&mut Sketch, [Value; 2]) -> Value) -> String {
    let mut sketch = Sketch::new();
    let params = sketch.params;
    let result = write(&mut sketch, params);
    sketch.function.blocks[sketch.current].exit = Exit::Return(result);
    examine(&sketch.function, form).err().unwrap_or_default()
}

/// `write` is told whether to make the mistake.
#[track_caller]
fn refuses(problem: &str, write: impl Fn(&mut Sketch, [Value; 2], bool) -> Value) {
    let [right, wrong] = [false, true].map(|errs| verdict(Form::Single, |sketch, params| write(sketch, params, errs)));
    assert_eq!(right, "");
    assert!(wrong.contains(problem), "{wrong:?}");
}

#[test]
fn a_definition_dominates_its_uses() {
    refuses("before it is assigned", |sketch, [a, b], errs| {
        sketch.maybe(a, |sketch| sketch.op(Op::Int(IntOp::Add), &[a, b]))[usize::from(!errs)]
    });
}

#[test]
fn a_value_is_assigned_again_only_between_a_pass_and_ssa() {
    let again = |sketch: &mut Sketch, [a, b]: [Value; 2]| {
        sketch.function.blocks[BlockId::ENTRY].insts.push(Inst::new(a, Op::Copy, &[b], Span::default()));
        a
    };
    assert_eq!(verdict(Form::Registers, again), "");
    assert_eq!(verdict(Form::Single, again), "v0 is assigned more than once");
}

#[test]
fn operands_are_in_the_right_registers() {
    refuses("can't take [Word, Float]", |sketch, [a, b], errs| {
        let other = if errs { sketch.op(Op::Double(0), &[]) } else { b };
        sketch.op(Op::Int(IntOp::Add), &[a, other])
    });
    refuses("don't match its parameters", |sketch, [a, _], errs| {
        sketch.maybe(a, |sketch| sketch.op(if errs { Op::Double(0) } else { Op::Word(0) }, &[]))[1]
    });
}

#[test]
fn a_routine_gets_as_many_operands_as_it_takes() {
    refuses("can't take [Word]", |sketch, params, errs| {
        sketch.op(Op::Runtime(Routine::IntPower), &params[usize::from(errs)..])
    });
}

#[test]
fn an_element_is_loaded_below_its_check_or_an_anchor() {
    refuses("nothing vouches for the Index", |sketch, [data, index], errs| {
        let checked = sketch.op(Op::Index { wraps: false }, &[index, data]);
        sketch.op(ELEMENT, &[data, if errs { index } else { checked }])
    });
    refuses("is no anchor", |sketch, params, errs| {
        let guard = sketch.op(if errs { Op::Word(0) } else { Op::Anchor(Proof::Tests) }, &[]);
        sketch.guarded(ELEMENT, &params, Some(guard))
    });
}

#[test]
fn a_division_stays_below_its_anchor() {
    refuses("nothing vouches for the Divisor", |sketch, [a, _], errs| {
        let divisor = sketch.op(Op::Word(if errs { -1 } else { 7 }), &[]);
        sketch.op(DIVIDE, &[a, divisor])
    });
    refuses("before it is assigned", |sketch, params, errs| {
        let early = sketch.op(Op::Anchor(Proof::History), &[]);
        let [late, _] = sketch.maybe(early, |sketch| sketch.op(Op::Anchor(Proof::History), &[]));
        sketch.guarded(DIVIDE, &params, Some(if errs { late } else { early }))
    });
}

#[test]
fn what_may_be_no_object_is_pinned_before_it_is_looked_into() {
    refuses("nothing vouches for the Object", |sketch, [frame, _], errs| {
        let variable = sketch.op(Op::Load(Region::Frame { instance: 0, word: 3 }), &[frame]);
        let list = if errs { variable } else { sketch.op(Op::Assigned, &[variable]) };
        sketch.op(Op::Load(Region::ListLength), &[list])
    });
    refuses("nothing vouches for the Object", |sketch, [text, _], errs| {
        let [_, text_or_null] = sketch.maybe(text, |sketch| sketch.op(Op::Word(NULL), &[]));
        let text = if errs { text_or_null } else { sketch.op(Op::Present, &[text_or_null]) };
        sketch.op(Op::TextLength, &[text])
    });
}
