//! Loops.

use crate::ast::{self, BinaryOp, ExprKind as Written};
use crate::check::body::{Amount, Checker};
use crate::check::problem::{BlockKind, Goal, Holder, Need, StatementProblem};
use crate::check::resolve::survey;
use crate::source::Span;
use crate::typed::*;

impl Checker<'_> {
    fn loop_body(&mut self, body: &ast::Block) -> Block {
        if self.view.has_function_scope() {
            // An earlier round may have assigned what a later statement of this one does.
            let bound = survey::bound(&body.statements);
            let names = bound.assigned.iter().chain(&bound.introduced);
            self.paths.maybe_assigned.extend(names.map(|name| name.key.clone()));
        }
        self.within(|around| around.in_loop = true, |checker| checker.statements(&body.statements))
    }

    fn scoped_body(&mut self, body: &ast::Block) -> Block {
        self.in_scope(BlockKind::Loop, |checker| checker.loop_body(body))
    }

    pub fn for_loop(
        &mut self,
        init: Block,
        test: Option<&ast::Expr>,
        step: &[ast::Expr],
        body: &ast::Block,
    ) -> StmtKind {
        self.conditionally(|checker| {
            let condition = test.map(|test| checker.condition(test));
            test.iter().for_each(|test| checker.narrow_by(test, true));
            let body = checker.scoped_body(body);
            let step = step.iter().map(|written| checker.for_effect(written)).collect();
            StmtKind::For(Box::new(For { init, condition, step, body }))
        })
    }

    pub fn do_while(&mut self, written: &ast::Branch) -> StmtKind {
        let round = |checker: &mut Self| {
            let body = checker.loop_body(&written.body);
            // The condition sees the body's variables, even those whose declaration was skipped.
            if survey::has_statement(&written.body, |kind| matches!(kind, ast::StmtKind::Continue)) {
                for variable in checker.scopes.innermost().values().filter_map(|local| local.binding.variable()) {
                    variable.zeroed.set(true);
                    checker.early.push(variable);
                }
            }
            StmtKind::DoWhile(body, Box::new(checker.condition(&written.condition)))
        };
        self.conditionally(|checker| checker.in_scope(BlockKind::Loop, round))
    }

    pub fn count(&mut self, header: &ast::Count) -> StmtKind {
        let (name, at) = (&header.counter, header.counter.span);
        let counter = ast::Expr { kind: Written::Name(name.clone()), span: at };
        let first = match (self.names().lookup_key(&name.key), &header.start) {
            (None, Some(start)) => Some(self.declare_by_value(name, start, false, false)),
            (None, None) => {
                let variable = self.declare(name, self.rules.whole_number.into(), false, false);
                let zero = self.whole_literal(0, at);
                Some(self.first_value(&variable, zero))
            }
            (Some(_), start) => start.as_ref().map(|start| self.assignment(&counter, start)),
        };
        let init = Vec::from_iter(first.map(|store| Stmt { kind: StmtKind::Expr(store), span: at }));
        let counts_up = matches!(header.comparison, BinaryOp::Less | BinaryOp::LessEqual);
        let op = if counts_up { BinaryOp::Add } else { BinaryOp::Subtract };
        let before_sign = header.start.as_ref().map_or(at, |start| start.span);
        let sign = Span { start: before_sign.end, end: header.limit.span.start, ..at };
        self.conditionally(|checker| {
            let now = checker.operand(&counter);
            let counts = now.ty.is_number() || now.ty.is_unknown();
            let now = if counts { now } else { checker.unfit(&now, Need::Counter(name.text.clone())) };
            let limit = checker.value(&header.limit, None);
            let condition = Some(checker.ordering(header.comparison, [now, limit], sign, at.to(header.limit.span)));
            let body = checker.scoped_body(&header.body);
            let step = counts.then(|| checker.update(&counter, op, Amount::Prefix, at)).into_iter().collect();
            StmtKind::For(Box::new(For { init, condition, step, body }))
        })
    }

    pub fn for_each(&mut self, header: &ast::ForEach, span: Span) -> StmtKind {
        let wants_pairs = matches!(&header.target.ungrouped().kind, Written::Tuple(parts) if parts.len() == 2);
        let sequence = match self.unlisted(&header.sequence) {
            Sequence::Value(dict) if matches!(dict.ty.kind, Kind::Dict(..)) => {
                let forgets_items = wants_pairs && self.read(&dict.ty.type_vars()[0]).scalar().is_some();
                if forgets_items {
                    self.report(dict.span, StatementProblem::KeysForPairs);
                }
                Sequence::View(self.present(dict), if forgets_items { View::Items } else { View::Keys })
            }
            other => other,
        };
        let (sequence, element) = self.walked(sequence, span);
        self.conditionally(|checker| {
            let bind = |checker: &mut Self, target: &ast::Expr, value| match &target.kind {
                Written::Name(name) => checker.bind_own(name, value, true),
                _ => checker.put_at(target, value),
            };
            let target = Assignment::new(element, |element, _| vec![checker.assign_to(&header.target, element, bind)]);
            StmtKind::ForEach(Box::new(ForEach { sequence, target, body: checker.loop_body(&header.body) }))
        })
    }

    /// The sequence as the loop at `span` holds on to it, and its element.
    fn walked(&mut self, sequence: Sequence, span: Span) -> (Sequence, Expr) {
        let (sequence, ty, at) = match sequence {
            Sequence::Range(ref bounds) => {
                let at = bounds[0].span;
                (sequence, INT.into(), at)
            }
            Sequence::View(dict, view) => {
                let (dict, _) = self.coerce_at(dict, span, Holder::Dict);
                let part = |which| dict.ty.type_vars().get(which).map(|part| self.read(part)).unwrap_or_default();
                let ([key, value], at) = ([0, 1].map(part), dict.span);
                let ty = match view {
                    View::Keys => key,
                    View::Values => value,
                    View::Items => self.tuple_type(vec![key, value], at),
                };
                (Sequence::View(dict, view), ty, at)
            }
            Sequence::Value(value) => {
                let (at, value) = (value.span, self.present(value));
                let value = match &value.ty.kind {
                    Kind::Tuple(_) => self.tuple_as_list(value),
                    Kind::List(_) | &TEXT | Kind::Generator(_) => value,
                    Kind::Unknown => Expr::never(vec![value], at),
                    _ => self.unfit(&value, Need::Sequence),
                };
                let (value, _) = self.coerce_at(value, span, Holder::Sequence);
                let ty = match &value.ty.kind {
                    Kind::Generator(generators) => {
                        generators.iter().for_each(|&generator| self.note_call(generator));
                        self.yielded_by(generators, at)
                    }
                    _ => self.element_type(&value.ty),
                };
                (Sequence::Value(value), ty, at)
            }
        };
        (sequence, Expr::new(ExprKind::Supplied, ty, at))
    }

    /// The type that holds what any of these generators yields.
    pub fn yielded_by(&mut self, generators: &[InstanceId], span: Span) -> Type {
        let yielded = self.type_var_at(span, Holder::Yielded);
        for generator in generators {
            let result = &self.program.instances[generator].result;
            let (ty, cause) = (self.read(result), result.cause());
            if let Err(conflict) = self.program.solver.constrain(&ty, &yielded, cause) {
                self.conflict(conflict, &ty, &yielded, Goal::Other(Holder::Yielded), span);
            }
        }
        self.read(&yielded)
    }
}
