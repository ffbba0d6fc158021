//! The commands that compile programs: running, checking, listing and the prompt.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::app::repl::{self, Answers};
use crate::app::setup::{Impatience, Setup};
use crate::session::{ListingKind, Outcome, Script, language_of};

pub fn run(script: Script, setup: Setup) -> Outcome {
    let mut session = setup.session(Rc::new(RefCell::new(Answers::new())), Impatience::ExitsUntilRunning);
    let outcome = session.run(script);
    setup.tell_timings(&session);
    outcome
}

pub fn check(files: &[PathBuf], setup: Setup) -> Outcome {
    let mut session = setup.idle_session();
    files.iter().fold(Outcome::SUCCESS, |earlier, file| {
        session.reset();
        let outcome = setup.script(file).map_or_else(|failure| failure, |script| session.check(script));
        setup.tell_timings(&session);
        earlier.then(outcome)
    })
}

pub fn list(script: Script, kind: ListingKind, setup: Setup) -> Outcome {
    setup.idle_session().listing(script, kind).map_or_else(|failure| failure, |text| setup.print(&text))
}

/// Starts in the language of the file, if there is one to load first.
pub fn prompt(file: Option<&Path>, mut setup: Setup) -> Outcome {
    setup.options.language = setup.language.or_else(|| language_of(file?)).unwrap_or(setup.options.language);
    repl::converse(file.map(|file| setup.script(file)), setup)
}
