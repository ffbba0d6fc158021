//! What a session gives back: how an input ended, how long it took, and the messages about it.

use std::time::Duration;

use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::source::Sources;

/// How a program or an input ended. The diagnostics that say why have been reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// It ran to its end, with what `main` returned, or 0.
    Finished(i64),
    /// Its file could not be read.
    Unreadable,
    /// It has an error, so none of it ran.
    Rejected,
    /// A fault or a limit stopped it.
    Faulted,
    /// Ctrl-C or an [`Interrupter`](super::Interrupter) stopped it.
    Interrupted,
    /// Nothing reads its output any more.
    OutputClosed,
}

impl Outcome {
    pub(crate) const SUCCESS: Self = Self::Finished(0);

    /// The status that the `sct` command ends with.
    pub fn exit_status(self) -> u8 {
        match self {
            // Only the low byte reaches the shell, as in C.
            Self::Finished(status) => status as u8,
            Self::OutputClosed => 0,
            Self::Rejected => 65,
            Self::Unreadable => 66,
            Self::Faulted => 70,
            Self::Interrupted => 130,
        }
    }

    /// This outcome if it is a failure, or else the next: a series ends as its first failure did.
    pub(crate) fn then(self, next: Self) -> Self {
        match (self, next) {
            (Self::Finished(_), Self::Finished(_)) => Self::SUCCESS,
            (Self::Finished(_), failure) | (failure, _) => failure,
        }
    }

    pub(crate) fn of(diagnostic: &Diagnostic) -> Self {
        match (diagnostic.severity, diagnostic.code) {
            (Severity::Warning, _) => Self::SUCCESS,
            (_, Code::UnreadableFile) => Self::Unreadable,
            (_, Code::Interrupted) => Self::Interrupted,
            (Severity::Error, _) => Self::Rejected,
            (Severity::Fault, _) => Self::Faulted,
        }
    }
}

/// The time that each stage took. One that was not reached took none.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Timings {
    pub parse: Duration,
    pub check: Duration,
    /// Optimising, and generating machine code.
    pub compile: Duration,
    pub run: Duration,
}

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
