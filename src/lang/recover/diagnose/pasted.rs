//! Recognises text that is no code at all: what comes along from a page or a screen, and comments without their marks.

use super::site::ErrorSite;
use crate::lang::parse::Mode;
use crate::lang::problem::{Diagnosis, Habit, Lexical};
use crate::lang::spec::{Idea, SyntaxKind, WordClass, starts_line};

/// A line's number, a prompt, or the fence around a block of code.
pub(super) fn margin(site: &ErrorSite) -> Option<Diagnosis> {
    let first = Some(site.first()).filter(|first| starts_line(site.parser.code, first.start))?;
    let rest = &site.parser.code[first.start..];
    let is_word = |index: usize| index < site.length && site.text(index).starts_with(char::is_alphabetic);
    let (habit, length) = match ["```", ">>>", "sct>"].into_iter().find(|mark| rest.starts_with(mark)) {
        Some("```") => (Habit::CodeFence, rest.lines().next()?.len()),
        Some(prompt) => (Habit::Prompt, prompt.len()),
        None if first.kind == SyntaxKind::Number && site.stuck == 1 && is_word(1) && !is_operation(site) => {
            (Habit::LineNumber, first.text.len())
        }
        None => return None,
    };
    Some(Diagnosis::of(habit.at(site.parser.span(first.start, first.start + length))))
}

/// `7 mod 2`, and anything at the prompt, where a statement is as likely to be a sum.
fn is_operation(site: &ErrorSite) -> bool {
    site.parser.mode == Mode::Prompt || (site.foreign(WordClass::Operator, 1).is_some() && site.length <= 4)
}

/// A row of words, with nothing in it that a statement would have.
pub(super) fn prose(site: &ErrorSite) -> Option<Diagnosis> {
    const FEWEST_WORDS: usize = 3;

    let own = &site.lexemes[..site.length];
    let starts_with_words =
        own.iter().take_while(|word| word.text.starts_with(char::is_alphabetic)).count() >= FEWEST_WORDS;
    let is_code = site.first().is_reserved()
        || is_operation(site)
        || own.iter().any(|lexeme| matches!(lexeme.text, "=" | ";" | "("));
    site.language.spelling(Idea::LineComment)?;
    (starts_with_words && !is_code && site.text(site.length) != "{")
        .then(|| site.over(0, site.length - 1, Lexical::Prose))
}

/// The `^~` of a comment that never started, or that ended at an earlier one.
pub(super) fn comment_end(site: &ErrorSite) -> Option<Diagnosis> {
    let closer = site.language.syntax.comment_end?;
    let mut near = site.lexemes[site.stuck.saturating_sub(1)..].iter().take(2);
    let start = near.find(|lexeme| site.parser.code[lexeme.start..].starts_with(closer))?.start;
    Some(Diagnosis::of(Lexical::StrayCommentEnd.at(site.parser.span(start, start + closer.len()))))
}
