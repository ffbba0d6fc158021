//! The process's own standard streams, as the command line and the prompt use them.
//!
//! `blocking` makes a stream wait whatever its mode, `lines` decodes and buffers the input, and `console` gives both to
//! a running program. Where the output's reader has gone, `fallback` puts the terminal in its place.

mod blocking;
mod console;
pub mod fallback;
mod lines;
mod style;

pub use blocking::{Blocking, write_error, write_out};
pub use console::{LineReader, SharedReader, StandardConsole, print_styled, printable};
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
