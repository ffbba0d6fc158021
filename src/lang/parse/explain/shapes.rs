//! Recognises a statement or a header that is written in the wrong shape.

use super::Site;
use super::habits::joiner;
use crate::diagnostic::{Code, Diagnostic};
use crate::lang::equivalents::Idea;
use crate::lang::grammar::Kind;
use crate::lang::parse::ClauseKind;
use crate::lang::syntax::Layout;
use crate::lang::{Declaring, Library, Output};

/// `else (x < 0) { … }`, and its opposite where "else if" is one word.
pub(super) fn else_with_condition(site: &Site) -> Option<Diagnostic> {
    let language = site.language;
    let (plain, tested) = (language.spelling(Idea::Else)?, language.spelling(Idea::ElseIf)?);
    let first = site.span(site.first());
    if site.text(0) == tested
        && site.stuck == 1
        && (site.text(1) == "{" || site.text(1) == language.spelling(Idea::If)?)
    {
        let error =
            Diagnostic::error(Code::InvalidSyntax, first, format!("`{tested}` needs a condition right after it"));
        return Some(error.hint(format!("the last alternative, which has none, is `{plain}`")).fix(first, plain));
    }
    let is_own_clause = site.text(0) == plain && site.text(1) == "(";
    let is_test = site.text(site.length) == "{" && (site.text(0) == "(" || site.is(1, Kind::Sign));
    let word = match site.previous.filter(|previous| matches!(previous.kind, ClauseKind::Else)) {
        Some(previous) if is_test || site.is(site.stuck, Kind::NoiseWord) && site.stuck > 0 => previous.span,
        _ if is_own_clause => first,
        _ => return None,
    };
    let message = format!("`{plain}` takes no condition");
    Some(match tested.contains('`') {
        true => Diagnostic::error(Code::InvalidSyntax, word, message).hint(tested),
        false => Diagnostic::error(Code::InvalidSyntax, word, format!("{message}: write `{tested}`")).fix(word, tested),
    })
}

/// `if (a) && (b)`, or a noise word after the wrong header.
pub(super) fn split_condition(site: &Site) -> Option<Diagnostic> {
    let header = site.previous.filter(|previous| site.stuck == 0 && previous.kind.takes_body())?;
    let keyword = site.context.first_word(header.span);
    if site.is(0, Kind::NoiseWord) {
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

/// `greet() { … }`.
pub(super) fn function_without_type(site: &Site) -> Option<Diagnostic> {
    let closing = site.closing(1).filter(|_| site.is(0, Kind::Word) && site.text(1) == "(")?;
    if site.text(closing + 1) != "{" {
        return None;
    }
    let (name, span) = (site.text(0), site.span(site.first()));
    let start = match site.language.rules.declaring {
        Declaring::ByPrefix(_) => site.language.spelling(Idea::Function)?,
        _ => site.language.words.void,
    };
    let message = match site.language.rules.declaring {
        Declaring::ByPrefix(_) => format!("a function starts with `{start}`: write `{start} {name}(…)`"),
        _ => format!("a function starts with the type of its result, or `{start}`: write `{start} {name}(…)`"),
    };
    Some(Diagnostic::error(Code::InvalidSyntax, span, message))
}

pub(super) fn loop_header(site: &Site) -> Option<Diagnostic> {
    let language = site.language;
    let pattern = language.spelling(Idea::For)?;
    let keyword = pattern.split(' ').next()?;
    let typed = language.key(site.text(0));
    if keyword.strip_prefix(typed.as_str()).is_some_and(|rest| !rest.is_empty() && language.key(site.text(1)) == rest) {
        let span = site.span(site.first()).to(site.span(site.lexemes[1]));
        let message = format!("`{keyword}` is one word, without a space");
        return Some(Diagnostic::error(Code::MisspeltKeyword, span, message).fix(span, keyword));
    }
    if typed != keyword || !site.first().is_reserved() {
        return None;
    }
    let example = format!("this loop is written `{pattern}`");
    let is_c = pattern.contains(';');
    let in_header = is_c && site.enclosing() == Some(1) && !site.expects_value();
    let semicolons = site.lexemes[..site.length].iter().filter(|lexeme| lexeme.text == ";").count();
    if is_c && site.text(1) == "(" && (in_header || site.text(site.stuck) == "=") && semicolons != 2 {
        return Some(site.error("the header of a `for` has three parts, with a `;` between each two").hint(example));
    }
    let is_foreign =
        if is_c { site.stuck == 1 } else { site.stuck == 1 || site.text(1) == "(" || site.expects(&[Kind::Within]) };
    is_foreign.then(|| site.error(example))
}

pub(super) fn condition(site: &Site) -> Option<Diagnostic> {
    let is_keyword = |index: usize| {
        let word = site.language.key(site.text(index));
        [Idea::If, Idea::ElseIf, Idea::Else, Idea::While]
            .into_iter()
            .any(|idea| site.language.spelling(idea) == Some(&word))
    };
    if site.expects(&[Kind::Condition]) {
        let keyword = site.before()?.text;
        if site.found().is_none_or(|found| matches!(found.text, "{" | ";") || found.kind == Kind::NoiseWord) {
            return Some(Diagnostic::error(Code::MissingValue, site.here(), format!("`{keyword}` needs a condition")));
        }
        if site.language.spelling(Idea::For)?.starts_with("repeat") {
            return None;
        }
        return Some(site.error(format!("the condition of `{keyword}` goes in parentheses: `{keyword} (…)`")));
    }
    (is_keyword(0) && site.text(site.stuck) == "=" && !site.expects_value()).then(|| {
        let message = "`=` assigns a value: a condition compares with `==`";
        Diagnostic::error(Code::AssignmentAsCondition, site.here(), message).fix(site.here(), "==")
    })
}

pub(super) fn declaration(site: &Site) -> Option<Diagnostic> {
    let language = site.language;
    let (found, after) = (site.text(site.stuck), site.text(site.stuck + 1));
    let types = || language.syntax.types.iter().map(|(word, _)| format!("`{word}`")).collect::<Vec<_>>();
    if site.expects(&[Kind::ElementType]) {
        let example = language.words.list_type.replace("{}", language.words.integer);
        return Some(
            site.error(format!("a {} needs the type of its elements, as in `{example}`", language.words.list)),
        );
    }
    if site.expects(&[Kind::AsType]) {
        let example = format!("AS {}", language.words.integer);
        return Some(match site.found().filter(|found| found.kind == Kind::Word) {
            Some(_) => site.error("a `,` is missing between these names").fix(site.gap(), ","),
            None => site.error(format!("a declaration ends with its type, as in `{example}`")),
        });
    }
    if site.expects(&[Kind::Type]) && language.syntax.layout == Layout::Lines {
        let types = types();
        let (last, others) = types.split_last()?;
        return Some(site.error(format!("a type must follow `AS`: {} or {last}", others.join(", "))));
    }
    if site.expects(&[Kind::Parameter]) && site.is(site.stuck, Kind::Word) && matches!(after, "," | ")" | "[") {
        let example = format!("{} {found}", language.words.integer);
        return Some(site.error(format!("the parameter `{found}` needs its own type, as in `{example}`")));
    }
    let starts_with_type = language.syntax.types.iter().any(|(word, _)| language.key(site.text(0)) == *word);
    if starts_with_type && found == "[" && site.stuck <= 2 {
        let advice = match language.spelling(Idea::List)? {
            word if !word.contains('`') => format!("declare a list, as in `{word} a = [1, 2];`"),
            advice => advice.to_owned(),
        };
        return Some(Diagnostic::error(
            Code::ForeignHabit,
            site.here(),
            format!("this is not how {} declares several values: {advice}", language.title),
        ));
    }
    let is_type = |word: &str| language.syntax.types.iter().any(|(own, _)| language.key(word) == *own);
    (site.expects(&[Kind::Declarator]) && site.before()?.text == "," && is_type(found))
        .then(|| site.error("a new type needs a new declaration: write `;` instead of the `,`"))
}

pub(super) fn call(site: &Site) -> Option<Diagnostic> {
    let language = site.language;
    let found = site.text(site.stuck);
    let is_type = language.syntax.types.iter().any(|(word, _)| language.key(found) == *word);
    if is_type && site.expects_value() && site.is(site.stuck + 1, Kind::Word) && site.enclosing().is_some() {
        let ty = site.context.span(site.lexemes[site.stuck].start, site.lexemes[site.stuck + 1].start);
        let message = format!("a type is written only where a variable is declared: leave out `{found}` here");
        return Some(site.error(message).fix(ty, ""));
    }
    let keyword = site.text(0);
    let is_output = language.key(keyword) == language.words.output.trim_end_matches(':');
    if site.stuck == 1
        && (site.expects(&[Kind::Arguments]) && site.first().is_reserved()
            || is_output && !site.expects(&[Kind::Colon]) && found != "=")
    {
        return Some(site.error(format!("`{keyword}` needs parentheses: write `{keyword}(…)`")));
    }
    if is_output
        && found == ","
        && language.rules.output == Output::Exact
        && site.enclosing().is_none_or(|open| open == 1)
    {
        let sign = joiner(site);
        let message = format!("`{keyword}` takes one value: join the parts with `{sign}`, not `,`");
        return Some(site.error(message).fix(site.here(), format!(" {sign}")));
    }
    let is_input = language
        .spelling(Idea::Input)
        .is_some_and(|own| own.contains(&format!("`{found}(")) || own.starts_with(&format!("{found}:")));
    if site.stuck > 0 && site.found()?.is_reserved() && site.expects_value() && is_input {
        return Some(
            site.error(format!("`{found}` is a statement that fills a variable, and has no value"))
                .hint(language.spelling(Idea::Input)?),
        );
    }
    (language.rules.library == Library::None && found == "(" && site.before()?.kind == Kind::Word)
        .then(|| site.error(format!("{} has no functions to call", language.title)))
}

/// Mistakes of the languages where a statement is a line.
pub(super) fn line(site: &Site) -> Option<Diagnostic> {
    if site.language.syntax.layout != Layout::Lines {
        return None;
    }
    let comment = site.language.spelling(Idea::LineComment)?;
    let star = [site.stuck, site.stuck.wrapping_sub(2)].into_iter().find(|&index| {
        let is_prose =
            site.expects(&[Kind::LineEnd, Kind::AsType]) && (index == site.stuck || site.is(site.stuck, Kind::Word));
        site.text(index) == comment && is_prose
    });
    if let Some(star) = star {
        let span = site.span(site.lexemes[star]).to(site.span(site.lexemes[site.length - 1]));
        return Some(Diagnostic::error(
            Code::InvalidSyntax,
            span,
            "a comment needs a line of its own: move it to the line above",
        ));
    }
    if site.length == 1 && site.is(0, Kind::Word) {
        return Some(Diagnostic::error(
            Code::InvalidSyntax,
            site.span(site.first()),
            format!("`{}` alone is not a statement", site.text(0)),
        ));
    }
    let found = site.found().filter(|_| site.expects(&[Kind::LineEnd]))?;
    (found.kind == Kind::Keyword || site.text(site.stuck + 1) == "=" || site.stuck == 1 && site.first().is_reserved())
        .then(|| {
            let message = format!("a line holds one statement: move `{}` to a new line", found.text);
            site.error(message).fix(site.gap().to(site.context.span(found.start, found.start)), "\n")
        })
}
