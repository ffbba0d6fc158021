//! `try`, `with` and `raise`.

use super::Lowering;
use super::variable::Hidden;
use crate::ir::{BlockId, Edge, Exit, Op, Routine};
use crate::source::Span;
use crate::typed::{Expr, Try, Type, With};

/// A statement that a jump can go to the end of, or must go through.
pub enum Enclosing {
    /// A switch has no next round.
    Breakable {
        done: BlockId,
        next_round: Option<BlockId>,
    },
    Finally(Cleanup),
}

/// Code that runs however a body is left. Its state is hidden variables, since it may yield.
pub struct Cleanup {
    start: BlockId,
    /// The ways out that the body takes, which go on afterwards, and the number of the one that was taken.
    ways: Vec<Way>,
    taken: Hidden,
    /// What a `return` in the body gives.
    pub result: Hidden,
}

/// How a body is left.
#[derive(Clone, Copy, PartialEq)]
pub enum Way {
    End,
    Fault,
    Return,
    /// To a block of the enclosing statement at a depth.
    Jump(usize, BlockId),
}

type Stretch<'a, 'p> = &'a dyn Fn(&mut Lowering<'p>);

impl<'p> Lowering<'p> {
    pub fn try_statement(&mut self, attempt: &'p Try) {
        match &attempt.finally {
            Some(cleanup) => {
                self.finally(&|this| this.handled(attempt), &|this| this.statements(cleanup), &attempt.caught)
            }
            None => self.handled(attempt),
        }
    }

    pub fn with(&mut self, with: &'p With) {
        let value = self.expr(&with.manager);
        let manager = self.hide(value, &with.manager.ty);
        let call = |this: &mut Self, method| {
            let value = this.read_hidden(manager);
            this.share(&with.manager, value);
            this.expr(method);
        };
        call(self, &with.enter);
        self.finally(&|this| this.statements(&with.body), &|this| call(this, &with.exit), &with.caught);
    }

    pub fn raise(&mut self, exception: Option<&'p Expr>) {
        match exception {
            Some(exception) => {
                let value = self.expr(exception);
                // One of no type has faulted by now.
                if !exception.ty.is_unknown() {
                    self.described(Routine::Raise, (value, &exception.ty));
                }
                self.code.leave(Exit::Unreachable);
            }
            None => self.rethrow(*self.handling.last().expect("the checker has found the handler")),
        }
    }

    /// The fault already has its place, so neither this nor [`Self::rethrow`] adds one to its chain.
    fn catch(&mut self, ty: &'p Type) -> (Hidden, &'p Type) {
        let exception = self.at(Span::default(), |this| this.routine(Routine::Catch, &[]));
        (self.hide(exception, ty), ty)
    }

    fn rethrow(&mut self, (caught, ty): (Hidden, &Type)) {
        let exception = self.read_hidden(caught);
        self.at(Span::default(), |this| this.described(Routine::Rethrow, (exception, ty)));
        self.code.leave(Exit::Unreachable);
    }

    /// The caller then ends the block, whose faults still go to the handler.
    fn attempt(&mut self, body: Stretch<'_, 'p>, handler: BlockId) {
        self.code.push_handler(handler);
        body(self);
        self.code.pop_handler();
    }

    /// A `try` without its `finally`.
    fn handled(&mut self, attempt: &'p Try) {
        if attempt.handlers.is_empty() {
            self.statements(&attempt.body);
            return self.statements(&attempt.otherwise);
        }
        let [failed, succeeded, done] = [(); 3].map(|()| self.code.block());
        self.attempt(&|this| this.statements(&attempt.body), failed);
        self.code.jump(succeeded, failed);
        let caught = self.catch(&attempt.caught);
        self.handling.push(caught);
        for handler in &attempt.handlers {
            let (exception, next) = (self.read_hidden(caught.0), self.code.block());
            if !handler.classes.is_empty() {
                let tests =
                    handler.classes.iter().map(|class| self.is_instance((exception, caught.1), class)).collect();
                let is_taken = self.any(tests);
                self.jump_unless(is_taken, next);
            }
            if let Some(target) = &handler.target {
                let known = self.op(Op::Pin, &[exception]);
                self.assign(target, known);
            }
            self.statements(&handler.body);
            self.code.jump(done, next);
        }
        self.handling.pop();
        self.rethrow(caught);
        self.code.exit(Exit::Unreachable, succeeded);
        self.statements(&attempt.otherwise);
        self.code.jump(done, done);
    }

    /// Jumps to the innermost cleanup, and notes there where to go afterwards.
    pub fn go_through_cleanup(&mut self, way: Way) {
        let innermost = self.enclosing.iter_mut().rfind(|statement| statement.is_finally());
        let Some(Enclosing::Finally(Cleanup { start, ways, taken, .. })) = innermost else {
            unreachable!("there is one")
        };
        let number = ways.iter().position(|&known| known == way).unwrap_or_else(|| {
            ways.push(way);
            ways.len() - 1
        });
        let (start, taken) = (*start, *taken);
        let number = self.word(number as i64);
        self.write_hidden(taken, number);
        self.code.leave(Exit::Jump(Edge::to(start)));
    }

    fn finally(&mut self, body: Stretch<'_, 'p>, cleanup: Stretch<'_, 'p>, any_exception: &'p Type) {
        let [failed, start, end] = [(); 3].map(|()| self.code.block());
        let [taken, result] = [(); 2].map(|()| self.hidden(&Type::default()));
        self.enclosing.push(Enclosing::Finally(Cleanup { start, ways: Vec::new(), taken, result }));
        self.attempt(body, failed);
        self.leave(Way::End);
        self.code.enter(failed);
        let caught = self.catch(any_exception);
        self.leave(Way::Fault);
        let Some(Enclosing::Finally(Cleanup { ways, .. })) = self.enclosing.pop() else { unreachable!("they nest") };

        self.code.enter(start);
        cleanup(self);
        let taken = self.read_hidden(taken);
        for (number, way) in (0..).zip(ways) {
            let (this, next) = (self.code.block(), self.code.block());
            self.branch_on_equal(taken, number, this, next, this);
            match way {
                Way::End => self.code.leave(Exit::Jump(Edge::to(end))),
                Way::Fault => self.rethrow(caught),
                Way::Return => {
                    let value = self.read_hidden(result);
                    // On the other ways through the cleanup it has no value.
                    let value = self.op(Op::Pin, &[value]);
                    self.return_value(value);
                }
                Way::Jump(..) => self.leave(way),
            }
            self.code.exit(Exit::Unreachable, next);
        }
        self.code.exit(Exit::Unreachable, end);
    }
}
