//! Recognises a statement or a header that is written in the wrong shape.

use super::{Site, habits};
use crate::diagnostic::{Code, Diagnostic};
use crate::lang::parse::ClauseKind;
use crate::lang::spec::Idea;
use crate::lang::spec::SyntaxKind;
use crate::lang::{Library, Output, placeholders};
use crate::source::words;

/// `else (x < 0) { … }`, and its opposite where "else if" is one word.
pub(super) fn else_with_condition(site: &Site) -> Option<Diagnostic> {
    let (plain, tested) = (site.language.spelling(Idea::Else)?, site.language.spelling(Idea::ElseIf)?);
    let first = site.span(site.first());
    let error = |span, message: String| Diagnostic::error(Code::InvalidSyntax, span, message);
    if site.says(0, Idea::ElseIf) && site.stuck == 1 && site.says(1, Idea::If) {
        let span = site.stretch(0, 1);
        return Some(error(span, format!("`{tested}` needs no `{}` after it", site.text(1))).fix(span, tested));
    }
    if site.says(0, Idea::ElseIf) && site.stuck == 1 && (site.text(1) == "{" || site.lexemes.get(1)?.is_reserved()) {
        let message = format!("`{tested}` needs a condition: the last alternative, which has none, is `{plain}`");
        return Some(error(first, message).fix(first, plain));
    }
    let is_test =
        site.text(site.length) == "{" || site.is(site.stuck, SyntaxKind::NoiseWord) || site.text(site.stuck) == ":";
    let word = match site.previous.filter(|previous| matches!(previous.kind, ClauseKind::Else)) {
        Some(previous) if site.text(0) == "(" && !site.expects_value() && site.enclosing().is_none() => previous.span,
        Some(previous) if is_test && site.is(1, SyntaxKind::Sign) => previous.span,
        _ if site.says(0, Idea::Else) && site.text(1) == "(" => first,
        _ => return None,
    };
    Some(match tested.contains('`') {
        true => error(word, format!("`{plain}` takes no condition")).hint(tested),
        false => error(word, format!("`{plain}` takes no condition: write `{tested}`")).fix(word, tested),
    })
}

/// `if (a) && (b)`, or a noise word after the wrong header.
pub(super) fn split_condition(site: &Site) -> Option<Diagnostic> {
    let header = site.previous.filter(|previous| site.stuck == 0 && previous.kind.takes_body())?;
    let keyword = site.context.first_word(header.span);
    if site.is(0, SyntaxKind::NoiseWord) {
        let error = site.error(format!("`{}` does not go after `{keyword}`", site.text(0)));
        return Some(match site.language.spelling(Idea::Then).filter(|advice| advice.contains('`')) {
            Some(advice) => error.hint(advice),
            None => error.fix(site.here(), ""),
        });
    }
    let is_split =
        site.language.syntax.binary(site.text(0)).is_some() && site.context.slice(header.span).ends_with(')');
    is_split.then(|| site.error(format!("the whole condition of `{keyword}` goes inside one pair of parentheses")))
}

/// `greet() { … }`, or `void greet { … }`.
pub(super) fn function_header(site: &Site) -> Option<Diagnostic> {
    let language = site.language;
    let is_result = site.is_type(0) || language.key(site.text(0)) == language.words.void;
    if is_result && site.length == 2 && site.is(1, SyntaxKind::Word) && site.text(2) == "{" {
        let message = format!("a function needs parentheses, even without parameters: write `{}()`", site.text(1));
        return Some(site.error(message).fix(site.gap(), "()"));
    }
    let closing = site.closing(1).filter(|_| site.is(0, SyntaxKind::Word) && site.text(1) == "(")?;
    let (name, void) = (site.text(0), language.words.void);
    let is_test = (2..closing).any(|index| matches!(site.text(index), "<" | ">" | "<=" | ">=" | "==" | "!="));
    let message = match (language.rules.prefixes, language.spelling(Idea::Function)?) {
        _ if is_test => {
            let (choice, round) = (language.spelling(Idea::If)?, language.spelling(Idea::While)?);
            format!("`{name}` is not a word of {}: a condition follows `{choice}` or `{round}`", language.title)
        }
        (Some(_), keyword) => format!("a function starts with `{keyword}`: write `{keyword} {name}(…)`"),
        _ => format!("a function starts with the type of its result, or with `{void}` if it has none"),
    };
    (site.text(closing + 1) == "{").then(|| Diagnostic::error(Code::InvalidSyntax, site.stretch(0, 0), message))
}

/// `(n > 0) { … }`.
pub(super) fn bare_condition(site: &Site) -> Option<Diagnostic> {
    let (choice, round) = (site.language.spelling(Idea::If)?, site.language.spelling(Idea::While)?);
    let message = format!("a word such as `{choice}` or `{round}` is missing before this condition");
    (site.text(0) == "(" && site.text(site.closing(0)? + 1) == "{")
        .then(|| Diagnostic::error(Code::InvalidSyntax, site.stretch(0, 0), message))
}

pub(super) fn loop_header(site: &Site) -> Option<Diagnostic> {
    let language = site.language;
    let pattern = language.spelling(Idea::For)?;
    let keyword = pattern.split(' ').next()?;
    let typed = language.key(site.text(0));
    if site.length > 1 && keyword.strip_prefix(typed.as_str()) == Some(&language.key(site.text(1))) {
        let span = site.stretch(0, 1);
        let message = format!("`{keyword}` is one word, without a space");
        return Some(Diagnostic::error(Code::MisspeltKeyword, span, message).fix(span, keyword));
    }
    if typed != keyword || !site.first().is_reserved() {
        return None;
    }
    let example = format!("this loop is written `{pattern}`");
    if !pattern.contains(';') {
        let misspelt =
            site.found().filter(|_| site.expects(&[SyntaxKind::Within])).and_then(|word| habits::misspelt(site, word));
        let is_foreign = site.stuck == 1 || site.text(1) == "(" || !site.expects_value() && site.enclosing().is_none();
        return misspelt.or_else(|| is_foreign.then(|| site.error(example)));
    }
    let Some(closing) = site.closing(1).filter(|_| site.text(1) == "(") else { return Some(site.error(example)) };
    let semicolons = (1..closing).filter(|&index| site.text(index) == ";").count();
    (semicolons != 2)
        .then(|| site.error("the header of a `for` has three parts, with a `;` between each two").hint(example))
}

pub(super) fn condition(site: &Site) -> Option<Diagnostic> {
    let keyword = site.before()?.text;
    let is_header = [Idea::If, Idea::ElseIf, Idea::Else, Idea::While].into_iter().any(|idea| site.says(0, idea));
    let is_absent =
        site.found().is_none_or(|found| matches!(found.text, "{" | ";") || found.kind == SyntaxKind::NoiseWord);
    if is_absent && (site.expects(&[SyntaxKind::Condition]) || (is_header && site.stuck == 1)) {
        return Some(Diagnostic::error(Code::MissingValue, site.here(), format!("`{keyword}` needs a condition")));
    }
    if let Some(keyword) = bare_header(site) {
        return Some(site.error(format!("the condition of `{keyword}` goes in parentheses: `{keyword} (…)`")));
    }
    if site.expects(&[SyntaxKind::Condition]) {
        return Some(site.error(format!("the condition of `{keyword}` goes in parentheses: `{keyword} (…)`")));
    }
    if is_header && site.text(site.stuck) == "=" && !site.expects_value() {
        let message = "`=` assigns a value: a condition compares with `==`";
        return Some(Diagnostic::error(Code::AssignmentAsCondition, site.here(), message).fix(site.here(), "=="));
    }
    let choice = (1..site.stuck).rfind(|&index| site.says(index, Idea::If))?;
    let alternative = site.language.spelling(Idea::Else)?;
    (site.closing(choice + 1) == Some(site.stuck - 1))
        .then(|| site.error(format!("a `{}` that follows a value needs its `{alternative}`", site.text(choice))))
}

/// The keyword of a header that may only go without parentheses before a `{`, and has neither.
fn bare_header<'s>(site: &Site<'s>) -> Option<&'s str> {
    let keyword = usize::from(site.says(0, Idea::Else));
    let is_header = site.says(keyword, Idea::If) || site.says(keyword, Idea::While);
    let is_bare = site.language.rules.prefixes.is_some() && site.text(keyword + 1) != "(";
    (is_header && is_bare && !site.expects_value() && site.text(site.stuck) != "=").then(|| site.text(keyword))
}

pub(super) fn call(site: &Site) -> Option<Diagnostic> {
    let (language, found) = (site.language, site.found()?);
    let enclosing = site.enclosing();
    if site.is_type(site.stuck)
        && site.expects_value()
        && site.is(site.stuck + 1, SyntaxKind::Word)
        && enclosing.is_some()
    {
        let ty = site.context.span(found.start, site.lexemes[site.stuck + 1].start);
        let message = format!("a type is written only where a variable is declared: leave out `{}` here", found.text);
        return Some(site.error(message).fix(ty, ""));
    }
    let keyword = site.text(0);
    let is_output = language.key(keyword) == language.words.output.trim_end_matches(':');
    let takes_arguments = if is_output {
        !site.expects(&[SyntaxKind::Colon])
    } else {
        site.first().is_reserved() && site.expects(&[SyntaxKind::Arguments])
    };
    if site.stuck == 1 && takes_arguments && !site.expects_value() {
        return Some(site.error(format!("`{keyword}` needs parentheses: write `{keyword}(…)`")));
    }
    if is_output
        && found.text == ","
        && language.rules.output == Output::Exact
        && enclosing.is_none_or(|open| open == 1)
    {
        let format = (1..site.stuck).map(|index| site.text(index)).find(|text| placeholders(text).next().is_some());
        if let Some(format) = format {
            return Some(Diagnostic::error(Code::ForeignHabit, site.here(), language.instead_of_format(format)));
        }
        let message = format!("`{keyword}` takes one value: join the parts with `{}`, not `,`", site.joiner());
        return Some(site.error(message).fix(site.here(), format!(" {}", site.joiner())));
    }
    let input = language.spelling(Idea::Input)?;
    if language.words.input_function.is_none()
        && site.expects_value()
        && found.is_reserved()
        && words(input).any(|word| word == found.text)
    {
        let message = format!("`{}` is a statement that fills a variable, and has no value", found.text);
        return Some(site.error(message).hint(if input.contains('`') {
            input.to_owned()
        } else {
            format!("write `{input}`")
        }));
    }
    let before =
        site.before().filter(|before| language.rules.library == Library::None && before.kind == SyntaxKind::Word)?;
    let foreign = language.equivalent(before.text).filter(|foreign| foreign.idea() == Idea::Input);
    match (found.text, foreign) {
        ("(", Some(foreign)) => Some(foreign.diagnostic(site.span(before))),
        ("(", None) => Some(site.error(format!("{} has no functions to call", language.title))),
        (".", _) => Some(site.error(format!("{} has no fields or methods to follow a `.`", language.title))),
        _ => None,
    }
}
