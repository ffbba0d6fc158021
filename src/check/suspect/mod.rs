//! Warnings about legal code that is almost surely wrong, where it takes names or types to tell. Those that need only
//! the tree are in `lint`. Nothing here changes what a program means.
//!
//! A correct program must get none, so each stays silent wherever it can't be sure.

mod character;
mod comparison;
mod division;
mod evident;
mod field;
mod format;
mod hiding;
mod logic;
mod no_result;
mod quotient;

pub use no_result::{is_pure_builtin, only_computes};

use rustc_hash::{FxHashMap, FxHashSet};

use super::problem::{Found, Problems, Suspicion};
use super::resolve::Resolver;
use crate::ast::{self, BinaryOp, ExprKind as Written, Part, StmtKind, shape};
use crate::lang::{Language, Rules};
use crate::source::Span;

/// What one check of a body has noted for later warnings.
#[derive(Default)]
pub struct Suspicions {
    /// Where the variables are declared that hold an input as text only because no use says otherwise.
    pub unconverted_inputs: FxHashSet<Span>,
    /// The expressions of which only the truth counts, and whether each is of another type than a truth value.
    tested: FxHashMap<Span, bool>,
}

/// The checker shows it each node as it goes. It can look names up and report warnings, but it can constrain no type.
pub struct Reviewer<'a> {
    pub names: Resolver<'a>,
    pub language: &'static Language,
    pub rules: &'static Rules,
    pub notes: &'a mut Suspicions,
    pub problems: &'a mut Problems,
    /// Whether this is in the body of a `try`.
    pub in_attempt: bool,
}

impl Reviewer<'_> {
    fn report(&mut self, at: Span, problem: Suspicion) {
        self.problems.found.push(Found::new(at, problem));
    }

    /// Looks at a statement that is about to be checked, but not inside its parts.
    pub fn statement(&mut self, statement: &ast::Stmt) {
        if self.names.view.origin.built_in {
            return;
        }
        match &statement.kind {
            StmtKind::Write(items) => {
                if !self.review_format(items) {
                    self.review_shown_codes(items);
                }
                for item in items {
                    self.review_missing_result(item);
                    self.review_lost_list(item);
                    // Where words get spaces between them, an item is not checked as one expression.
                    self.expression(item);
                }
            }
            StmtKind::Return(Some(value)) => self.review_lost_list(value),
            StmtKind::Expr(value) => self.review_lost_input(value),
            StmtKind::Switch { subject, cases } => {
                cases.iter().flat_map(|case| &case.labels).for_each(|label| self.review_equality(subject, label));
            }
            StmtKind::While(_) | StmtKind::DoWhile(_) | StmtKind::For(_) => {
                self.review_digit_loop(statement);
                self.review_terminator(statement);
            }
            _ => {}
        }
    }

    /// Likewise for an expression.
    pub fn expression(&mut self, written: &ast::Expr) {
        if self.names.view.origin.built_in {
            return;
        }
        match &written.kind {
            Written::Binary(first, rest) | Written::Comparisons(first, rest) => match rest[0].op {
                BinaryOp::Add | BinaryOp::Subtract => self.review_join(first, rest),
                BinaryOp::Multiply | BinaryOp::Divide | BinaryOp::Power => self.review_fraction(first, rest),
                BinaryOp::Is | BinaryOp::IsNot => self.review_identity(&rest[0]),
                op if shape::is_comparison(op) || op == BinaryOp::In => self.review_comparison(written, first, rest),
                _ => {}
            },
            Written::Assign { target, op: Some(BinaryOp::Add), value } => self.review_appended_code(target, value),
            Written::Assign { target, op: None, value } => {
                self.review_missing_result(value);
                self.note_truth_target(target, value);
            }
            Written::Call { callee, arguments } => {
                if let [only] = &arguments[..] {
                    self.review_rounding(written, &only.value);
                    self.note_truth_target(callee, &only.value);
                    self.review_conversion(callee, &only.value);
                }
            }
            _ => {}
        }
    }

    /// Visits every part of the body that is being checked. Returns false, without a visit, once that has been done so
    /// often that it would be slow.
    fn search_body(&mut self, visit: &mut impl FnMut(Part)) -> bool {
        let is_affordable = self.names.may_search(|current| &mut current.unread);
        let statements = if is_affordable { self.names.view.statements() } else { &[] };
        statements.iter().for_each(|statement| Part::Stmt(statement).walk(visit));
        is_affordable
    }
}
