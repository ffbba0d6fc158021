//! Recognises what is right in another language, and keywords that are nearly right.

use super::Site;
use crate::diagnostic::{Code, Diagnostic};
use crate::lang::equivalents::Idea;
use crate::lang::grammar::Kind;
use crate::lang::syntax::Layout;
use crate::lang::tokens::Lexeme;
use crate::lang::{Declaring, Role, nearest};

/// Python's `:` after a header.
pub(super) fn colon_before_body(site: &Site) -> Option<Diagnostic> {
    let after_header = site.stuck == 0 && site.previous.is_some_and(|previous| previous.kind.takes_body());
    let colon = site.found().filter(|found| found.text == ":" && after_header)?;
    let message = format!("{} puts a body between braces, `{{` and `}}`, not after a `:`", site.language.title);
    Some(Diagnostic::error(Code::ForeignHabit, site.span(colon), message))
}

/// C's punctuation where lines and words do its job.
pub(super) fn braces_for_words(site: &Site) -> Option<Diagnostic> {
    let found = site.found().filter(|_| site.language.syntax.layout == Layout::Lines && site.enclosing().is_none())?;
    let (title, span) = (site.language.title, site.span(found));
    let idea = match found.text {
        "{" => Idea::BlockStart,
        "}" => Idea::BlockEnd,
        ";" if site.expects(&[Kind::LineEnd]) && leading_word(site).is_none() => {
            let message = format!("a statement in {title} ends with its line, not with `;`");
            return Some(Diagnostic::error(Code::ForeignHabit, span, message).fix(span, ""));
        }
        _ => return None,
    };
    let word = site.language.spelling(idea)?;
    let message = format!("{title} writes `{word}`, on a line of its own, instead of `{}`", found.text);
    Some(Diagnostic::error(Code::ForeignHabit, span, message))
}

/// `int age` where a name carries its own type.
pub(super) fn type_before_name(site: &Site) -> Option<Diagnostic> {
    let Declaring::ByPrefix(prefix) = site.language.rules.declaring else { return None };
    // As a parameter, a reserved type is itself what does not fit.
    let index = [site.stuck.checked_sub(1)?, site.stuck].into_iter().find(|&index| {
        site.is(index + 1, Kind::Word)
            && !site.is_on_new_line(index + 1)
            && own_prefix(site, site.text(index)).is_some()
    })?;
    let (ty, name) = (site.lexemes[index], site.lexemes[index + 1]);
    let span = site.span(ty).to(site.span(name));
    if site.text(index + 2) == "(" {
        let message = format!("a function in {} starts with `def`, and its type is inferred", site.language.title);
        return Some(Diagnostic::error(Code::ForeignHabit, site.span(ty), message).fix(site.span(ty), "def"));
    }
    let mut letters = name.text.chars();
    let capitalised: String = letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect();
    let joined = match prefix(&site.language.key(name.text)) {
        Some(_) => name.text.to_owned(),
        None => format!("{}{capitalised}", own_prefix(site, ty.text)?),
    };
    let message = format!("a variable's type is the start of its name, with no space: write `{joined}`");
    Some(Diagnostic::error(Code::ForeignHabit, span, message).fix(span, joined))
}

/// The prefix that stands for a type's name from any language.
fn own_prefix<'s>(site: &Site, word: &'s str) -> Option<&'s str> {
    let Declaring::ByPrefix(prefix) = site.language.rules.declaring else { return None };
    let is_prefix =
        |word: &str| word.chars().all(char::is_lowercase) && prefix(&site.language.key(&format!("{word}X"))).is_some();
    let foreign = || site.language.equivalent(word).filter(|own| own.role() == Role::Type)?.replacement();
    if is_prefix(word) { Some(word) } else { foreign() }
}

/// A clause that starts with another language's keyword, or with a misspelling of one of this language's.
pub(super) fn leading_word(site: &Site) -> Option<Diagnostic> {
    let first = Some(site.first()).filter(|first| first.kind == Kind::Word)?;
    let (name, next) = dotted_name(site);
    let span = site.span(first).to(site.span(site.lexemes[next - 1]));
    let follows = if next < site.length { site.text(next) } else { "" };
    let is_variable = follows == "[" || (follows.ends_with('=') && site.is(next, Kind::Sign));
    // A call with a mistake among its arguments says nothing about the function's name.
    let is_header = match site.closing(next).filter(|_| follows == "(") {
        Some(closing) => site.stuck > closing || site.text(closing + 1) == "{" || site.text(site.stuck) == ";",
        None => site.stuck <= next + 1,
    };
    let foreign = site.language.equivalent(&name).filter(|foreign| match foreign.role() {
        Role::Keyword | Role::Type => follows != "(" || is_header || site.language.syntax.layout == Layout::Lines,
        Role::Function => is_header || matches!(foreign.idea(), Idea::Input | Idea::Output),
        _ => false,
    });
    if is_variable {
        return None;
    }
    let is_wrong_case = site.language.keywords.iter().any(|keyword| keyword.eq_ignore_ascii_case(&name));
    match foreign {
        Some(foreign) if !is_wrong_case => Some(foreign.diagnostic(span)),
        _ if is_wrong_case || is_header => misspelt(site, first).filter(|_| next == 1 && !site.is(next, Kind::Sign)),
        _ => None,
    }
}

/// The words and dots that a clause starts with, and the index after them.
fn dotted_name(site: &Site) -> (String, usize) {
    let mut next = 1;
    let mut name = site.text(0).to_owned();
    loop {
        let dot = if site.text(next) == "." {
            1
        } else {
            2 * usize::from(site.text(next) == ":" && site.text(next + 1) == ":")
        };
        if dot == 0 || !site.is(next + dot, Kind::Word) {
            return (name, next);
        }
        name.push('.');
        name.push_str(site.text(next + dot));
        next += dot + 1;
    }
}

fn misspelt(site: &Site, word: Lexeme) -> Option<Diagnostic> {
    let language = site.language;
    let unreserved = [Idea::Switch, Idea::Case, Idea::Return].into_iter().filter_map(|idea| language.spelling(idea));
    let keyword = nearest(word.text, language.keywords.iter().copied().chain(unreserved))?;
    if language.key(keyword) == language.key(word.text) {
        return None;
    }
    let message = match keyword.eq_ignore_ascii_case(word.text) {
        true => format!("letter case matters in {}: write `{keyword}`, not `{}`", language.title, word.text),
        false => format!("`{}` is not a word of {}: did you mean `{keyword}`?", word.text, language.title),
    };
    Some(Diagnostic::error(Code::MisspeltKeyword, site.span(word), message).fix(site.span(word), keyword))
}

/// Another language's operator. The grammar may have taken its first half for one of this language's.
pub(super) fn foreign_operator(site: &Site) -> Option<Diagnostic> {
    let is_sign = |index: usize| {
        let text = site.text(index);
        index < site.length && !text.is_empty() && text.chars().all(|c| "+-*/%^$<>=!&|?:≠≤≥×÷·←".contains(c))
    };
    let seed = [site.stuck, site.stuck.wrapping_sub(1)].into_iter().find(|&index| is_sign(index))?;
    let first = (0..=seed).rfind(|&index| !site.touches_previous(index) || !is_sign(index - 1))?;
    let last = (seed..site.length).find(|&index| !site.touches_previous(index + 1) || !is_sign(index + 1))?;
    // A sign such as `-` may follow it directly, so the longest known start of the run is taken.
    (seed..=last.min(first + 3)).rev().find_map(|last| {
        let span = site.span(site.lexemes[first]).to(site.span(site.lexemes[last]));
        let sign = site.context.slice(span);
        let is_own = first == last && site.is(first, Kind::Sign) && !matches!(sign, "++" | "--");
        let foreign = site.language.equivalent(sign).filter(|_| !is_own)?;
        match foreign.idea() {
            Idea::Increment | Idea::Decrement | Idea::Update => update(site, first, last),
            Idea::And if sign == "&" && site.expects_value() => Some(Diagnostic::error(
                Code::ForeignHabit,
                span,
                format!("{} has no addresses: leave out the `&`", site.language.title),
            )),
            _ => Some(foreign.diagnostic(span)),
        }
    })
}

/// `x++` or `x += 1` in a language without them, answered with the variable's own name.
fn update(site: &Site, first: usize, last: usize) -> Option<Diagnostic> {
    let span = site.span(site.lexemes[first]).to(site.span(site.lexemes[last]));
    let sign = site.context.slice(span);
    let has_steps = site.language.tokens("++").len() == 1;
    if has_steps && !sign.ends_with('=') {
        return None;
    }
    let variable = [first.wrapping_sub(1), last + 1].into_iter().find(|&index| site.is(index, Kind::Word));
    let name = variable.map_or("x", |index| site.text(index));
    let written = match sign.strip_suffix('=') {
        Some(operator) => {
            let own = site.language.syntax.binary(operator).map(|_| operator);
            let Some(operator) = own.or_else(|| site.language.equivalent(operator)?.replacement()) else {
                return Some(site.language.equivalent(operator)?.diagnostic(span));
            };
            format!("{name} = {name} {operator} …")
        }
        None if matches!(site.language.rules.declaring, Declaring::ByPrefix(_)) => format!("{name} {}= 1", &sign[..1]),
        None => format!("{name} = {name} {} 1", &sign[..1]),
    };
    let error = Diagnostic::error(
        Code::ForeignHabit,
        span,
        format!("{} has no `{sign}`: write `{written}`", site.language.title),
    );
    let is_whole_statement = !sign.ends_with('=') && site.length <= last - first + 3 && first <= 1;
    Some(match variable.filter(|_| is_whole_statement) {
        Some(index) => error.fix(site.span(site.first()).to(site.span(site.lexemes[index.max(last)])), written),
        None => error,
    })
}

/// Another language's word, or a misspelt one of this language's, in the middle of a clause.
pub(super) fn foreign_word(site: &Site) -> Option<Diagnostic> {
    let foreign = |word: Lexeme, roles: &[Role]| {
        let foreign = site.language.equivalent(word.text).filter(|_| word.kind == Kind::Word)?;
        roles.contains(&foreign.role()).then(|| foreign.diagnostic(site.span(word)))
    };
    let found = site.found()?;
    let in_type = site.expects(&[Kind::Type, Kind::TypeWord]) && site.text(site.stuck + 1) != ",";
    let wants_keyword = in_type || site.expects(&[Kind::AsType, Kind::Within]);
    let wrong_case = || misspelt(site, found).filter(|error| error.message.starts_with("letter case"));
    if site.stuck > 0 && found.kind == Kind::Word {
        let own = if wants_keyword { wrong_case().or_else(|| foreign(found, &[Role::Type])) } else { None };
        let is_infix = !site.expects_value() && !matches!(site.text(site.stuck + 1), "=" | ";" | ")" | ",");
        let own = own
            .or_else(|| foreign(found, &[Role::Operator]))
            .or_else(|| if wants_keyword { misspelt(site, found) } else { is_infix.then(wrong_case)? })
            .or_else(|| {
                foreign(found, &[Role::Keyword])
                    .filter(|_| is_infix && found.text == "if")
                    .map(|_| ternary(site, found))
            });
        if own.is_some() {
            return own;
        }
    }
    // `not` and `new` pass for names, so the grammar stops one lexeme later.
    let before = site.before().filter(|_| site.stuck > 1 || site.text(1) != "=")?;
    foreign(before, &[Role::Operator])
        .or_else(|| foreign(before, &[Role::Keyword]).filter(|_| found.kind == Kind::Word))
}

fn ternary(site: &Site, found: Lexeme) -> Diagnostic {
    let advice = site.language.spelling(Idea::Ternary).unwrap_or_default();
    let message = format!("{} has no `{}` inside a value: {advice}", site.language.title, found.text);
    Diagnostic::error(Code::ForeignHabit, site.span(found), message)
}

/// Forms of expression that the language lacks.
pub(super) fn foreign_expression(site: &Site) -> Option<Diagnostic> {
    let (title, found) = (site.language.title, site.found()?);
    let error = |message: String| Some(Diagnostic::error(Code::ForeignHabit, site.here(), message));
    let back = |count: usize| site.text(site.stuck.wrapping_sub(count));
    let is_type = |word: &str| {
        site.language.syntax.types.iter().any(|(own, _)| own.eq_ignore_ascii_case(word))
            || own_prefix(site, word).is_some()
            || site.language.equivalent(word).is_some_and(|foreign| foreign.role() == Role::Type)
    };
    let cast = [(back(3), back(2), back(1)), (back(1), found.text, site.text(site.stuck + 1))]
        .into_iter()
        .find(|&(open, word, close)| open == "(" && close == ")" && is_type(word) && !site.expects(&[Kind::Parameter]));
    let inside = site.enclosing().map(|index| site.text(index));
    match found.text {
        _ if found.kind == Kind::Text && back(1) == "f" && site.touches_previous(site.stuck) => {
            error(format!("{title} has no f-strings: join the parts with `{}`", joiner(site)))
        }
        "for" if inside.is_some() && !site.expects_value() => {
            error(format!("{title} has no comprehensions: build the {} in a loop", site.language.words.list))
        }
        "if" if site.stuck > 0 && inside.is_some() && !site.expects_value() => Some(ternary(site, found)),
        "[" | "{" if site.expects_value() && back(1) == "=" => {
            let own = if found.text == "[" { "{1, 2}" } else { "[1, 2]" };
            let has_lists = site.language.spelling(Idea::List).is_some();
            error(match has_lists {
                true => format!("the elements of a {} are written as in `{own}`", site.language.words.list),
                false => format!("{title} has no lists"),
            })
        }
        "," | "}" if inside == Some("{") && site.expects(&[Kind::Colon]) => {
            error("braces make a dict, with `key: value` entries: a list is written `[1, 2]`".to_owned())
        }
        _ => {
            let word = cast?.1;
            let own = site.language.equivalent(word).and_then(|foreign| foreign.replacement()).unwrap_or(word);
            match site.language.spelling(Idea::ToInteger) {
                Some(_) => error(format!("{title} converts a value with `{own}(…)`, not `({word})`")),
                None => error(format!("{title} has no conversions such as `({word})`")),
            }
        }
    }
}

/// The operator that joins texts.
pub(super) fn joiner(site: &Site) -> &'static str {
    if site.language.syntax.binary("&").is_some() { "&" } else { "+" }
}
