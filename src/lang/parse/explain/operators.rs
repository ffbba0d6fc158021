//! Recognises another language's operators, and this language's with a space inside.

use super::Site;
use crate::diagnostic::{Code, Diagnostic};
use crate::lang::spec::Idea;
use crate::lang::spec::SyntaxKind;
use crate::lang::{Prefix, TokenClass};

fn is_sign(site: &Site, index: usize) -> bool {
    index < site.length && site.text(index).chars().all(|c| "+-*/%^$<>=!&|?:≠≤≥×÷·←".contains(c))
}

/// The grammar may have taken the first half of a foreign operator for one of this language's.
pub(super) fn foreign(site: &Site) -> Option<Diagnostic> {
    /// In lexemes.
    const LONGEST: usize = 3;

    let seed = [site.stuck, site.stuck.wrapping_sub(1)].into_iter().find(|&index| is_sign(site, index))?;
    let first = (0..=seed).rfind(|&index| !site.touches_previous(index) || !is_sign(site, index - 1))?;
    let last = (seed..site.length).find(|&index| !site.touches_previous(index + 1) || !is_sign(site, index + 1))?;
    // A sign such as `-` may follow it directly, so the longest known start of the run is taken.
    (seed..=last.min(first + LONGEST - 1)).rev().find_map(|last| {
        let span = site.stretch(first, last);
        let sign = site.context.slice(span);
        let foreign = site.language.equivalent(sign).filter(|_| first < last || !site.is(first, SyntaxKind::Sign))?;
        Some(match foreign.idea() {
            Idea::Increment | Idea::Decrement => step(site, first, last),
            Idea::Update => update(site, first, last)?,
            Idea::And if sign == "&" && site.expects_value() => {
                let message = format!("{} has no addresses: leave out the `&`", site.language.title);
                Diagnostic::error(Code::ForeignHabit, span, message).fix(span, "")
            }
            Idea::And | Idea::Shift
                if matches!(sign, "&" | "<<")
                    && (site.is(first.wrapping_sub(1), SyntaxKind::Text) || site.is(last + 1, SyntaxKind::Text)) =>
            {
                let message = format!("{} joins texts with `{}`, not `{sign}`", site.language.title, site.joiner());
                Diagnostic::error(Code::ForeignHabit, span, message).fix(span, site.joiner())
            }
            Idea::Shift if first == 1 && site.first().is_reserved() => {
                let idea = if sign == "<<" { Idea::Output } else { Idea::Input };
                let span = site.stretch(0, last);
                Diagnostic {
                    fix: None,
                    ..site.language.equivalent_of(idea, site.context.slice(span))?.diagnostic(span)
                }
            }
            Idea::Divide if first == 0 || site.expects_value() => return None,
            Idea::GreaterEqual if sign == "=>" && is_function_value(site) => {
                Diagnostic::error(Code::ForeignHabit, span, "a short function is written `lambda intN: intN * 2`")
            }
            _ => foreign.diagnostic(span),
        })
    })
}

/// Whether the clause makes a function, or stores one, in a language that has such values.
fn is_function_value(site: &Site) -> bool {
    let Some(prefix) = site.language.rules.prefixes else { return false };
    prefix(site.text(0)) == Some(Prefix::Function)
        || site.expects(&[SyntaxKind::Colon]) && site.expects(&[SyntaxKind::Initialiser])
}

/// The variable beside an operator, and the index of its name.
fn variable<'s>(site: &Site<'s>, first: usize, last: usize) -> (&'s str, Option<usize>) {
    let index = [first.wrapping_sub(1), last + 1]
        .into_iter()
        .find(|&index| index < site.length && site.is(index, SyntaxKind::Word));
    (index.map_or("x", |index| site.text(index)), index)
}

fn lacks(site: &Site, first: usize, last: usize, instead: &str) -> Diagnostic {
    let span = site.stretch(first, last);
    let message = format!("{} has no `{}`: write `{instead}`", site.language.title, site.context.slice(span));
    Diagnostic::error(Code::ForeignHabit, span, message)
}

/// `x++` or `--x`, answered with the variable's own name.
fn step(site: &Site, first: usize, last: usize) -> Diagnostic {
    let (name, index) = variable(site, first, last);
    let sign = site.text(first);
    let instead = match site.language.rules.prefixes {
        Some(_) => format!("{name} {sign}= 1"),
        _ => format!("{name} = {name} {sign} 1"),
    };
    let error = lacks(site, first, last, &instead);
    let is_whole_statement =
        |index: &usize| first.min(*index) == 0 && matches!(site.text(last.max(*index) + 1), ";" | "}" | "");
    match index.filter(|index| is_whole_statement(index) || site.length == 3) {
        Some(index) => error.fix(site.stretch(0, last.max(index)), instead),
        None => error,
    }
}

/// `x += 1` or `x **= 2`.
fn update(site: &Site, first: usize, last: usize) -> Option<Diagnostic> {
    let span = site.stretch(first, last);
    let operator = site.context.slice(span).strip_suffix('=')?;
    let own = match site.language.syntax.binary(operator) {
        Some(_) => operator,
        None => {
            let foreign = site.language.equivalent(operator)?;
            let Some(own) = foreign.replacement() else { return Some(foreign.diagnostic(span)) };
            own
        }
    };
    let (name, _) = variable(site, first, site.length);
    Some(lacks(site, first, last, &format!("{name} = {name} {own} …")))
}

/// `< =`, `= =` or `+ =`.
pub(super) fn split(site: &Site) -> Option<Diagnostic> {
    let second = [site.stuck, site.stuck + 1].into_iter().find(|&index| {
        index > 0
            && is_sign(site, index - 1)
            && is_sign(site, index)
            && !site.touches_previous(index)
            && !site.is_on_new_line(index)
    })?;
    let joined = format!("{}{}", site.text(second - 1), site.text(second));
    let is_one_sign = matches!(site.language.tokens(&joined)[..], [only] if only.class == TokenClass::Operator);
    let span = site.stretch(second - 1, second);
    is_one_sign.then(|| {
        Diagnostic::error(Code::InvalidSyntax, span, format!("`{joined}` is written without a space inside"))
            .fix(span, joined)
    })
}
