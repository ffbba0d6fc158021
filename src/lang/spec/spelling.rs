//! Finds the word that a misspelt one was meant to be.

use super::equivalents::Equivalent;
use super::ideas::{Idea, WordClass, is_advice};
use super::language::Language;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;

impl Language {
    /// The keywords, with the words that act as keywords without being reserved.
    pub(crate) fn keyword_like(&self) -> impl Iterator<Item = &'static str> {
        let unreserved = [Idea::Switch, Idea::Case, Idea::Return].into_iter().filter_map(|idea| self.spelling(idea));
        self.keywords.iter().copied().chain(unreserved.filter(|word| !is_advice(word)))
    }

    pub(crate) fn misspelling(&self, span: Span, word: &str, keyword: &str) -> Diagnostic {
        let message = match word.eq_ignore_ascii_case(keyword) {
            true => format!("letter case matters in {}: write `{keyword}`, not `{word}`", self.title),
            false => format!("`{word}` is not a word of {}: did you mean `{keyword}`?", self.title),
        };
        Diagnostic::error(Code::MisspeltKeyword, span, message).fix(span, keyword)
    }

    /// For a slip for another language's keyword, such as `whlie` where the loop is `repeat`.
    pub(crate) fn foreign_misspelling(&self, span: Span, word: &str) -> Option<(Equivalent, Diagnostic)> {
        let near =
            self.misspelt_equivalent(word, |role| role == WordClass::Keyword).filter(|near| near.word() != word)?;
        let error = Diagnostic::error(Code::MisspeltKeyword, span, format!("`{word}` is not a word of {}", self.title));
        let error = near.advise(error, span);
        Some((near, error))
    }
}
