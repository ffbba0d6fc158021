//! A program's standard input and output.

use std::io;

use super::interrupt::Interrupter;
use crate::ir::layout::item;
use crate::runtime::fault::{Cause, Fallible, output_failed};
use crate::source::decode_line;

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
        Self {
            watched: console.is_watched(),
            console,
            is_muted: false,
            buffer: Vec::new(),
            unfinished_line: Vec::new(),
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

    /// Writes one item. `ends` are its first and last characters, unless it is empty.
    #[inline]
    pub fn write(&mut self, flags: i64, ends: Option<(char, char)>, push: impl FnOnce(&mut Vec<u8>)) -> Fallible<()> {
        self.needs_space &= flags & item::FIRST == 0;
        if let Some((first, last)) = ends {
            if flags & item::SPACED != 0 && self.needs_space && !first.is_whitespace() {
                self.buffer.push(b' ');
            }
            push(&mut self.buffer);
            self.needs_space = !last.is_whitespace();
        }
        if flags & item::ENDS_LINE != 0 {
            self.buffer.push(b'\n');
        }
        let is_past_limit = || self.limit.is_some_and(|limit| self.written + self.buffer.len() as u64 > limit);
        let is_due = self.watched && flags & item::LAST != 0 || self.buffer.len() >= BUFFER_SIZE || is_past_limit();
        if is_due { self.flush() } else { Ok(()) }
    }

    pub(super) fn flush(&mut self) -> Fallible<()> {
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
            Err(error) => Err(output_failed(error)),
            Ok(()) if refused.is_empty() => Ok(()),
            Ok(()) => Err(Cause::TooMuchOutput { limit: self.limit.unwrap_or(0) }.into()),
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
    pub fn end_line(&mut self) -> Fallible<()> {
        self.unfinished_line.clear();
        if std::mem::take(&mut self.is_mid_line) { self.console.write(b"\n").map_err(output_failed) } else { Ok(()) }
    }

    pub fn show(&mut self, literal: &str, type_name: &str) -> Fallible<()> {
        self.console.show(literal, type_name).map_err(output_failed)
    }

    fn next_line(&mut self, stop: &Interrupter) -> Fallible<String> {
        self.flush()?;
        let read = self.console.read_line(&String::from_utf8_lossy(&self.unfinished_line));
        if self.console.is_interactive() {
            self.unfinished_line.clear();
            self.is_mid_line &= !self.watched;
        }
        stop.poll()?;
        let bytes = read.map_err(|error| match error.kind() {
            io::ErrorKind::Interrupted => Cause::Interrupt,
            _ => Cause::InputError { error },
        })?;
        let bytes = bytes.ok_or(Cause::NoMoreInput)?;
        let line = bytes.strip_suffix(b"\n").unwrap_or(&bytes);
        Ok(decode_line(line.strip_suffix(b"\r").unwrap_or(line)))
    }

    /// The line that earlier reads have not used up, or the next one, and where its unread part starts.
    pub fn read_line(&mut self, stop: &Interrupter) -> Fallible<(String, usize)> {
        self.unread.take().map_or_else(|| Ok((self.next_line(stop)?, 0)), Ok)
    }

    /// Reads until `convert` accepts a line, and gives a value and the rest. Only a person is asked again.
    pub fn read_until(&mut self, stop: &Interrupter, convert: impl Fn(&str) -> Fallible<(i64, &str)>) -> Fallible<i64> {
        loop {
            self.flush()?;
            let prompt = if self.console.is_interactive() { self.unfinished_line.clone() } else { Vec::new() };
            let (line, start) = self.read_line(stop)?;
            match convert(&line[start..]).map(|(word, rest)| (word, rest.trim_start().len())) {
                Ok((word, left)) => {
                    let start = line.len() - left;
                    self.unread = (left > 0).then_some((line, start));
                    return Ok(word);
                }
                Err(fault) if !self.console.is_interactive() => return Err(fault),
                Err(fault) => self.buffer.extend(fault.retry_message().bytes().chain(prompt)),
            }
        }
    }
}
