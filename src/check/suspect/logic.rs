//! `x or default`, which gives one of its operands in Python, and a truth value here.

use super::Reviewer;
use super::evident::callee_of;
use crate::ast::{self, BinaryOp, ExprKind as Written, Part, Scalar, shape};
use crate::check::problem::*;
use crate::typed::*;

impl Reviewer<'_> {
    /// For an expression of which only the truth counts, before it is checked.
    pub fn before_test(&mut self, written: &ast::Expr) {
        if self.rules.numbers_are_truthy && !self.names.view.origin.built_in {
            self.review_search(written);
            self.notes.tested.insert(written.ungrouped().span, false);
        }
    }

    /// And afterwards.
    pub fn after_test(&mut self, written: &ast::Expr, ty: &Type) {
        let is_no_truth = ty.kind != BOOL && *ty != Type::default();
        self.notes.tested.entry(written.ungrouped().span).and_modify(|own| *own = is_no_truth);
    }

    /// `boolAny = intA or intB` and `bool(intA or intB)` ask for a truth value.
    pub(super) fn note_truth_target(&mut self, target: &ast::Expr, value: &ast::Expr) {
        if shape::logic(value.ungrouped()).is_none() {
            return;
        }
        let is_truth = match &target.kind {
            Written::Type(scalar) => *scalar == Scalar::Bool,
            Written::Name(name) if name.key == "bool" => true,
            _ => self.evident(target) == BOOL,
        };
        if is_truth {
            self.notes.tested.insert(value.ungrouped().span, false);
        }
    }

    /// Looks at a chain of operators once its operands have been checked.
    pub fn logic(&mut self, first: &ast::Expr, rest: &[ast::Operation]) {
        let Some(last) = rest.last().filter(|last| last.op == BinaryOp::Or) else { return };
        let span = first.span.to(last.operand.span);
        let is_no_truth = |operand: &ast::Expr| self.notes.tested.get(&operand.ungrouped().span) == Some(&true);
        // C has no such idiom, so there only a default that is written out gives it away.
        let is_idiom = self.rules.values_are_truthy || shape::number(&last.operand).is_some_and(|number| number > 1.0);
        if self.notes.tested.contains_key(&span) || !is_idiom || !shape::operands(first, rest).all(is_no_truth) {
            return;
        }
        let calls = Part::Expr(first).any(&|part| part.expression().and_then(callee_of).is_some());
        let (first, others, word) = (first.span, rest[0].operand.span.to(span), last.op_span);
        self.report(span, Suspicion::LogicAsValue { first, others, word, calls, is_pair: rest.len() == 1 });
    }
}
