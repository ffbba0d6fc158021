//! Reads standard input by lines, with a look ahead, and gives up waiting when the program is told to stop.

use std::io::{self, ErrorKind, IsTerminal};
use std::ops::Range;

use encoding_rs::{Decoder, UTF_8};

use super::{LineReader, write_out};
use crate::process::fallibly;
use crate::runtime::Interrupter;
use crate::source::{self, DecodeError, LineEnds, MAX_SOURCE_BYTES};

const CHUNK: usize = 1 << 16;
/// A device may never end its line.
const LONGEST_LINE: usize = 256 << 20;

#[derive(Default)]
pub struct InputLines {
    /// In UTF-8 or Windows-1252, with `\n` line ends. What lies before `start` has been taken.
    buffer: Vec<u8>,
    start: usize,
    /// Set where the input is UTF-16.
    decoder: Option<Decoder>,
    has_begun: bool,
    has_ended: bool,
    /// The input is a program's text, so other data is refused.
    is_source: bool,
    line_ends: LineEnds,
    interrupter: Interrupter,
}

impl InputLines {
    pub fn of_source() -> Self {
        Self { is_source: true, ..Self::default() }
    }

    /// The next line, without its `\n`.
    pub fn take(&mut self) -> io::Result<Option<&[u8]>> {
        let line = self.find(0)?;
        self.start = line.as_ref().map_or(self.start, |line| self.buffer.len().min(line.end + 1));
        Ok(line.map(|line| &self.buffer[line]))
    }

    /// The line that starts so many bytes ahead, which stays to be taken.
    pub fn peek(&mut self, ahead: usize) -> io::Result<Option<&[u8]>> {
        Ok(self.find(ahead)?.map(|line| &self.buffer[line]))
    }

    /// What can be taken without waiting.
    pub fn arrived(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    fn find(&mut self, ahead: usize) -> io::Result<Option<Range<usize>>> {
        let mut searched = 0;
        loop {
            let first = self.start + ahead;
            let rest = self.buffer.get(first..).unwrap_or_default();
            match memchr::memchr(b'\n', &rest[searched..]) {
                Some(at) => return Ok(Some(first..first + searched + at)),
                None if self.has_ended => return Ok((!rest.is_empty()).then_some(first..first + rest.len())),
                None if self.is_source && rest.len() > MAX_SOURCE_BYTES => {
                    return Err(io::Error::other(DecodeError::TooLarge));
                }
                None if rest.len() > LONGEST_LINE => return Err(io::Error::other("a line is too long")),
                None => searched = rest.len(),
            }
            self.fill()?;
        }
    }

    fn fill(&mut self) -> io::Result<()> {
        let mut chunk = [0; CHUNK];
        let length = read_unless_stopped(&mut chunk, &self.interrupter)?;
        self.buffer.drain(..std::mem::take(&mut self.start));
        self.has_ended = length == 0;
        self.append(&chunk[..length])
    }

    fn append(&mut self, chunk: &[u8]) -> io::Result<()> {
        let (mut decoded, mut bytes) = (String::new(), chunk);
        if !std::mem::replace(&mut self.has_begun, true) {
            if self.is_source {
                source::decode(bytes).map_err(io::Error::other)?;
            }
            let (encoding, mark) = source::encoding_of(bytes);
            self.decoder = (encoding != UTF_8).then(|| encoding.new_decoder_without_bom_handling());
            bytes = &bytes[mark..];
        }
        if let Some(decoder) = &mut self.decoder {
            decoded.reserve(2 * CHUNK);
            let _ = decoder.decode_to_string(bytes, &mut decoded, self.has_ended);
            bytes = decoded.as_bytes();
        }
        fallibly(|| self.buffer.try_reserve(bytes.len()))?;
        self.line_ends.normalise(bytes, &mut self.buffer);
        Ok(())
    }
}

impl LineReader for InputLines {
    fn read_for_program(&mut self, shown: &str) -> io::Result<Option<Vec<u8>>> {
        let line = self.take().map(|line| line.map(<[u8]>::to_vec));
        // No Enter has ended the program's question, and a fault is about to be shown.
        let is_unanswered = !matches!(line, Ok(Some(_))) && !shown.is_empty();
        if is_unanswered && io::stdin().is_terminal() && io::stdout().is_terminal() {
            write_out(b"\n")?;
        }
        line
    }

    fn obey(&mut self, interrupter: Interrupter) {
        self.interrupter = interrupter;
    }
}

#[cfg(unix)]
fn read_unless_stopped(chunk: &mut [u8], interrupter: &Interrupter) -> io::Result<usize> {
    use nix::errno::Errno;
    use nix::poll::{PollFd, PollFlags, poll};
    use std::os::fd::AsFd;

    const PATIENCE_MILLISECONDS: u8 = 20;

    let stdin = io::stdin();
    while !interrupter.is_pending() {
        let read = match poll(&mut [PollFd::new(stdin.as_fd(), PollFlags::POLLIN)], PATIENCE_MILLISECONDS) {
            Ok(0) | Err(Errno::EINTR) => continue,
            _ => nix::unistd::read(&stdin, chunk),
        };
        if !matches!(read, Err(Errno::EINTR | Errno::EAGAIN)) {
            return Ok(read?);
        }
    }
    Err(ErrorKind::Interrupted.into())
}

/// Here Ctrl-C itself ends a read from the console.
#[cfg(not(unix))]
fn read_unless_stopped(chunk: &mut [u8], interrupter: &Interrupter) -> io::Result<usize> {
    let length = io::Read::read(&mut io::stdin(), chunk)?;
    if interrupter.is_pending() && length == 0 { Err(ErrorKind::Interrupted.into()) } else { Ok(length) }
}
