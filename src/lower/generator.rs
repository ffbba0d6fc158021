//! A generator is an object that holds its variables and the place to go on from. One function
//! makes the object, and another runs the body from that place up to the next `yield`.

use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::rc::Rc;

use super::Lowering;
use super::variable::Storage;
use crate::ir::layout::{GENERATOR_STATE, GENERATOR_VARIABLES, GENERATOR_YIELDED};
use crate::ir::{BlockId, Exit, Failure, Op, Region, Repr, Value};
use crate::source::Span;
use crate::typed::{Body, Expr, Sequence, Stmt, StmtKind};

/// The state of a generator that has ended, or is running.
const FINISHED: i64 = 0;

pub struct GeneratorFrame {
    object: Value,
    /// The state before the first statement. A yield's state is this plus its number.
    start: i64,
    resumptions: Vec<(i64, BlockId)>,
    /// The words for hidden state that no statement has taken yet.
    unused: Range<u32>,
}

/// Lists the statements that keep hidden state, and how many words of it.
fn hidden_words(statements: &[Stmt], found: &mut Vec<(Span, u32)>) {
    for statement in statements {
        let words = match &statement.kind {
            StmtKind::ForEach(header) => match header.sequence {
                Sequence::Value(_) => 2,
                Sequence::Range(_) => 3,
                Sequence::View(..) => 4,
            },
            StmtKind::Try(attempt) => {
                u32::from(!attempt.handlers.is_empty()) + 3 * u32::from(attempt.finally.is_some())
            }
            StmtKind::With(_) => 4,
            _ => 0,
        };
        found.extend((words > 0).then_some((statement.span, words)));
        statement.blocks().into_iter().for_each(|block| hidden_words(block, found));
    }
}

/// The first state, and the words that follow the variables.
///
/// A change at the prompt can give a body other variables while one of its generators is under way.
/// The states depend on the layout, so that such a generator is in none that the new code knows.
fn layout_of(body: &Body) -> (i64, Range<u32>) {
    let (mut layout, mut hidden) = (rustc_hash::FxHasher::default(), Vec::new());
    for variable in body.captures.iter().chain(&body.locals) {
        (variable.name.span, variable.captured.get()).hash(&mut layout);
    }
    hidden_words(&body.statements, &mut hidden);
    hidden.hash(&mut layout);
    let first = GENERATOR_VARIABLES + (body.captures.len() + body.locals.len()) as u32;
    ((layout.finish() >> 34) as i64 + 1, first..first + hidden.iter().map(|(_, words)| words).sum::<u32>())
}

impl<'p> Lowering<'p> {
    fn frame_word(&self, word: u32) -> Region {
        Region::Frame { instance: self.code.function().id.instance, word }
    }

    /// `None` outside a generator.
    pub fn next_frame_word(&mut self) -> Option<Storage> {
        let frame = self.frame.as_mut()?;
        let (object, word) = (frame.object, frame.unused.next().expect("`hidden_words` counts each"));
        Some(Storage::Frame(object, self.frame_word(word)))
    }

    pub fn new_generator(&mut self) {
        let (start, hidden) = layout_of(self.body);
        let mut words = [self.code.function().id.instance.into(), start, 0].map(|word| self.code.word(word)).to_vec();
        let nothing = words[GENERATOR_YIELDED as usize];
        words.extend(self.starting_values().into_iter().map(|(_, value)| value.unwrap_or(nothing)));
        words.extend(hidden.map(|_| nothing));
        let generator = self.allocate(&words);
        self.code.leave(Exit::Return(generator));
    }

    pub fn resumption(&mut self) {
        let (body, object) = (self.body, self.code.parameter(BlockId::ENTRY, Repr::Word));
        for (word, variable) in (GENERATOR_VARIABLES..).zip(body.captures.iter().chain(&body.locals)) {
            self.variables.insert(Rc::as_ptr(variable), Storage::Frame(object, self.frame_word(word)));
        }
        let (state, finished) = (self.load_word(self.frame_word(GENERATOR_STATE), object), self.code.word(FINISHED));
        self.store(self.frame_word(GENERATOR_STATE), &[object, finished]);
        let (dispatch, first, (start, unused)) = (self.code.block(), self.code.block(), layout_of(body));
        self.frame = Some(GeneratorFrame { object, start, resumptions: Vec::new(), unused });
        self.code.jump(dispatch, first);
        self.whole_body();
        self.code.exit(Exit::Unreachable, dispatch);

        self.span = Span::default();
        let (ended, resumptions) = (self.code.block(), self.frame.take().expect("it was set above").resumptions);
        for (known, block) in resumptions.into_iter().chain([(start, first), (FINISHED, ended)]) {
            let next = self.code.block();
            self.branch_on_equal(state, known, block, next, next);
        }
        self.code.perform(Op::Require(Failure::StaleGenerator), &[finished], self.span);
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

    pub fn yield_value(&mut self, value: &'p Expr) {
        let (value, next) = (self.expr(value), self.code.block());
        let frame = self.frame.as_mut().expect("only a generator yields");
        let (object, state) = (frame.object, frame.start + 2 + frame.resumptions.len() as i64);
        frame.resumptions.push((state, next));
        let (state, more) = (self.code.word(state), self.code.word(1));
        self.store(self.frame_word(GENERATOR_YIELDED), &[object, value]);
        self.store(self.frame_word(GENERATOR_STATE), &[object, state]);
        self.code.exit(Exit::Return(more), next);
    }
}
