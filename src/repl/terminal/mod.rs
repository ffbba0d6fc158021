//! The line editor, through which both the prompt and a running program read a terminal.

mod complete;
mod helper;
mod highlight;
mod keys;

pub use highlight::highlighted;

use std::collections::VecDeque;
use std::io::{self, ErrorKind, IsTerminal};
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use etcetera::BaseStrategy;
use rustyline::config::{Behavior, BellStyle, ColorMode, CompletionType, Config};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{Editor, Event, EventHandler};

use super::{Front, command, label, layout};
use crate::session::{Interrupter, Session};
use crate::stdio::{BOLD, LineReader, paint};
use helper::Helper;
use keys::Keys;

const HISTORY_SIZE: usize = 5000;

pub struct Terminal {
    editor: Editor<Helper, FileHistory>,
    history_file: Option<PathBuf>,
    /// What is left of a paste that held commands.
    pasted: VecDeque<String>,
    colour: bool,
}

impl Terminal {
    /// `None` where the terminal can't move its cursor.
    pub fn open(colour: bool) -> Option<Self> {
        if std::env::var("TERM").is_ok_and(|name| ["dumb", "cons25", "emacs"].contains(&name.to_lowercase().as_str())) {
            return None;
        }
        let config = Config::builder()
            .max_history_size(HISTORY_SIZE)
            .ok()?
            .completion_type(CompletionType::List)
            .completion_show_all_if_ambiguous(true)
            .bell_style(BellStyle::None)
            .tab_stop(8)
            // The highlighter also marks continued lines, so it is needed even without colours.
            .color_mode(ColorMode::Enabled)
            .behavior(if io::stdout().is_terminal() { Behavior::Stdio } else { Behavior::PreferTerm });
        let mut editor = Editor::with_config(config.build()).ok()?;
        let shared = Arc::new(Mutex::default());
        editor.set_helper(Some(Helper::new(Arc::clone(&shared), colour)));
        editor.bind_sequence(Event::Any, EventHandler::Conditional(Box::new(Keys(shared))));
        let history_file = history_file();
        if let Some(file) = &history_file {
            // The prompt works as well without a history.
            let _ = editor.load_history(file);
        }
        Some(Self { editor, history_file, pasted: VecDeque::new(), colour })
    }

    /// `session` is given where code is wanted, rather than plain text.
    fn read(&mut self, label: &str, styled: &str, session: Option<&Session>) -> io::Result<Option<String>> {
        self.editor.helper_mut().expect("the editor was given a helper").prepare(session);
        loop {
            return match self.editor.readline(&(label, styled)) {
                Ok(text) => Ok(Some(text)),
                Err(ReadlineError::Eof) => Ok(None),
                Err(ReadlineError::Interrupted) => Err(ErrorKind::Interrupted.into()),
                // A byte that is not UTF-8 costs the line, but not the session.
                Err(ReadlineError::Io(error)) if error.kind() == ErrorKind::InvalidData => continue,
                Err(error) => Err(io::Error::other(error)),
            };
        }
    }

    /// Appends under a lock, so that two prompts at once lose no entries.
    fn remember(&mut self, entry: &str) {
        if self.editor.add_history_entry(entry).is_ok_and(|is_new| is_new)
            && let Some(file) = &self.history_file
        {
            // A history that can't be written is no error.
            let _ = self.editor.append_history(file);
        }
    }
}

impl Front for Terminal {
    fn next_input(&mut self, session: &Session) -> io::Result<Option<String>> {
        while self.pasted.is_empty() {
            let label = label(session.language());
            let Some(entry) = self.read(&label, &paint(&label, BOLD, self.colour), Some(session))? else {
                return Ok(None);
            };
            self.remember(entry.trim_end());
            self.pasted = inputs_in(&layout::without_margin(entry.trim_end(), label.len()));
        }
        Ok(self.pasted.pop_front())
    }

    fn ask(&mut self, question: &str) -> Option<String> {
        self.read(question, question, None).ok()?
    }
}

impl LineReader for Terminal {
    fn read_for_program(&mut self, shown: &str) -> io::Result<Option<Vec<u8>>> {
        // The editor draws the line afresh, so the program's question must be its prompt.
        let question = shown.rsplit('\r').next().filter(|_| io::stdout().is_terminal()).unwrap_or_default();
        Ok(self.read(question, question, None)?.map(String::into_bytes))
    }

    /// The editor sees Ctrl-C as a key.
    fn obey(&mut self, _: Interrupter) {}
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
        is_open = found.is_none_or(|command| command.argument == command::Argument::Code);
    }
    inputs
}

fn history_file() -> Option<PathBuf> {
    let folders = etcetera::choose_base_strategy().ok()?;
    let folder = folders.state_dir().unwrap_or_else(|| folders.data_dir()).join("sct");
    // A missing home folder is not ours to make.
    (folders.home_dir().is_dir() || !folder.starts_with(folders.home_dir())).then_some(())?;
    std::fs::create_dir_all(&folder).ok()?;
    let file = folder.join("history");
    start_history(&file);
    Some(file)
}

/// The editor would make a new file by overwriting, and two prompts could then both do so.
fn start_history(file: &std::path::Path) {
    let mut options = std::fs::OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    // Most often it exists already.
    let _ =
        options.append(true).create_new(true).open(file).and_then(|mut new| io::Write::write_all(&mut new, b"#V2\n"));
}
