//! The process's own standard streams, as the command line and the prompt use them.

mod blocking;
mod console;
pub mod fallback;
mod lines;
mod setup;
mod style;

pub use blocking::{Blocking, write_error, write_out};
pub use console::{LineReader, StandardConsole, print, print_styled};
pub use lines::Lines;
pub use setup::{Impatience, Setup};
pub use style::{BOLD, DIM, duration, paint};

use std::io::{self, IsTerminal};

use crate::diagnostic::{Code, Diagnostic};
use crate::session::Outcome;
use crate::source::Sources;

/// Which streams get colours.
#[derive(Clone, Copy, Debug)]
pub struct Colours {
    pub stdout: bool,
    pub stderr: bool,
}

/// Writes diagnostics on standard error.
#[derive(Clone, Copy, Debug)]
pub struct Reporter {
    pub json: bool,
    pub colour: bool,
}

impl Reporter {
    /// Gives the outcome that the diagnostic stands for.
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
}

/// Writes a line on standard error.
pub fn tell(line: &str) {
    write_error(&format!("{line}\n"));
}
