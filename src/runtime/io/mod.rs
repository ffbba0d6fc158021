//! A program's standard input and output.

pub mod input;
pub mod output;

use std::io;

use super::fault::{Fault, Outcome, size_in_words};
use crate::diagnostic::Code;

const BUFFER_SIZE: usize = 1 << 16;

/// Where a session's programs read and write. They can reach nothing else.
pub trait Console {
    /// Writes all of `bytes`, which are UTF-8, and flushes them.
    fn write(&mut self, bytes: &[u8]) -> io::Result<()>;

    /// The next line, with or without its line end, or `None` at the end of the input.
    ///
    /// On an interactive console, `shown` is the unfinished line of output before the cursor. An error
    /// of the kind [`io::ErrorKind::Interrupted`] stops the program as Ctrl-C does.
    fn read_line(&mut self, shown: &str) -> io::Result<Option<Vec<u8>>>;

    /// Whether a person is typing the input, and can be asked again after a mistake.
    fn is_interactive(&self) -> bool {
        false
    }

    /// Whether a person is watching the output, which is then not held back.
    fn is_watched(&self) -> bool {
        false
    }

    /// Shows the value of a prompt input, on a line of its own.
    fn show(&mut self, literal: &str, type_name: &str) -> io::Result<()> {
        let _ = type_name;
        self.write(format!("{literal}\n").as_bytes())
    }
}

pub struct Streams {
    console: Box<dyn Console>,
    watched: bool,
    /// Whether output is thrown away.
    pub is_muted: bool,
    buffer: Vec<u8>,
    /// The end of what has been flushed since the last line end, or since a person last answered.
    unfinished_line: Vec<u8>,
    /// The output lacks a line end. A person's Enter only gives it one on their own screen.
    is_mid_line: bool,
    limit: Option<u64>,
    written: u64,
    /// Whether the next item of this output statement needs a space before it.
    needs_space: bool,
    /// A line that earlier reads have not used up, and where its unread part starts.
    unread: Option<(String, usize)>,
}

impl Streams {
    pub(super) fn new(console: Box<dyn Console>, limit: Option<u64>) -> Self {
        let (watched, buffer, unfinished_line) = (console.is_watched(), Vec::new(), Vec::new());
        Self {
            console,
            watched,
            is_muted: false,
            buffer,
            unfinished_line,
            is_mid_line: false,
            limit,
            written: 0,
            needs_space: false,
            unread: None,
        }
    }

    pub(super) fn start_run(&mut self) {
        self.watched = self.console.is_watched();
        self.written = 0;
        self.unread = None;
    }

    pub(super) fn unwritten(&self) -> *const Vec<u8> {
        &raw const self.buffer
    }

    pub fn is_watched(&self) -> bool {
        self.watched
    }

    #[inline]
    fn flush_if_full(&mut self) -> Outcome<()> {
        let past_limit = self.limit.is_some_and(|limit| self.written + self.buffer.len() as u64 > limit);
        if self.buffer.len() >= BUFFER_SIZE || past_limit { self.flush() } else { Ok(()) }
    }

    pub(super) fn flush(&mut self) -> Outcome<()> {
        if self.buffer.is_empty() || self.is_muted {
            self.buffer.clear();
            return Ok(());
        }
        let room = self.limit.map_or(u64::MAX, |limit| limit - self.written);
        let mut allowed = self.buffer.len().min(usize::try_from(room).unwrap_or(usize::MAX));
        while self.buffer.get(allowed).is_some_and(|byte| byte & 0xC0 == 0x80) {
            allowed -= 1;
        }
        let (bytes, refused) = self.buffer.split_at(allowed);
        let result = match self.console.write(bytes) {
            Err(error) => Err(output_failed(&error)),
            Ok(()) if refused.is_empty() => Ok(()),
            Ok(()) => {
                let limit = size_in_words(self.limit.unwrap_or(0));
                Err(Fault::new(Code::OutputLimit, format!("the program passed its output limit of {limit}")))
            }
        };
        self.written += allowed as u64;
        let last_line = bytes.rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
        if last_line.len() < bytes.len() || self.unfinished_line.len() > BUFFER_SIZE && !last_line.is_empty() {
            self.unfinished_line.clear();
        }
        self.unfinished_line.extend_from_slice(last_line);
        self.is_mid_line = bytes.last().map_or(self.is_mid_line, |&last| last != b'\n');
        self.buffer.clear();
        result
    }

    /// Starts a new line of output, unless one has just started.
    pub fn end_line(&mut self) -> Outcome<()> {
        self.unfinished_line.clear();
        if !std::mem::take(&mut self.is_mid_line) {
            return Ok(());
        }
        self.console.write(b"\n").map_err(|error| output_failed(&error))
    }

    pub fn show(&mut self, literal: &str, type_name: &str) -> Outcome<()> {
        self.console.show(literal, type_name).map_err(|error| output_failed(&error))
    }
}

pub fn output_failed(error: &io::Error) -> Fault {
    let mut fault = match error.kind() {
        io::ErrorKind::Interrupted => Fault::interrupted(),
        io::ErrorKind::StorageFull => {
            Fault::new(Code::OutputFailed, "the output can't be written, as the disk is full")
        }
        _ => Fault::new(Code::OutputFailed, format!("the output can't be written: {error}")),
    };
    fault.quiet = error.kind() == io::ErrorKind::BrokenPipe;
    fault
}
