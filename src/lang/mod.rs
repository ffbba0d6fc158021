//! The front ends: one folder per language, over one parser that builds the shared tree.
//!
//! A language is a pest grammar and a [`Language`], which is data. Nothing outside a language's folder
//! names it, except the table below.

mod cfpl;
mod cmple;
mod plain;
mod simplicty;
mod spyc;

mod equivalents;
mod formats;
mod grammar;
mod parse;
mod rules;
mod spelling;
mod syntax;
#[cfg(test)]
mod tests;
mod tokens;

use std::fmt;
use std::path::Path;

use smol_str::SmolStr;

pub use cfpl::CFPL;
pub use cmple::CMPLE;
pub use equivalents::Role;
pub use formats::placeholders;
pub use parse::{Completeness, Doubts, Mode, Parsed};
pub use plain::PLAIN;
pub use rules::*;
pub use simplicty::SIMPLICTY;
pub use spyc::SPYC;
pub use tokens::{Token, TokenClass};

pub use crate::spelling::nearest;

use crate::notation::Notation;

/// Every language. The first is the default.
pub static LANGUAGES: &[&Language] = &[&SIMPLICTY, &CFPL, &CMPLE, &SPYC, &PLAIN];

/// One of the five languages.
pub struct Language {
    /// The value of `--lang`.
    pub name: &'static str,
    /// The name as its authors write it.
    pub title: &'static str,
    /// Without the dot, and the usual one first.
    pub extensions: &'static [&'static str],
    pub(crate) rules: Rules,
    pub(crate) words: Words,
    pub(crate) notation: Notation,
    pub(crate) prompt: PromptWords,
    /// Every keyword, reserved word and noise word.
    pub(crate) keywords: &'static [&'static str],
    syntax: syntax::Syntax,
}

impl Language {
    /// What a name is looked up by: spellings of the same name have the same key.
    pub(crate) fn key(&self, name: &str) -> SmolStr {
        (self.syntax.key)(name)
    }

    /// Whether a program in this language can use the text as a name.
    pub(crate) fn can_spell(&self, name: &str) -> bool {
        matches!(self.tokens(name)[..], [Token { start: 0, end, class: TokenClass::Identifier }] if end == name.len())
    }
}

impl PartialEq for Language {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Language {}

impl fmt::Debug for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.title)
    }
}

/// The language that `--lang` names, in any letter case.
pub fn by_name(name: &str) -> Option<&'static Language> {
    LANGUAGES.iter().copied().find(|language| language.name.eq_ignore_ascii_case(name))
}

/// The language that a file's extension names, in any letter case.
pub fn by_path(path: &Path) -> Option<&'static Language> {
    let extension = path.extension()?;
    LANGUAGES.iter().copied().find(|language| language.extensions.iter().any(|own| extension.eq_ignore_ascii_case(own)))
}
