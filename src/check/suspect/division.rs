//! A quotient that loses a fraction which was wanted, or keeps one that was not.

use super::Reviewer;
use super::evident::{callee_of, is_integer};
use crate::ast::{self, BinaryOp, ExprKind as Written, Part, Scalar, StmtKind, shape};
use crate::check::problem::*;
use crate::source::Span;
use crate::typed::*;

/// Two literals that leave a remainder, as in `9 / 5`.
fn is_fraction(first: &ast::Expr, step: &ast::Operation) -> bool {
    matches!((&first.kind, step.op, &step.operand.kind),
        (Written::Int(above), BinaryOp::Divide, Written::Int(below @ 1..)) if above % below != 0)
}

/// The variable and the divisor of `n = n / 10` or `n /= 10`.
fn divided_in_place(value: &ast::Expr) -> Option<(&ast::Expr, &ast::Expr)> {
    let divides = |op| matches!(op, BinaryOp::Divide | BinaryOp::TrueDivide);
    let Written::Assign { target, op, value } = &value.kind else { return None };
    match (op, &value.ungrouped().kind) {
        (Some(op), _) if divides(*op) => Some((target, value)),
        (None, Written::Binary(first, rest)) if rest.len() == 1 && divides(rest[0].op) => {
            (shape::key(first) == shape::key(target)).then_some((target, &rest[0].operand))
        }
        _ => None,
    }
}

/// Whether the part applies an operator to a variable, with an operand that passes a test.
fn applies(part: Part, key: &str, test: impl Fn(BinaryOp, &ast::Expr) -> bool) -> bool {
    part.any(&|inner| match inner.expression().map(|inner| &inner.kind) {
        Some(Written::Binary(first, rest) | Written::Comparisons(first, rest)) => {
            shape::key(first) == Some(key) && test(rest[0].op, &rest[0].operand)
        }
        _ => false,
    })
}

impl Reviewer<'_> {
    /// `9 / 5 * celsius`, `base * (1 / 2)` and `n ^ (1 / 2)`.
    pub(super) fn review_fraction(&mut self, first: &ast::Expr, rest: &[ast::Operation]) {
        if self.rules.whole_number == Scalar::Float {
            return;
        }
        let grouped = shape::operands(first, rest).filter_map(|operand| match &operand.ungrouped().kind {
            Written::Binary(first, rest) if rest.len() == 1 => Some((&**first, &rest[0])),
            _ => None,
        });
        let leading = rest.get(1).filter(|next| next.op == BinaryOp::Multiply).map(|_| (first, &rest[0]));
        // Among decimals, `quotient.rs` sees to it.
        if let Some((above, step)) = leading.into_iter().chain(grouped).find(|(above, step)| is_fraction(above, step))
            && shape::operands(first, rest).any(|operand| Part::Expr(operand).any(&shape::is_name))
            && is_integer(&self.evident_chain(first, rest))
        {
            let warning = Suspicion::LostFraction { sign: step.op_span, before: FractionUse::Operand };
            self.report(above.span.to(step.operand.span), warning);
        }
    }

    /// `ceil(a / b)`, which has nothing left to round.
    pub(super) fn review_rounding(&mut self, call: &ast::Expr, argument: &ast::Expr) {
        if let Some((name @ ("ceil" | "round"), _)) = self.builtin_call(call) {
            self.review_whole_quotient(argument, FractionUse::Rounding(name.into()));
        }
    }

    pub(super) fn review_whole_quotient(&mut self, value: &ast::Expr, before: FractionUse) {
        if let Written::Binary(first, rest) = &value.ungrouped().kind
            && let Some(last) = rest.last().filter(|last| last.op == BinaryOp::Divide)
            && is_integer(&self.evident_chain(first, rest))
        {
            self.report(value.ungrouped().span, Suspicion::LostFraction { sign: last.op_span, before });
        }
    }

    /// A loop that takes digits off a decimal with `/` alone, as it would off an integer in C.
    pub(super) fn review_digit_loop(&mut self, statement: &ast::Stmt) {
        let Some((condition, body)) = shape::conditions(statement).next().zip(shape::last_body(statement)) else {
            return;
        };
        let steps = if let StmtKind::For(header) = &statement.kind { &header.step[..] } else { &[] };
        let own = body.statements.iter().filter_map(|inner| match &inner.kind {
            StmtKind::Expr(value) => Some(value),
            _ => None,
        });
        for division in own.chain(steps) {
            if let Some((target, divisor)) = divided_in_place(division)
                && let Some(key) = shape::key(target)
                && (self.evident(target) == FLOAT || self.declares_decimal(statement, key))
                && self.takes_digits(Part::Expr(condition), Part::Block(body), division.span, key, divisor)
            {
                let warning = Suspicion::KeptFraction { target: target.span, divisor: divisor.span };
                return self.report(division.span, warning);
            }
        }
    }

    fn declares_decimal(&self, statement: &ast::Stmt, key: &str) -> bool {
        let StmtKind::For(header) = &statement.kind else { return false };
        let is_it = |one: &ast::Declaration| one.name.key == key;
        let declares = |init: &ast::Stmt| matches!(&init.kind, StmtKind::Declare(all) if all.iter().any(is_it));
        self.rules.whole_number == Scalar::Float && header.init.iter().any(declares)
    }

    fn takes_digits(&self, condition: Part, body: Part, division: Span, key: &str, divisor: &ast::Expr) -> bool {
        let is_remainder = |op| matches!(op, BinaryOp::Remainder | BinaryOp::Modulo);
        // Either may see to it that the division leaves no fraction.
        let may_guard = |part: Part| match part {
            Part::Stmt(inner) => matches!(inner.kind, StmtKind::Break | StmtKind::Continue | StmtKind::Return(_)),
            Part::Expr(ast::Expr { kind: Written::Assign { target, .. } | Written::Step { target, .. }, span }) => {
                *span != division && shape::key(target) == Some(key)
            }
            _ => false,
        };
        if body.any(&may_guard) || applies(condition, key, |op, _| is_remainder(op)) {
            return false;
        }
        let text = |span: Span| self.names.view.origin.source.slice(span);
        let reads_digit = applies(body, key, |op, other| is_remainder(op) && text(other.span) == text(divisor.span));
        let runs_to_zero = applies(condition, key, |op, limit| {
            matches!(op, BinaryOp::Greater | BinaryOp::NotEqual) && shape::number(limit) == Some(0.0)
        });
        let counts_digits = self.rules.whole_number == Scalar::Float && shape::number(divisor) == Some(10.0);
        let is_rounding =
            |callee: &ast::Expr| matches!(callee.kind, Written::Type(_)) || shape::key(callee) == Some("floor");
        let rounds = body.any(&|part| part.expression().and_then(callee_of).is_some_and(is_rounding));
        runs_to_zero && (reads_digit || counts_digits) || reads_digit && !rounds
    }
}
