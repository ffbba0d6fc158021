//! Sums that join or that show a code, and texts that are taken to end as C's do.

use super::Reviewer;
use super::evident::is_number;
use crate::ast::{self, BinaryOp, ExprKind as Written, Part, Scalar, shape};
use crate::check::problem::*;
use crate::source::{Span, words};
use crate::typed::*;

/// Where a sum goes, which says how sure it is that no number was meant.
#[derive(Clone, Copy, Default, PartialEq)]
enum Setting {
    /// It is shown, or joined to words that may say that it is a code.
    #[default]
    Prose,
    /// It is joined to a text that is being built.
    Building,
}

/// The characters in a sum. As with addresses, the difference of two is a plain number, and so is `c - 48`.
#[derive(Default)]
struct Tally {
    setting: Setting,
    characters: i32,
    has_variable: bool,
    /// As in `n + '\n'`, which was meant to join.
    has_separator: bool,
    /// Whether it adds the code of `0`, `A` or `a`, as in `n % 26 + 97`.
    has_base: bool,
    /// Whether a number that is not written out comes before every character, as in `total + c`.
    starts_as_number: bool,
}

const ADDING_WORDS: &[&str] =
    &["sum", "total", "plus", "add", "added", "adding", "addition", "together", "altogether", "result", "answer"];

fn mentions(term: &ast::Expr, any_of: &[&str]) -> bool {
    let is_one = |word: &str| any_of.iter().any(|own| own.eq_ignore_ascii_case(word));
    matches!(&term.kind, Written::Text(text) if words(text).any(is_one))
}

fn speaks_of_codes(term: &ast::Expr) -> bool {
    mentions(term, &["code", "codes", "ascii", "unicode", "sum", "checksum", "hash"])
}

fn speaks_of_adding(term: &ast::Expr) -> bool {
    let has_sign = matches!(&term.kind, Written::Text(text) if text.contains('+'));
    has_sign || mentions(term, ADDING_WORDS)
}

impl Reviewer<'_> {
    pub(super) fn review_shown_codes(&mut self, items: &[ast::Expr]) {
        if !self.names.view.is_at_prompt && !items.iter().any(speaks_of_codes) {
            items.iter().for_each(|item| self.review_code(item, Setting::Prose));
        }
    }

    /// `string(c + 1)`.
    pub(super) fn review_conversion(&mut self, callee: &ast::Expr, argument: &ast::Expr) {
        if matches!(callee.kind, Written::Type(Scalar::Text)) {
            self.review_code(argument, Setting::Prose);
        }
    }

    pub(super) fn review_appended_code(&mut self, target: &ast::Expr, value: &ast::Expr) {
        if self.evident(target) == TEXT {
            self.review_code(value, Setting::Building);
        }
    }

    pub(super) fn review_join(&mut self, first: &ast::Expr, rest: &[ast::Operation]) {
        let terms: Vec<&ast::Expr> = shape::operands(first, rest).collect();
        let Some(text) = terms.iter().position(|term| self.evident(term) == TEXT) else { return };
        self.review_joined_sum(&terms, rest);
        if terms.iter().copied().any(speaks_of_codes) {
            return;
        }
        let has_words = terms.iter().any(|term| matches!(&term.kind, Written::Text(text) if !text.is_empty()));
        let setting = if has_words { Setting::Prose } else { Setting::Building };
        match text {
            0 => {}
            1 => self.review_code(first, setting),
            _ => self.review_sum(first, &rest[..text - 1], setting),
        }
        terms[text..].iter().for_each(|term| self.review_code(term, setting));
    }

    /// `"Sum: " + a + b`, which shows the two numbers side by side. Only its words tell it from `"Cell " + row + column`.
    fn review_joined_sum(&mut self, terms: &[&ast::Expr], rest: &[ast::Operation]) {
        if !terms.iter().copied().any(speaks_of_adding) {
            return;
        }
        for (three, step) in terms.windows(3).zip(rest.iter().skip(1)) {
            let (left, right) = (three[1], three[2]);
            if matches!(&three[0].kind, Written::Text(label) if label.ends_with([' ', '=']) && label.len() > 1)
                && step.op == BinaryOp::Add
                && !(shape::is_literal(left) && shape::is_literal(right))
                && is_number(&self.evident(left))
                && is_number(&self.evident(right))
            {
                self.report(left.span.to(right.span), Suspicion::JoinedNumbers);
            }
        }
    }

    /// Two inputs that are joined, where they were meant to be added.
    pub fn joined_inputs(&mut self, pair: &[Expr; 2], span: Span) {
        let is_unconverted = |value: &Expr| match &value.kind {
            ExprKind::Variable { variable, may_be_early: false } => {
                self.notes.unconverted_inputs.contains(&variable.name.span)
            }
            _ => value.is_text_by_default(),
        };
        if pair.iter().all(is_unconverted) {
            self.report(span, Suspicion::JoinedInputs { first: pair[0].span });
        }
    }

    fn review_code(&mut self, value: &ast::Expr, setting: Setting) {
        if let Written::Binary(first, rest) = &value.ungrouped().kind {
            self.review_sum(first, rest, setting);
        }
    }

    fn review_sum(&mut self, first: &ast::Expr, rest: &[ast::Operation], setting: Setting) {
        let mut tally = Tally { setting, ..Tally::default() };
        let is_sum = self.tally(first, rest, 1, &mut tally).is_some();
        let is_code = tally.characters > 0 || tally.characters == 0 && tally.has_base && setting == Setting::Building;
        let is_slip = setting == Setting::Building || tally.has_variable && !tally.starts_as_number;
        if !is_sum || !is_code || !is_slip {
            return;
        }
        let span = rest.last().map_or(first.span, |last| first.span.to(last.operand.span));
        self.report(span, Suspicion::CodeShown { should_join: tally.characters > 1 || tally.has_separator });
    }

    /// `None` if it is no sum of numbers, or one that is likely meant to give a number.
    fn tally(&mut self, first: &ast::Expr, rest: &[ast::Operation], sign: i32, tally: &mut Tally) -> Option<()> {
        let (steps, setting) = (rest.iter().map(|step| (step.op, &step.operand)), tally.setting);
        for (op, term) in [(BinaryOp::Add, first)].into_iter().chain(steps) {
            let sign = match op {
                BinaryOp::Add => sign,
                BinaryOp::Subtract => -sign,
                _ => return None,
            };
            match (&term.ungrouped().kind, shape::number(term)) {
                (Written::Binary(first, rest), _) if shape::is_additive(rest[0].op) => {
                    self.tally(first, rest, sign, tally)?;
                    continue;
                }
                (_, Some(0.0)) => return None,
                (_, Some(code)) => {
                    tally.characters -= i32::from(sign < 0 && code >= f64::from(b'0'));
                    tally.has_base |= sign > 0 && b"0Aa".map(f64::from).contains(&code);
                }
                _ if self.is_code(term, setting) => tally.characters += sign,
                _ if !is_number(&self.evident(term)) || sign < 0 && setting == Setting::Prose => return None,
                _ => tally.starts_as_number |= tally.characters == 0,
            }
            // A character that is written out is a base or a separator.
            tally.starts_as_number &= !matches!(term.kind, Written::Char(_));
            tally.has_variable |= !shape::is_literal(term);
            tally.has_separator |= matches!(term.kind, Written::Char(c) if !c.is_alphanumeric());
        }
        Some(())
    }

    fn is_code(&mut self, term: &ast::Expr, setting: Setting) -> bool {
        match &term.ungrouped().kind {
            _ if self.evident(term) == CHAR => self.rules.characters_are_numbers,
            _ if setting == Setting::Prose => false,
            Written::Call { callee, arguments } if matches!(callee.kind, Written::Type(Scalar::Int)) => {
                arguments.first().is_some_and(|only| self.evident(&only.value) == CHAR)
            }
            _ => matches!(self.builtin_call(term), Some(("ord", _))),
        }
    }

    /// `while (s[i] != '\0')`, with nothing else to keep the index in range.
    pub(super) fn review_terminator(&mut self, statement: &ast::Stmt) {
        let has_lengths = self.language.notation.length_function.is_some();
        let Some(condition) = shape::conditions(statement).next().filter(|_| has_lengths) else { return };
        let is_zero = |value: &ast::Expr| match &value.kind {
            Written::Char(c) => *c == '\0',
            Written::Text(text) => text == "\0",
            _ => matches!(value.kind, Written::Null | Written::Int(0)),
        };
        let element = match shape::comparison(condition) {
            Some((left, test)) if test.op == BinaryOp::NotEqual && is_zero(&test.operand) => left,
            _ => condition,
        };
        let leaves = |part| matches!(part, Part::Stmt(ast::Stmt { kind: ast::StmtKind::Break, .. }));
        if let Written::Index { base, index } = &element.ungrouped().kind
            && self.evident(base) == TEXT
            && !self.in_attempt
            && !Part::Stmt(statement).any(&leaves)
        {
            self.report(condition.span, Suspicion::MissingTerminator { text: base.span, index: index.span });
        }
    }
}
