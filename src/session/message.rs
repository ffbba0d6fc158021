//! A diagnostic as a program that embeds sct sees it.

use crate::diagnostic::{Diagnostic, Severity};
use crate::source::Sources;

/// A warning, an error or a fault.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Message {
    pub severity: Severity,
    /// Its stable name, such as `unknown-name`.
    pub code: &'static str,
    /// The line that it points at, from 1.
    pub line: Option<usize>,
    /// For a fault, the chain of calls.
    pub notes: Vec<String>,
    /// All of it, as a terminal would show it, without colour.
    pub text: String,
}

impl Message {
    pub(super) fn new(diagnostic: &Diagnostic, sources: &Sources) -> Self {
        Self {
            severity: diagnostic.severity,
            code: diagnostic.code.name(),
            line: diagnostic.at.and_then(|at| Some(sources.get(at.file)?.line(at.start))),
            notes: diagnostic.notes.clone(),
            text: diagnostic.human(sources, false),
        }
    }
}
