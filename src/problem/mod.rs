//! From what the stages found to what the user reads.
//!
//! A stage reports a [`Problem`](crate::diagnostic::Problem): a span, and a variant that holds facts and no sentences.
//! The stages don't hear each other, so one slip can trouble them all. Their problems meet here, in three phases:
//!
//! 1. Each becomes a [`Finding`], which answers the same few questions whichever stage it is from.
//! 2. `follow_on` drops those that follow from another, by these answers alone.
//! 3. `wording` turns each of the rest into a [`Diagnostic`], in the terms of its language.

mod finding;
mod follow_on;
#[cfg(test)]
mod tests;
mod wording;

pub use finding::Finding;
pub use follow_on::drop_guesses;
pub use wording::check::explain_inferred_input;
pub use wording::list::Rival;

use crate::diagnostic::{Diagnostic, Problem};
use crate::lang::{Language, SyntaxProblem};
use crate::source::Sources;

/// One diagnostic for each mistake, in the order of the text. With `strict`, every one is an error.
pub fn diagnose(mut findings: Vec<Finding>, sources: &Sources, rival: Option<Rival>, strict: bool) -> Vec<Diagnostic> {
    findings.sort_by_key(|finding| (finding.at.file, finding.at.start));
    follow_on::drop_follow_ons(&mut findings, sources);
    let mut diagnostics = findings.into_iter().map(|finding| finding.word(sources)).collect();
    wording::list::finish(&mut diagnostics, rival, strict);
    diagnostics
}

/// The same for a text that has only been parsed.
pub fn diagnose_syntax(
    problems: Vec<Problem<SyntaxProblem>>,
    language: &'static Language,
    sources: &Sources,
) -> Vec<Diagnostic> {
    let mut findings = Vec::from_iter(problems.into_iter().map(|problem| Finding::syntax(problem, language)));
    follow_on::drop_caused(&mut findings);
    findings.into_iter().map(|finding| finding.word(sources)).collect()
}
