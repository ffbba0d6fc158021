//! Writes diagnostics and sct's own answers, and gives the outcome that each stands for.

use std::io::{self, IsTerminal};

use crate::diagnostic::{Code, Diagnostic};
use crate::session::Outcome;
use crate::source::Sources;
use crate::stdio::{self, write_error};

/// Writes diagnostics on standard error.
#[derive(Clone, Copy, Debug)]
pub struct Reporter {
    pub json: bool,
    pub colour: bool,
}

impl Reporter {
    pub fn report(self, diagnostic: &Diagnostic, sources: &Sources) -> Outcome {
        write_error(&self.render(diagnostic, sources));
        Outcome::of(diagnostic)
    }

    /// With its line end.
    pub fn render(self, diagnostic: &Diagnostic, sources: &Sources) -> String {
        if self.json {
            return diagnostic.json(sources) + "\n";
        }
        // The terminal has echoed a `^C` where the message would start.
        let is_after_echo = diagnostic.code == Code::Interrupted && io::stderr().is_terminal();
        let (before, after) = (if is_after_echo { "\r" } else { "" }, if diagnostic.at.is_some() { "\n" } else { "" });
        format!("{before}{}{after}\n", diagnostic.human(sources, self.colour))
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
            Err(fault) => self.report(&fault.into_diagnostic(), &Sources::default()),
        }
    }
}
