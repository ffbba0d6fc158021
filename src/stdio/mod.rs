//! The process's own standard streams, as the command line and the prompt use them.

mod blocking;
mod console;
pub mod fallback;
mod lines;
mod style;

pub use blocking::{Blocking, write_error, write_out};
pub use console::{LineReader, StandardConsole, print_styled, printable};
pub use lines::InputLines;
pub use style::{BOLD, DIM, duration, paint};

/// Which streams get colours.
#[derive(Clone, Copy, Debug)]
pub struct Colours {
    pub stdout: bool,
    pub stderr: bool,
}

/// Writes a line on standard error.
pub fn tell(line: &str) {
    write_error(&format!("{line}\n"));
}
