//! A language: a grammar and a table.

use std::fmt;

use smol_str::SmolStr;

use super::grammar::Grammar;
use super::ideas::Idea;
use super::rules::{PromptWords, Rules, Terms};
use super::syntax::Syntax;
use crate::notation::Notation;

/// One of the five languages.
pub struct Language {
    /// The value of `--lang`.
    pub name: &'static str,
    /// The name as its authors write it.
    pub title: &'static str,
    /// Without the dot, and the usual one first.
    pub extensions: &'static [&'static str],
    pub(crate) rules: Rules,
    pub(crate) words: Terms,
    pub(crate) notation: Notation,
    pub(crate) prompt: PromptWords,
    /// Every keyword, reserved word and noise word.
    pub(crate) keywords: &'static [&'static str],
    pub(in crate::lang) grammar: Grammar,
    pub(crate) syntax: Syntax,
}

impl Language {
    /// What a name is looked up by: spellings of the same name have the same key.
    pub(crate) fn key(&self, name: &str) -> SmolStr {
        (self.syntax.key)(name)
    }

    /// The language's own word, pattern or advice for an idea.
    pub(crate) fn spelling(&self, idea: Idea) -> Option<&'static str> {
        self.syntax.spellings.iter().copied().flatten().find(|(own, _)| *own == idea).map(|&(_, spelling)| spelling)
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
