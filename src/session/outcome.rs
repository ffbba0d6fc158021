//! How a program or an input ended, and how long it took.

use std::time::Duration;

use crate::diagnostic::{Code, Diagnostic, Severity};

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
