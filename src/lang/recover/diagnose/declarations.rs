//! Recognises a variable, a parameter or a field that is declared in the wrong shape.

use super::habits::{self, is_any_type};
use super::site::ErrorSite;
use crate::lang::problem::{Diagnosis, Habit, Misshapen};
use crate::lang::spec::SyntaxKind::*;
use crate::lang::spec::{Idea, WordClass};

/// Python's `n: int` and `-> int`.
pub(super) fn annotation(site: &ErrorSite) -> Option<Diagnosis> {
    if site.text(0) == "-" && site.text(1) == ">" && site.follows_header() {
        return Some(site.here(Habit::ResultArrow));
    }
    let colon = [site.stuck, site.stuck + 1].into_iter().find(|&index| site.text(index) == ":")?;
    let is_annotation = site.is(colon.checked_sub(1)?, Word)
        && is_any_type(site, colon + 1)
        && matches!(site.text(colon + 2), "=" | ";" | "," | ")");
    if !is_annotation || site.has(AsType) {
        return None;
    }
    let ty = site.text(colon + 1);
    let own = site.language.equivalent(ty).and_then(|foreign| foreign.replacement()).unwrap_or(ty);
    Some(site.here(match site.language.rules.prefixes {
        Some(_) => Habit::TypeAfterPrefixed(ty.into()),
        None => Habit::TypeLast { ty: own.into(), name: site.word(colon - 1) },
    }))
}

/// `integer *p`, or `integer &n`.
pub(super) fn pointer(site: &ErrorSite) -> Option<Diagnosis> {
    let sign = site.found().filter(|found| matches!(found.text, "*" | "&"))?.text;
    (site.is_type(site.stuck.checked_sub(1)?) && !site.has(AsType)).then(|| site.here(Habit::Pointer(sign.into())))
}

/// A list's element type that is missing, unwanted, or after the wrong word.
pub(super) fn element_type(site: &ErrorSite) -> Option<Diagnosis> {
    let (before, found) = (site.before()?.text, site.text(site.stuck));
    let is_empty = before == "[" && found == "]";
    if site.expects(&[ElementType]) || (is_empty && site.text(site.stuck.wrapping_sub(2)) == site.language.words.list) {
        return Some(site.here(Misshapen::NoElementType));
    }
    if site.stuck == 2 && site.is(0, Word) && matches!(before, "[" | "<") && site.is_type(2) {
        return habits::misspelt(site, 0).or_else(|| habits::foreign(site, WordClass::Type, 0));
    }
    if site.says(site.stuck - 1, Idea::List) && (matches!(found, "<" | "[") || site.is_type(site.stuck)) {
        return Some(site.here(Habit::ElementType));
    }
    (site.language.rules.prefixes.is_some() && site.stuck == 2 && is_empty && is_any_type(site, 0))
        .then(|| site.here(Habit::TypeBeforeList))
}

/// `integer[3] a`, or `Number a[3]` where lists grow.
pub(super) fn sized_list(site: &ErrorSite) -> Option<Diagnosis> {
    let follows_type = (1..=2).any(|back| site.stuck >= back && site.is_type(site.stuck - back));
    // Another language's type passes for a name, and its `[` for an index.
    let is_size = (site.stuck == 2 && site.text(2) == "]") || (site.stuck == 4 && is_any_type(site, 2));
    let is_foreign = is_size && site.text(1) == "[" && is_any_type(site, 0);
    let is_sized = is_foreign || (follows_type && site.text(site.stuck) == "[");
    (is_sized && site.language.spelling(Idea::List).is_some()).then(|| site.here(Habit::SizedList))
}

/// A parameter or a field without a type, or a second type in one declaration.
pub(super) fn own_type(site: &ErrorSite) -> Option<Diagnosis> {
    let (before, after) = (site.before()?.text, site.text(site.stuck + 1));
    let is_bare_name = site.is(site.stuck, Word)
        && matches!(before, "(" | "," | "{" | ";")
        && matches!(after, "," | ")" | "[" | ";" | "}");
    let is_field = site.says(0, Idea::Record);
    if is_bare_name && site.has(Parameter) && (site.is_in_parameters() || is_field) {
        return Some(site.here(Misshapen::Untyped { is_field }));
    }
    let wants_name = site.expects(&[Declarator, Name]) && !site.expects_value();
    (before == "," && site.is_type(site.stuck) && wants_name)
        .then(|| site.here(Misshapen::SecondType { comma: site.stretch(site.stuck - 1, site.stuck - 1) }))
}

/// `integer n == 5`, or a parameter with a default where there are none.
pub(super) fn initialiser(site: &ErrorSite) -> Option<Diagnosis> {
    let found = site.found().filter(|found| found.kind == Sign && found.text.ends_with('='))?;
    if found.text == "=" && site.is_in_parameters() && site.is(site.stuck - 1, Word) {
        return Some(site.here(Habit::DefaultValue));
    }
    let is_declared = site.is_type(site.stuck.checked_sub(2)?) || site.expects(&[Initialiser]);
    (is_declared && found.text != "=" && site.is(site.stuck - 1, Word))
        .then(|| site.here(Misshapen::InitialiserSign(found.text.into())))
}
