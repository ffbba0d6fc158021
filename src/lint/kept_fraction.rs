//! `minutes = seconds / 60` beside `seconds % 60`, where every number is a decimal: a quotient that goes with a
//! remainder is meant to be whole.

use rustc_hash::FxHashSet;

use super::LintProblem::KeptFraction;
use super::{Lint, shape};
use crate::ast::{BinaryOp, Expr, ExprKind, Part, Scalar, Stmt, StmtKind};
use crate::lang::Language;
use crate::source::Span;

/// A variable and a whole number that it is divided by.
type DivisionByConstant<'a> = (&'a str, u64);

#[derive(Default)]
struct Divisions<'a> {
    /// With the variable that takes each, if any.
    quotients: Vec<(DivisionByConstant<'a>, Span, Option<&'a str>)>,
    remainders: FxHashSet<DivisionByConstant<'a>>,
    /// Variables that are rounded or subtracted from, either of which may deal with a fraction.
    handled: FxHashSet<&'a str>,
    /// Those that have been tested for a remainder so far, and so may leave none.
    tested: FxHashSet<&'a str>,
}

/// The division that a chain of operators starts with, its place, and the operator that follows it.
fn leading(value: &Expr, ops: [BinaryOp; 2]) -> Option<(DivisionByConstant<'_>, Span, Option<BinaryOp>)> {
    let ExprKind::Binary(first, rest) = &value.ungrouped().kind else { return None };
    let ExprKind::Int(divisor @ 2..) = rest[0].operand.kind else { return None };
    let next = rest.get(1).map(|next| next.op);
    ops.contains(&rest[0].op).then_some(((shape::key(first)?, divisor), first.span.to(rest[0].operand.span), next))
}

const QUOTIENT: [BinaryOp; 2] = [BinaryOp::Divide, BinaryOp::TrueDivide];
const REMAINDER: [BinaryOp; 2] = [BinaryOp::Remainder, BinaryOp::Modulo];

impl<'a> Divisions<'a> {
    fn quotient(&mut self, value: &'a Expr, target: Option<&'a str>) {
        // A half is often just that.
        if let Some((division @ (key, divisor), at, None)) = leading(value, QUOTIENT)
            && !self.tested.contains(key)
            && (divisor > 2 || target.is_none_or(|target| target == key))
        {
            self.quotients.push((division, at, target));
        }
    }

    fn add(&mut self, part: Part<'a>, mut is_rounded: bool) {
        if let Part::Expr(Expr { kind: ExprKind::Call { callee, .. }, .. }) = part {
            is_rounded |= matches!(shape::key(callee), Some("floor" | "ceil" | "round"));
        }
        match part {
            Part::Stmt(Stmt { kind: StmtKind::Function(_), .. }) => return,
            Part::Stmt(Stmt { kind: StmtKind::Declare(all), .. }) => {
                all.iter().for_each(|one| one.value.iter().for_each(|value| self.quotient(value, Some(&one.name.key))));
            }
            Part::Expr(value) => self.add_expression(value, is_rounded),
            _ => {}
        }
        part.parts(&mut |inner| self.add(inner, is_rounded));
    }

    fn add_expression(&mut self, value: &'a Expr, is_rounded: bool) {
        self.remainders.extend(leading(value, REMAINDER).map(|(division, ..)| division));
        match &value.kind {
            ExprKind::Name(name) if is_rounded => _ = self.handled.insert(&name.key),
            _ if is_rounded => {}
            ExprKind::Call { arguments, .. } => arguments.iter().for_each(|own| self.quotient(&own.value, None)),
            ExprKind::Assign { target, op: None, value } => self.quotient(value, shape::key(target)),
            ExprKind::Assign { target, op: Some(BinaryOp::Subtract), .. } => self.handled.extend(shape::key(target)),
            ExprKind::Binary(first, rest) => self.add_operation(value, first, rest[0].op),
            _ => {}
        }
    }

    fn add_operation(&mut self, whole: &'a Expr, first: &'a Expr, op: BinaryOp) {
        let grouped = leading(first, QUOTIENT).filter(|(.., next)| next.is_none() && REMAINDER.contains(&op));
        let chained = leading(whole, QUOTIENT).filter(|(.., next)| next.is_some_and(|next| REMAINDER.contains(&next)));
        // `n / 10 % 10` is its own evidence.
        if let Some((division, at, _)) = grouped.or(chained) {
            self.remainders.insert(division);
            self.quotients.push((division, at, None));
        } else if op == BinaryOp::Subtract {
            self.handled.extend(shape::key(first));
        } else if shape::is_comparison(op) {
            self.tested.extend(leading(first, REMAINDER).map(|((key, _), ..)| key));
        }
    }
}

/// The statements are a function's, or the top level's.
pub(super) fn check(language: &Language, statements: &[Stmt]) -> Vec<Lint> {
    if language.rules.whole_number != Scalar::Float {
        return Vec::new();
    }
    let mut survey = Divisions::default();
    statements.iter().for_each(|statement| survey.add(Part::Stmt(statement), false));
    let Divisions { mut quotients, remainders, handled, .. } = survey;
    let is_handled = |key, target: Option<_>| handled.contains(key) || target.is_some_and(|own| handled.contains(own));
    quotients.retain(|&(division @ (key, _), _, target)| remainders.contains(&division) && !is_handled(key, target));
    quotients.into_iter().map(|(_, at, _)| KeptFraction.at(at)).collect()
}
