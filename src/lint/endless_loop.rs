//! Loops that can't end once they have started.

use super::LintProblem::*;
use super::effects::SideEffects;
use super::range::LiteralTest;
use super::{Lint, Linter, shape};
use crate::ast::{BinaryOp, Block, Expr, ExprKind, Name, Part, Stmt, StmtKind};
use crate::lang::Mode;
use crate::source::Span;

pub(super) fn check(linter: &mut Linter, statement: &Stmt) {
    let (condition, body, steps) = match &statement.kind {
        StmtKind::While(round) | StmtKind::DoWhile(round) => (Some(&round.condition), &round.body, &[][..]),
        StmtKind::For(header) => (header.condition.as_ref(), &header.body, &header.step[..]),
        _ => return,
    };
    let mut inputs = Dependencies { length: linter.built_in_length, ..Dependencies::default() };
    // Inside a `try`, a fault may be the way out.
    if linter.open_tries > 0 || !condition.is_none_or(|condition| inputs.collect(condition, false)) {
        return;
    }
    if let Some(warning) = skipped_step(body).filter(|_| steps.is_empty() && !inputs.names.is_empty()) {
        return linter.warn(warning);
    }
    let effects = SideEffects::of(steps.iter().map(Part::Expr).chain([Part::Block(body)]));
    if effects.leaves {
        return;
    }
    let warning = match (condition, &inputs.names[..]) {
        (_, []) => condition.is_none_or(is_true).then(|| without_exit(linter, statement, &effects)).flatten(),
        (Some(condition), _) => unchanging(linter, condition, &inputs, &effects)
            .or_else(|| wrong_direction(linter, condition, &inputs, body, steps)),
        (None, _) => None,
    };
    linter.warnings.extend(warning);
}

/// The variables that a condition depends on.
#[derive(Default)]
struct Dependencies<'a> {
    names: Vec<&'a Name>,
    /// Whether one of them could be a list or an object, which changes without being assigned to.
    may_be_shared: bool,
    /// The built-in that gives a length, unless the program may have a function of that name.
    length: Option<&'static str>,
}

impl<'a> Dependencies<'a> {
    fn may_change_inside(&self, effects: &SideEffects) -> bool {
        self.may_be_shared && (effects.calls || effects.stores)
    }

    /// Returns whether the value depends on nothing but variables and what they hold.
    fn collect(&mut self, value: &'a Expr, is_scalar: bool) -> bool {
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
                self.collect(first, is_scalar)
                    && rest.iter().all(|operation| self.collect(&operation.operand, is_scalar))
            }
            ExprKind::Index { base, index } => self.collect(index, true) && self.collect(base, false),
            ExprKind::Member { base, .. } => self.collect(base, false),
            ExprKind::Call { callee, arguments } => {
                let is_length = self.length.is_some() && shape::key(callee) == self.length;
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

/// `while (true)` is fine as long as it waits for input, or calls something that might.
fn without_exit(linter: &Linter, statement: &Stmt, effects: &SideEffects) -> Option<Lint> {
    let keyword = linter.keyword(statement);
    let at = Span { end: statement.span.start + keyword.len() as u32, ..statement.span };
    (!effects.calls).then(|| LoopWithoutExit.at(at))
}

fn may_be_set_elsewhere(linter: &Linter, key: &str, effects: &SideEffects) -> bool {
    effects.calls && (linter.mode == Mode::Prompt || linter.set_by_functions().contains(key))
}

fn unchanging(linter: &Linter, condition: &Expr, inputs: &Dependencies, effects: &SideEffects) -> Option<Lint> {
    let may_change = |name: &&Name| {
        let key = name.key.as_str();
        effects.assigned.contains(key) || effects.declared.contains(key) || may_be_set_elsewhere(linter, key, effects)
    };
    if inputs.names.iter().any(may_change) || inputs.may_change_inside(effects) {
        return None;
    }
    let first = inputs.names[0];
    let second = inputs.names.iter().find(|name| name.key != first.key).map(|name| name.text.clone());
    Some(InvariantCondition { first: first.text.clone(), second }.at(condition.span))
}

/// `for (i = 0; i < 10; i--)`, or a `while` whose last statement steps in the same way.
fn wrong_direction(
    linter: &Linter,
    condition: &Expr,
    inputs: &Dependencies,
    body: &Block,
    steps: &[Expr],
) -> Option<Lint> {
    let (left, operation) = shape::comparison(condition)?;
    let (key, op) = match LiteralTest::of(condition) {
        Some(test) => (test.key, test.op),
        None => (shape::key(left)?, operation.op),
    };
    let (step, others) = match (steps, body.statements.split_last()) {
        ([step], _) => (step, &body.statements[..]),
        ([], Some((Stmt { kind: StmtKind::Expr(step), .. }, others))) => (step, others),
        _ => return None,
    };
    let runs_away = match op {
        BinaryOp::Less | BinaryOp::LessEqual => direction(step, key)? == BinaryOp::Subtract,
        BinaryOp::Greater | BinaryOp::GreaterEqual => direction(step, key)? == BinaryOp::Add,
        _ => false,
    };
    let effects = runs_away.then(|| SideEffects::of(others.iter().map(Part::Stmt)))?;
    let is_changed = |name: &&Name| {
        effects.assigned.contains(name.key.as_str()) || may_be_set_elsewhere(linter, &name.key, &effects)
    };
    let is_endless = !inputs.names.iter().any(is_changed) && !inputs.may_change_inside(&effects);
    is_endless.then(|| WrongDirection { step: step.span }.at(condition.span))
}

/// `Add` or `Subtract`, if the step moves the variable by a positive literal.
fn direction(step: &Expr, key: &str) -> Option<BinaryOp> {
    let (target, op, amount) = match &step.kind {
        ExprKind::Step { target, op, .. } => (target, *op, 1.0),
        ExprKind::Assign { target, op: Some(op), value } => (target, *op, shape::number(value)?),
        ExprKind::Assign { target, op: None, value } => match &value.kind {
            ExprKind::Binary(first, rest) if rest.len() == 1 && shape::key(first) == Some(key) => {
                (target, rest[0].op, shape::number(&rest[0].operand)?)
            }
            _ => return None,
        },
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
    let jump =
        body.statements.iter().take_while(|inner| is_idle(Part::Stmt(inner))).find_map(|inner| match &inner.kind {
            StmtKind::If { .. } => shape::bodies(inner)
                .filter_map(|own| own.statements.last())
                .find(|last| matches!(last.kind, StmtKind::Continue)),
            _ => None,
        })?;
    Some(ContinueSkipsStep.at(jump.span))
}
