//! A program's text, with where it came from.

use std::path::PathBuf;

use crate::lang::Language;
use crate::source;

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
