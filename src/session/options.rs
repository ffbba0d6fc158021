//! What a session is given: its options, and the texts of programs.

use std::path::PathBuf;

use crate::lang::{LANGUAGES, Language};
use crate::process::available_memory;
use crate::runtime::Limits;
use crate::source;

/// How a session compiles and runs.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Options {
    pub language: &'static Language,
    /// Whether a warning is an error.
    pub strict: bool,
    pub optimise: bool,
    /// Makes random numbers repeatable.
    pub seed: Option<u64>,
    /// Passing one is a fault. Time and output are counted afresh for each input.
    pub limits: Limits,
}

impl Default for Options {
    /// simpliCty, optimised, with no limit but memory: the smaller of 4 GiB and half of what there is.
    fn default() -> Self {
        let memory = available_memory().map_or(u64::MAX, |bytes| bytes >> 21 << 20).min(4 << 30);
        let limits = Limits { time: None, memory: usize::try_from(memory).unwrap_or(usize::MAX / 2), output: None };
        Self { language: LANGUAGES[0], strict: false, optimise: true, seed: None, limits }
    }
}

/// The text of a whole program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Script {
    /// What diagnostics call it.
    pub name: String,
    /// Imports are looked for beside this.
    pub path: Option<PathBuf>,
    /// With `\n` line ends.
    pub text: String,
    /// `None` for the session's language. An error then says so if the program is valid in another.
    pub language: Option<&'static Language>,
}

impl Script {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { name: name.into(), path: None, text: source::normalise_line_ends(text.into()), language: None }
    }

    pub fn in_language(self, language: &'static Language) -> Self {
        Self { language: Some(language), ..self }
    }
}
