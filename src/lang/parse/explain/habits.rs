//! Recognises words and forms that are right in another language, and keywords that are nearly right.

use super::Site;
use crate::ast::StmtKind;
use crate::diagnostic::{Code, Diagnostic};
use crate::lang::parse::ClauseKind;
use crate::lang::spec::Idea;
use crate::lang::spec::Lexeme;
use crate::lang::spec::SyntaxKind;
use crate::lang::{Language, WordClass, nearest};

fn habit(site: &Site, message: String) -> Diagnostic {
    Diagnostic::error(Code::ForeignHabit, site.here(), message)
}

/// Python's `:` after a header, or C++'s before a base class.
pub(super) fn colon_before_body(site: &Site) -> Option<Diagnostic> {
    let after_header = site.stuck == 0 && site.previous.is_some_and(|previous| previous.kind.takes_body());
    let is_class = site.previous.is_some_and(|own| matches!(own.kind, ClauseKind::Header(StmtKind::Class(_))));
    if after_header && is_class && site.text(0) == ":" && site.text(site.length) == "{" && site.length > 1 {
        return Some(site.language.equivalent_of(Idea::Inherit, ":")?.diagnostic(site.here()));
    }
    (after_header && site.text(0) == ":").then(|| {
        habit(site, format!("{} puts a body between braces, `{{` and `}}`, not after a `:`", site.language.title))
    })
}

/// `for (integer x : a)` and `for x in a`.
pub(super) fn element_loop(site: &Site) -> Option<Diagnostic> {
    let (language, first) = (site.language, site.text(0));
    let is_own = language.spelling(Idea::For)?.split(' ').next() == Some(&language.key(first));
    if !is_own && language.equivalent(first)?.idea() != Idea::For {
        return None;
    }
    let mut header = (2..site.length).take_while(|&index| !matches!(site.text(index), ";" | "=" | ")"));
    let mark = header.find(|&index| matches!(site.text(index), ":" | "in" | "of" | "within"))?;
    let list = if site.is(mark + 1, SyntaxKind::Word) { site.text(mark + 1) } else { "a" };
    language.no_element_loop(list, site.stretch(0, mark))
}

/// `int age` where a name carries its own type.
pub(super) fn type_before_name(site: &Site) -> Option<Diagnostic> {
    let prefix = site.language.rules.prefixes?;
    if site.text(0) == "for" && site.text(1) == "(" {
        return None;
    }
    // As a parameter, a reserved type is itself what does not fit.
    let (index, own) = [site.stuck.checked_sub(1)?, site.stuck].into_iter().find_map(|index| {
        let has_name = site.is(index + 1, SyntaxKind::Word) && !site.is_on_new_line(index + 1);
        // `Dog rex = Dog();`
        let is_class = index == 0 && site.text(0).starts_with(char::is_uppercase) && site.text(2) == "=";
        let own = own_prefix(site.language, site.text(index)).or(is_class.then(|| site.text(0)));
        Some((index, own.filter(|_| has_name)?))
    })?;
    if site.text(index + 2) == "(" {
        let (span, keyword) = (site.stretch(index, index), site.language.spelling(Idea::Function)?);
        let message =
            format!("a function in {} starts with `{keyword}`, and its type is inferred", site.language.title);
        return Some(Diagnostic::error(Code::ForeignHabit, span, message).fix(span, keyword));
    }
    let name = site.text(index + 1);
    let mut letters = name.chars();
    let joined: String = match prefix(&site.language.key(name)) {
        Some(_) => name.to_owned(),
        None if name.strip_prefix(own).is_some_and(|rest| rest.starts_with(char::is_uppercase)) => name.to_owned(),
        None => own.chars().chain(letters.next()?.to_uppercase()).chain(letters).collect(),
    };
    let span = site.stretch(index, index + 1);
    let message = format!("a variable's type is the start of its name, with no space: write `{joined}`");
    Some(Diagnostic::error(Code::ForeignHabit, span, message).fix(span, joined))
}

/// The prefix that stands for a type's name from any language.
pub(super) fn own_prefix<'w>(language: &Language, word: &'w str) -> Option<&'w str> {
    let prefix = language.rules.prefixes?;
    if word.chars().all(char::is_lowercase) && prefix(&language.key(&format!("{word}X"))).is_some() {
        return Some(word);
    }
    language.equivalent(word).filter(|foreign| foreign.class() == WordClass::Type)?.replacement()
}

/// Whether a word that stands where a type could is a keyword gone wrong.
pub(in crate::lang::parse) fn is_meant_as_keyword(language: &Language, word: &str) -> bool {
    let has_own_types = language.spelling(Idea::Record).is_some();
    let is_foreign = || {
        language
            .equivalent(word)
            .is_some_and(|foreign| matches!(foreign.class(), WordClass::Keyword | WordClass::Function))
    };
    let resembles = |keyword: Option<&str>| {
        keyword.is_some_and(|keyword| language.key(word) != keyword && nearest(word, [keyword]).is_some())
    };
    let resembles_statement = || [Idea::Return, Idea::Else].into_iter().any(|idea| resembles(language.spelling(idea)));
    match has_own_types {
        // A type of the program's own may be called `Returns`.
        true => (word.len() <= "return".len() || word.starts_with('r')) && resembles(language.spelling(Idea::Return)),
        false => is_foreign() || resembles_statement() || resembles(Some(language.words.output)),
    }
}

/// Whether a word alone is a misspelling of one that opens or closes a block.
pub(in crate::lang::parse) fn resembles_mark(language: &Language, word: &str) -> bool {
    let marks = [Idea::Else, Idea::BlockStart, Idea::BlockEnd].into_iter().filter_map(|idea| language.spelling(idea));
    nearest(word, marks).is_some()
}

/// A clause that starts with another language's keyword, or with a misspelling of one of this language's.
pub(super) fn leading_word(site: &Site) -> Option<Diagnostic> {
    let first = Some(site.first()).filter(|first| first.kind == SyntaxKind::Word)?;
    let next = qualified_length(site);
    let span = site.stretch(0, next - 1);
    let name = site.context.slice(span);
    let follows = if next < site.length { site.text(next) } else { "" };
    if follows == "[" || (follows.ends_with('=') && site.is(next, SyntaxKind::Sign)) {
        return None;
    }
    // A call with a mistake among its arguments says nothing about the function's name.
    let is_header = match site.closing(next).filter(|_| follows == "(") {
        _ if site.has_lines() && follows == "(" => true,
        Some(closing) => {
            site.stuck > closing
                || site.text(closing + 1) == "{"
                || (next..closing).any(|index| site.text(index) == ";")
        }
        None => site.stuck <= next + 1 || site.text(site.stuck) == "{" || site.is(site.stuck, SyntaxKind::NoiseWord),
    };
    if site.language.equivalent(name).is_some_and(|foreign| foreign.idea() == Idea::Else) && follows == "if" {
        return Some(site.language.equivalent_of(Idea::ElseIf, "else if")?.diagnostic(site.stretch(0, 1)));
    }
    let foreign = site.language.equivalent(name).filter(|foreign| match foreign.class() {
        WordClass::Keyword | WordClass::Type => follows != "(" || is_header,
        WordClass::Function if foreign.function() == Some(name) => false,
        WordClass::Function => is_header || matches!(foreign.idea(), Idea::Input | Idea::Output),
        _ => false,
    });
    match (wrong_case(site, first).filter(|_| next == 1), foreign) {
        // Another name alone would not make `cout << n` a call.
        (None, Some(foreign)) if foreign.function().is_some() && follows != "(" => {
            Some(Diagnostic { fix: None, ..foreign.diagnostic(span) })
        }
        (None, Some(foreign)) => Some(foreign.diagnostic(span)),
        _ if site.is(next, SyntaxKind::Sign) && follows != "-" => None,
        (None, None) if next == 1 && is_header && !site.is(next, SyntaxKind::Sign) => {
            misspelt(site, first).or_else(|| {
                // `point(x) { … }` is a function that lacks its type.
                let is_test =
                    (1..site.length).any(|index| matches!(site.text(index), "<" | ">" | "<=" | ">=" | "==" | "!="));
                Some(site.language.foreign_misspelling(span, name).filter(|_| is_test)?.1)
            })
        }
        (own, _) => own,
    }
}

/// How many lexemes make up the `a.b.c` or `a::b` that a clause starts with.
fn qualified_length(site: &Site) -> usize {
    let mut length = 1;
    loop {
        let signs = match (site.text(length), site.text(length + 1)) {
            (".", _) => 1,
            (":", ":") => 2,
            _ => return length,
        };
        if !site.is(length + signs, SyntaxKind::Word) {
            return length;
        }
        length += signs + 1;
    }
}

fn wrong_case(site: &Site, word: Lexeme) -> Option<Diagnostic> {
    let language = site.language;
    let is_meant = |own: &&str| own.eq_ignore_ascii_case(word.text) && language.key(word.text) != language.key(own);
    Some(language.misspelling(site.span(word), word.text, language.keyword_like().find(is_meant)?))
}

pub(super) fn misspelt(site: &Site, word: Lexeme) -> Option<Diagnostic> {
    let language = site.language;
    let keyword =
        nearest(word.text, language.keyword_like()).filter(|own| language.key(own) != language.key(word.text));
    Some(language.misspelling(site.span(word), word.text, keyword?))
}

/// Another language's word, or a misspelt one of this language's, in the middle of a clause.
pub(super) fn foreign_word(site: &Site) -> Option<Diagnostic> {
    let foreign = |word: Lexeme, role: WordClass| {
        let foreign = site
            .language
            .equivalent(word.text)
            .filter(|foreign| word.kind == SyntaxKind::Word && foreign.class() == role)?;
        Some(foreign.diagnostic(site.span(word)))
    };
    let (before, found) = (site.before()?, site.found()?);
    let is_operand = site.expects_value() || matches!(site.text(site.stuck + 1), "=" | ";" | ")" | ",");
    let in_place_of_keyword = match found.kind {
        SyntaxKind::Word if site.has_lines() && site.expects(&[SyntaxKind::TypeWord, SyntaxKind::Type]) => {
            wrong_case(site, found).or_else(|| foreign(found, WordClass::Type)).or_else(|| misspelt(site, found))
        }
        SyntaxKind::Word if site.expects(&[SyntaxKind::LineEnd]) && found.text.eq_ignore_ascii_case("do") => {
            Some(site.language.equivalent_of(Idea::Then, found.text)?.diagnostic(site.span(found)))
        }
        SyntaxKind::Word if !is_operand && site.expects(&[SyntaxKind::LineEnd, SyntaxKind::AsType]) => {
            wrong_case(site, found).or_else(|| foreign(found, WordClass::Keyword))
        }
        SyntaxKind::Word if !is_operand => wrong_case(site, found),
        _ => None,
    };
    // `not` and `new` pass for names, so the grammar stops one lexeme later.
    let as_prefix = || {
        let is_before_value = found.kind == SyntaxKind::Word || site.is_type(site.stuck);
        foreign(before, WordClass::Operator)
            .or_else(|| foreign(before, WordClass::Keyword).filter(|_| is_before_value && before.text == "new"))
    };
    if found.text == "not" && site.text(site.stuck + 1) == "in" {
        return Some(site.language.equivalent("in")?.diagnostic(site.stretch(site.stuck, site.stuck + 1)));
    }
    let operator = foreign(found, WordClass::Operator).map(|foreign| wrong_case(site, found).unwrap_or(foreign));
    operator.or(in_place_of_keyword).or_else(as_prefix)
}

/// Forms of expression that the language lacks.
pub(super) fn foreign_expression(site: &Site) -> Option<Diagnostic> {
    let (language, found) = (site.language, site.found()?);
    let (title, list) = (language.title, language.words.list);
    let before = site.before()?.text;
    let inside = site.enclosing().map(|index| site.text(index));
    let is_index = inside == Some("[") && site.is(site.enclosing()?.wrapping_sub(1), SyntaxKind::Word);
    let follows_value = !site.expects_value();
    let message = match found.text {
        _ if found.kind == SyntaxKind::Text && before == "f" && site.touches_previous(site.stuck) => {
            format!("{title} has no f-strings: join the parts with `{}`", site.joiner())
        }
        "for" if follows_value && inside.is_some() => {
            format!("{title} has no comprehensions: build the {list} in a loop")
        }
        "if" if follows_value
            && (site.stuck..site.length)
                .take_while(|&index| site.text(index) != ";")
                .any(|index| site.text(index) == "else") =>
        {
            format!("{title} has no `if` inside a value: {}", language.spelling(Idea::Ternary)?)
        }
        ":" if is_index && !language.syntax.slices => {
            format!("{title} has no slices: a part of a text is `substring(s, start, count)`")
        }
        ":" if inside == Some("[") && !is_index && language.syntax.slices => {
            "square brackets make a list: a dict is written `{key: value}`".to_owned()
        }
        "," if site.stuck == 1
            && site.is(0, SyntaxKind::Word)
            && site.is(2, SyntaxKind::Word)
            && site.text(3) == "=" =>
        {
            format!("{title} assigns to one variable at a time: write a statement for each")
        }
        "[" if language.spelling(Idea::List).is_none() => format!("{title} has no lists: a variable holds one value"),
        "[" if !follows_value => format!("the elements of a {list} go in braces, as in `{{1, 2}}`"),
        "{" if !follows_value && before == "=" => {
            format!("the elements of a {list} go in square brackets, as in `[1, 2]`")
        }
        "," | "}" if inside == Some("{") && site.expects(&[SyntaxKind::Colon]) => {
            "braces make a dict, with `key: value` entries: a list is written `[1, 2]`".to_owned()
        }
        _ => return cast(site),
    };
    Some(habit(site, message))
}

/// C's `(int) x`.
fn cast(site: &Site) -> Option<Diagnostic> {
    let language = site.language;
    let foreign =
        |index: usize| language.equivalent(site.text(index)).filter(|foreign| foreign.class() == WordClass::Type);
    let index = [site.stuck.saturating_sub(2), site.stuck].into_iter().find(|&index| {
        let is_type =
            || site.is_type(index) || foreign(index).is_some() || own_prefix(language, site.text(index)).is_some();
        index > 0 && site.text(index - 1) == "(" && site.text(index + 1) == ")" && is_type()
    })?;
    let word = site.text(index);
    let own = own_prefix(language, word).or_else(|| foreign(index)?.replacement()).unwrap_or(word);
    let message = match language.spelling(Idea::ToInteger) {
        _ if site.expects(&[SyntaxKind::Parameter]) && foreign(index).is_some_and(|ty| ty.idea() != Idea::Void) => {
            return Some(foreign(index)?.diagnostic(site.stretch(index, index)));
        }
        _ if site.expects(&[SyntaxKind::Parameter]) => {
            format!("a function without parameters has empty parentheses, not `({word})`")
        }
        Some(_) => format!("{} converts a value with `{own}(…)`, not `({word})`", language.title),
        None => format!("{} has no conversions such as `({word})`", language.title),
    };
    Some(Diagnostic::error(Code::ForeignHabit, site.stretch(index - 1, index + 1), message))
}
