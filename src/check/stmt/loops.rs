//! Loops. Each becomes the one endless loop of the typed tree, inside a block that it leaves.

use std::rc::Rc;

use super::walk::Walk;
use crate::ast::{self, BinaryOp, ExprKind as Written, Part, StmtKind};
use crate::check::convert::Goal;
use crate::check::expr::{Sequence, View, build};
use crate::check::namespace::Binding;
use crate::check::survey;
use crate::check::unit::{Checker, Exits};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::typed::*;

impl Checker<'_> {
    /// `round` is given the label that ends the loop.
    fn repeat(&mut self, span: Span, round: impl FnOnce(&mut Self, Label) -> Vec<Stmt>) -> Stmt {
        let done = Label(self.fresh_number());
        let round = self.conditionally(|checker| round(checker, done));
        Stmt::Block(done, vec![Stmt::Loop(span, round)])
    }

    fn loop_body(&mut self, body: &ast::Block, done: Label) -> Stmt {
        if self.has_prefixes() {
            // An earlier round may have assigned what a later statement of this one does.
            let bound = survey::bound(&body.statements);
            self.scopes
                .maybe_assigned
                .extend(bound.assigned.iter().chain(&bound.introduced).map(|name| name.key.clone()));
        }
        let next_round = Label(self.fresh_number());
        self.exits.push(Exits { leave: done, next_round: Some(next_round) });
        let statements = self.statements(&body.statements);
        self.exits.pop();
        Stmt::Block(next_round, statements)
    }

    fn scoped_body(&mut self, body: &ast::Block, done: Label) -> Stmt {
        self.in_scope("loop", |checker| checker.loop_body(body, done))
    }

    pub(super) fn jump(&mut self, leaves: bool, span: Span) -> Stmt {
        let label = self.exits.iter().rev().find_map(|exits| if leaves { Some(exits.leave) } else { exits.next_round });
        match label {
            Some(label) => Stmt::Leave(label),
            None if !leaves && self.rules.continue_returns => self.return_statement(None, span),
            None => {
                let word = self.quote(span);
                Stmt::Eval(self.error(
                    Code::MisplacedStatement,
                    span,
                    format!("`{}` belongs in a loop, but this is outside of any", word.trim_end_matches(';')),
                ))
            }
        }
    }

    pub(super) fn while_loop(
        &mut self,
        condition: Option<&ast::Expr>,
        step: &[ast::Expr],
        body: &ast::Block,
        span: Span,
    ) -> Stmt {
        self.repeat(span, |checker, done| {
            let mut round =
                condition.map(|test| build::leave_unless(checker.condition(test), done)).unwrap_or_default();
            condition.iter().for_each(|test| checker.narrow_by(test, true));
            round.push(checker.scoped_body(body, done));
            round.extend(step.iter().map(|written| Stmt::Eval(checker.for_effect(written))));
            round
        })
    }

    pub(super) fn do_while(&mut self, written: &ast::Branch, span: Span) -> Stmt {
        self.repeat(span, |checker, done| {
            checker.in_scope("loop", |checker| {
                let mut round = vec![checker.loop_body(&written.body, done)];
                // The condition sees the body's variables, even those whose declaration was skipped.
                if survey::contains(&written.body.statements, |part| {
                    matches!(part, Part::Stmt(ast::Stmt { kind: StmtKind::Continue, .. }))
                }) {
                    for local in checker.scopes.innermost().values().cloned().collect::<Vec<_>>() {
                        if let Binding::Variable(variable) = local.binding {
                            variable.zeroed.set(true);
                            checker.scopes.early.push(variable);
                        }
                    }
                }
                round.extend(build::leave_unless(checker.condition(&written.condition), done));
                round
            })
        })
    }

    pub(super) fn count(&mut self, header: &ast::Count, span: Span, out: &mut Vec<Stmt>) {
        let (name, at) = (&header.counter, header.counter.span);
        let counter = ast::Expr { kind: Written::Name(name.clone()), span: at };
        let first = match (self.lookup_key(&name.key), &header.start) {
            (None, Some(start)) => Some(self.declare_by_value(name, start, false, false)),
            (None, None) => {
                let (variable, zero) =
                    (self.declare(name, self.rules.whole_number.into(), false, false), self.whole_literal(0, at));
                Some(self.first_value(&variable, zero))
            }
            (Some(_), start) => start.as_ref().map(|start| self.assignment(&counter, start)),
        };
        out.extend(first.map(Stmt::Eval));
        let step = if matches!(header.comparison, BinaryOp::Less | BinaryOp::LessEqual) {
            BinaryOp::Add
        } else {
            BinaryOp::Subtract
        };
        out.push(self.repeat(span, |checker, done| {
            let mut now = checker.operand(&counter);
            let counts = now.ty.is_number() || now.ty.is_unknown();
            if !counts {
                now = checker.error(
                    Code::TypeMismatch,
                    at,
                    format!("`{}` is {}, so it can't count", name.text, checker.a(&now.ty)),
                );
            }
            let (limit, sign) = (
                checker.value(&header.limit, None),
                Span {
                    start: header.start.as_ref().map_or(at, |start| start.span).end,
                    end: header.limit.span.start,
                    ..at
                },
            );
            let mut round = build::leave_unless(
                checker.ordering(header.comparison, now, limit, sign, at.to(header.limit.span)),
                done,
            );
            round.push(checker.scoped_body(&header.body, done));
            round.extend(counts.then(|| Stmt::Eval(checker.update(&counter, step, None, false, at))));
            round
        }));
    }

    pub(super) fn for_each(&mut self, header: &ast::ForEach, span: Span, out: &mut Vec<Stmt>) {
        let done = Label(self.fresh_number());
        let sequence = self.unlisted(&header.sequence);
        let sequence = self.with_forgotten_items(sequence, &header.target);
        let Walk { has_next, element, advance } = self.walk(sequence, span, done, out);
        let round = self.conditionally(|checker| {
            let mut round = build::leave_unless(has_next, done);
            let element = checker.keep(&mut round, element);
            let bound =
                checker.assign_to(&header.target, element, &mut round, &mut |checker, target, value, statements| {
                    let Written::Name(name) = &target.kind else { return checker.put_at(target, value, statements) };
                    checker.bind_own(name, value, true, statements)
                });
            round.extend([Stmt::Eval(bound), checker.loop_body(&header.body, done)]);
            round.extend(advance);
            round
        });
        out.push(Stmt::Block(done, vec![Stmt::Loop(span, round)]));
    }

    /// Reports a loop that takes a dict's keys for pairs, and gives the pairs that it meant to walk.
    fn with_forgotten_items(&mut self, sequence: Sequence, target: &ast::Expr) -> Sequence {
        let wants_pairs = matches!(&target.ungrouped().kind, Written::Tuple(parts) if parts.len() == 2);
        match sequence {
            Sequence::Value(dict) if matches!(&dict.ty.kind, Kind::Dict(key, _) if wants_pairs && self.read(key).scalar().is_some()) =>
            {
                let message = "a loop over a dict gives only its keys, but this one takes pairs";
                let diagnostic = Diagnostic::error(Code::WrongInitialiser, dict.span, message);
                self.report(diagnostic.hint(format!("write `{}.items()`", self.quote(dict.span))));
                Sequence::View(dict, View::Items)
            }
            other => other,
        }
    }

    /// Keeps a value for the whole of a loop, which may yield.
    pub fn keep_lasting(
        &mut self,
        value: Expr,
        span: Span,
        role: &'static str,
        out: &mut Vec<Stmt>,
    ) -> (Rc<Variable>, Expr) {
        let variable = self.hidden_variable(span, role);
        let (at, value) = (value.span, self.store(value, &variable.slot, Goal::Part(role)));
        out.push(Stmt::Eval(build::set(Place::Variable(Rc::clone(&variable)), value)));
        let kept = build::get(Place::Variable(Rc::clone(&variable)), self.read(&variable.slot), at);
        (variable, kept)
    }
}
