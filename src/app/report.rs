//! Writes diagnostics and sct's own answers, and gives the outcome that each stands for.

use std::io::{self, IsTerminal};

use super::setup::Setup;
use crate::diagnostic::{Code, Diagnostic};
use crate::session::Outcome;
use crate::source::Sources;
use crate::stdio::{self, write_error};

impl Setup {
    /// Writes on standard error.
    pub fn report(self, diagnostic: &Diagnostic, sources: &Sources) -> Outcome {
        write_error(&self.render(diagnostic, sources));
        Outcome::of(diagnostic)
    }

    /// Reports what has no source to point at.
    pub fn fail(self, reason: impl Into<Diagnostic>) -> Outcome {
        self.report(&reason.into(), &Sources::default())
    }

    /// With its line end.
    pub fn render(self, diagnostic: &Diagnostic, sources: &Sources) -> String {
        if self.reports_json {
            return diagnostic.json(sources) + "\n";
        }
        // The terminal has echoed a `^C` where the message would start.
        let is_after_echo = diagnostic.code == Code::Interrupted && io::stderr().is_terminal();
        let (before, after) = (if is_after_echo { "\r" } else { "" }, if diagnostic.at.is_some() { "\n" } else { "" });
        format!("{before}{}{after}\n", diagnostic.human(sources, self.colours.stderr))
    }

    /// Writes on standard output, and reports it if that fails.
    pub fn print(self, text: &str) -> Outcome {
        self.print_styled(&stdio::printable(text, io::stdout().is_terminal()))
    }

    /// As [`Self::print`], for text whose only control characters are sct's own colours.
    pub fn print_styled(self, text: &str) -> Outcome {
        match stdio::print_styled(text) {
            Ok(()) => Outcome::SUCCESS,
            Err(fault) if fault.is_quiet() => Outcome::OutputClosed,
            Err(fault) => self.fail(fault.into_diagnostic()),
        }
    }
}
