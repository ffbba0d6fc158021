//! Loops that can't end once they have started.

use super::LintProblem::*;
use super::effects::SideEffects;
use super::range::{LiteralTest, Relation};
use super::{Lint, Linter, shape};
use crate::ast::{BinaryOp, Block, Expr, ExprKind, Name, Part, Stmt, StmtKind};
use crate::lang::Mode;
use crate::source::Span;

pub(super) fn check(linter: &Linter, statement: &Stmt) -> Option<Lint> {
    let (condition, body, steps) = match &statement.kind {
        StmtKind::While(round) | StmtKind::DoWhile(round) => (Some(&round.condition), &round.body, &[][..]),
        StmtKind::For(header) => (header.condition.as_ref(), &header.body, &header.step[..]),
        _ => return None,
    };
    let mut inputs = Dependencies { linter, names: Vec::new(), may_be_shared: false };
    // Inside a `try`, a fault may be the way out.
    if linter.open_tries > 0 || !condition.is_none_or(|condition| inputs.collect(condition, false)) {
        return None;
    }
    if let Some(warning) = skipped_step(body).filter(|_| steps.is_empty() && !inputs.names.is_empty()) {
        return Some(warning);
    }
    let effects = SideEffects::of(steps.iter().map(Part::Expr).chain([Part::Block(body)]));
    match (condition, &inputs.names[..]) {
        _ if effects.leaves => None,
        (Some(condition), [_, ..]) => {
            unchanging(condition, &inputs, &effects).or_else(|| wrong_direction(condition, &inputs, body, steps))
        }
        // `while (true)` is fine as long as it waits for input, or calls something that might.
        _ => (condition.is_none_or(is_true) && !effects.calls).then(|| {
            let end = statement.span.start + linter.keyword(statement).len() as u32;
            LoopWithoutExit.at(Span { end, ..statement.span })
        }),
    }
}

/// The variables that a condition depends on.
struct Dependencies<'l, 'a> {
    linter: &'l Linter<'a>,
    names: Vec<&'l Name>,
    /// Whether one of them could be a list or an object, which changes without being assigned to.
    may_be_shared: bool,
}

impl<'l> Dependencies<'l, '_> {
    fn may_change(&self, effects: &SideEffects) -> bool {
        let is_set_by_call = |key| self.linter.mode == Mode::Prompt || self.linter.set_by_functions().contains(key);
        let is_set = |key| effects.assigned.contains(key) || effects.calls && is_set_by_call(key);
        self.names.iter().any(|name| is_set(&*name.key)) || self.may_be_shared && (effects.calls || effects.stores)
    }

    /// Returns whether the value depends on nothing but variables and what they hold.
    fn collect(&mut self, value: &'l Expr, is_scalar: bool) -> bool {
        match &value.kind {
            ExprKind::Name(name) => {
                self.names.push(name);
                self.may_be_shared |= !is_scalar;
                true
            }
            ExprKind::Group(inner) | ExprKind::Unary(_, inner) => self.collect(inner, is_scalar),
            ExprKind::Binary(first, rest) | ExprKind::Comparisons(first, rest) => {
                use BinaryOp::*;
                let is_scalar = rest.iter().all(|operation| match operation.op {
                    Equal | NotEqual => shape::is_literal(&operation.operand),
                    op => !matches!(op, And | Or | In | NotIn | Is | IsNot),
                });
                shape::operands(first, rest).all(|operand| self.collect(operand, is_scalar))
            }
            ExprKind::Index { base, index } => self.collect(index, true) && self.collect(base, false),
            ExprKind::Member { base, .. } => self.collect(base, false),
            ExprKind::Call { callee, arguments } => {
                let is_length = self.linter.built_in_length.is_some_and(|length| shape::key(callee) == Some(length));
                is_length && arguments.iter().all(|argument| self.collect(&argument.value, false))
            }
            ExprKind::Bool(_) | ExprKind::Null | ExprKind::Constant(_) => true,
            _ => shape::is_literal(value),
        }
    }
}

fn is_true(condition: &Expr) -> bool {
    matches!(condition.ungrouped().kind, ExprKind::Bool(true))
        || shape::number(condition).is_some_and(|value| value != 0.0)
}

fn unchanging(condition: &Expr, inputs: &Dependencies, effects: &SideEffects) -> Option<Lint> {
    if inputs.may_change(effects) || inputs.names.iter().any(|name| effects.declared.contains(&*name.key)) {
        return None;
    }
    let first = inputs.names[0];
    let second = inputs.names.iter().find(|name| name.key != first.key).map(|name| name.text.clone());
    Some(InvariantCondition { first: first.text.clone(), second }.at(condition.span))
}

/// `for (i = 0; i < 10; i--)`, or a `while` whose last statement steps in the same way.
fn wrong_direction(condition: &Expr, inputs: &Dependencies, body: &Block, steps: &[Expr]) -> Option<Lint> {
    let (left, operation) = shape::comparison(condition)?;
    let (key, Relation { less, greater, .. }) = match LiteralTest::of(condition) {
        Some(test) => (test.key, test.relation),
        None => (shape::key(left)?, Relation::of(operation.op)),
    };
    let (step, others) = match (steps, body.statements.split_last()) {
        ([step], _) => (step, &body.statements[..]),
        ([], Some((Stmt { kind: StmtKind::Expr(step), .. }, others))) => (step, others),
        _ => return None,
    };
    let away = if less { BinaryOp::Subtract } else { BinaryOp::Add };
    let runs_away = less != greater && direction(step, key)? == away;
    let is_endless = runs_away && !inputs.may_change(&SideEffects::of(others.iter().map(Part::Stmt)));
    is_endless.then(|| WrongDirection { step: step.span }.at(condition.span))
}

/// `Add` or `Subtract`, if the step moves the variable by a positive literal.
fn direction(step: &Expr, key: &str) -> Option<BinaryOp> {
    let (target, op, amount) = match &step.kind {
        ExprKind::Step { target, op, .. } => (target, *op, 1.0),
        ExprKind::Assign { target, op: Some(op), value } => (target, *op, shape::number(value)?),
        ExprKind::Assign { target, op: None, value } if let ExprKind::Binary(first, rest) = &value.kind => {
            let only = rest.first().filter(|_| rest.len() == 1 && shape::key(first) == Some(key))?;
            (target, only.op, shape::number(&only.operand)?)
        }
        _ => return None,
    };
    (shape::key(target) == Some(key) && amount > 0.0).then_some(op)
}

/// A `continue` that is reached before anything has changed, so that the next round takes the same way.
fn skipped_step(body: &Block) -> Option<Lint> {
    let is_idle = |part: Part| {
        let SideEffects { assigned, calls, stores, leaves, .. } = SideEffects::of([part]);
        assigned.is_empty() && !(calls || stores || leaves)
    };
    let idle = body.statements.iter().take_while(|inner| is_idle(Part::Stmt(inner)));
    let branches = idle.filter(|inner| matches!(inner.kind, StmtKind::If { .. })).flat_map(shape::bodies);
    let jump = branches.filter_map(|own| own.statements.last()).find(|last| matches!(last.kind, StmtKind::Continue))?;
    Some(ContinueSkipsStep.at(jump.span))
}
