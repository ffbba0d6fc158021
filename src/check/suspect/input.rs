//! Inputs that go nowhere, or that are joined where they were meant to be added.

use super::Reviewer;
use super::evident::is_number;
use crate::ast::{self, ExprKind as Written};
use crate::check::problem::Suspicion;
use crate::source::Span;
use crate::typed::{Expr, ExprKind};

impl Reviewer<'_> {
    /// `input(marks[i]);`, which only shows the element as a prompt.
    pub(super) fn review_lost_input(&mut self, statement: &ast::Expr) {
        if let Some((input, [only])) = self.builtin_call(statement)
            && Some(input) == self.language.words.input_function
            && matches!(only.value.kind, Written::Index { .. } | Written::Member { .. })
            && is_number(&self.evident(&only.value))
        {
            self.report(statement.span, Suspicion::LostInput { target: only.value.span });
        }
    }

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
}
