//! Every sentence that is said of a problem. Each family is a plain `match` from a variant to a [`Diagnostic`].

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
}

impl<'a> Speaker<'a> {
    /// The problem's diagnostic, ready for its labels, hints and fix.
    fn say(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(self.severity, self.code, Some(self.at), message)
    }

    fn text(&self, span: Span) -> &'a str {
        self.sources.get(span.file).map_or("", |file| file.slice(span))
    }

    /// Source text to quote in a message, unless it is too long for one.
    fn quote(&self, span: Span) -> &'a str {
        const LONGEST: usize = 40;

        Some(self.text(span)).filter(|text| text.len() <= LONGEST && !text.contains('\n')).unwrap_or("…")
    }
}

impl Finding {
    pub fn word(self, sources: &Sources) -> Diagnostic {
        let Finding { at, kind, language, code, severity, repeats } = self;
        let speaker = Speaker { at, code, severity, language, sources };
        let mut diagnostic = match kind {
            StageProblem::Syntax(problem) => syntax::word(problem, &speaker),
            StageProblem::Lint(problem) => speaker.lint(problem),
            StageProblem::Worded(diagnostic) => Diagnostic { severity, ..*diagnostic },
        };
        repeats.into_iter().for_each(|at| diagnostic.repeat_at(at));
        diagnostic
    }
}
