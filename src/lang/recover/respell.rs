//! Finds the misspelt keyword behind errors that seem to be about something else, by trying the right spelling.
//!
//! A misspelt keyword is a legal name, so the grammar may get stuck far from it, or more than once: `thne` in place of
//! `then` shows as an `else` without an `if`. A spelling is believed only if it removes errors and adds none.

use rustc_hash::FxHashMap;

use super::invalid;
use super::state::{AllPhases, Reading};
use crate::ast::Stmt;
use crate::diagnostic::Code;
use crate::lang::parse::Parser;
use crate::lang::problem::{Diagnosis, FollowsFrom, Habit, Lexical, Mistake, SyntaxProblem};
use crate::lang::spec::{Idea, Language, Lexeme, Lexer, SyntaxKind, WordClass};
use crate::source::Span;
use crate::spelling::nearest;

/// Each trial parses the whole text again, so a long text gets few and a very long one none.
const MOST_TRIALS: usize = 24;
const MOST_BYTES: usize = 200_000;
/// A word that is used more often is a name.
const MOST_USES: usize = 2;

/// A keyword that a word may stand for.
struct Respelling {
    keyword: &'static str,
    /// What is wrong with the word, if it does.
    problem: Diagnosis,
}

impl Respelling {
    /// Whether a problem of the text as it was written is one of the respelt text.
    fn keeps(&self, old: &Diagnosis, new: &Diagnosis) -> bool {
        let (word, at) = (self.problem.at, old.at.start);
        let moved = if at >= word.end { at - word.end + word.start + self.keyword.len() as u32 } else { at };
        old.kind.code() == new.kind.code() && moved == new.at.start
    }

    /// The problems that are not in the respelt text, unless that has new errors.
    fn removed<'p>(&self, old: &'p [Diagnosis], new: &[Diagnosis]) -> Option<Vec<&'p Diagnosis>> {
        let adds_error = new.iter().any(|new| new.is_error() && !old.iter().any(|old| self.keeps(old, new)));
        (!adds_error).then(|| old.iter().filter(|old| !new.iter().any(|new| self.keeps(old, new))).collect())
    }

    /// Makes the word the cause of the problems that it removes, unless it is known to be another language's.
    fn blame(&self, reading: &mut Reading, removed: &[&Diagnosis]) {
        let is_known = |old: &Diagnosis| old.at == self.problem.at && matches!(old.kind.mistake, Mistake::Habit(_));
        reading.problems.attribute(FollowsFrom::Misspelling, |old| removed.contains(&old) && !is_known(old));
        if !reading.problems.primary.iter().any(is_known) {
            reading.problems.primary.push(self.problem.clone());
        }
    }

    /// Where the word passed for a name, its item has the wrong shape, and may have been read as several.
    fn invalidate(&self, parser: &Parser, statements: &mut Vec<Stmt>, meant: &[Stmt]) {
        let word = self.problem.at;
        match meant.iter().find(|item| (item.span.start..item.span.end).contains(&word.start)) {
            Some(item) => {
                let end = item.span.end + word.end - word.start - self.keyword.len() as u32;
                invalid::merge(parser, statements, Span { end, ..item.span });
            }
            None if statements.iter().any(|item| item.is_invalid() && item.span.contains(word)) => {}
            None => statements.clear(),
        }
    }
}

pub fn reconsider_spellings(parser: &Parser, reading: &mut Reading, read: AllPhases) {
    let language = parser.language;
    let doubtful = reading.problems.primary.iter().filter(|own| own.is_error() && may_be_misread(own.kind.code()));
    let places: Vec<usize> = doubtful.map(|error| error.at.start as usize).collect();
    let trials = MOST_TRIALS.min(MOST_BYTES / (parser.text.len() + 1));
    if places.is_empty() || trials == 0 {
        return;
    }
    let mut suspects = rare_words(language, parser.text);
    suspects.sort_by_key(|word| places.iter().map(|place| place.abs_diff(word.start)).min());
    let (first_reading, mut mended) = (reading.problems.primary.clone(), Vec::new());
    for guess in suspects.into_iter().flat_map(|word| respellings(parser, word)).take(trials) {
        let (word, mut text) = (guess.problem.at, parser.text.to_owned());
        text.replace_range(word.start as usize..word.end as usize, guess.keyword);
        let trial = read(parser.for_text(&text));
        let Some(removed) = guess.removed(&first_reading, &trial.problems.primary) else { continue };
        let errors =
            Vec::from_iter(reading.problems.primary.iter().filter(|old| old.is_error() && removed.contains(old)));
        if errors.is_empty() || mended.contains(&word) {
            continue;
        }
        mended.push(word);
        // The first reading may have seen through the word, as it does through a misspelt type.
        let block_words = [Idea::BlockStart, Idea::BlockEnd].map(|idea| language.spelling(idea));
        if block_words.contains(&Some(guess.keyword)) || errors != [&guess.problem] {
            guess.blame(reading, &removed);
            guess.invalidate(parser, &mut reading.statements, &trial.statements);
        }
    }
    reading.problems.primary.sort_by_key(|problem| problem.at);
}

fn may_be_misread(code: Code) -> bool {
    !matches!(code, Code::ForeignHabit | Code::TooDeep | Code::UnclosedQuote | Code::UnclosedComment)
}

fn rare_words<'a>(language: &'a Language, text: &'a str) -> Vec<Lexeme<'a>> {
    let mut words: Vec<_> = Lexer::new(language, text, 0).filter(|lexeme| lexeme.kind == SyntaxKind::Word).collect();
    let mut uses = FxHashMap::<&str, usize>::default();
    words.iter().for_each(|word| *uses.entry(word.text).or_default() += 1);
    words.retain(|word| uses[word.text] <= MOST_USES);
    words
}

/// The likeliest first.
fn respellings(parser: &Parser, word: Lexeme) -> Vec<Respelling> {
    let (language, at) = (parser.language, parser.span(word.start, word.end()));
    let guess = |keyword, kind: SyntaxProblem| Respelling { keyword, problem: Diagnosis { at, kind } };
    let mut near: Vec<_> = language.keyword_like().filter(|&own| nearest(word.text, [own]).is_some()).collect();
    near.retain(|own| language.key(own) != language.key(word.text));
    near.sort_by_key(|own| strsim::osa_distance(&own.to_lowercase(), &word.text.to_lowercase()));
    let mut guesses = Vec::from_iter(near.iter().map(|&keyword| guess(keyword, Lexical::Misspelt { keyword }.into())));
    if let Some(foreign) = language.equivalent(word.text).filter(|foreign| foreign.class() != WordClass::Function)
        && let Some(own) = foreign.replacement().filter(|own| !own.eq_ignore_ascii_case(word.text))
    {
        guesses.insert(0, guess(own, Habit::Word(foreign).into()));
    }
    if guesses.is_empty()
        && let Some(near) = language.misspelt_keyword(word.text)
    {
        guesses.extend(near.replacement().map(|own| guess(own, Lexical::MisspeltForeign(near).into())));
    }
    guesses
}
