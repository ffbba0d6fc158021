//! Recognises another language's operators, and this language's with a space inside.

use super::site::ErrorSite;
use crate::lang::problem::{Diagnosis, Habit, Lexical};
use crate::lang::spec::SyntaxKind::*;
use crate::lang::spec::{Idea, Prefix};

fn is_sign(site: &ErrorSite, index: usize) -> bool {
    index < site.length && site.text(index).chars().all(|c| "+-*/%^$<>=!&|?:≠≤≥×÷·←".contains(c))
}

/// The grammar may have taken the first half of a foreign operator for one of this language's.
pub(super) fn foreign(site: &ErrorSite) -> Option<Diagnosis> {
    /// In lexemes.
    const LONGEST: usize = 3;

    let seed = [site.stuck, site.stuck.wrapping_sub(1)].into_iter().find(|&index| is_sign(site, index))?;
    let first = (0..=seed).rfind(|&index| !site.touches_previous(index) || !is_sign(site, index - 1))?;
    let last = (seed..site.length).find(|&index| !site.touches_previous(index + 1) || !is_sign(site, index + 1))?;
    // A sign such as `-` may follow it directly, so the longest known start of the run is taken.
    (seed..=last.min(first + LONGEST - 1)).rev().find_map(|last| {
        let sign = site.parser.slice(site.stretch(first, last));
        let foreign = site.language.equivalent(sign).filter(|_| first < last || !site.is(first, Sign))?;
        let is_beside_text = site.is(first.wrapping_sub(1), Text) || site.is(last + 1, Text);
        let habit = match foreign.idea {
            Idea::Increment | Idea::Decrement => step(site, first, last),
            Idea::Update => update(site, first, sign)?,
            Idea::And if sign == "&" && site.expects_value() => Habit::AddressOf,
            Idea::And | Idea::Shift if matches!(sign, "&" | "<<") && is_beside_text => Habit::JoinSign(sign.into()),
            Idea::Shift if first == 1 && site.first().is_reserved() => {
                let idea = if sign == "<<" { Idea::Output } else { Idea::Input };
                let stream = site.language.equivalent_of(idea, site.parser.slice(site.stretch(0, last)));
                return Some(site.over(0, last, Habit::Construct(stream)));
            }
            Idea::Divide if first == 0 || site.expects_value() => return None,
            Idea::GreaterEqual if sign == "=>" && is_function_value(site) => Habit::ArrowFunction,
            _ => Habit::Word(foreign),
        };
        Some(site.over(first, last, habit))
    })
}

/// Whether the clause makes a function, or stores one, in a language that has such values.
fn is_function_value(site: &ErrorSite) -> bool {
    let is_stored = site.language.rules.prefixes.and_then(|prefix| prefix(site.text(0))) == Some(Prefix::Function);
    site.has(Lambda) && (is_stored || site.expects(&[Colon]) && site.expects(&[Initialiser]))
}

/// The variable beside an operator, and the index of its name.
fn variable<'s>(site: &ErrorSite<'s>, first: usize, last: usize) -> (&'s str, Option<usize>) {
    let index = [first.wrapping_sub(1), last + 1].into_iter().find(|&own| own < site.length && site.is(own, Word));
    (index.map_or("x", |index| site.text(index)), index)
}

/// `x++` or `--x`.
fn step(site: &ErrorSite, first: usize, last: usize) -> Habit {
    let (name, index) = variable(site, first, last);
    let is_statement = |index: usize| first.min(index) == 0 && matches!(site.text(last.max(index) + 1), ";" | "}" | "");
    let index = index.filter(|&index| is_statement(index) || site.length == 3);
    let statement = index.map(|index| site.stretch(0, last.max(index)));
    let written = site.parser.slice(site.stretch(first, last)).into();
    Habit::Step { written, name: name.into(), sign: site.word(first), statement }
}

/// `x += 1` or `x **= 2`.
fn update(site: &ErrorSite, first: usize, written: &str) -> Option<Habit> {
    let mut sign = written.strip_suffix('=')?;
    if site.language.syntax.binary(sign).is_none() {
        let foreign = site.language.equivalent(sign)?;
        let Some(own) = foreign.replacement() else { return Some(Habit::Word(foreign)) };
        sign = own;
    }
    let (name, _) = variable(site, first, site.length);
    Some(Habit::Update { written: written.into(), name: name.into(), sign: sign.into() })
}

/// `< =`, `= =` or `+ =`.
pub(super) fn split(site: &ErrorSite) -> Option<Diagnosis> {
    let is_pair = |&index: &usize| index > 0 && is_sign(site, index - 1) && is_sign(site, index);
    let is_spaced = |&index: &usize| !site.touches_previous(index) && !site.is_on_new_line(index);
    let second = [site.stuck, site.stuck + 1].into_iter().filter(is_pair).find(is_spaced)?;
    let joined = format!("{}{}", site.text(second - 1), site.text(second));
    site.language.is_operator(&joined).then(|| site.over(second - 1, second, Lexical::SplitOperator(joined.into())))
}
