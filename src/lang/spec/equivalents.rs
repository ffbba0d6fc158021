//! Finds what a language has in place of another's word.

use super::ideas::{Idea, IdeaRow, TABLE, WordClass};
use super::kind::SyntaxKind;
use super::language::Language;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::spelling::nearest;

fn rows() -> impl Iterator<Item = &'static IdeaRow> {
    TABLE.iter().filter(|row| row.class != WordClass::Mark)
}

/// A word from another language, and what this one has instead.
#[derive(Debug)]
pub struct Equivalent {
    foreign: String,
    language: &'static str,
    row: &'static IdeaRow,
    own: Option<&'static str>,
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
        (!is_own).then(|| Equivalent { foreign: word.to_owned(), language: self.title, row, own })
    }

    /// The word of another language, in one of some classes, that a word is a slip for.
    pub(crate) fn misspelt_equivalent(&self, word: &str, plays: impl Fn(WordClass) -> bool) -> Option<Equivalent> {
        let words = rows().filter(|row| plays(row.class)).flat_map(|row| row.words.iter().copied());
        // Too many names are one letter away from a short word.
        let is_likely = |near: &&str| {
            near.len() > 3 && word.len() > 3
                || word.len() == near.len() && word.chars().all(|letter| near.contains(letter))
        };
        self.equivalent(nearest(word, words.filter(is_likely))?).filter(|near| near.own.is_some())
    }

    /// The same, for words whose meaning only their place shows.
    pub(crate) fn equivalent_of(&self, idea: Idea, words: &str) -> Option<Equivalent> {
        let row = idea.row();
        Some(Equivalent { foreign: words.to_owned(), language: self.title, row, own: self.spelling(idea) })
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
        let words =
            self.spelling(Idea::If).zip(self.spelling(Idea::Else)).filter(|_| self.grammar.has(SyntaxKind::Choice));
        words.map(|(test, other)| format!("{then} {test} ({condition}) {other} {otherwise}")).ok_or(advice)
    }

    /// The error for a loop over the elements of `list`, where loops can only count.
    pub(crate) fn no_element_loop(&self, list: &str, span: Span) -> Option<Diagnostic> {
        let (pattern, length) = (self.spelling(Idea::For)?, self.notation.length_function?);
        if self.range_function().is_some() || self.equivalent(list).is_some_and(|own| own.idea() == Idea::Range) {
            return None;
        }
        let counting = pattern.replace("< n", &format!("< {length}({list})"));
        let error = Diagnostic::error(Code::ForeignHabit, span, format!("{} has no loop over elements", self.title));
        Some(error.hint(format!("count with `{counting}`, and use `{list}[i]`")))
    }

    /// The operator that means "or".
    pub(crate) fn or_word(&self) -> &'static str {
        self.spelling(Idea::Or).unwrap_or_default()
    }
}

impl Equivalent {
    pub fn class(&self) -> WordClass {
        self.row.class
    }

    pub(crate) fn idea(&self) -> Idea {
        self.row.idea
    }

    /// The name of this language's function, if it has one for the purpose.
    pub fn function(&self) -> Option<&'static str> {
        self.own?.strip_suffix("(…)")
    }

    /// What can stand in the foreign word's place, with no other change.
    pub fn replacement(&self) -> Option<&'static str> {
        match self.row.class {
            WordClass::Method => None,
            _ => self.function().or(self.own).filter(|own| !own.contains(['`', '…']) && *own != self.foreign),
        }
    }

    pub fn word(&self) -> &str {
        &self.foreign
    }

    /// Adds what to write to the error about a misspelling of the foreign word.
    pub fn advise(&self, error: Diagnostic, span: Span) -> Diagnostic {
        let Diagnostic { message, fix, .. } = self.diagnostic(span);
        Diagnostic { fix, ..error.hint(format!("did you mean `{}`? {message}", self.foreign)) }
    }

    pub fn diagnostic(&self, span: Span) -> Diagnostic {
        let Self { foreign, language, .. } = self;
        let message = match self.own {
            None => format!("`{foreign}` is not part of {language}, which has no {}", self.row.what),
            Some(advice) if advice.contains('`') && advice.contains(&format!(" {foreign}(")) => {
                format!("`{foreign}` is used differently in {language}: {advice}")
            }
            Some(advice) if advice.contains('`') => format!("{language} has no `{foreign}`: {advice}"),
            Some(own) if self.function() == Some(foreign) => format!("in {language}, `{foreign}` is written `{own}`"),
            Some(own) => format!("{language} writes `{own}` instead of `{foreign}`"),
        };
        let diagnostic = Diagnostic::error(Code::ForeignHabit, span, message);
        match self.replacement() {
            Some(replacement) => diagnostic.fix(span, replacement),
            None => diagnostic,
        }
    }
}
