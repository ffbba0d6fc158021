//! Recognises the mistakes that come of a statement being a line, or of a declaration ending with its type.

use super::habits;
use super::site::ErrorSite;
use crate::lang::problem::{Diagnosis, Habit, Lexical, Misshapen, Slip};
use crate::lang::spec::SyntaxKind::*;
use crate::lang::spec::{BlockStyle, Idea, WordClass};

/// C's punctuation, where lines and words do its job.
pub(super) fn punctuation(site: &ErrorSite) -> Option<Diagnosis> {
    let found = site.found().filter(|_| site.enclosing().is_none())?;
    let could_end = || site.expects(&[LineEnd]) && habits::leading_word(site).is_none();
    Some(site.here(match found.text {
        "{" | "}" if site.language.syntax.blocks == BlockStyle::Keywords => Habit::Braces,
        ";" | ":" | "." if site.stuck + 1 == site.length && could_end() => Habit::SignEndsLine(found.text.into()),
        ";" if !site.is(0, Keyword) && could_end() => Habit::SemicolonInLine,
        _ => return None,
    }))
}

/// `INT n`, or `VAR INT n`.
pub(super) fn type_first(site: &ErrorSite) -> Option<Diagnosis> {
    let first = usize::from(site.says(0, Idea::Variable));
    let name = first + 1;
    if !site.has(AsType) || site.length <= name || !site.is(name, Word) || site.text(name + 1) == "(" {
        return None;
    }
    let foreign = || site.foreign(WordClass::Type, first)?.replacement().filter(|_| first == 0 || site.length == 3);
    let ty = if site.is_type(first) { site.text(first) } else { foreign()? };
    Some(site.over(first, name, Habit::TypeFirst { ty: ty.into(), name: site.word(name) }))
}

/// Something that follows `AS INT`, or `n AS INT` without its `VAR`.
pub(super) fn after_type(site: &ErrorSite) -> Option<Diagnosis> {
    let found = site.found().filter(|_| site.has(AsType))?;
    let has_type = (1..site.length).any(|index| site.says(index, Idea::TypeMark));
    if site.is(0, Word) && has_type && (site.stuck == 1 || site.text(1) == "=") {
        return (site.says(site.stuck, Idea::TypeMark) || found.text == ",")
            .then(|| site.at(0, Misshapen::NoDeclarationWord));
    }
    let ty = site.word(site.stuck.checked_sub(1).filter(|&before| site.is_type(before))?);
    match found.text {
        "," => Some(site.here(Misshapen::NameAfterType)),
        "=" => Some(site.here(Misshapen::ValueAfterType { name: site.word(1), ty })),
        _ => None,
    }
}

/// `OUTPUT = n`, which is no attempt to name a variable.
pub(super) fn keyword_without_colon(site: &ErrorSite) -> Option<Diagnosis> {
    let is_command = site.language.words.output.ends_with(':') && site.stuck == 1 && site.expects(&[Colon]);
    (is_command && matches!(site.text(1), "=" | ";" | ","))
        .then(|| site.here(Misshapen::NoColon { keyword: site.word(0), found: site.word(1) }))
}

pub(super) fn declaration(site: &ErrorSite) -> Option<Diagnosis> {
    if site.expects(&[AsType]) && comment(site).is_none() {
        let ty = if site.is_type(site.stuck) { site.word(site.stuck) } else { site.language.words.integer.into() };
        let is_name = site.is(site.stuck, Word) && site.stuck + 1 < site.length && !site.is_type(site.stuck + 1);
        let no_comma = Slip::NoCommaBetweenNames { gap: site.gap() };
        return Some(if is_name { site.here(no_comma) } else { site.here(Misshapen::NoTypeMark { ty }) });
    }
    (site.has(AsType) && site.expects(&[Type, TypeWord])).then(|| site.here(Misshapen::NoTypeAfterMark))
}

/// The index of a `*` that starts a comment in the middle of a line. After a value, it has passed for a product.
fn comment(site: &ErrorSite) -> Option<usize> {
    let star = site.language.spelling(Idea::LineComment)?;
    let before_two_words = site.stuck.checked_sub(2).filter(|_| site.is(site.stuck, Word) && site.found().is_some());
    [site.stuck].into_iter().chain(before_two_words).find(|&index| index < site.length && site.text(index) == star)
}

pub(super) fn statement(site: &ErrorSite) -> Option<Diagnosis> {
    if !site.statement_is_line() {
        return None;
    }
    if let Some(star) = comment(site).filter(|_| site.expects(&[LineEnd, AsType])) {
        return Some(site.over(star, site.length - 1, Lexical::CommentAfterCode));
    }
    if site.length == 1 && site.is(0, Word) {
        return Some(site.at(0, Misshapen::LoneWord));
    }
    let found = site.found()?;
    if site.stuck == 1 && site.is(0, Word) && found.text == ":" {
        return Some(site.at(0, Misshapen::UnknownCommand));
    }
    let is_input = site.is(0, Keyword) && site.language.spelling(Idea::Input)?.starts_with(site.text(0));
    if is_input && [site.language.words.join, ";"].contains(&found.text) {
        return Some(site.here(Misshapen::InputSeparator(site.word(0))));
    }
    if is_input && found.kind == Text {
        return Some(site.here(Misshapen::TextInInput(site.word(0))));
    }
    let starts_another = found.kind == Keyword || site.text(site.stuck + 1) == "=" || site.before()?.kind == Keyword;
    (site.expects(&[LineEnd]) && starts_another).then(|| site.here(Slip::NoLineEnd(site.neighbours())))
}
