//! The line editor, through which both the prompt and a running program read a terminal.
//!
//! It is rustyline. A key reaches it through `keyboard`, which mends what it would misread. `keys` then decides whether
//! Enter ends the input, and `helper` redraws that, with colours, hints and completions, cut to the `viewport`.

mod complete;
mod helper;
mod history;
#[cfg_attr(not(unix), path = "no_keyboard.rs")]
mod keyboard;
mod keys;
#[cfg(unix)]
mod pipes;
#[cfg(unix)]
mod typing;
mod viewport;

use std::cell::LazyCell;
use std::collections::VecDeque;
use std::io::{self, ErrorKind, IsTerminal};
use std::sync::{Arc, Mutex};

use rustyline::config::{Behavior, BellStyle, ColorMode, CompletionType, Config};
use rustyline::error::ReadlineError;
use rustyline::history::MemHistory;
use rustyline::{Editor, Event, EventHandler, KeyEvent, Modifiers};

use super::{Front, command, label, layout};
use crate::process;
use crate::session::{Interrupter, Language, Session};
use crate::stdio::{BOLD, InputLines, LineReader, paint};
use helper::Helper;
use history::HistoryFile;
use keyboard::Keyboard;
use keys::KeyHandler;
use viewport::Window;

/// Whom the editor serves.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Audience {
    /// And the programs that run at it.
    Prompt,
    /// One that runs on its own.
    Program,
}

pub struct Terminal {
    editor: Editor<Helper, MemHistory>,
    /// Without one, the editor reads the terminal itself.
    keyboard: Option<Keyboard>,
    interrupter: Interrupter,
    history_file: Option<HistoryFile>,
    /// What is left of a paste that held commands.
    pasted: VecDeque<String>,
    /// Likewise, of a paste that a program has read the first line of.
    unread: VecDeque<String>,
    reader: Audience,
    colour: bool,
}

impl Terminal {
    /// `None` unless standard input is a terminal that can move its cursor.
    pub fn open(reader: Audience, colour: bool) -> Option<Self> {
        let is_dumb = |name: String| ["dumb", "cons25", "emacs"].contains(&name.to_lowercase().as_str());
        if !io::stdin().is_terminal() || std::env::var("TERM").is_ok_and(is_dumb) {
            return None;
        }
        let mut keyboard = Keyboard::open(reader).ok();
        let is_connected = keyboard.is_some() || io::stdout().is_terminal();
        let config = Config::builder()
            .max_history_size(history::MOST_ENTRIES)
            .ok()?
            .completion_type(CompletionType::List)
            .completion_show_all_if_ambiguous(true)
            .bell_style(BellStyle::None)
            .tab_stop(viewport::TAB_STOP)
            // The highlighter also marks continued lines, so it is needed even without colours.
            .color_mode(ColorMode::Enabled)
            .bracketed_paste(keyboard.is_none())
            .behavior(if is_connected { Behavior::Stdio } else { Behavior::PreferTerm })
            .build();
        let make = || Editor::with_history(config.clone(), MemHistory::with_config(&config)).ok();
        let mut editor = keyboard.as_mut().map_or_else(make, |keyboard| keyboard.connected(|_| make()).ok()?)?;
        if let Some((key, handler)) = keyboard.as_ref().map(Keyboard::suspension) {
            editor.bind_sequence(KeyEvent::new(key, Modifiers::NONE), EventHandler::Conditional(handler));
        }
        let shared = Arc::new(Mutex::default());
        editor.set_helper(Some(Helper::new(Arc::clone(&shared), colour)));
        editor.bind_sequence(Event::Any, EventHandler::Conditional(Box::new(KeyHandler(shared))));
        let history_file = (reader == Audience::Prompt).then(HistoryFile::in_state_folder).flatten();
        for entry in history_file.iter().flat_map(HistoryFile::load) {
            editor.add_history_entry(entry).ok()?;
        }
        let (interrupter, pasted, unread) = Default::default();
        Some(Self { editor, keyboard, interrupter, history_file, pasted, unread, reader, colour })
    }

    /// `session` is given where code is wanted, rather than plain text.
    fn read(&mut self, label: &str, styled: &str, session: Option<&Session>) -> io::Result<Option<String>> {
        self.editor.helper_mut().expect("the editor was given a helper").prepare(session);
        #[cfg(unix)]
        pipes::let_output_through();
        loop {
            let mut edit = || self.editor.readline(&(label, styled));
            let served = match &mut self.keyboard {
                Some(keyboard) if session.is_some() => keyboard.serve(None, edit),
                // The editor's own handler would miss some signals, and take an ignored one.
                Some(keyboard) => process::holding_interrupts(|| keyboard.serve(Some(&self.interrupter), edit)),
                None => Ok(edit()),
            };
            // The system has no thread for the keyboard.
            if served.as_ref().is_err_and(|error| error.kind() == ErrorKind::WouldBlock) {
                self.keyboard = None;
                continue;
            }
            return match served? {
                Ok(text) => Ok(Some(text)),
                Err(ReadlineError::Eof) => Ok(None),
                Err(ReadlineError::Interrupted) => Err(ErrorKind::Interrupted.into()),
                // Without a keyboard, a byte that is not UTF-8 costs the line, but not the session.
                Err(ReadlineError::Io(error)) if error.kind() == ErrorKind::InvalidData => continue,
                Err(error) => Err(io::Error::other(error)),
            };
        }
    }

    fn add_to_history(&mut self, entry: &str) {
        if self.editor.add_history_entry(entry).is_ok_and(|is_new| is_new)
            && let Some(file) = &mut self.history_file
        {
            file.add(entry);
        }
    }
}

impl Front for Terminal {
    fn next_input(&mut self, session: &Session) -> io::Result<Option<String>> {
        self.unread.clear();
        while self.pasted.is_empty() {
            let label = label(session.language());
            let styled = paint(&label, BOLD, self.colour);
            let Some(entry) = self.read(&label, &styled, Some(session))? else { return Ok(None) };
            self.add_to_history(entry.trim_end());
            self.pasted = inputs_in(&layout::without_margin(entry.trim_end(), label.len()));
        }
        Ok(self.pasted.pop_front())
    }

    fn ask(&mut self, question: &str) -> Option<String> {
        self.read(question, question, None).ok()?
    }

    fn remember(&mut self, input: &str, language: &Language) {
        self.add_to_history(&layout::with_margin(input, label(language).len()));
    }

    fn advice_on_continuing(&self, word: &str) -> String {
        format!("Up brings both back as one input; next time, end the line above the `{word}` with Alt-Enter")
    }
}

impl LineReader for Terminal {
    fn read_for_program(&mut self, shown: &str) -> io::Result<Option<Vec<u8>>> {
        if self.unread.is_empty() {
            // The editor draws the cursor's row afresh, so the program's question there must be its prompt.
            let question = shown.rsplit('\r').next().unwrap_or_default();
            let question = Window::measure().map_or(question, |window| window.last_row(question));
            let Some(answer) = self.read(question, question, None)? else { return Ok(None) };
            if self.reader == Audience::Program {
                self.add_to_history(&answer);
            }
            self.unread = answer.strip_suffix('\n').unwrap_or(&answer).split('\n').map(str::to_owned).collect();
        }
        Ok(self.unread.pop_front().map(String::into_bytes))
    }

    fn obey(&mut self, interrupter: Interrupter) {
        self.interrupter = interrupter;
    }
}

/// The input of a program that runs without a prompt around it: edited on a terminal, and otherwise read as it comes.
pub struct Answers {
    /// Opened at the first read, which many programs never make.
    editor: LazyCell<Option<Terminal>>,
    lines: InputLines,
    interrupter: Interrupter,
}

impl Answers {
    pub fn new() -> Self {
        // Without a keyboard, a time limit could not end a read.
        let open = || Terminal::open(Audience::Program, false).filter(|terminal| terminal.keyboard.is_some());
        Self { editor: LazyCell::new(open), lines: InputLines::default(), interrupter: Interrupter::default() }
    }
}

impl LineReader for Answers {
    fn read_for_program(&mut self, shown: &str) -> io::Result<Option<Vec<u8>>> {
        let Some(editor) = &mut *self.editor else { return self.lines.read_for_program(shown) };
        editor.obey(self.interrupter.clone());
        editor.read_for_program(shown)
    }

    fn obey(&mut self, interrupter: Interrupter) {
        self.lines.obey(interrupter.clone());
        self.interrupter = interrupter;
    }
}

/// An entry is one input, except that a command in it stands apart from the code around it.
fn inputs_in(entry: &str) -> VecDeque<String> {
    let mut inputs: VecDeque<String> = VecDeque::new();
    let mut is_open = false;
    for line in entry.lines() {
        let found = command::starting(line);
        match inputs.back_mut().filter(|_| is_open && found.is_none()) {
            Some(input) => input.extend(["\n", line]),
            None => inputs.push_back(line.to_owned()),
        }
        is_open = found.is_none_or(|command| command.argument == command::Takes::Code);
    }
    inputs
}
