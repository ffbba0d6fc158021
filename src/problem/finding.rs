//! A problem of any stage, and the facts that every problem can give.

use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::lang::Language;
use crate::source::{Sources, Span};

#[derive(Debug)]
pub struct Finding {
    pub at: Span,
    pub(super) kind: StageProblem,
    /// Whose terms to word it in.
    pub(super) language: &'static Language,
    pub(super) code: Code,
    /// Its kind's, unless it is a warning that has taken the place of an error.
    pub(super) severity: Severity,
    /// The later places with the same mistake.
    pub(super) repeats: Vec<Span>,
}

#[derive(Debug)]
pub(super) enum StageProblem {
    /// TEMPORARY: of a stage that still words its own.
    Worded(Box<Diagnostic>),
}

impl Finding {
    /// TEMPORARY: goes with [`StageProblem::Worded`].
    pub fn worded(diagnostic: Diagnostic, language: &'static Language) -> Self {
        Self::new(diagnostic.at.unwrap_or_default(), StageProblem::Worded(Box::new(diagnostic)), language)
    }

    fn new(at: Span, kind: StageProblem, language: &'static Language) -> Self {
        let (code, severity) = match &kind {
            StageProblem::Worded(diagnostic) => (diagnostic.code, diagnostic.severity),
        };
        Self { at, kind, language, code, severity, repeats: Vec::new() }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// Equal for the repeats of one mistake, such as the uses of one unknown name.
    pub(super) fn subject(&self, sources: &Sources) -> Option<String> {
        match &self.kind {
            StageProblem::Worded(diagnostic) => match self.code {
                Code::UnknownName | Code::UnknownType => Some(sources.get(self.at.file)?.slice(self.at).to_owned()),
                Code::UnknownMember | Code::ForeignHabit => Some(diagnostic.message.clone()),
                _ => None,
            },
        }
    }

    /// The name that was probably meant.
    pub(super) fn meant(&self) -> Option<&str> {
        match &self.kind {
            StageProblem::Worded(diagnostic) => diagnostic.fix.as_ref().map(|fix| &*fix.replacement),
        }
    }

    /// The other places that have a part in it, such as the declaration that a use disagrees with.
    pub(super) fn blamed(&self) -> Vec<Span> {
        match &self.kind {
            StageProblem::Worded(diagnostic) => diagnostic.labels.iter().map(|label| label.span).collect(),
        }
    }
}
