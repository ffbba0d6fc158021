//! Loops. Each becomes the one endless loop of the typed tree, inside a block that it leaves.

use std::rc::Rc;

use crate::ast::{self, BinaryOp, ExprKind as Written, Part, Scalar, StmtKind};
use crate::check::convert::Goal;
use crate::check::expr::{Destination, build, wrong_count};
use crate::check::namespace::Binding;
use crate::check::survey;
use crate::check::unit::{Checker, Exits};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::layout::GENERATOR_YIELDED;
use crate::ir::{Cond, Failure, IntOp, Op, Region, Routine};
use crate::source::Span;
use crate::typed::*;

/// How a `for` loop gets its elements.
struct Walk {
    has_next: Expr,
    element: Expr,
    /// Runs after each round, and may leave the loop.
    advance: Vec<Stmt>,
}

fn wrapping(op: IntOp, left: &Expr, right: &Expr) -> Expr {
    build::apply(Op::Int(op), [left.clone(), right.clone()], INT)
}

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
        let Walk { has_next, element, advance } = match self.range_arguments(&header.sequence) {
            Some(arguments) => self.walk_range(arguments, header.sequence.span, done, out),
            None => {
                let sequence = self.operand(&header.sequence);
                let sequence = self.with_forgotten_items(sequence, &header.target);
                self.walk(sequence, span, out)
            }
        };
        let round = self.conditionally(|checker| {
            let mut round = build::leave_unless(has_next, done);
            let element = checker.keep(&mut round, element);
            let bound =
                checker.assign_to(&header.target, element, &mut round, &mut |checker, target, value, statements| {
                    let Written::Name(name) = &target.kind else { return checker.put_at(target, value, statements) };
                    let variable = checker.own_variable(name, &value.ty, true);
                    checker.put(Destination::Variable(variable), value, name.span)
                });
            round.extend([Stmt::Eval(bound), checker.loop_body(&header.body, done)]);
            round.extend(advance);
            round
        });
        out.push(Stmt::Block(done, vec![Stmt::Loop(span, round)]));
    }

    /// Reports a loop that takes a dict's keys for pairs, and gives the pairs that it meant to walk.
    fn with_forgotten_items(&mut self, sequence: Expr, target: &ast::Expr) -> Expr {
        let wants_pairs = matches!(&target.ungrouped().kind, Written::Tuple(parts) if parts.len() == 2);
        if !matches!(&sequence.ty.kind, Kind::Dict(key, _) if wants_pairs && self.read(key).scalar().is_some()) {
            return sequence;
        }
        let (span, message) = (sequence.span, "a loop over a dict gives only its keys, but this one takes pairs");
        let diagnostic = Diagnostic::error(Code::WrongInitialiser, span, message);
        self.report(diagnostic.hint(format!("write `{}.items()`", self.quote(span))));
        self.call_library("dict__items", vec![sequence], span)
    }

    /// The arguments of a call of the built-in range.
    fn range_arguments<'a>(&mut self, written: &'a ast::Expr) -> Option<&'a [ast::Argument]> {
        let Written::Call { callee, arguments } = &written.ungrouped().kind else { return None };
        let is_range =
            matches!(&callee.kind, Written::Name(name) if name.key == "scope" && self.lookup_key(&name.key).is_none());
        (is_range && arguments.iter().all(|argument| argument.name.is_none())).then_some(arguments)
    }

    /// An expression that will only be walked, so that a range need not become a list.
    pub fn sequence(&mut self, written: &ast::Expr) -> Expr {
        let Some(arguments) = self.range_arguments(written) else { return self.value(written, None) };
        let arguments = self.arguments(arguments);
        self.range(arguments, written.span)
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

    fn walk_range(&mut self, arguments: &[ast::Argument], span: Span, done: Label, out: &mut Vec<Stmt>) -> Walk {
        let mut bound = |argument: &ast::Argument| {
            let value = self.value(&argument.value, None);
            self.scalar(value, Scalar::Int, "each bound of `scope`")
        };
        let mut bounds: Vec<Expr> = arguments.iter().map(&mut bound).collect();
        match bounds.len() {
            1 => bounds.insert(0, build::int(0, span)),
            2 | 3 => {}
            given => self.report(wrong_count("scope", 1..=3, given, span)),
        }
        bounds.resize(3, build::int(1, span));
        let (counter, now) = self.keep_lasting(bounds.remove(0), span, "the counter", out);
        let [stop, step] = ["the limit", "the step"].map(|role| match bounds.remove(0) {
            literal if build::constant(&literal).is_some() => literal,
            value => self.keep_lasting(value, span, role, out).1,
        });
        out.push(build::require(
            build::compare(Cond::NotEqual, step.clone(), build::int(0, span)),
            Failure::ZeroStep,
            Vec::new(),
            step.span,
        ));
        let known_step = build::constant(&step);
        // Flipping every bit reverses the order, so one test serves steps of either sign.
        let flip = wrapping(IntOp::ShiftRight, &step, &build::int(63, span));
        let precedes = |left: &Expr, right: &Expr| match known_step {
            Some(step) => {
                build::compare(if step > 0 { Cond::Less } else { Cond::Greater }, left.clone(), right.clone())
            }
            None => build::compare(Cond::Less, wrapping(IntOp::Xor, left, &flip), wrapping(IntOp::Xor, right, &flip)),
        };
        let next = wrapping(IntOp::Add, &now, &step);
        // A step of one stops at the limit; a longer one may wrap round past it.
        let mut advance = if matches!(known_step, Some(1 | -1)) {
            Vec::new()
        } else {
            build::leave_unless(precedes(&now, &next), done)
        };
        advance.push(Stmt::Eval(build::set(Place::Variable(counter), next)));
        Walk { has_next: precedes(&now, &stop), element: now, advance }
    }

    fn walk(&mut self, sequence: Expr, span: Span, out: &mut Vec<Stmt>) -> Walk {
        let at = sequence.span;
        let sequence = match &sequence.ty.kind {
            Kind::Tuple(_) => self.tuple_as_list(sequence),
            Kind::Dict(keys, _) => {
                let keys = self.read(keys);
                self.new_list(Routine::DictColumn, vec![sequence, build::truth(false, at)], &keys, at)
            }
            Kind::List(_) | &TEXT | Kind::Generator(_) => sequence,
            Kind::Unknown => build::never(vec![sequence], at),
            _ => {
                let diagnostic = Diagnostic::error(
                    Code::TypeMismatch,
                    at,
                    format!("{} has no elements to go through", self.a(&sequence.ty)),
                );
                let counts =
                    sequence.ty.is_whole().then(|| format!("to count up to it, write `scope({})`", self.quote(at)));
                self.fail(counts.into_iter().fold(diagnostic, Diagnostic::hint))
            }
        };
        let (_, sequence) = self.keep_lasting(sequence, span, "the sequence", out);
        let (counter, now) = self.keep_lasting(build::int(0, at), span, "the position", out);
        let element = match &sequence.ty.kind {
            Kind::Generator(generators) => return self.walk_generator(&sequence, generators),
            Kind::Unknown => {
                return Walk {
                    has_next: build::truth(false, at),
                    element: build::never(Vec::new(), at),
                    advance: Vec::new(),
                };
            }
            _ => self.item(sequence.clone(), now.clone(), at),
        };
        let advance =
            vec![Stmt::Eval(build::set(Place::Variable(counter), wrapping(IntOp::Add, &now, &build::int(1, at))))];
        Walk { has_next: build::compare(Cond::Less, now, build::length(sequence)), element, advance }
    }

    /// The type that holds what any of these generators yields.
    pub fn yielded_by(&mut self, generators: &[InstanceId], span: Span) -> Slot {
        let slot = self.slot_at(span, "yielded");
        for &generator in generators {
            let result = self.program.instance(generator).result.clone();
            let ty = self.read(&result);
            if let Err(conflict) = self.program.flow(&ty, &slot, result.root().state().cause) {
                self.conflict(conflict, &ty, &slot, Goal::Part("what each generator here yields"), span);
            }
        }
        slot
    }

    fn walk_generator(&mut self, generator: &Expr, instances: &[InstanceId]) -> Walk {
        let (span, place) = (generator.span, Place::Temporary(self.fresh_number()));
        instances.iter().for_each(|&instance| self.note_call(instance));
        let slot = self.yielded_by(instances, span);
        let ty = self.read(&slot);
        let case = |&instance: &InstanceId| {
            let result = self.program.instance(instance).result.clone();
            let known = if instances.len() == 1 { generator.clone() } else { build::pinned(generator.clone()) };
            let yielded = build::load(
                Region::Frame { instance: instance.0, word: GENERATOR_YIELDED },
                known.clone(),
                self.read(&result),
            );
            let taken = Stmt::Eval(build::set(place.clone(), self.convert(build::pinned(yielded), &ty)));
            let resumed = Expr { kind: ExprKind::Resume(instance, Box::new(known)), ty: BOOL.into(), span };
            (
                vec![instance.0],
                build::choose(
                    resumed,
                    build::then(vec![taken], build::truth(true, span)),
                    build::truth(false, span),
                    BOOL,
                ),
            )
        };
        let cases = instances.iter().map(case).collect();
        Walk {
            has_next: self.by_tag(generator, cases, span, "resumed"),
            element: build::get(place, ty, span),
            advance: Vec::new(),
        }
    }
}
