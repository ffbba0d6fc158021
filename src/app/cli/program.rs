//! The commands that compile programs: running, checking, listing and the prompt. Each gives its exit status.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::Settings;
use crate::app::repl::{self, Answers};
use crate::app::setup::{Impatience, Setup};
use crate::session::{ListingKind, Outcome};

pub fn run(file: &Path, settings: &Settings) -> u8 {
    let outcome = settings.script(file).map(|script| {
        let setup = setup(settings);
        let mut session = setup.session(&Rc::new(RefCell::new(Answers::new())), Impatience::ExitsUntilRunning);
        let outcome = session.run(script);
        setup.tell_timings(&session);
        outcome
    });
    outcome.unwrap_or_else(|failure| failure).exit_status()
}

pub fn check(files: &[PathBuf], settings: &Settings) -> u8 {
    let setup = setup(settings);
    let mut session = setup.idle_session();
    let outcomes = files.iter().map(|file| {
        session.reset();
        let outcome = settings.script(file).map_or_else(|failure| failure, |script| session.check(script));
        setup.tell_timings(&session);
        outcome
    });
    outcomes.fold(Outcome::SUCCESS, Outcome::then).exit_status()
}

pub fn list(file: &Path, kind: ListingKind, settings: &Settings) -> u8 {
    let listing = settings.script(file).and_then(|script| setup(settings).idle_session().listing(script, kind));
    listing.map_or_else(|failure| failure, |text| settings.reporter().print(&text)).exit_status()
}

pub fn evaluate(input: &str, settings: &Settings) -> u8 {
    repl::evaluate(input, setup(settings)).exit_status()
}

/// Starts in the language of the file, if there is one to load first.
pub fn prompt(file: Option<&Path>, settings: &Settings) -> u8 {
    let mut setup = setup(settings);
    let first = file.map(|file| settings.script(file));
    let language = settings.lang.or_else(|| crate::session::language_of(file?));
    setup.options.language = language.unwrap_or(setup.options.language);
    repl::converse(first, setup).exit_status()
}

fn setup(settings: &Settings) -> Setup {
    Setup {
        options: settings.options(),
        reporter: settings.reporter(),
        colours: settings.colours(),
        timed: settings.time,
    }
}
