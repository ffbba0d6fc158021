//! Connects programs to standard input and output.

use std::borrow::Cow;
use std::cell::RefCell;
use std::io::{self, IsTerminal};
use std::rc::Rc;

use super::{DIM, fallback, paint, write_out};
use crate::diagnostic::escape_controls;
use crate::runtime::{Console, Fault, Interrupter, output_failed};

/// Where a program's lines come from. The prompt reads from the same place, so that neither loses the other's.
pub trait LineReader {
    /// As [`Console::read_line`].
    fn read_for_program(&mut self, shown: &str) -> io::Result<Option<Vec<u8>>>;

    /// From now on, a wait for input ends when this has been told to stop the program.
    fn obey(&mut self, interrupter: Interrupter);
}

pub type SharedReader = Rc<RefCell<dyn LineReader>>;

pub struct StandardConsole {
    reader: SharedReader,
    colour: bool,
    is_interactive: bool,
    is_watched: bool,
}

impl StandardConsole {
    pub fn new(reader: SharedReader, colour: bool) -> Self {
        Self { reader, colour, is_interactive: io::stdin().is_terminal(), is_watched: io::stdout().is_terminal() }
    }
}

impl Console for StandardConsole {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        write_out(bytes)
    }

    fn read_line(&mut self, shown: &str) -> io::Result<Option<Vec<u8>>> {
        self.reader.borrow_mut().read_for_program(shown)
    }

    fn is_interactive(&self) -> bool {
        self.is_interactive
    }

    fn is_watched(&self) -> bool {
        self.is_watched || fallback::has_output_moved()
    }

    fn show(&mut self, literal: &str, type_name: &str) -> io::Result<()> {
        if self.is_watched() && self.is_interactive {
            let ty = paint(&format!(": {type_name}"), DIM, self.colour);
            write_out(format!("{} {ty}\n", printable(literal, true)).as_bytes())
        } else {
            write_out(format!("{}\n", printable(literal, self.is_watched())).as_bytes())
        }
    }
}

/// Writes on standard output, and fails as a program's own write would.
pub fn print_styled(text: &str) -> Result<(), Fault> {
    write_out(text.as_bytes()).map_err(output_failed)
}

/// A terminal would obey the control characters that source text or a value can hold.
pub fn printable(text: &str, is_terminal: bool) -> Cow<'_, str> {
    let escaped = |line: &str| escape_controls(&line.replace('\t', "    ")).into_owned();
    if is_terminal { text.split('\n').map(escaped).collect::<Vec<_>>().join("\n").into() } else { text.into() }
}
