//! The keys that make an input of several lines: Enter, and those that change its indentation.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustyline::{Cmd, ConditionalEventHandler, Event, EventContext, KeyCode, KeyEvent, Modifiers, RepeatCount};

use crate::app::repl::command::{self, Command, Takes};
use crate::app::repl::layout::{INDENT, OpenBlocks, has_margin};
use crate::app::repl::{completeness, label};
use crate::session::{Completeness, Language};

/// What the key handler and the editor's helper both need.
#[derive(Default)]
pub struct Shared {
    /// `None` while plain text is read.
    pub language: Option<&'static Language>,
    /// Text to put between an offset and the cursor. A key can only give the editor one command, and none both
    /// deletes and inserts, so the key asks for completion and the completer answers with this.
    pub replacement: Option<(usize, String)>,
}

pub fn lock(shared: &Mutex<Shared>) -> MutexGuard<'_, Shared> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

pub struct KeyHandler(pub Arc<Mutex<Shared>>);

impl ConditionalEventHandler for KeyHandler {
    fn handle(&self, event: &Event, _: RepeatCount, _: bool, context: &EventContext) -> Option<Cmd> {
        let mut shared = lock(&self.0);
        shared.replacement = None;
        if event.get(0) == Some(&KeyEvent(KeyCode::Tab, Modifiers::ALT)) {
            // A pasted tab is text, but no command's name or path has one.
            let takes_text = |command: &Command| matches!(command.argument, Takes::Code | Takes::Lexemes);
            let is_text =
                command::split(context.line()).is_none_or(|(name, _)| command::find(name).is_some_and(takes_text));
            return Some(if is_text { Cmd::Insert(1, "\t".to_owned()) } else { Cmd::Complete });
        }
        if shared.language.is_none() && event.get(0) == Some(&KeyEvent(KeyCode::Tab, Modifiers::NONE)) {
            return Some(Cmd::Insert(1, "\t".to_owned()));
        }
        let draft = EditBuffer { text: context.line(), cursor: context.pos(), language: shared.language? };
        shared.replacement = Some(match *event.get(0)? {
            KeyEvent(KeyCode::Enter, Modifiers::NONE) | KeyEvent(KeyCode::Char('J' | 'M'), Modifiers::CTRL) => {
                return Some(if draft.is_ready() { Cmd::AcceptLine } else { draft.new_line() });
            }
            KeyEvent(KeyCode::Enter, _) | KeyEvent(KeyCode::Char('J' | 'M'), Modifiers::CTRL_ALT) => {
                return Some(draft.new_line());
            }
            KeyEvent(KeyCode::Char(typed), Modifiers::NONE) => draft.realigned(typed)?,
            KeyEvent(KeyCode::Backspace, Modifiers::NONE) => draft.outdented()?,
            _ => return None,
        });
        Some(Cmd::Complete)
    }
}

/// The input as it stands.
struct EditBuffer<'a> {
    text: &'a str,
    cursor: usize,
    language: &'static Language,
}

impl EditBuffer<'_> {
    fn is_ready(&self) -> bool {
        let blank_lines = self.text.rsplit('\n').take_while(|line| line.trim().is_empty()).count();
        match completeness(self.text, self.language) {
            _ if self.last_line().is_some_and(|(_, line)| command::starting(line).is_some()) => true,
            Completeness::Complete => true,
            Completeness::Unfinished => blank_lines >= 2,
            Completeness::MayContinue => blank_lines >= 1 || !self.text.contains('\n') || self.cursor < self.text.len(),
        }
    }

    fn new_line(&self) -> Cmd {
        let (above, rest) = self.text.split_at(self.cursor);
        Cmd::Insert(1, format!("\n{}", " ".repeat(self.column(above, rest.split('\n').next().unwrap_or_default()))))
    }

    fn margin(&self) -> usize {
        let margin = label(self.language).len();
        if has_margin(self.text, margin) { margin } else { 0 }
    }

    fn column(&self, above: &str, line: &str) -> usize {
        let code = command::split(above).map_or(above, |(_, code)| code);
        self.margin() + INDENT * OpenBlocks::of(code, self.language).depth_of(line)
    }

    /// The lines above the last and the last itself, while the cursor is at its end.
    fn last_line(&self) -> Option<(&str, &str)> {
        self.text.rsplit_once('\n').filter(|_| self.cursor == self.text.len())
    }

    /// The line with a character added, where that changes how deep it belongs, as a `}` or an `end` does.
    fn realigned(&self, typed: char) -> Option<(usize, String)> {
        let (above, line) = self.last_line()?;
        let word = line.trim_start();
        if word.contains(' ') || typed == ' ' {
            return None;
        }
        let longer = format!("{word}{typed}");
        let column = self.column(above, &longer);
        (column != self.column(above, word)).then(|| (above.len() + 1, " ".repeat(column) + &longer))
    }

    /// On an empty line, Backspace takes a whole level, and then the line itself.
    fn outdented(&self) -> Option<(usize, String)> {
        let (above, line) = self.last_line().filter(|(_, line)| line.bytes().all(|byte| byte == b' '))?;
        Some(match line.len().checked_sub(self.margin() + 1) {
            Some(indented) => (above.len() + 1, " ".repeat(self.margin() + indented / INDENT * INDENT)),
            None => (above.len(), String::new()),
        })
    }
}
