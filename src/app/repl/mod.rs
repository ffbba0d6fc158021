//! The prompt: a loop that takes a whole input from a [`Front`], and gives it to a command or to the session.
//!
//! A front decides where an input ends: `terminal` as each key is typed, and `piped` by looking ahead at the lines.
//! `command` is the table of commands, whose work is in `files`, `edit`, `queries` and `help`.

mod command;
mod edit;
mod editor;
mod files;
mod help;
mod highlight;
mod layout;
mod piped;
mod queries;
mod terminal;

pub use terminal::Answers;

use std::cell::RefCell;
use std::io::{self, ErrorKind, IsTerminal};
use std::mem::ManuallyDrop;
use std::path::PathBuf;
use std::rc::Rc;

use crate::app::setup::{Impatience, Setup};
use crate::diagnostic::{Code, Diagnostic, Severity, escape_controls};
use crate::session::{Completeness, LANGUAGES, Language, Outcome, Script, Session, Token, TokenClass, Whereabouts};
use crate::source::{DecodeError, ReadError};
use crate::spelling::nearest;
use crate::stdio::{self, DIM, LineReader, fallback, paint};
use edit::KeptEdit;
use piped::Piped;
use terminal::{Audience, Terminal};

/// Where inputs come from.
trait Front: LineReader {
    /// A whole input, or `None` at the end.
    fn next_input(&mut self, session: &Session) -> io::Result<Option<String>>;

    /// A person's answer, if one comes.
    fn ask(&mut self, question: &str) -> Option<String>;

    /// Adds to the history, where there is one.
    fn remember(&mut self, _input: &str, _: &Language) {}

    /// How to make an `else` or its like part of the input above it.
    fn advice_on_continuing(&self, word: &str) -> String;
}

struct Prompt {
    session: ManuallyDrop<Session>,
    /// Programs read from it too.
    front: Rc<RefCell<dyn Front>>,
    setup: Setup,
    is_interactive: bool,
    /// Each file that has been loaded, with the language that it was read in. `:reload` takes the last.
    files: Vec<(PathBuf, Option<&'static Language>)>,
    /// The last input or file, which `:edit` alone opens.
    latest: Whereabouts,
    has_latest_run: bool,
    drafts: Vec<KeptEdit>,
    has_quit: bool,
}

/// Runs one input.
pub fn evaluate(input: &str, setup: Setup) -> Outcome {
    Prompt::new(Piped::new(Some(Answers::new())), setup, Impatience::Exits).enter(input)
}

/// Takes inputs until they end, after loading `first`. On a pipe, it ends as its first failure did.
pub fn converse(first: Option<Result<Script, Outcome>>, setup: Setup) -> Outcome {
    files::survive_size_limit();
    let is_interactive = io::stdin().is_terminal();
    let impatience = if is_interactive { Impatience::IsIgnored } else { Impatience::Exits };
    let mut prompt = match Terminal::open(Audience::Prompt, setup.colours.stdout) {
        Some(terminal) => Prompt::new(terminal, setup, impatience),
        None => Prompt::new(Piped::new(None), setup, impatience),
    };
    if is_interactive {
        fallback::enable();
        stdio::tell(&help::banner(setup.options.language, setup.colours.stderr));
    }
    let (Ok(loaded) | Err(loaded)) = first.map_or(Ok(Outcome::SUCCESS), |script| Ok(prompt.load(script?)));
    let outcome = loaded.then(prompt.take_inputs());
    if is_interactive { Outcome::SUCCESS } else { outcome }
}

/// What to say to someone who has named a language that doesn't exist.
pub fn advice_on_language(name: &str) -> String {
    let names = || LANGUAGES.iter().map(|language| language.name);
    match nearest(name, names()) {
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None => format!("the languages are {}", names().collect::<Vec<_>>().join(", ")),
    }
}

/// What stands before an input.
fn label(language: &Language) -> String {
    if language == LANGUAGES[0] { "sct> ".to_owned() } else { format!("sct:{}> ", language.name) }
}

/// A command that takes code is as finished as that code.
fn completeness(input: &str, language: &Language) -> Completeness {
    command::code_in(input).map_or(Completeness::Complete, |code| language.completeness(code))
}

impl Prompt {
    fn new(front: impl Front + 'static, setup: Setup, impatience: Impatience) -> Self {
        let front = Rc::new(RefCell::new(front));
        let (session, is_interactive) = (setup.session(front.clone(), impatience), io::stdin().is_terminal());
        let latest = Whereabouts::Prompt { text: String::new(), language: session.language() };
        let (files, drafts) = Default::default();
        Self { session, front, setup, is_interactive, files, latest, has_latest_run: false, drafts, has_quit: false }
    }

    fn take_inputs(&mut self) -> Outcome {
        let mut outcome = Outcome::SUCCESS;
        while !self.has_quit {
            fallback::replace_broken_streams();
            let next = self.front.borrow_mut().next_input(&self.session);
            // A Ctrl-C from before this input was not meant for it.
            self.session.interrupter().clear();
            match next {
                Ok(Some(input)) => match self.enter(&input) {
                    Outcome::OutputClosed if self.is_interactive => {
                        self.remark("the output is lost, as its reader has gone")
                    }
                    Outcome::OutputClosed => return outcome.then(Outcome::OutputClosed),
                    latest => outcome = outcome.then(latest),
                },
                Ok(None) => break,
                Err(error) if error.kind() != ErrorKind::Interrupted => return outcome.then(self.unreadable(&error)),
                Err(_) if self.is_interactive => {}
                Err(_) => return outcome.then(Outcome::Interrupted),
            }
        }
        outcome
    }

    fn enter(&mut self, input: &str) -> Outcome {
        let bare = input.trim().trim_end_matches(';').trim_end_matches("()");
        let word = self.session.language().key(bare);
        match (command::split(input), word.as_str()) {
            (Some((name, argument)), _) => self.obey(name, argument.trim()),
            (None, _) if self.is_blank(input) => Outcome::SUCCESS,
            (None, "help") if !self.session.is_defined("help") => self.obey("help", ""),
            (None, word @ ("exit" | "quit")) if !self.session.is_defined(word) => self.obey("quit", ""),
            (None, _) if let Some(error) = self.late_continuation(input) => self.session.report(&error),
            (None, _) => self.evaluate(input),
        }
    }

    /// Comments alone don't count as the latest input.
    fn is_blank(&self, input: &str) -> bool {
        let is_comment = |token: &Token| token.class == TokenClass::Comment;
        !input.trim_start().starts_with(char::is_alphanumeric)
            && self.session.language().tokens(input).iter().all(is_comment)
    }

    fn evaluate(&mut self, input: &str) -> Outcome {
        self.latest = Whereabouts::Prompt { text: input.to_owned(), language: self.session.language() };
        let outcome = self.session.evaluate(input);
        self.has_latest_run = outcome != Outcome::Rejected;
        self.setup.tell_timings(&self.session);
        outcome
    }

    /// The error for an `else` or its like whose statement was the input before. The two are then one input, for Up and
    /// for `:edit`.
    fn late_continuation(&mut self, input: &str) -> Option<Diagnostic> {
        let language = self.session.language();
        let Whereabouts::Prompt { text: before, .. } = &mut self.latest else { return None };
        if !language.continues(input) || language.completeness(before) != Completeness::MayContinue {
            return None;
        }
        let (at, word) = self.session.stray_continuation(input)?;
        before.extend(["\n", input]);
        let mut front = self.front.borrow_mut();
        front.remember(before, language);
        let fate = if self.has_latest_run { "has already run" } else { "has already been entered" };
        let message = format!("this `{word}` comes too late, as the statement that it belongs to {fate}");
        Some(Diagnostic::error(Code::UnmatchedElse, at, message).hint(front.advice_on_continuing(&word)))
    }

    fn unreadable(&mut self, error: &io::Error) -> Outcome {
        let message = format!("the input can't be read: {error}");
        self.session.report(&match error.get_ref().and_then(|cause| cause.downcast_ref::<DecodeError>()) {
            Some(&refusal) => ReadError::undecodable("<stdin>", refusal).into(),
            None => Diagnostic::new(Severity::Error, Code::UnreadableFile, None, message),
        })
    }

    /// Writes what was asked for, a line for each item.
    fn answer(&self, lines: impl IntoIterator<Item = impl AsRef<str>>) -> Outcome {
        let ended = lines.into_iter().map(|line| format!("{}\n", line.as_ref().trim_end_matches('\n')));
        self.setup.print(&ended.collect::<String>())
    }

    /// Writes a confirmation or a timing, which is no part of the output.
    fn remark(&self, text: &str) {
        stdio::tell(&paint(&escape_controls(text), DIM, self.setup.colours.stderr));
    }

    /// Ends a command that has done its work.
    fn succeed(&self, remark: &str) -> Outcome {
        self.remark(remark);
        Outcome::SUCCESS
    }

    fn confirm(&self, question: &str) -> bool {
        let answer = self.front.borrow_mut().ask(&format!("{} [y/N] ", escape_controls(question)));
        answer.is_some_and(|answer| matches!(answer.trim().to_lowercase().as_str(), "y" | "yes"))
    }

    fn refuse(&mut self, message: impl Into<String>, hint: impl Into<String>) -> Outcome {
        self.session.report(&Diagnostic::new(Severity::Error, Code::BadCommand, None, message).hint(hint))
    }
}
