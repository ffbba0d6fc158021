//! The process's own standard streams, as the command line and the prompt use them.

mod console;
mod lines;
mod setup;
mod style;

pub use console::{LineReader, StandardConsole, print, print_styled};
pub use lines::Lines;
pub use setup::{Impatience, Setup};
pub use style::{BOLD, DIM, duration, paint};

use std::io::{self, IsTerminal, Write};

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
        if self.json {
            tell(&diagnostic.json(sources));
        } else {
            // The terminal has echoed a `^C` where the message would start.
            let is_after_echo = diagnostic.code == Code::Interrupted && io::stderr().is_terminal();
            let (before, after) =
                (if is_after_echo { "\r" } else { "" }, if diagnostic.at.is_some() { "\n" } else { "" });
            tell(&format!("{before}{}{after}", diagnostic.human(sources, self.colour)));
        }
        Outcome::of(diagnostic)
    }
}

/// Writes a line on standard error.
pub fn tell(line: &str) {
    // There is nowhere left to say that this has failed.
    let _ = anstream::AutoStream::always(io::stderr()).write_all(format!("{line}\n").as_bytes());
}
