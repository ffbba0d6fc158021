//! Recognises what is left over between a header and its body, and mistakes in the rarer headers.

use super::site::ErrorSite;
use super::{habits, operators};
use crate::lang::parse::ClauseKind;
use crate::lang::problem::{Diagnosis, Misshapen, Slip};
use crate::lang::spec::{Idea, SyntaxKind, WordClass};

/// Where a condition needs no parentheses, the header ends as early as it can, and the rest looks like a statement.
pub(super) fn leftover(site: &ErrorSite) -> Option<Diagnosis> {
    let header = site.previous.filter(|_| site.follows_header())?;
    let (keyword, written) = (site.parser.first_word(header.span), site.parser.slice(header.span));
    if site.stuck == 0 && site.language.syntax.binary(site.text(0)).is_some() {
        return operators::foreign(site).or(Some(site.here(Slip::NoValue { after: site.word(0), clue: None })));
    }
    let is_before_body = site.text(site.stuck) == "{" || site.is(site.stuck, SyntaxKind::NoiseWord);
    if !is_before_body || site.stuck == 0 || written.ends_with(')') || matches!(header.kind, ClauseKind::Else) {
        return None;
    }
    if matches!(header.kind, ClauseKind::Except(..)) {
        return Some(site.at(0, Misshapen::NamedException));
    }
    let (condition, keyword) = (written[keyword.len()..].trim_ascii(), keyword.into());
    if site.language.equivalent_as(WordClass::Keyword, condition).is_some() {
        return Some(Diagnosis::of(Misshapen::WordBeforeCondition { keyword, word: condition.into() }.at(header.span)));
    }
    habits::leading_word(site).or(Some(site.at(0, Misshapen::WordAfterCondition { keyword, word: site.word(0) })))
}

/// Java's `except (ValueError e)`.
pub(super) fn caught(site: &ErrorSite) -> Option<Diagnosis> {
    (site.says(0, Idea::Catch) && site.stuck > 1 && site.is(site.stuck, SyntaxKind::Word))
        .then(|| site.here(Misshapen::NamedException))
}

/// `switch n { … }`, and `case 1, 2:`.
pub(super) fn switch(site: &ErrorSite) -> Option<Diagnosis> {
    if site.says(0, Idea::Switch) && site.text(1) != "(" && site.text(site.length) == "{" {
        return Some(site.over(0, site.length - 1, Misshapen::BareSubject(site.word(0))));
    }
    if site.says(0, Idea::Switch) && site.text(1) == "(" && site.text(2) == ")" {
        return Some(site.over(1, 2, Misshapen::NoSubject(site.word(0))));
    }
    (site.says(0, Idea::Case) && site.text(site.stuck) == "," && site.enclosing().is_none())
        .then(|| site.here(Misshapen::CaseList(site.word(0))))
}

/// `import "shapes"`, `import shapes.spyc`, or `from shapes import *`.
pub(super) fn import(site: &ErrorSite) -> Option<Diagnosis> {
    let is_import = site.first().is_reserved() && (site.says(0, Idea::Import) || site.says(0, Idea::ImportFrom));
    let kind = if site.says(0, Idea::Import) { Misshapen::ImportPath } else { Misshapen::ImportFrom };
    is_import.then(|| site.here(if site.text(site.stuck) == "*" { Misshapen::ImportAll } else { kind }))
}
