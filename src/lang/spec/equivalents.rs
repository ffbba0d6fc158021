//! Finds what a language has in place of another's word.

use super::ideas::{Idea, IdeaRow, TABLE, WordClass, is_advice};
use super::kind::SyntaxKind;
use super::language::Language;
use crate::spelling::nearest;

fn rows() -> impl Iterator<Item = &'static IdeaRow> {
    TABLE.iter().filter(|row| row.class != WordClass::Mark)
}

/// A word from another language, and what this one has instead.
#[derive(Clone, Debug, PartialEq)]
pub struct Equivalent {
    foreign: String,
    /// This language's title.
    pub language: &'static str,
    pub idea: Idea,
    pub own: Option<&'static str>,
}

impl Language {
    /// What this language has in place of a word or a sign from another. A dotted name is one word.
    ///
    /// A built-in function is its own equivalent, since others write it as a method.
    pub(crate) fn equivalent(&self, word: &str) -> Option<Equivalent> {
        let find = |same: fn(&str, &str) -> bool| rows().find(|row| row.words.iter().any(|own| same(own, word)));
        let row = find(str::eq).or_else(|| find(str::eq_ignore_ascii_case))?;
        let own = self.spelling(row.idea);
        // An operator of this language's in the wrong letter case is a misspelling.
        let is_keyword =
            |own: &&str| *own == word || (row.class == WordClass::Operator && own.eq_ignore_ascii_case(word));
        let is_own = own.is_some_and(|own| self.key(own) == self.key(word)) || self.keywords.iter().any(is_keyword);
        (!is_own).then(|| self.equivalent_of(row.idea, word))
    }

    /// The word of another language, in one of some classes, that a word is a slip for.
    pub(crate) fn misspelt_equivalent(&self, word: &str, plays: impl Fn(WordClass) -> bool) -> Option<Equivalent> {
        let words = rows().filter(|row| plays(row.class)).flat_map(|row| row.words.iter().copied());
        // Too many names are one letter away from a short word.
        let is_anagram = |near: &str| word.len() == near.len() && word.chars().all(|letter| near.contains(letter));
        let is_likely = |near: &&str| (near.len() > 3 && word.len() > 3) || is_anagram(near);
        self.equivalent(nearest(word, words.filter(is_likely))?).filter(|near| near.own.is_some())
    }

    /// The same, for words whose meaning only their place shows.
    pub(crate) fn equivalent_of(&self, idea: Idea, words: &str) -> Equivalent {
        Equivalent { foreign: words.to_owned(), language: self.title, idea, own: self.spelling(idea) }
    }

    /// The equivalent of a word, if that is of a class.
    pub(crate) fn equivalent_as(&self, class: WordClass, word: &str) -> Option<Equivalent> {
        self.equivalent(word).filter(|foreign| foreign.class() == class)
    }

    /// Another language's keyword that a word is a slip for.
    pub(crate) fn misspelt_keyword(&self, word: &str) -> Option<Equivalent> {
        self.misspelt_equivalent(word, |class| class == WordClass::Keyword).filter(|near| near.word() != word)
    }

    /// The keywords, with the words that act as keywords without being reserved.
    pub(crate) fn keyword_like(&self) -> impl Iterator<Item = &'static str> {
        let unreserved = [Idea::Switch, Idea::Case, Idea::Return].into_iter().filter_map(|idea| self.word(idea));
        self.keywords.iter().copied().chain(unreserved)
    }

    /// Whether a program can define records and enumerations.
    pub(crate) fn has_records(&self) -> bool {
        self.spelling(Idea::Enumeration).is_some()
    }

    pub(crate) fn range_function(&self) -> Option<&'static str> {
        self.spelling(Idea::Range)?.strip_suffix("(…)")
    }

    /// The expression that picks one of two values, or else advice on what to write.
    pub(crate) fn choice(&self, condition: &str, then: &str, otherwise: &str) -> Result<String, &'static str> {
        let advice = self.spelling(Idea::Ternary).unwrap_or_default();
        let words = self.spelling(Idea::If).zip(self.spelling(Idea::Else)).filter(|_| self.has(SyntaxKind::Choice));
        words.map(|(test, other)| format!("{then} {test} ({condition}) {other} {otherwise}")).ok_or(advice)
    }

    /// Whether the elements of what `list` names can only be reached by a loop that counts.
    pub(crate) fn can_only_count_over(&self, list: &str) -> bool {
        let is_range = self.equivalent(list).is_some_and(|own| own.idea == Idea::Range);
        let can_count = self.spelling(Idea::For).and(self.notation.length_function).is_some();
        can_count && !self.has(SyntaxKind::Each) && !is_range
    }

    /// The operator that means "or".
    pub(crate) fn or_word(&self) -> &'static str {
        self.spelling(Idea::Or).unwrap_or_default()
    }
}

impl Equivalent {
    pub fn class(&self) -> WordClass {
        self.idea.row().class
    }

    /// The name of this language's function, if it has one for the purpose.
    pub fn function(&self) -> Option<&'static str> {
        self.own?.strip_suffix("(…)")
    }

    /// What can stand in the foreign word's place, with no other change.
    pub fn replacement(&self) -> Option<&'static str> {
        let own = self.function().or(self.own).filter(|_| self.class() != WordClass::Method);
        own.filter(|own| !is_advice(own) && !own.contains('…') && *own != self.foreign)
    }

    pub fn word(&self) -> &str {
        &self.foreign
    }

    /// Whether this language has a function of the same name, which is not used as the foreign one is.
    pub fn is_used_differently(&self) -> bool {
        self.own.is_some_and(|advice| is_advice(advice) && advice.contains(&format!(" {}(", self.foreign)))
    }

    /// Equal for the uses of one foreign word in one meaning.
    pub fn subject(&self) -> String {
        format!("{} {}", self.foreign, self.lesson().0)
    }

    /// Equal for words that have one answer: the same advice, or the same thing that the language lacks.
    pub fn lesson(&self) -> (&'static str, Option<&str>) {
        let is_of_word = self.own.is_some_and(|own| !is_advice(own)) || self.is_used_differently();
        (self.own.unwrap_or(self.idea.row().what), is_of_word.then_some(&self.foreign))
    }
}
