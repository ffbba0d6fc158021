//! Every sentence that is said of a problem. Each family is a plain `match` from a variant to a [`Diagnostic`].

pub mod check;
mod file;
mod lint;
pub mod list;
mod syntax;

use super::finding::{Finding, StageProblem};
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::lang::Language;
use crate::source::{Sources, Span};

/// What a family's wording is given, beside the problem's own facts.
struct Speaker<'a> {
    at: Span,
    code: Code,
    severity: Severity,
    language: &'static Language,
    sources: &'a Sources,
    /// The library's source is never shown.
    is_in_library: bool,
}

impl<'a> Speaker<'a> {
    /// The problem's diagnostic, ready for its labels, hints and fix.
    fn say(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(self.severity, self.code, Some(self.at), message)
    }

    fn text(&self, span: Span) -> &'a str {
        self.sources.get(span.file).map_or("", |file| file.slice(span))
    }

    /// Whether the source text is short enough for a message.
    fn can_quote(&self, span: Span) -> bool {
        const LONGEST: usize = 40;

        !self.is_in_library && self.text(span).len() <= LONGEST && !self.text(span).contains('\n')
    }

    fn quote(&self, span: Span) -> &'a str {
        if self.can_quote(span) { self.text(span) } else { "…" }
    }
}

impl Finding {
    pub fn word(self, sources: &Sources) -> Diagnostic {
        let Finding { at, kind, language, code, severity, repeats } = self;
        let speaker = Speaker { at, code, severity, language, sources, is_in_library: false };
        let mut diagnostic = match kind {
            StageProblem::Syntax(problem) => syntax::word(problem, &speaker),
            StageProblem::Lint(problem) => speaker.lint(problem),
            StageProblem::Check(report) => speaker.check(*report),
        };
        repeats.into_iter().for_each(|at| diagnostic.repeat_at(at));
        diagnostic
    }
}
