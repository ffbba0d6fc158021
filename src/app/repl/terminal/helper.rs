//! Answers the line editor's requests for colours, hints and completions.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::sync::{Arc, Mutex};

use rustyline::Context;
use rustyline::completion::{Completer, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hint, Hinter, HistoryHinter};
use rustyline::validate::Validator;

use super::complete::{DefinedNames, candidates, pair};
use super::keys::{Shared, lock};
use super::viewport::Window;
use crate::app::repl::highlight::{harmless, painted};
use crate::app::repl::layout::has_margin;
use crate::app::repl::{command, label};
use crate::session::{Language, Session};
use crate::stdio::{BOLD, DIM, paint};

/// A longer paste is left plain, since every key would colour it afresh.
const LONGEST_COLOURED: usize = 20_000;
const MORE_EXPECTED: &str = "...";

pub struct Helper {
    shared: Arc<Mutex<Shared>>,
    names: DefinedNames,
    colour: bool,
    /// The input has been entered, and is drawn a last time as it can be copied.
    is_final: Cell<bool>,
    /// What the editor last drew before the input.
    prompt: RefCell<String>,
}

impl Helper {
    pub fn new(shared: Arc<Mutex<Shared>>, colour: bool) -> Self {
        Self { shared, names: DefinedNames::new(), colour, is_final: Cell::new(false), prompt: RefCell::default() }
    }

    /// Without a session, the next line is plain text and gets no help.
    pub fn prepare(&mut self, session: Option<&Session>) {
        lock(&self.shared).language = session.map(Session::language);
        if let Some(session) = session {
            self.names = session.names().into_iter().map(|name| (name.clone(), session.members(&name))).collect();
        }
    }

    fn language(&self) -> Option<&'static Language> {
        lock(&self.shared).language
    }

    /// With its colours, and dots in its margin.
    fn decorated(&self, input: &str, cursor: usize) -> String {
        let mut shown = harmless(input);
        let Some(language) = self.language() else { return shown };
        if self.colour && shown.len() <= LONGEST_COLOURED {
            shown = self.coloured(&shown, cursor, language);
        }
        let margin = label(language).len();
        if has_margin(input, margin) && !self.is_final.get() {
            let dots = paint(&format!("{MORE_EXPECTED:>0$} ", margin - 1), DIM, self.colour);
            shown = shown.replace(&format!("\n{}", " ".repeat(margin)), &format!("\n{dots}"));
        }
        shown
    }

    fn coloured(&self, input: &str, cursor: usize, language: &Language) -> String {
        let rest = command::split(input).map_or(input, |(_, rest)| rest);
        let head = &input[..input.len() - rest.len()];
        let cursor = cursor.checked_sub(head.len()).filter(|_| !self.is_final.get());
        paint(head, BOLD, true)
            + &command::code_in(input).map_or(rest.to_owned(), |code| painted(code, language, cursor))
    }
}

impl rustyline::Helper for Helper {}

impl Validator for Helper {}

impl Completer for Helper {
    type Candidate = Pair;

    fn complete(&self, input: &str, cursor: usize, _: &Context<'_>) -> rustyline::Result<(usize, Vec<Pair>)> {
        let replacement = lock(&self.shared).replacement.take();
        Ok(match (replacement, self.language()) {
            (Some((start, text)), _) => (start, vec![pair("", &text)]),
            (None, Some(language)) => candidates(&input[..cursor], language, &self.names),
            (None, None) => (cursor, vec![pair("", "\t")]),
        })
    }
}

/// Grey text after the cursor.
pub struct Suggestion {
    text: String,
    /// It is the rest of an earlier input, which can be accepted.
    is_history: bool,
}

impl Hint for Suggestion {
    fn display(&self) -> &str {
        self.text.lines().next().unwrap_or_default()
    }

    fn completion(&self) -> Option<&str> {
        self.is_history.then_some(&self.text)
    }
}

impl Hinter for Helper {
    type Hint = Suggestion;

    fn hint(&self, input: &str, cursor: usize, context: &Context<'_>) -> Option<Suggestion> {
        let margin = label(self.language()?).len();
        match input.rsplit_once('\n') {
            // Pasted lines have no margin to show it in.
            Some((_, last)) => (cursor == input.len() && last.trim().is_empty() && !has_margin(input, margin))
                .then(|| Suggestion { text: MORE_EXPECTED.to_owned(), is_history: false }),
            // Without colour, a hint would look as if it had been typed.
            None if self.colour => {
                let hint = Suggestion { text: HistoryHinter::new().hint(input, cursor, context)?, is_history: true };
                // One that doesn't fit would push the cursor out of sight.
                let shown = [input, hint.display()].concat();
                Window::measure().is_none_or(|window| window.fits(&self.prompt.borrow(), &shown)).then_some(hint)
            }
            None => None,
        }
    }
}

impl Highlighter for Helper {
    fn highlight<'l>(&self, input: &'l str, cursor: usize) -> Cow<'l, str> {
        let shown = self.decorated(input, cursor);
        match Window::measure().filter(|_| !self.is_final.get()) {
            Some(window) => window.clip(&self.prompt.borrow(), input, cursor, shown).into(),
            None => shown.into(),
        }
    }

    fn highlight_prompt<'b, 's: 'b, 'p: 'b>(&'s self, prompt: &'p str, _: bool) -> Cow<'b, str> {
        self.prompt.replace(prompt.to_owned());
        prompt.into()
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        paint(&harmless(hint), DIM, self.colour).into()
    }

    fn highlight_char(&self, input: &str, _: usize, kind: CmdKind) -> bool {
        self.is_final.set(kind == CmdKind::ForcedRefresh);
        let is_decorated = self.language().is_some() && (self.colour || input.contains('\n'));
        let scrolls = || Window::measure().is_some_and(|window| !window.fits(&self.prompt.borrow(), input));
        (is_decorated || scrolls()) && !self.is_final.get()
    }
}
