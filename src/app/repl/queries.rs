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

        let lexeme = |token: Token| escape_controls(&code[token.start..token.end]).into_owned();
        let tokens = self.session.language().tokens(code);
        let rows: Vec<_> = tokens.into_iter().map(|token| vec![lexeme(token), token.class.name().to_owned()]).collect();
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
        let (runs, [low, median, high]) = match self.session.bench(code) {
            Ok(spread) => (spread.runs, spread.quartiles.map(duration)),
            Err(failure) => return failure,
        };
        self.succeed(&format!("median {median} per run, spread {low} to {high} (the middle half of {runs} runs)"))
    }
}
