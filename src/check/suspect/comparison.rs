//! Comparisons that don't ask what they seem to.

use super::evident::is_number;
use crate::ast::{self, BinaryOp, ExprKind as Written, Part, StmtKind, UnaryOp, shape};
use crate::check::unit::Checker;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::typed::*;

impl Checker<'_> {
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
            let word = self.quote(Span { end: inner.span.start, ..first.span });
            let message =
                format!("`{}` applies to `{}` alone, before the comparison", word.trim(), self.quote(inner.span));
            let advice = format!("write `{word}({})`", self.quote(inner.span.to(whole.span)));
            self.report(Diagnostic::warning(Code::MisreadOperator, whole.span, message).hint(advice));
        } else if let (Written::Binary(..), [_, second, ..]) = (&whole.kind, rest)
            && is_equality
            && self.is_no_truth(&second.operand)
        {
            let [left, right] =
                [first.span.to(right.span), right.span.to(second.operand.span)].map(|at| self.quote(at));
            let message =
                format!("this compares `{}` with the truth value of `{left}`", self.quote(second.operand.span));
            let advice = format!("write `{left} {} {right}`", self.language.words.and);
            self.report(Diagnostic::warning(Code::MisreadOperator, whole.span, message).hint(advice));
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
                "it is one character"
            }
            (Written::Text(text), _) => match self.builtin_call(value) {
                Some(("upper", _)) if text.contains(|c: char| c.is_ascii_lowercase()) => "it has no small letters",
                Some(("lower", _)) if text.contains(|c: char| c.is_ascii_uppercase()) => "it has no capitals",
                _ => return,
            },
            (Written::Int(number), Written::Binary(_, rest))
                if let Some(last) = rest.last()
                    && matches!(last.op, BinaryOp::Remainder | BinaryOp::Modulo)
                    && matches!(last.operand.kind, Written::Int(divisor) if (1..=*number).contains(&divisor)) =>
            {
                "a remainder is smaller than its divisor"
            }
            (Written::Char(digit @ '0'..='9'), Written::Name(name)) if self.is_typed_number(value, name) => {
                let message = format!("`{}` is a number, so it is compared with this character's code", name.text);
                let warning = Diagnostic::warning(Code::CharacterAsNumber, literal.span, message);
                return self.report(warning.hint(format!("the number is `{digit}`")).fix(literal.span, *digit));
            }
            _ => return self.review_digit(value, literal),
        };
        let message = format!("`{}` is never {}: {reason}", self.quote(value.span), self.quote(literal.span));
        self.report(Diagnostic::warning(Code::ConstantCondition, literal.span, message));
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
        self.rules.characters_are_numbers
            && self.evident(variable) == INT
            && self.search_body(&mut visit)
            && is_read
            && !is_computed
    }

    /// `items is []`.
    pub(super) fn review_identity(&mut self, test: &ast::Operation) {
        if matches!(test.operand.kind, Written::List(_) | Written::Dict(_)) {
            let message = "this is made anew, so nothing else is the very same one";
            let sign = if test.op == BinaryOp::Is { "==" } else { "!=" };
            let warning = Diagnostic::warning(Code::ConstantCondition, test.operand.span, message);
            self.report(warning.hint(format!("`{sign}` compares what two hold")).fix(test.op_span, sign));
        }
    }

    /// `c == 7`. Zero is the empty character, and 9 a tab.
    fn review_digit(&mut self, value: &ast::Expr, literal: &ast::Expr) {
        if let Written::Int(digit @ 1..=8) = literal.kind
            && self.rules.characters_are_numbers
            && self.evident(value) == CHAR
        {
            let message = format!("`{}` is a character, so its code is compared with {digit}", self.quote(value.span));
            let warning = Diagnostic::warning(Code::CharacterAsNumber, literal.span, message);
            self.report(warning.hint(format!("the digit is `'{digit}'`")).fix(literal.span, format!("'{digit}'")));
        }
    }

    /// `if (find(s, part))`, which fails only where the part comes first.
    pub(super) fn review_search(&mut self, condition: &ast::Expr) {
        if self.rules.numbers_are_truthy && matches!(self.builtin_call(condition), Some(("find", _))) {
            let message = "`find` gives an index, or -1, so it counts as false only for a match at the very start";
            let advice = format!("for a match anywhere, write `{} >= 0`", self.quote(condition.span));
            self.report(Diagnostic::warning(Code::IncompleteComparison, condition.span, message).hint(advice));
        }
    }
}
