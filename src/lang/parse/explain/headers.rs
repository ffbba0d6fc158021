//! Recognises what is left over between a header and its body, and mistakes in the rarer headers.

use super::{Site, habits, operators};
use crate::diagnostic::{Code, Diagnostic};
use crate::lang::WordClass;
use crate::lang::parse::ClauseKind;
use crate::lang::spec::Idea;
use crate::lang::spec::SyntaxKind;

/// Where a condition needs no parentheses, the header ends as early as it can, and the rest looks like a statement.
pub(super) fn leftover(site: &Site) -> Option<Diagnostic> {
    let header = site.previous.filter(|_| site.follows_header())?;
    let (keyword, written) = (site.context.first_word(header.span), site.context.slice(header.span));
    if site.stuck == 0 && site.language.syntax.binary(site.text(0)).is_some() {
        let message = format!("a value is missing after `{}`", site.text(0));
        return operators::foreign(site).or(Some(Diagnostic::error(Code::MissingValue, site.here(), message)));
    }
    let is_before_body = site.text(site.stuck) == "{" || site.is(site.stuck, SyntaxKind::NoiseWord);
    if !is_before_body || site.stuck == 0 || written.ends_with(')') || matches!(header.kind, ClauseKind::Else) {
        return None;
    }
    let error = |span, message: String| Some(Diagnostic::error(Code::InvalidSyntax, span, message));
    if matches!(header.kind, ClauseKind::Except(..)) {
        return error(site.stretch(0, 0), NAMED_EXCEPTION.into());
    }
    let condition = written[keyword.len()..].trim_ascii();
    if site.language.equivalent(condition).is_some_and(|foreign| foreign.class() == WordClass::Keyword) {
        return error(header.span, format!("`{keyword}` is followed directly by its condition, without `{condition}`"));
    }
    let message = format!("`{}` is not part of the condition of this `{keyword}`, or of its body", site.text(0));
    habits::leading_word(site).or(error(site.stretch(0, 0), message))
}

const NAMED_EXCEPTION: &str = "an exception is named with `as`: write `except ValueError as e`";

/// Java's `except (ValueError e)`.
pub(super) fn caught(site: &Site) -> Option<Diagnostic> {
    (site.says(0, Idea::Catch) && site.stuck > 1 && site.is(site.stuck, SyntaxKind::Word))
        .then(|| site.error(NAMED_EXCEPTION))
}

/// `switch n { … }`, and `case 1, 2:`.
pub(super) fn switch(site: &Site) -> Option<Diagnostic> {
    let keyword = site.text(0);
    if site.says(0, Idea::Switch) && site.text(1) != "(" && site.text(site.length) == "{" {
        let message = format!("the value of `{keyword}` goes in parentheses: `{keyword} (…)`");
        return Some(Diagnostic::error(Code::InvalidSyntax, site.stretch(0, site.length - 1), message));
    }
    if site.says(0, Idea::Switch) && site.text(1) == "(" && site.text(2) == ")" {
        return Some(Diagnostic::error(
            Code::MissingValue,
            site.stretch(1, 2),
            format!("`{keyword}` needs a value to choose by"),
        ));
    }
    (site.says(0, Idea::Case) && site.text(site.stuck) == "," && site.enclosing().is_none())
        .then(|| site.error(format!("each value needs a `{keyword}` of its own, as in `{keyword} 1: {keyword} 2:`")))
}

/// `import "shapes"`, `import shapes.spyc`, or `from shapes import *`.
pub(super) fn import(site: &Site) -> Option<Diagnostic> {
    let keyword = site.language.spelling(Idea::Import).filter(|_| site.first().is_reserved())?;
    if site.text(0) != keyword && site.text(0) != "from" {
        return None;
    }
    Some(site.error(match site.text(site.stuck) {
        "*" => format!("`{keyword}` takes no `*`: list the names that you need"),
        _ if site.text(0) == keyword => {
            format!("`{keyword}` takes a module's bare name, without quotes or dots, as in `{keyword} shapes;`")
        }
        _ => format!("this statement is written `from shapes {keyword} area;`"),
    }))
}
