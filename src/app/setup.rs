//! Makes scripts from files, and sessions that use the standard streams and answer Ctrl-C.

use std::cell::RefCell;
use std::mem::ManuallyDrop;
use std::path::Path;
use std::rc::Rc;

use super::report::Reporter;
use crate::cancel::Cancelled;
use crate::process;
use crate::session::{Options, Script, Session, Timings, explain_cancelling, language_of};
use crate::source::{self, Disk, ReadError, Sources};
use crate::stdio::{Colours, InputLines, LineReader, StandardConsole, duration, tell};

/// Reads a file in any common encoding, and takes its language from its extension.
pub fn read_script(path: &Path) -> Result<Script, ReadError> {
    let (name, text) = (path.display().to_string(), source::read(path)?);
    Ok(Script { name, path: Some(path.to_owned()), text, language: language_of(path) })
}

/// What the command line has chosen.
#[derive(Clone, Copy)]
pub struct Setup {
    pub options: Options,
    pub reporter: Reporter,
    pub colours: Colours,
    /// Whether to show how long each stage took.
    pub timed: bool,
}

/// When Ctrl-C ends the process at once, rather than asking the program or the compiler to stop.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Impatience {
    /// Until the program has begun, since nothing else is to come; and then as [`Self::Exits`].
    ExitsUntilRunning,
    /// While an earlier one is unanswered, as it is during a blocked write.
    Exits,
    /// Never: there are definitions to lose.
    IsIgnored,
}

impl Setup {
    /// The one session of this process that runs programs. It is never dropped, since exiting frees it faster.
    pub fn session(
        self,
        reader: &Rc<RefCell<impl LineReader + 'static>>,
        impatience: Impatience,
    ) -> ManuallyDrop<Session> {
        let session = self.connect(Rc::clone(reader) as _);
        let interrupter = session.interrupter();
        reader.borrow_mut().obey(interrupter.clone());
        let farewell = self.reporter.render(&explain_cancelling(Cancelled::Interrupted), &Sources::default());
        process::on_interrupt(move || match impatience {
            Impatience::ExitsUntilRunning if !interrupter.has_begun() => {
                process::last_words(&farewell);
                process::die_by_interrupt()
            }
            Impatience::ExitsUntilRunning | Impatience::Exits if interrupter.is_pending() => {
                process::die_by_interrupt()
            }
            _ => interrupter.interrupt(),
        });
        session
    }

    /// A session that runs nothing, so Ctrl-C may simply end the process.
    pub fn idle_session(self) -> ManuallyDrop<Session> {
        self.connect(Rc::new(RefCell::new(InputLines::default())))
    }

    fn connect(self, reader: Rc<RefCell<dyn LineReader>>) -> ManuallyDrop<Session> {
        let console = StandardConsole::new(reader, self.colours.stdout);
        ManuallyDrop::new(Session::with_reporter(self.options, console, Rc::new(Disk), move |found, sources| {
            _ = self.reporter.report(found, sources)
        }))
    }

    /// Does nothing without `--time`.
    pub fn tell_timings(self, session: &Session) {
        if self.timed {
            let Timings { parse, check, compile, run } = session.timings();
            let [parse, check, compile, run] = [parse, check, compile, run].map(duration);
            tell(&format!("parse {parse}, check {check}, compile {compile}, run {run}"));
        }
    }
}
