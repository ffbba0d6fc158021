//! Warnings about legal code that is almost surely wrong, where it takes names or types to tell. Those that need only
//! the tree are in `lint`. Nothing here changes what a program means.
//!
//! A correct program must get none, so each stays silent wherever it can't be sure.

mod character;
mod comparison;
mod division;
mod evident;
mod format;
mod hiding;
mod input;
mod logic;
mod no_result;
mod widening;

pub use widening::ElementStore;

use super::unit::Checker;
use crate::ast::{self, BinaryOp, ExprKind as Written, StmtKind, shape};

impl Checker<'_> {
    /// Looks at a statement that is about to be checked, but not inside its parts.
    pub fn review_statement(&mut self, statement: &ast::Stmt) {
        if self.origin.built_in {
            return;
        }
        match &statement.kind {
            StmtKind::Write(items) => {
                let is_formatted = self.review_format(items);
                for item in items {
                    if !is_formatted {
                        self.review_shown_code(item);
                    }
                    self.review_missing_result(item);
                    // Where words get spaces between them, an item is not checked as one expression.
                    self.review_expression(item);
                }
            }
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
    pub fn review_expression(&mut self, written: &ast::Expr) {
        if self.origin.built_in {
            return;
        }
        match &written.kind {
            Written::Binary(first, rest) | Written::Comparisons(first, rest) => match rest[0].op {
                BinaryOp::Add | BinaryOp::Subtract => self.review_join(first, rest),
                BinaryOp::Multiply | BinaryOp::Divide | BinaryOp::Power => self.review_fraction(first, rest),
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
                }
            }
            _ => {}
        }
    }
}
