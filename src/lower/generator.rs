//! A generator is an object that holds its variables and the place to go on from. One function
//! makes the object, and another runs the body from that place up to the next `yield`.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use super::Lowering;
use super::place::Home;
use crate::ir::layout::{GENERATOR_STATE, GENERATOR_VARIABLES, GENERATOR_YIELDED};
use crate::ir::{BlockId, Exit, Failure, Op, Region, Repr, Value};
use crate::source::Span;
use crate::typed::{Body, Expr};

/// The state of a generator that has ended, or is running.
const FINISHED: i64 = 0;

pub struct Frame {
    object: Value,
    /// The state before the first statement. A yield's state is this plus its number.
    start: i64,
    resumptions: Vec<(i64, BlockId)>,
}

/// A change at the prompt can give a body other variables while one of its generators is under way.
/// The states depend on the layout, so that such a generator is in none that the new code knows.
fn starting_state(body: &Body) -> i64 {
    let mut layout = rustc_hash::FxHasher::default();
    for variable in body.captures.iter().chain(&body.locals) {
        (variable.name.span, variable.captured.get()).hash(&mut layout);
    }
    (layout.finish() >> 34) as i64 + 1
}

impl<'p> Lowering<'p> {
    fn frame_word(&self, word: u32) -> Region {
        Region::Frame { instance: self.code.function().id.instance, word }
    }

    pub fn new_generator(&mut self) {
        let header = [self.code.function().id.instance.into(), starting_state(self.body), 0];
        let mut words = header.map(|word| self.code.word(word)).to_vec();
        let nothing = words[GENERATOR_YIELDED as usize];
        words.extend(self.starting_values().into_iter().map(|(_, value)| value.unwrap_or(nothing)));
        let generator = self.code.emit(Op::New, &words, Repr::Word, self.body.span);
        self.code.leave(Exit::Return(generator));
    }

    pub fn resumption(&mut self) {
        let (body, object) = (self.body, self.code.parameter(BlockId::ENTRY, Repr::Word));
        for (word, variable) in (GENERATOR_VARIABLES..).zip(body.captures.iter().chain(&body.locals)) {
            self.homes.insert(Rc::as_ptr(variable), Home::Frame(object, self.frame_word(word)));
        }
        let state = self.code.emit(Op::Load(self.frame_word(GENERATOR_STATE)), &[object], Repr::Word, body.span);
        let finished = self.code.word(FINISHED);
        self.code.perform(Op::Store(self.frame_word(GENERATOR_STATE)), &[object, finished], body.span);

        let (dispatch, first, start) = (self.code.block(), self.code.block(), starting_state(body));
        self.frame = Some(Frame { object, start, resumptions: Vec::new() });
        self.code.jump(dispatch, first);
        self.statements(&body.statements);
        self.code.exit(Exit::Unreachable, dispatch);

        let ended = self.code.block();
        let resumptions = self.frame.take().expect("it was set above").resumptions;
        for (known, block) in resumptions.into_iter().chain([(start, first), (FINISHED, ended)]) {
            let next = self.code.block();
            self.branch_on_equal(state, known, block, next, next);
        }
        self.code.perform(Op::Require(Failure::StaleGenerator), &[finished], Span::default());
        self.code.exit(Exit::Unreachable, ended);
        self.code.leave(Exit::Return(finished));
    }

    /// Lowers a loop. If it has no `yield` to be resumed at, the variables that it only reads have their
    /// values from its start.
    pub fn anchored(&mut self, lower_loop: impl FnOnce(&mut Self)) {
        let yields = |lowering: &Self| lowering.frame.as_ref().map(|frame| frame.resumptions.len());
        let Some(before) = yields(self) else { return lower_loop(self) };
        let anchor = self.code.anchor();
        lower_loop(self);
        if yields(self) == Some(before) {
            self.code.let_rise(anchor);
        }
    }

    pub fn yield_value(&mut self, number: u32, value: &'p Expr) {
        let (span, value, next) = (value.span, self.expr(value), self.code.block());
        let frame = self.frame.as_mut().expect("only a generator yields");
        let (object, state) = (frame.object, frame.start + 1 + i64::from(number));
        frame.resumptions.push((state, next));
        let (state, more) = (self.code.word(state), self.code.word(1));
        self.code.perform(Op::Store(self.frame_word(GENERATOR_YIELDED)), &[object, value], span);
        self.code.perform(Op::Store(self.frame_word(GENERATOR_STATE)), &[object, state], span);
        self.code.exit(Exit::Return(more), next);
    }
}
