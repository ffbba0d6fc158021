//! What sct has to say about a program: one type for warnings, errors and faults.
//!
//! A stage finds a [`Problem`], which is worded elsewhere as a [`Diagnostic`] with a stable [`Code`]. `human` or `json`
//! then draws that, and `escape` keeps the program's control characters out of either.

mod code;
mod escape;
mod human;
mod json;
mod problem;
#[cfg(test)]
mod tests;

pub use code::Code;
pub use escape::{escape_controls, escape_json_controls, replace_controls};
pub use problem::Problem;
pub(crate) use problem::problems;

use crate::source::Span;

/// How serious a diagnostic is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Severity {
    /// The program still runs.
    Warning,
    /// Found before anything runs, so nothing does.
    Error,
    /// Stopped the running program.
    Fault,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Self::Warning => "warning",
            Self::Error => "error",
            Self::Fault => "fault",
        }
    }
}

/// A place in the source, with a few words about it (which may be empty).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub span: Span,
    pub text: String,
}

/// An edit that mends the mistake.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub span: Span,
    pub replacement: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub code: Code,
    /// One plain sentence, without a capital or a full stop.
    pub message: String,
    /// Where the caret goes. `None` when there is no source, as for a missing file.
    pub at: Option<Span>,
    /// Other places that matter, such as the declaration beside a use.
    pub labels: Vec<Label>,
    pub hints: Vec<String>,
    /// The chain of calls, and other context.
    pub notes: Vec<String>,
    pub fix: Option<Fix>,
}

impl Diagnostic {
    pub fn new(severity: Severity, code: Code, at: Option<Span>, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { severity, code, message, at, labels: Vec::new(), hints: Vec::new(), notes: Vec::new(), fix: None }
    }

    pub fn error(code: Code, at: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, code, Some(at), message)
    }

    pub fn label(mut self, span: Span, text: impl Into<String>) -> Self {
        self.labels.push(Label { span, text: text.into() });
        self
    }

    pub fn hint(mut self, text: impl Into<String>) -> Self {
        self.hints.push(text.into());
        self
    }

    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(text.into());
        self
    }

    pub fn fix(mut self, span: Span, replacement: impl Into<String>) -> Self {
        self.fix = Some(Fix { span, replacement: replacement.into() });
        self
    }

    pub fn label_if(self, span: Option<Span>, text: impl Into<String>) -> Self {
        if let Some(span) = span { self.label(span, text) } else { self }
    }

    pub fn hint_if(self, text: Option<impl Into<String>>) -> Self {
        text.into_iter().fold(self, Self::hint)
    }

    pub fn fix_if(self, span: Span, replacement: Option<impl Into<String>>) -> Self {
        if let Some(replacement) = replacement { self.fix(span, replacement) } else { self }
    }

    /// Points at one more place with the same mistake, unless that would be too many.
    pub(crate) fn repeat_at(&mut self, span: Span) {
        const MOST_LABELS: usize = 3;

        if self.labels.len() < MOST_LABELS {
            self.labels.push(Label { span, text: "and here".into() });
        }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}
