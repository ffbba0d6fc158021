//! Makes scripts from files, and sessions that use the standard streams and answer Ctrl-C.

use std::cell::RefCell;
use std::io;
use std::mem::ManuallyDrop;
use std::path::Path;
use std::rc::Rc;

use crate::cancel::Cancelled;
use crate::process;
use crate::session::{Language, Options, Outcome, Script, Session, Timings, explain_cancelling, language_of};
use crate::source::{self, ReadError, Sources};
use crate::stdio::{Blocking, Colours, InputLines, SharedReader, StandardConsole, duration, tell};

/// Reads a file in any common encoding, and takes its language from its extension.
pub fn read_script(path: &Path) -> Result<Script, ReadError> {
    let (name, text) = (path.display().to_string(), source::read(path)?);
    Ok(Script { name, path: Some(path.to_owned()), text, language: language_of(path) })
}

/// What the command line has chosen.
#[derive(Clone, Copy)]
pub struct Setup {
    pub options: Options,
    /// Overrules every file's extension.
    pub language: Option<&'static Language>,
    pub reports_json: bool,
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
    /// Reads a file, or standard input for `-`, and reports it if that fails.
    pub fn script(self, path: &Path) -> Result<Script, Outcome> {
        const STDIN: &str = "<stdin>";
        let from_stdin = || Ok(Script::new(STDIN, source::read_from(Blocking(io::stdin()), STDIN.as_ref())?));
        let read = if path == Path::new("-") { from_stdin() } else { read_script(path) };
        let script = read.map_err(|error| self.fail(error))?;
        Ok(Script { language: self.language.or(script.language), ..script })
    }

    /// The one session of this process that runs programs. It is never dropped, since exiting frees it faster.
    pub fn session(self, reader: SharedReader, impatience: Impatience) -> ManuallyDrop<Session> {
        let session = self.connect(Rc::clone(&reader));
        let interrupter = session.interrupter();
        reader.borrow_mut().obey(interrupter.clone());
        let farewell = self.render(&explain_cancelling(Cancelled::Interrupted), &Sources::default());
        process::on_interrupt(move || match impatience {
            Impatience::ExitsUntilRunning if !interrupter.has_begun() => {
                process::last_words(&farewell);
                process::die_by_interrupt()
            }
            _ if impatience != Impatience::IsIgnored && interrupter.is_pending() => process::die_by_interrupt(),
            _ => interrupter.interrupt(),
        });
        session
    }

    /// A session that runs nothing, so Ctrl-C may simply end the process.
    pub fn idle_session(self) -> ManuallyDrop<Session> {
        self.connect(Rc::new(RefCell::new(InputLines::default())))
    }

    fn connect(self, reader: SharedReader) -> ManuallyDrop<Session> {
        let console = StandardConsole::new(reader, self.colours.stdout);
        let report = move |found: &_, sources: &_| _ = self.report(found, sources);
        ManuallyDrop::new(Session::with_reporter(self.options, console, Box::new(report)))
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
