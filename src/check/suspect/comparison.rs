//! Comparisons that don't ask what they seem to.

use super::Reviewer;
use super::evident::is_number;
use crate::ast::{self, BinaryOp, ExprKind as Written, Part, StmtKind, UnaryOp, shape};
use crate::check::problem::*;
use crate::typed::*;

impl Reviewer<'_> {
    pub(super) fn review_comparison(&mut self, whole: &ast::Expr, first: &ast::Expr, rest: &[ast::Operation]) {
        let (op, right) = (rest[0].op, &rest[0].operand);
        let is_equality = matches!(op, BinaryOp::Equal | BinaryOp::NotEqual);
        if is_equality {
            self.review_equality(first, right);
            self.review_equality(right, first);
        } else if op != BinaryOp::In {
            self.review_digit(first, right);
        }
        // Elsewhere these are errors.
        if !self.rules.numbers_are_truthy {
            return;
        }
        if let Written::Unary(UnaryOp::Not, inner) = &first.kind
            && (op == BinaryOp::In || self.is_no_truth(right) && shape::number(right) != Some(0.0))
        {
            self.report(whole.span, Suspicion::NotBindsTightly { operand: inner.span });
        } else if let (Written::Binary(..), [_, second, ..]) = (&whole.kind, rest)
            && is_equality
            && self.is_no_truth(&second.operand)
        {
            let last = second.operand.span;
            self.report(whole.span, Suspicion::ComparesTruth([first.span.to(right.span), right.span.to(last), last]));
        }
    }

    fn is_no_truth(&mut self, value: &ast::Expr) -> bool {
        let kind = self.evident(value);
        is_number(&kind) || kind == CHAR
    }

    /// A value that can't be equal to the literal that it is compared with.
    pub(super) fn review_equality(&mut self, value: &ast::Expr, literal: &ast::Expr) {
        let reason = match (&literal.kind, &value.ungrouped().kind) {
            (Written::Text(text), _) if text.chars().nth(1).is_some() && self.evident(value) == CHAR => {
                Unequal::OneCharacter
            }
            (Written::Text(text), _) => match self.builtin_call(value) {
                Some(("upper", _)) if text.contains(|c: char| c.is_ascii_lowercase()) => Unequal::Capitals,
                Some(("lower", _)) if text.contains(|c: char| c.is_ascii_uppercase()) => Unequal::SmallLetters,
                _ => return,
            },
            (Written::Int(number), Written::Binary(_, rest))
                if let Some(last) = rest.last()
                    && matches!(last.op, BinaryOp::Remainder | BinaryOp::Modulo)
                    && matches!(last.operand.kind, Written::Int(divisor) if (1..=*number).contains(&divisor)) =>
            {
                Unequal::Remainder
            }
            (Written::Char(digit @ '0'..='9'), Written::Name(name)) if self.is_typed_number(value, name) => {
                let warning = Suspicion::NumberAgainstDigit { name: name.text.clone(), digit: *digit };
                return self.report(literal.span, warning);
            }
            _ => return self.review_digit(value, literal),
        };
        self.report(literal.span, Suspicion::NeverEqual { value: value.span, reason });
    }

    /// Whether an integer is read from the input, and is never given anything that could be a character's code.
    fn is_typed_number(&mut self, variable: &ast::Expr, name: &ast::Name) -> bool {
        let (input, mut is_read, mut is_computed) = (self.language.words.input_function, false, false);
        let mut note = |value: &ast::Expr| match &value.kind {
            Written::Call { callee, .. } if shape::key(callee) == input => is_read = true,
            _ => is_computed |= shape::number(value).is_none(),
        };
        let mut visit = |part: Part| match part {
            Part::Stmt(ast::Stmt { kind: StmtKind::Declare(all), .. }) => {
                all.iter().filter(|one| one.name.key == name.key).flat_map(|one| &one.value).for_each(&mut note);
            }
            Part::Expr(ast::Expr { kind: Written::Assign { target, value, .. }, .. })
                if shape::key(target) == Some(&name.key) =>
            {
                note(value)
            }
            _ => {}
        };
        let may_be_code = self.rules.characters_are_numbers && self.evident(variable) == INT;
        may_be_code && self.search_body(&mut visit) && is_read && !is_computed
    }

    /// `items is []`.
    pub(super) fn review_identity(&mut self, test: &ast::Operation) {
        if matches!(test.operand.kind, Written::List(_) | Written::Dict(_)) {
            let is_negated = test.op != BinaryOp::Is;
            self.report(test.operand.span, Suspicion::NeverIdentical { sign: test.op_span, is_negated });
        }
    }

    /// `c == 7`. Zero is the empty character, and 9 a tab.
    fn review_digit(&mut self, value: &ast::Expr, literal: &ast::Expr) {
        if let Written::Int(digit @ 1..=8) = literal.kind
            && self.rules.characters_are_numbers
            && self.evident(value) == CHAR
        {
            self.report(literal.span, Suspicion::CharacterAgainstNumber { value: value.span, digit });
        }
    }

    /// `if (find(s, part))`, which fails only where the part comes first.
    pub(super) fn review_search(&mut self, condition: &ast::Expr) {
        if self.rules.numbers_are_truthy && matches!(self.builtin_call(condition), Some(("find", _))) {
            self.report(condition.span, Suspicion::SearchAsCondition);
        }
    }
}
