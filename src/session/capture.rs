//! A console in memory, for running programs from Rust.

use std::cell::RefCell;
use std::io::{self, BufRead, Cursor};
use std::rc::Rc;

use super::{Console, Message, Options, Session};
use crate::source::LineEnds;

/// Gives programs a fixed input, and keeps their output and diagnostics. Its clones share all three.
#[derive(Clone, Debug, Default)]
pub struct Capture(Rc<RefCell<Captured>>);

#[derive(Debug, Default)]
struct Captured {
    input: Cursor<Vec<u8>>,
    output: Vec<u8>,
    messages: Vec<Message>,
}

impl Capture {
    pub fn with_input(input: impl Into<Vec<u8>>) -> Self {
        let mut lines = Vec::new();
        LineEnds::default().normalise(&input.into(), &mut lines);
        Self(Rc::new(RefCell::new(Captured { input: Cursor::new(lines), ..Captured::default() })))
    }

    /// A new session that reads, writes and reports here.
    pub fn session(&self, options: Options) -> Session {
        let capture = self.clone();
        Session::new(options, self.clone(), move |message| capture.0.borrow_mut().messages.push(message))
    }

    /// What has been written since the last call.
    pub fn take_output(&self) -> String {
        String::from_utf8_lossy(&std::mem::take(&mut self.0.borrow_mut().output)).into_owned()
    }

    /// What has been reported since the last call.
    pub fn take_messages(&self) -> Vec<Message> {
        std::mem::take(&mut self.0.borrow_mut().messages)
    }
}

impl Console for Capture {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.0.borrow_mut().output.extend_from_slice(bytes);
        Ok(())
    }

    fn read_line(&mut self, _: &str) -> io::Result<Option<Vec<u8>>> {
        let mut line = Vec::new();
        let length = self.0.borrow_mut().input.read_until(b'\n', &mut line)?;
        Ok((length > 0).then_some(line))
    }
}
