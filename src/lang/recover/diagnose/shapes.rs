//! Recognises a statement or a header that is written in the wrong shape.

use super::habits;
use super::site::ErrorSite;
use crate::lang::parse::ClauseKind;
use crate::lang::problem::{Diagnosis, Habit, Lexical, Misshapen};
use crate::lang::spec::SyntaxKind::*;
use crate::lang::spec::{Idea, Library, Output, decimal_places, placeholders};
use crate::source::words;

/// `else (x < 0) { … }`, and its opposite where "else if" is one word.
pub(super) fn else_with_condition(site: &ErrorSite) -> Option<Diagnosis> {
    site.language.spelling(Idea::ElseIf)?;
    if site.says(0, Idea::ElseIf) && site.stuck == 1 {
        if site.says(1, Idea::If) {
            return Some(site.over(0, 1, Misshapen::IfAfterElseIf(site.word(1))));
        }
        if site.text(1) == "{" || site.lexemes.get(1)?.is_reserved() {
            return Some(site.at(0, Misshapen::ElseIfWithoutCondition));
        }
    }
    let is_test = site.text(site.length) == "{" || site.is(site.stuck, NoiseWord) || site.text(site.stuck) == ":";
    let word = match site.previous.filter(|previous| matches!(previous.kind, ClauseKind::Else)) {
        Some(previous) if site.text(0) == "(" && !site.expects_value() && site.enclosing().is_none() => previous.span,
        Some(previous) if is_test && site.is(1, Sign) => previous.span,
        _ if site.says(0, Idea::Else) && site.text(1) == "(" => site.stretch(0, 0),
        _ => return None,
    };
    Some(Diagnosis::of(Misshapen::ElseWithCondition.at(word)))
}

/// `if (a) && (b)`, or a noise word after the wrong header.
pub(super) fn split_condition(site: &ErrorSite) -> Option<Diagnosis> {
    let header = site.header().filter(|_| site.stuck == 0)?;
    let keyword = site.parser.first_word(header.span).into();
    if site.is(0, NoiseWord) {
        return Some(site.here(Misshapen::MisplacedNoise(keyword)));
    }
    let is_split = site.language.syntax.binary(site.text(0)).is_some() && site.parser.slice(header.span).ends_with(')');
    is_split.then(|| site.here(Misshapen::SplitCondition(keyword)))
}

/// `greet() { … }`, or `void greet { … }`.
pub(super) fn function_header(site: &ErrorSite) -> Option<Diagnosis> {
    let language = site.language;
    let is_result = site.is_type(0) || language.key(site.text(0)) == language.words.void;
    if is_result && site.length == 2 && site.is(1, Word) && site.text(2) == "{" {
        return Some(site.here(Misshapen::NoParameterList { name: site.word(1), gap: site.gap() }));
    }
    let closing = site.closing(1).filter(|_| site.is(0, Word) && site.text(1) == "(")?;
    let is_test = (2..closing).any(|index| site.is_comparison(index));
    let kind = if is_test { Misshapen::UnknownHeaderWord } else { Misshapen::NoFunctionStart };
    (site.has(Function) && site.text(closing + 1) == "{").then(|| site.at(0, kind))
}

/// `(n > 0) { … }`.
pub(super) fn bare_condition(site: &ErrorSite) -> Option<Diagnosis> {
    (site.text(0) == "(" && site.text(site.closing(0)? + 1) == "{").then(|| site.at(0, Misshapen::NoHeaderWord))
}

pub(super) fn loop_header(site: &ErrorSite) -> Option<Diagnosis> {
    let language = site.language;
    let pattern = language.spelling(Idea::For)?;
    let keyword = pattern.split(' ').next()?;
    let typed = language.key(site.text(0));
    if site.length > 1 && keyword.strip_prefix(typed.as_str()) == Some(&language.key(site.text(1))) {
        return Some(site.over(0, 1, Lexical::SplitKeyword(keyword)));
    }
    if typed != keyword || !site.first().is_reserved() {
        return None;
    }
    if !site.has(ForParts) {
        let misspelt =
            site.found().filter(|_| site.expects(&[Within])).and_then(|_| habits::misspelt(site, site.stuck));
        let is_foreign = site.stuck == 1 || site.text(1) == "(" || !site.expects_value() && site.enclosing().is_none();
        return misspelt.or_else(|| is_foreign.then(|| site.here(Misshapen::LoopHeader)));
    }
    let Some(closing) = site.closing(1).filter(|_| site.text(1) == "(") else {
        return Some(site.here(Misshapen::LoopHeader));
    };
    let semicolons = (1..closing).filter(|&index| site.text(index) == ";").count();
    (semicolons != 2).then(|| site.here(Misshapen::ForParts))
}

pub(super) fn condition(site: &ErrorSite) -> Option<Diagnosis> {
    let keyword = site.before()?.text;
    let is_header = [Idea::If, Idea::ElseIf, Idea::Else, Idea::While].into_iter().any(|idea| site.says(0, idea));
    let is_absent = site.found().is_none_or(|found| matches!(found.text, "{" | ";") || found.kind == NoiseWord);
    if is_absent && (site.expects(&[Condition]) || (is_header && site.stuck == 1)) {
        return Some(site.here(Misshapen::NoCondition(keyword.into())));
    }
    if let Some(keyword) = bare_header(site).or(site.expects(&[Condition]).then_some(keyword)) {
        return Some(site.here(Misshapen::UnbracketedCondition(keyword.into())));
    }
    if is_header && site.text(site.stuck) == "=" && !site.expects_value() {
        return Some(site.here(Misshapen::AssignmentAsCondition));
    }
    let choice = (1..site.stuck).rfind(|&index| site.says(index, Idea::If))?;
    (site.closing(choice + 1) == Some(site.stuck - 1))
        .then(|| site.here(Misshapen::ChoiceWithoutElse(site.word(choice))))
}

/// The keyword of a header that may only go without parentheses before a `{`, and has neither.
fn bare_header<'s>(site: &ErrorSite<'s>) -> Option<&'s str> {
    let keyword = usize::from(site.says(0, Idea::Else));
    let is_header = site.says(keyword, Idea::If) || site.says(keyword, Idea::While);
    let is_bare = site.has(BareCondition) && site.text(keyword + 1) != "(";
    (is_header && is_bare && !site.expects_value() && site.text(site.stuck) != "=").then(|| site.text(keyword))
}

/// A call with a type among its arguments, or without its parentheses.
pub(super) fn call(site: &ErrorSite) -> Option<Diagnosis> {
    let found = site.found()?;
    if site.is_type(site.stuck) && site.expects_value() && site.is(site.stuck + 1, Word) && site.enclosing().is_some() {
        let removal = site.parser.span(found.start, site.lexemes[site.stuck + 1].start);
        return Some(site.here(Misshapen::TypeInCall { removal }));
    }
    let is_command = site.first().is_reserved() && site.expects(&[Arguments]);
    let takes_arguments = if site.starts_with_output() { !site.expects(&[Colon]) } else { is_command };
    (site.stuck == 1 && takes_arguments && !site.expects_value())
        .then(|| site.here(Misshapen::NoArguments(site.word(0))))
}

/// Several items, where output takes one.
pub(super) fn output(site: &ErrorSite) -> Option<Diagnosis> {
    let rules = &site.language.rules;
    let is_second_item = site.found()?.text == "," && site.enclosing().is_none_or(|open| open == 1);
    if !(is_second_item && site.starts_with_output() && rules.output == Output::Exact) {
        return None;
    }
    Some(match (1..site.stuck).map(|index| site.text(index)).find(|text| placeholders(text).next().is_some()) {
        Some(format) => {
            let places = decimal_places(format).filter(|_| rules.library != Library::None);
            site.here(Habit::Format { places: places.map(Into::into) })
        }
        None => site.here(Misshapen::CommaInOutput(site.word(0))),
    })
}

/// An input statement in the place of a value.
pub(super) fn input(site: &ErrorSite) -> Option<Diagnosis> {
    let found = site.found().filter(|found| found.is_reserved() && site.has(Read) && site.expects_value())?;
    let is_input = words(site.language.spelling(Idea::Input)?).any(|word| word == found.text);
    is_input.then(|| site.here(Misshapen::InputAsValue))
}

/// A call or a member, where there are none.
pub(super) fn postfix(site: &ErrorSite) -> Option<Diagnosis> {
    let before = site.before().filter(|before| before.kind == Word)?;
    match site.found()?.text {
        "(" if !site.has(Arguments) => Some(match site.language.equivalent(before.text) {
            Some(foreign) if foreign.idea == Idea::Input => site.at(site.stuck - 1, Habit::Word(foreign)),
            _ => site.here(Misshapen::NoFunctions),
        }),
        "." if !site.has(Member) => Some(site.here(Misshapen::NoMembers)),
        _ => None,
    }
}
