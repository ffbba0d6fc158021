//! Statements, and the jumps between them.

use super::Lowering;
use super::exception::{Enclosing, Way};
use crate::ir::{BlockId, Edge, Exit, Repr, Value};
use crate::typed::{Assignment, Block, Expr, Import, Stmt, StmtKind, Switch};

impl<'p> Lowering<'p> {
    pub fn whole_body(&mut self) {
        self.effects(&self.body.zeros);
        self.statements(&self.body.statements);
    }

    pub fn statements(&mut self, statements: &'p [Stmt]) {
        statements.iter().for_each(|statement| self.at(statement.span, |this| this.statement(statement)));
    }

    fn statement(&mut self, statement: &'p Stmt) {
        match &statement.kind {
            StmtKind::Empty => {}
            StmtKind::Expr(value) => _ = self.expr(value),
            StmtKind::Show(assignment) => self.show(assignment),
            StmtKind::Declare(all) | StmtKind::Define(all) | StmtKind::Read(all) | StmtKind::Delete(all) => {
                self.effects(all)
            }
            StmtKind::Block(body) => self.statements(body),
            StmtKind::If(branches, otherwise) => self.choice(branches, otherwise),
            StmtKind::Switch(switch) => self.switch(switch),
            StmtKind::For(header) => self.for_loop(header),
            StmtKind::DoWhile(body, condition) => self.do_while(body, condition),
            StmtKind::ForEach(header) => self.for_each(header),
            StmtKind::Break => self.leave_loop(|done, _| Some(done)),
            StmtKind::Continue => self.leave_loop(|_, next_round| next_round),
            StmtKind::Return(value) => self.return_statement(value.as_ref()),
            StmtKind::Yield(value) => self.yield_value(value),
            StmtKind::Try(attempt) => self.try_statement(attempt),
            StmtKind::Raise(exception) => self.raise(exception.as_ref()),
            StmtKind::Assert(parts) => {
                let (holds, fails) = (self.code.block(), self.code.block());
                self.branch(&parts[0], holds, fails, fails);
                self.raise(Some(&parts[1]));
                self.code.exit(Exit::Unreachable, holds);
            }
            StmtKind::With(with) => self.with(with),
            StmtKind::Import(modules) => {
                modules.iter().for_each(|module| self.at(module.span, |this| this.import(module)))
            }
        }
    }

    fn show(&mut self, assignment: &'p Assignment) {
        let (value, end) = (self.expr(&assignment.value), self.code.block());
        if self.rules.calls_give_null && assignment.value.ty.nullable {
            let (is_null, shown) = (self.is_null(value, &assignment.value.ty), self.code.block());
            self.branch_on(is_null, end, shown, shown);
        }
        self.assign(assignment, value);
        self.code.jump(end, end);
    }

    fn import(&mut self, import: &'p Import) {
        let (has_started, run, end) = (self.is_declared(&import.started), self.code.block(), self.code.block());
        self.branch_on(has_started, end, run, run);
        self.set_declared(&import.started, true);
        self.call(import.top, &[]);
        self.code.jump(end, end);
        self.effects(&import.copies);
    }

    fn choice(&mut self, branches: &'p [(Expr, Block)], otherwise: &'p [Stmt]) {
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

    fn switch(&mut self, switch: &'p Switch) {
        let subject = self.expr(&switch.subject);
        self.share(&switch.subject, subject);
        let starts: Vec<BlockId> = (0..=switch.cases.len()).map(|_| self.code.block()).collect();
        for ((tests, _), &start) in switch.cases.iter().zip(&starts) {
            for test in tests {
                let next = self.code.block();
                self.branch(test, start, next, next);
            }
        }
        let done = starts[switch.cases.len()];
        self.code.jump(switch.default.map_or(done, |default| starts[default]), starts[0]);
        self.enclosing.push(Enclosing::Breakable { done, next_round: None });
        for ((_, body), &next) in switch.cases.iter().zip(&starts[1..]) {
            self.statements(body);
            self.code.jump(if switch.falls_through { next } else { done }, next);
        }
        self.enclosing.pop();
    }

    /// `pick` is given the end and the next round of each loop or switch in turn, innermost first.
    fn leave_loop(&mut self, pick: fn(BlockId, Option<BlockId>) -> Option<BlockId>) {
        let target = self.enclosing.iter().enumerate().rev().find_map(|(depth, statement)| match *statement {
            Enclosing::Breakable { done, next_round } => Some(Way::Jump(depth, pick(done, next_round)?)),
            Enclosing::Finally(_) => None,
        });
        self.leave(target.expect("the checker has found the loop"));
    }

    /// Takes a way out, through the innermost cleanup that lies on it.
    pub fn leave(&mut self, way: Way) {
        match way {
            Way::Jump(depth, to) if !self.enclosing[depth..].iter().any(Enclosing::is_finally) => {
                self.code.leave(Exit::Jump(Edge::to(to)))
            }
            _ => self.go_through_cleanup(way),
        }
    }

    fn return_statement(&mut self, written: Option<&'p Expr>) {
        let value = match written {
            // An exit status of null is 0.
            Some(status) if self.body.name.is_none() => {
                let value = self.expr(status);
                self.unless_null((value, &status.ty), (0, Repr::Word), &|_, status| status)
            }
            Some(value) => self.expr(value),
            None => self.word(0),
        };
        self.return_value(value);
    }

    pub fn return_value(&mut self, value: Value) {
        if let Some(Enclosing::Finally(cleanup)) = self.enclosing.iter().rfind(|statement| statement.is_finally()) {
            self.write_hidden(cleanup.result, value);
            return self.leave(Way::Return);
        }
        // A generator that returns tells its consumer that there is no more.
        let value = if self.frame.is_some() { self.code.word(0) } else { value };
        let value = self.code.cast(value, self.code.function().result);
        self.code.leave(Exit::Return(value));
    }
}

impl Enclosing {
    pub fn is_finally(&self) -> bool {
        matches!(self, Enclosing::Finally(_))
    }
}
