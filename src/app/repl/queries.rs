//! The commands that show something: definitions, types, timings and the stages of compiling.

use super::Prompt;
use crate::app::table::aligned;
use crate::diagnostic::escape_controls;
use crate::session::{ListingKind, Outcome, Token};
use crate::stdio::duration;

impl Prompt {
    pub(super) fn list_variables(&mut self, _: &str) -> Outcome {
        self.enumerate(&self.session.variables(), "variables")
    }

    pub(super) fn list_functions(&mut self, _: &str) -> Outcome {
        self.enumerate(&self.session.functions(), "functions")
    }

    fn enumerate(&self, lines: &[String], what: &str) -> Outcome {
        if lines.is_empty() {
            self.remark(&format!("there are no {what}"));
        }
        self.answer(lines)
    }

    pub(super) fn show_type(&mut self, expression: &str) -> Outcome {
        self.session.type_of(expression).map_or_else(|failure| failure, |name| self.answer([name]))
    }

    pub(super) fn show_tree(&mut self, code: &str) -> Outcome {
        self.session.tree_of(code).map_or_else(|failure| failure, |tree| self.answer([tree]))
    }

    pub(super) fn list(&mut self, subject: &str, kind: ListingKind) -> Outcome {
        self.session.listing_of(subject, kind).map_or_else(|failure| failure, |listing| self.answer([listing]))
    }

    pub(super) fn show_tokens(&mut self, code: &str) -> Outcome {
        /// A long comment or string does not push every other row's class away.
        const WIDEST_COLUMN: usize = 24;

        let row = |token: Token| {
            vec![escape_controls(&code[token.start..token.end]).into_owned(), token.class.name().to_owned()]
        };
        let rows: Vec<_> = self.session.language().tokens(code).into_iter().map(row).collect();
        self.answer(aligned(&rows, WIDEST_COLUMN))
    }

    pub(super) fn time(&mut self, code: &str) -> Outcome {
        let outcome = self.evaluate(code);
        if outcome != Outcome::Rejected {
            let stages = self.session.timings();
            let compile = stages.parse + stages.check + stages.compile;
            self.remark(&format!("compile {}, run {}", duration(compile), duration(stages.run)));
        }
        outcome
    }

    pub(super) fn bench(&mut self, code: &str) -> Outcome {
        let spread = match self.session.bench(code) {
            Ok(spread) => spread,
            Err(failure) => return failure,
        };
        let [median, low, high] = [spread.median, spread.quartiles.0, spread.quartiles.1].map(duration);
        self.remark(&format!(
            "median {median} per run, spread {low} to {high} (the middle half of {} runs)",
            spread.runs
        ));
        Outcome::SUCCESS
    }
}
