//! Finds the misspelt keyword behind errors that seem to be about something else, by trying the right spelling.
//!
//! A misspelt keyword is a legal name, so the grammar may get stuck far from it, or more than once: `thne` in place of
//! `then` shows as an `else` without an `if`. A spelling is believed only if it removes errors and adds none.

use rustc_hash::FxHashMap;

use super::{Context, Mode, Parsed, invalid};
use crate::diagnostic::{Code, Diagnostic};
use crate::lang::spec::Idea;
use crate::lang::spec::SyntaxKind;
use crate::lang::spec::{Lexeme, Lexer};
use crate::lang::{Language, WordClass, nearest};
use crate::source::{SourceFile, Span};

/// Each trial parses the whole text again, so a long text gets few and a very long one none.
const MOST_TRIALS: usize = 24;
const MOST_BYTES: usize = 200_000;
/// A word that is used more often is a name.
const MOST_USES: usize = 2;

pub(super) fn reconsider(language: &Language, file: &SourceFile, mode: Mode, parsed: &mut Parsed) {
    let doubtful = parsed.diagnostics.iter().filter(|own| own.is_error() && may_be_misread(own.code));
    let places: Vec<usize> = doubtful.filter_map(|error| Some(error.at?.start as usize)).collect();
    let trials = MOST_TRIALS.min(MOST_BYTES / (file.text.len() + 1));
    if places.is_empty() || trials == 0 {
        return;
    }
    let mut suspects = rare_words(language, &file.text);
    suspects.sort_by_key(|word| places.iter().map(|place| place.abs_diff(word.start)).min());
    let first_reading = parsed.diagnostics.clone();
    let mut mended = Vec::new();
    let candidates = suspects.into_iter().flat_map(|word| spellings(language, file, word));
    for (span, keyword, diagnostic) in candidates.take(trials) {
        let mut text = file.text.clone();
        text.replace_range(span.start as usize..span.end as usize, keyword);
        let Parsed { statements: meant, diagnostics: remaining, .. } = language.parse_as_written(file.id, &text, mode);
        let moved = |at: u32| if at >= span.end { at - span.end + span.start + keyword.len() as u32 } else { at };
        let is_same = |old: &Diagnostic, new: &Diagnostic| {
            old.code == new.code && old.at.map(|at| moved(at.start)) == new.at.map(|at| at.start)
        };
        let adds_error =
            remaining.iter().any(|new| new.is_error() && !first_reading.iter().any(|old| is_same(old, new)));
        let is_gone = |old: &Diagnostic| first_reading.contains(old) && !remaining.iter().any(|new| is_same(old, new));
        if adds_error || mended.contains(&span) || !parsed.diagnostics.iter().any(|old| old.is_error() && is_gone(old))
        {
            continue;
        }
        mended.push(span);
        // The first reading may have seen through the word, as it does through a misspelt type.
        let shapes_blocks =
            [Idea::BlockStart, Idea::BlockEnd].into_iter().any(|idea| language.spelling(idea) == Some(keyword));
        if !shapes_blocks && parsed.diagnostics.iter().filter(|old| old.is_error() && is_gone(old)).eq([&diagnostic]) {
            continue;
        }
        let is_known = |old: &Diagnostic| old.at == Some(span) && old.code == Code::ForeignHabit;
        parsed.diagnostics.retain(|old| !is_gone(old) || is_known(old));
        if !parsed.diagnostics.iter().any(is_known) {
            parsed.diagnostics.push(diagnostic);
        }
        // Where the word passed for a name, its item has the wrong shape, and may have been read as several.
        match meant.iter().find(|item| (item.span.start..item.span.end).contains(&span.start)) {
            Some(item) => {
                let end = item.span.end + span.end - span.start - keyword.len() as u32;
                let context = Context::new(language, file.id, &file.text, mode);
                invalid::merge(&context, &mut parsed.statements, Span { end, ..item.span });
            }
            None if parsed.statements.iter().any(|item| item.is_invalid() && item.span.contains(span)) => {}
            None => parsed.statements.clear(),
        }
    }
    parsed.diagnostics.sort_by_key(|diagnostic| diagnostic.at);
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

/// The keywords that a word may stand for, each with the word's place and what to say if it does.
fn spellings(language: &Language, file: &SourceFile, word: Lexeme) -> Vec<(Span, &'static str, Diagnostic)> {
    let span = file.span(word.start, word.end());
    let mut near: Vec<_> = language.keyword_like().filter(|&own| nearest(word.text, [own]).is_some()).collect();
    near.retain(|own| language.key(own) != language.key(word.text));
    near.sort_by_key(|own| strsim::osa_distance(&own.to_lowercase(), &word.text.to_lowercase()));
    let mut spellings: Vec<_> =
        near.into_iter().map(|own| (span, own, language.misspelling(span, word.text, own))).collect();
    let foreign = language.equivalent(word.text).filter(|foreign| foreign.class() != WordClass::Function);
    if let Some((foreign, own)) = foreign.and_then(|foreign| foreign.replacement().map(|own| (foreign, own)))
        && !own.eq_ignore_ascii_case(word.text)
    {
        spellings.insert(0, (span, own, foreign.diagnostic(span)));
    }
    if spellings.is_empty()
        && let Some((near, diagnostic)) = language.foreign_misspelling(span, word.text)
    {
        spellings.extend(near.replacement().map(|own| (span, own, diagnostic)));
    }
    spellings
}
