//! A language: a grammar and a table.

use std::fmt;

use smol_str::SmolStr;

use super::grammar::Grammar;
use super::ideas::{Idea, is_advice};
use super::kind::SyntaxKind;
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

    /// Whether some rule of its grammar makes this kind of node.
    pub(crate) fn has(&self, kind: SyntaxKind) -> bool {
        self.grammar.kinds >> kind as u32 & 1 == 1
    }

    /// Whether a word is the language's own for an idea.
    pub(crate) fn says(&self, word: &str, idea: Idea) -> bool {
        self.spelling(idea) == Some(&self.key(word))
    }

    /// Its spelling of an idea, unless it has only advice.
    pub(crate) fn word(&self, idea: Idea) -> Option<&'static str> {
        self.spelling(idea).filter(|spelling| !is_advice(spelling))
    }

    /// Its own word, pattern or advice for an idea. Its terms and notation give the types and truth values not listed.
    pub(crate) fn spelling(&self, idea: Idea) -> Option<&'static str> {
        let listed = self.syntax.spellings.iter().copied().flatten().find(|(own, _)| *own == idea);
        listed.map(|&(_, spelling)| spelling).or(match idea {
            Idea::Integer => Some(self.words.integer),
            Idea::Decimal => Some(self.words.decimal),
            Idea::Truth => Some(self.words.truth),
            Idea::Character => Some(self.words.character),
            Idea::Text => Some(self.words.text),
            Idea::True => Some(self.notation.true_word),
            Idea::False => Some(self.notation.false_word),
            _ => None,
        })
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
