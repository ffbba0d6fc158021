//! `x or default`, which gives one of its operands in Python, and a truth value here.

use crate::ast::{self, BinaryOp, ExprKind as Written, Part, Scalar, shape};
use crate::check::unit::Checker;
use crate::diagnostic::{Code, Diagnostic};
use crate::typed::*;

impl Checker<'_> {
    /// Checks a value of which only its truth counts.
    pub fn tested_value(&mut self, written: &ast::Expr) -> Expr {
        if !self.rules.numbers_are_truthy || self.origin.built_in {
            return self.value(written, None);
        }
        self.review_search(written);
        let span = written.ungrouped().span;
        self.scopes.tested.insert(span, false);
        let value = self.value(written, None);
        self.scopes.tested.insert(span, value.ty.kind != BOOL && value.ty != Type::default());
        value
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
            self.scopes.tested.insert(value.ungrouped().span, false);
        }
    }

    /// Looks at a chain of operators once its operands have been checked.
    pub fn review_logic(&mut self, first: &ast::Expr, rest: &[ast::Operation]) {
        let Some(last) = rest.last().filter(|last| last.op == BinaryOp::Or) else { return };
        let span = first.span.to(last.operand.span);
        let is_no_truth = |operand: &ast::Expr| self.scopes.tested.get(&operand.ungrouped().span) == Some(&true);
        // C has no such idiom, so there only a default that is written out gives it away.
        let is_idiom = self.rules.python_sequences || shape::number(&last.operand).is_some_and(|number| number > 1.0);
        if self.scopes.tested.contains_key(&span) || !is_idiom || !shape::operands(first, rest).all(is_no_truth) {
            return;
        }
        let (own, other) = (self.quote(first.span), self.quote(rest[0].operand.span.to(span)));
        let (word, truth) = (self.quote(last.op_span), self.a(&BOOL.into()));
        let message = format!("`{word}` gives {truth}, and not one of its operands");
        let warning = Diagnostic::warning(Code::LogicAsValue, span, message);
        // A call must not be made twice.
        let calls =
            Part::Expr(first).any(&|part| matches!(part, Part::Expr(ast::Expr { kind: Written::Call { .. }, .. })));
        let subject = if calls { "x" } else { &own };
        self.report(match self.language.choice(subject, subject, &other) {
            Ok(choice) if calls => warning.hint(format!("keep `{own}` in a variable, and choose as in `{choice}`")),
            Ok(choice) if rest.len() > 1 || choice.contains('…') => warning.hint(format!("write `{choice}`")),
            Ok(choice) => warning.hint(format!("write `{choice}`")).fix(span, choice),
            Err(advice) => warning.hint(advice),
        });
    }
}
