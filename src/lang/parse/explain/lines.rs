//! Recognises the mistakes of a language where a statement is a line, and a declaration ends with its type.

use super::{Site, habits};
use crate::diagnostic::{Code, Diagnostic};
use crate::lang::WordClass;
use crate::lang::spec::Idea;
use crate::lang::spec::SyntaxKind;

/// C's punctuation, where lines and words do its job.
pub(super) fn punctuation(site: &Site) -> Option<Diagnostic> {
    let found = site.found().filter(|_| site.has_lines() && site.enclosing().is_none())?;
    let (language, span) = (site.language, site.span(found));
    let error = |message: String| Diagnostic::error(Code::ForeignHabit, span, message);
    match found.text {
        "{" | "}" => {
            let (start, stop) = (language.spelling(Idea::BlockStart)?, language.spelling(Idea::BlockEnd)?);
            Some(error(format!(
                "{} puts a block between `{start}` and `{stop}` lines, not between braces",
                language.title
            )))
        }
        ";" | ":" | "."
            if site.expects(&[SyntaxKind::LineEnd])
                && site.stuck + 1 == site.length
                && habits::leading_word(site).is_none() =>
        {
            Some(error(format!("a line in {} does not end with `{}`", language.title, found.text)).fix(span, ""))
        }
        ";" if site.expects(&[SyntaxKind::LineEnd])
            && !site.is(0, SyntaxKind::Keyword)
            && habits::leading_word(site).is_none() =>
        {
            Some(error(format!("{} has no `;`: each statement goes on a line of its own", language.title)))
        }
        _ => None,
    }
}

/// `INT n`, or `VAR INT n`.
pub(super) fn type_first(site: &Site) -> Option<Diagnostic> {
    let first = usize::from(site.says(0, Idea::Variable));
    let name = first + 1;
    if !site.has_lines() || site.length <= name || !site.is(name, SyntaxKind::Word) || site.text(name + 1) == "(" {
        return None;
    }
    let (language, word) = (site.language, site.text(first));
    let foreign = || language.equivalent(word).filter(|foreign| foreign.class() == WordClass::Type)?.replacement();
    let ty = if site.is_type(first) { word } else { foreign().filter(|_| first == 0 || site.length == 3)? };
    let pattern = language.words.declaration.replace(" = {value}", "");
    let declaration = pattern.replace("{type}", ty).replace("{name}", site.text(name));
    let message = format!("a declaration in {} is written `{declaration}`", language.title);
    Some(Diagnostic::error(Code::ForeignHabit, site.stretch(first, name), message))
}

/// Something that follows `AS INT`, or `n AS INT` without its `VAR`.
pub(super) fn after_type(site: &Site) -> Option<Diagnostic> {
    let found = site.found().filter(|_| site.has_lines())?;
    let keyword = site.language.spelling(Idea::Variable)?;
    if site.is(0, SyntaxKind::Word)
        && (1..site.length).any(|index| site.text(index) == "AS")
        && (site.stuck == 1 || site.text(1) == "=")
    {
        let start = site.context.span(site.first().start, site.first().start);
        let error = Diagnostic::error(
            Code::InvalidSyntax,
            site.stretch(0, 0),
            format!("a declaration starts with `{keyword}`"),
        );
        return matches!(found.text, "AS" | ",").then(|| error.fix(start, format!("{keyword} ")));
    }
    let ty = site.text(site.stuck.checked_sub(1).filter(|&before| site.is_type(before))?);
    match found.text {
        "," => Some(site.error(format!("a `{keyword}` line has one type, at its end: start a new line for the rest"))),
        "=" => {
            Some(site.error(format!("the value goes before the type, as in `{keyword} {} = … AS {ty}`", site.text(1))))
        }
        _ => None,
    }
}

/// `OUTPUT = n`, which is no attempt to name a variable.
pub(super) fn keyword_without_colon(site: &Site) -> Option<Diagnostic> {
    (site.has_lines()
        && site.stuck == 1
        && site.expects(&[SyntaxKind::Colon])
        && matches!(site.text(1), "=" | ";" | ","))
    .then(|| site.error(format!("`{}` is followed by `:`, not `{}`", site.text(0), site.text(1))).fix(site.here(), ":"))
}

pub(super) fn declaration(site: &Site) -> Option<Diagnostic> {
    let language = site.language;
    if site.expects(&[SyntaxKind::AsType]) && comment(site).is_none() {
        let ty = if site.is_type(site.stuck) { site.text(site.stuck) } else { language.words.integer };
        let is_name = site.found().is_some_and(|found| found.kind == SyntaxKind::Word)
            && site.stuck + 1 < site.length
            && !site.is_type(site.stuck + 1);
        return Some(match is_name {
            true => site.error("a `,` is missing between these names").fix(site.gap(), ","),
            false => site.error(format!("a declaration ends with its type, as in `AS {ty}`")),
        });
    }
    let types: Vec<_> = language.syntax.types.iter().map(|(word, _)| format!("`{word}`")).collect();
    let (last, others) = types.split_last()?;
    (site.has_lines() && site.expects(&[SyntaxKind::Type, SyntaxKind::TypeWord]))
        .then(|| site.error(format!("a type must follow `AS`: {} or {last}", others.join(", "))))
}

/// The index of a `*` that starts a comment in the middle of a line. After a value, it has passed for a product.
fn comment(site: &Site) -> Option<usize> {
    let star = site.language.spelling(Idea::LineComment)?;
    let before_two_words =
        site.stuck.checked_sub(2).filter(|_| site.is(site.stuck, SyntaxKind::Word) && site.found().is_some());
    [Some(site.stuck), before_two_words]
        .into_iter()
        .flatten()
        .find(|&index| index < site.length && site.text(index) == star)
}

pub(super) fn statement(site: &Site) -> Option<Diagnostic> {
    if !site.has_lines() {
        return None;
    }
    let error = |span, message: String| Some(Diagnostic::error(Code::InvalidSyntax, span, message));
    if let Some(star) = comment(site).filter(|_| site.expects(&[SyntaxKind::LineEnd, SyntaxKind::AsType])) {
        return error(
            site.stretch(star, site.length - 1),
            "a comment needs a line of its own: move it to the line above".into(),
        );
    }
    if site.length == 1 && site.is(0, SyntaxKind::Word) {
        return error(site.stretch(0, 0), format!("`{}` alone is not a statement", site.text(0)));
    }
    let found = site.found()?;
    let input = site.language.spelling(Idea::Input)?;
    if site.stuck == 1 && site.is(0, SyntaxKind::Word) && found.text == ":" {
        let (word, title, output) = (site.text(0), site.language.title, site.language.words.output);
        let message = format!("`{word}` is not a word of {title}: `{output} …` shows values, and `{input}` reads them");
        return error(site.stretch(0, 0), message);
    }
    let is_input = site.is(0, SyntaxKind::Keyword) && input.starts_with(site.text(0));
    if is_input && [site.joiner(), ";"].contains(&found.text) {
        let message = format!("the variables of `{}` are separated with `,`, not `{}`", site.text(0), found.text);
        return Some(site.error(message).fix(site.here(), ","));
    }
    if is_input && found.kind == SyntaxKind::Text {
        let output = site.language.words.output;
        return error(
            site.here(),
            format!("`{}` takes only variables: show a prompt with `{output}` first", site.text(0)),
        );
    }
    let starts_another = found.kind == SyntaxKind::Keyword
        || site.text(site.stuck + 1) == "="
        || site.before()?.kind == SyntaxKind::Keyword;
    (site.expects(&[SyntaxKind::LineEnd]) && starts_another).then(|| {
        let message = format!("a line holds one statement: move `{}` to a new line", found.text);
        site.error(message).fix(site.gap().to(site.context.span(found.start, found.start)), "\n")
    })
}
