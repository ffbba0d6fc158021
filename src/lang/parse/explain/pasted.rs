//! Recognises text that is no code at all: what comes along from a page or a screen, and comments without their marks.

use super::Site;
use crate::diagnostic::{Code, Diagnostic};
use crate::lang::spec::Idea;
use crate::lang::spec::SyntaxKind;
use crate::lang::spec::starts_line;
use crate::lang::{Mode, WordClass};
use crate::source::Span;

/// A line's number, a prompt, or the fence around a block of code.
pub(super) fn margin(site: &Site) -> Option<Diagnostic> {
    let first = Some(site.first()).filter(|first| starts_line(site.context.code, first.start))?;
    let rest = &site.context.code[first.start..];
    let is_word = |index: usize| index < site.length && site.text(index).starts_with(char::is_alphabetic);
    let (what, length) = match ["```", ">>>", "sct>"].into_iter().find(|mark| rest.starts_with(mark)) {
        Some("```") => ("a line of backticks", rest.lines().next()?.len()),
        Some(prompt) => ("a prompt", prompt.len()),
        None if first.kind == SyntaxKind::Number && site.stuck == 1 && is_word(1) && !is_operation(site) => {
            ("a line's number", first.text.len())
        }
        None => return None,
    };
    let span = site.context.span(first.start, first.start + length);
    let message = format!("{what} is not part of the program: remove it");
    Some(Diagnostic::error(Code::ForeignHabit, span, message).fix(span, ""))
}

/// `7 mod 2`, and anything at the prompt, where a statement is as likely to be a sum.
fn is_operation(site: &Site) -> bool {
    let operator = site.language.equivalent(site.text(1)).filter(|foreign| foreign.class() == WordClass::Operator);
    site.context.mode == Mode::Prompt || (operator.is_some() && site.length <= 4)
}

/// A row of words, with nothing in it that a statement would have.
pub(super) fn prose(site: &Site) -> Option<Diagnostic> {
    const FEWEST_WORDS: usize = 3;

    let own = &site.lexemes[..site.length];
    let starts_with_words =
        own.iter().take_while(|word| word.text.starts_with(char::is_alphabetic)).count() >= FEWEST_WORDS;
    let is_code = site.first().is_reserved()
        || is_operation(site)
        || own.iter().any(|lexeme| matches!(lexeme.text, "=" | ";" | "("));
    let (span, mark) = (site.stretch(0, site.length - 1), site.language.spelling(Idea::LineComment)?);
    let message = format!("these words are no statement: if they are a comment, start them with `{mark}`");
    let error = Diagnostic::error(Code::InvalidSyntax, span, message);
    (starts_with_words && !is_code && site.text(site.length) != "{")
        .then(|| error.fix(Span { end: span.start, ..span }, format!("{mark} ")))
}

/// The `^~` of a comment that never started, or that ended at an earlier one.
pub(super) fn comment_end(site: &Site) -> Option<Diagnostic> {
    let closer = site.language.syntax.comment_end?;
    let mut near = site.lexemes[site.stuck.saturating_sub(1)..].iter().take(2);
    let start = near.find(|lexeme| site.context.code[lexeme.start..].starts_with(closer))?.start;
    let error = Diagnostic::error(
        Code::InvalidSyntax,
        site.context.span(start, start + closer.len()),
        format!("this `{closer}` has no comment to close"),
    );
    Some(error.hint(format!("a comment ends at its first `{closer}`, even if another has started inside it")))
}
