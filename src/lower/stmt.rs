//! Statements, and the jumps between them.

use super::Lowering;
use crate::ir::{BlockId, Cond, Edge, Exit, Op, Repr, Value};
use crate::source::Span;
use crate::typed::{Expr, Finally, Label, Stmt};

pub enum Scope<'p> {
    Block(Label, BlockId),
    /// With the ways out that its body takes, which go on after the cleanup.
    Finally {
        parts: &'p Finally,
        cleanup: BlockId,
        ways: Vec<Way>,
    },
}

/// How the body of a `finally` was left.
#[derive(Clone, Copy, PartialEq)]
pub enum Way {
    End,
    Fault,
    Return,
    Leave(Label),
}

impl<'p> Lowering<'p> {
    pub fn statements(&mut self, statements: &'p [Stmt]) {
        statements.iter().for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &'p Stmt) {
        match statement {
            Stmt::Eval(value) => _ = self.expr(value),
            Stmt::If(branches, otherwise) => self.choice(branches, otherwise),
            Stmt::Loop(span, body) => self.anchored(|lowering| lowering.endless_loop(body, *span)),
            Stmt::Block(label, body) => {
                let end = self.code.block();
                self.scopes.push(Scope::Block(*label, end));
                self.statements(body);
                self.scopes.pop();
                self.code.jump(end, end);
            }
            Stmt::Leave(label) => self.leave(*label),
            Stmt::Switch { tests, default, bodies } => self.switch(tests, *default, bodies),
            Stmt::Return(value) => {
                let value = self.expr(value);
                self.return_value(value);
            }
            Stmt::Yield(number, value) => self.yield_value(*number, value),
            Stmt::Try { body, handler } => {
                let (caught, end) = (self.code.block(), self.code.block());
                self.attempt(body, caught);
                self.code.jump(end, caught);
                self.statements(handler);
                self.code.jump(end, end);
            }
            Stmt::Finally(parts) => self.finally(parts),
            Stmt::Unreachable => self.code.leave(Exit::Unreachable),
        }
    }

    fn endless_loop(&mut self, body: &'p [Stmt], span: Span) {
        let header = self.code.block();
        self.code.jump(header, header);
        self.statements(body);
        self.code.perform(Op::Poll, &[], span);
        self.code.leave(Exit::Jump(Edge::to(header)));
    }

    fn choice(&mut self, branches: &'p [(Expr, Vec<Stmt>)], otherwise: &'p [Stmt]) {
        let end = self.code.block();
        for (condition, body) in branches {
            let (yes, no) = (self.code.block(), self.code.block());
            self.branch(condition, yes, no, yes);
            self.statements(body);
            self.code.jump(end, no);
        }
        self.statements(otherwise);
        self.code.jump(end, end);
    }

    fn switch(&mut self, tests: &'p [(Expr, usize)], default: usize, bodies: &'p [Vec<Stmt>]) {
        let starts: Vec<BlockId> = (0..=bodies.len()).map(|_| self.code.block()).collect();
        for (test, body) in tests {
            let next = self.code.block();
            self.branch(test, starts[*body], next, next);
        }
        self.code.jump(starts[default], starts[0]);
        for (body, &next) in bodies.iter().zip(&starts[1..]) {
            self.statements(body);
            self.code.jump(next, next);
        }
    }

    fn leave(&mut self, label: Label) {
        let ends_here = |scope: &&Scope| !matches!(scope, Scope::Block(other, _) if *other != label);
        match self.scopes.iter().rfind(ends_here).expect("a label names an enclosing block") {
            Scope::Block(_, end) => self.code.leave(Exit::Jump(Edge::to(*end))),
            Scope::Finally { .. } => self.go_through_cleanup(Way::Leave(label)),
        }
    }

    fn return_value(&mut self, value: Value) {
        let pending = self.scopes.iter().rev().find_map(|scope| match scope {
            Scope::Finally { parts, .. } => Some(*parts),
            Scope::Block(..) => None,
        });
        if let Some(parts) = pending {
            self.write_variable(&parts.result, value, Span::default());
            return self.go_through_cleanup(Way::Return);
        }
        // A generator that returns tells its consumer that there is no more.
        let value = if self.frame.is_some() { self.code.word(0) } else { value };
        let value = self.code.cast(value, self.code.function().result);
        self.code.leave(Exit::Return(value));
    }

    fn attempt(&mut self, body: &'p [Stmt], handler: BlockId) {
        self.code.push_handler(handler);
        self.statements(body);
        self.code.pop_handler();
    }

    /// Jumps to the innermost cleanup, and notes there where to go afterwards.
    fn go_through_cleanup(&mut self, way: Way) {
        let innermost = self.scopes.iter_mut().rfind(|scope| matches!(scope, Scope::Finally { .. }));
        let Some(Scope::Finally { parts, cleanup, ways }) = innermost else { unreachable!("there is a cleanup") };
        let number = ways.iter().position(|&known| known == way).unwrap_or_else(|| {
            ways.push(way);
            ways.len() - 1
        });
        let (parts, cleanup) = (*parts, *cleanup);
        let number = self.code.word(number as i64);
        self.write_variable(&parts.exit, number, Span::default());
        self.code.leave(Exit::Jump(Edge::to(cleanup)));
    }

    fn finally(&mut self, parts: &'p Finally) {
        let (caught, cleanup, end) = (self.code.block(), self.code.block(), self.code.block());
        self.scopes.push(Scope::Finally { parts, cleanup, ways: Vec::new() });
        self.attempt(&parts.body, caught);
        self.go_through_cleanup(Way::End);
        self.code.enter(caught);
        self.expr(&parts.catch);
        self.go_through_cleanup(Way::Fault);
        let Some(Scope::Finally { ways, .. }) = self.scopes.pop() else { unreachable!("scopes nest") };

        self.code.enter(cleanup);
        self.statements(&parts.cleanup);
        let taken = self.read_variable(&parts.exit, Repr::Word, Span::default());
        for (number, way) in ways.into_iter().enumerate() {
            let (this, next) = (self.code.block(), self.code.block());
            self.branch_on_equal(taken, number as i64, this, next, this);
            match way {
                Way::End => self.code.leave(Exit::Jump(Edge::to(end))),
                Way::Fault => _ = self.expr(&parts.rethrow),
                Way::Return => {
                    let value = self.read_variable(&parts.result, Repr::Word, Span::default());
                    // On the other ways through the cleanup it has no value.
                    let value = self.code.emit(Op::Pin, &[value], Repr::Word, Span::default());
                    self.return_value(value);
                }
                Way::Leave(label) => self.leave(label),
            }
            self.code.exit(Exit::Unreachable, next);
        }
        self.code.exit(Exit::Unreachable, end);
    }

    pub fn branch_on_equal(&mut self, value: Value, word: i64, yes: BlockId, no: BlockId, next: BlockId) {
        let word = self.code.word(word);
        let equal = self.code.emit(Op::Compare(Cond::Equal), &[value, word], Repr::Word, Span::default());
        self.code.exit(Exit::Branch(equal, [Edge::to(yes), Edge::to(no)]), next);
    }
}
