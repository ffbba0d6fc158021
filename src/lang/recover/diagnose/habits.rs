//! Recognises words and forms that are right in another language, and keywords that are nearly right.

use super::site::ErrorSite;
use crate::ast::StmtKind;
use crate::lang::parse::ClauseKind;
use crate::lang::problem::{Diagnosis, Habit, Lexical};
use crate::lang::spec::SyntaxKind::*;
use crate::lang::spec::{Idea, WordClass};
use crate::spelling::nearest;

/// Python's `:` after a header, or C++'s before a base class.
pub(super) fn colon_before_body(site: &ErrorSite) -> Option<Diagnosis> {
    let header = site.header().filter(|_| site.stuck == 0 && site.text(0) == ":")?;
    let is_class = matches!(header.kind, ClauseKind::Header(StmtKind::Class(_)));
    let has_base = is_class && site.text(site.length) == "{" && site.length > 1;
    let inherit = || Habit::Word(site.language.equivalent_of(Idea::Inherit, ":"));
    Some(site.here(if has_base { inherit() } else { Habit::ColonBeforeBody }))
}

/// `for (integer x : a)` and `for x in a`.
pub(super) fn element_loop(site: &ErrorSite) -> Option<Diagnosis> {
    let (language, first) = (site.language, site.text(0));
    let is_own = language.spelling(Idea::For)?.split(' ').next() == Some(&language.key(first));
    if !is_own && language.equivalent(first)?.idea != Idea::For {
        return None;
    }
    let mut header = (2..site.length).take_while(|&index| !matches!(site.text(index), ";" | "=" | ")"));
    let mark = header
        .find(|&index| site.is_usual(index, Idea::Within) || Idea::ElementMark.words().contains(&site.text(index)))?;
    let list = if site.is(mark + 1, Word) { site.text(mark + 1) } else { "a" };
    language.can_only_count_over(list).then(|| site.over(0, mark, Habit::ElementLoop { list: list.into() }))
}

/// `int age` where a name carries its own type.
pub(super) fn type_before_name(site: &ErrorSite) -> Option<Diagnosis> {
    let prefix = site.language.rules.prefixes?;
    if site.is_usual(0, Idea::For) && site.text(1) == "(" {
        return None;
    }
    // As a parameter, a reserved type is itself what does not fit.
    let (index, own) = [site.stuck.checked_sub(1)?, site.stuck].into_iter().find_map(|index| {
        let has_name = site.is(index + 1, Word) && !site.is_on_new_line(index + 1);
        // `Dog rex = Dog();`
        let is_class = index == 0 && site.text(0).starts_with(char::is_uppercase) && site.text(2) == "=";
        let own = own_prefix(site, index).or(is_class.then(|| site.text(0)));
        Some((index, own.filter(|_| has_name)?))
    })?;
    if site.text(index + 2) == "(" {
        return site.has(Function).then(|| site.at(index, Habit::TypeBeforeFunction));
    }
    let name = site.text(index + 1);
    let mut letters = name.chars();
    let joined: String = match prefix(&site.language.key(name)) {
        Some(_) => name.to_owned(),
        None if name.strip_prefix(own).is_some_and(|rest| rest.starts_with(char::is_uppercase)) => name.to_owned(),
        None => own.chars().chain(letters.next()?.to_uppercase()).chain(letters).collect(),
    };
    Some(site.over(index, index + 1, Habit::TypeBeforePrefixed { name: joined.into() }))
}

/// The prefix that stands for a type's name from any language.
pub(super) fn own_prefix<'s>(site: &ErrorSite<'s>, index: usize) -> Option<&'s str> {
    let (prefix, word) = (site.language.rules.prefixes?, site.text(index));
    if word.chars().all(char::is_lowercase) && prefix(&site.language.key(&format!("{word}X"))).is_some() {
        return Some(word);
    }
    site.foreign(WordClass::Type, index)?.replacement()
}

/// A clause that starts with another language's keyword, or with a misspelling of one of this language's.
pub(super) fn leading_word(site: &ErrorSite) -> Option<Diagnosis> {
    let (language, next) = (site.language, site.is(0, Word).then(|| qualified_length(site))?);
    let name = site.parser.slice(site.stretch(0, next - 1));
    let follows = if next < site.length { site.text(next) } else { "" };
    if follows == "[" || (follows.ends_with('=') && site.is(next, Sign)) {
        return None;
    }
    // A call with a mistake among its arguments says nothing about the function's name.
    let is_header = match site.closing(next).filter(|_| follows == "(") {
        _ if !site.has(Arguments) && follows == "(" => true,
        Some(closing) if site.stuck > closing || site.text(closing + 1) == "{" => true,
        Some(closing) => (next..closing).any(|index| site.text(index) == ";"),
        None => site.stuck <= next + 1 || site.text(site.stuck) == "{" || site.is(site.stuck, NoiseWord),
    };
    let foreign = language.equivalent(name);
    if foreign.as_ref().is_some_and(|foreign| foreign.idea == Idea::Else) && follows == Idea::If.usual() {
        let words = format!("{} {follows}", Idea::Else.usual());
        return Some(site.over(0, 1, Habit::Word(language.equivalent_of(Idea::ElseIf, &words))));
    }
    let foreign = foreign.filter(|foreign| match foreign.class() {
        WordClass::Keyword | WordClass::Type => follows != "(" || is_header,
        WordClass::Function if foreign.function() == Some(name) => false,
        WordClass::Function => is_header || matches!(foreign.idea, Idea::Input | Idea::Output),
        _ => false,
    });
    match (wrong_case(site, 0).filter(|_| next == 1), foreign) {
        (None, Some(foreign)) => {
            // Another name alone would not make `cout << n` a call.
            let habit = if foreign.function().is_some() && follows != "(" { Habit::Construct } else { Habit::Word };
            Some(site.over(0, next - 1, habit(foreign)))
        }
        _ if site.is(next, Sign) && follows != "-" => None,
        (None, None) if next == 1 && is_header && !site.is(next, Sign) => misspelt(site, 0).or_else(|| {
            // `point(x) { … }` is a function that lacks its type.
            let is_test = (1..site.length).any(|index| site.is_comparison(index));
            Some(site.at(0, Lexical::MisspeltForeign(language.misspelt_keyword(name).filter(|_| is_test)?)))
        }),
        (own, _) => own,
    }
}

/// How many lexemes make up the `a.b.c` or `a::b` that a clause starts with.
fn qualified_length(site: &ErrorSite) -> usize {
    let longer = |&length: &usize| match (site.text(length), site.text(length + 1)) {
        (".", _) if site.is(length + 1, Word) => Some(length + 2),
        (":", ":") if site.is(length + 2, Word) => Some(length + 3),
        _ => None,
    };
    std::iter::successors(Some(1), longer).last().unwrap_or(1)
}

fn wrong_case(site: &ErrorSite, index: usize) -> Option<Diagnosis> {
    let (language, word) = (site.language, site.text(index));
    let is_meant = |own: &&str| own.eq_ignore_ascii_case(word) && language.key(word) != language.key(own);
    Some(site.at(index, Lexical::Misspelt { keyword: language.keyword_like().find(is_meant)? }))
}

pub(super) fn misspelt(site: &ErrorSite, index: usize) -> Option<Diagnosis> {
    let (language, word) = (site.language, site.text(index));
    let keyword = nearest(word, language.keyword_like()).filter(|own| language.key(own) != language.key(word))?;
    Some(site.at(index, Lexical::Misspelt { keyword }))
}

/// A name that is another language's word of a class.
pub(super) fn foreign(site: &ErrorSite, class: WordClass, index: usize) -> Option<Diagnosis> {
    let foreign = site.foreign(class, index).filter(|_| site.is(index, Word))?;
    Some(site.at(index, Habit::Word(foreign)))
}

/// Another language's word, or a misspelt one of this language's, in the middle of a clause.
pub(super) fn foreign_word(site: &ErrorSite) -> Option<Diagnosis> {
    let (before, found) = (site.stuck.checked_sub(1)?, site.found().map(|_| site.stuck)?);
    if [site.text(found), site.text(found + 1)] == Idea::NotIn.words() {
        return Some(site.over(found, found + 1, Habit::Word(site.language.equivalent(site.text(found + 1))?)));
    }
    // `not` and `new` pass for names, so the grammar stops one lexeme later.
    let is_new = site.is_usual(before, Idea::New) && (site.is(found, Word) || site.is_type(found));
    let operator = foreign(site, WordClass::Operator, found).map(|foreign| wrong_case(site, found).unwrap_or(foreign));
    operator
        .or_else(|| in_place_of_keyword(site, found))
        .or_else(|| foreign(site, if is_new { WordClass::Keyword } else { WordClass::Operator }, before))
}

fn in_place_of_keyword(site: &ErrorSite, found: usize) -> Option<Diagnosis> {
    let word = Some(site.text(found)).filter(|_| site.is(found, Word))?;
    if site.has(AsType) && site.expects(&[TypeWord, Type]) {
        let known = wrong_case(site, found).or_else(|| foreign(site, WordClass::Type, found));
        return known.or_else(|| misspelt(site, found));
    }
    if site.expects(&[LineEnd]) && word.eq_ignore_ascii_case(Idea::DoWhile.usual()) {
        return Some(site.at(found, Habit::Word(site.language.equivalent_of(Idea::Then, word))));
    }
    let is_operand = site.expects_value() || matches!(site.text(found + 1), "=" | ";" | ")" | ",");
    let ends_clause = site.expects(&[LineEnd, AsType]);
    wrong_case(site, found)
        .or_else(|| foreign(site, WordClass::Keyword, found).filter(|_| ends_clause))
        .filter(|_| !is_operand)
}

/// Forms of expression that the language lacks.
pub(super) fn foreign_expression(site: &ErrorSite) -> Option<Diagnosis> {
    let (language, found, before) = (site.language, site.found()?, site.before()?.text);
    let inside = site.enclosing().map(|index| site.text(index));
    let is_index = inside == Some("[") && site.is(site.enclosing()?.wrapping_sub(1), Word);
    let follows_value = !site.expects_value();
    let rest = (site.stuck..site.length).take_while(|&index| site.text(index) != ";");
    let has_else = || rest.clone().any(|index| site.is_usual(index, Idea::Else));
    let assigns_two = site.is(0, Word) && site.is(2, Word) && site.text(3) == "=";
    Some(site.here(match found.text {
        _ if found.kind == Text && before == "f" && site.touches_previous(site.stuck) => Habit::FString,
        _ if site.is_usual(site.stuck, Idea::For) && follows_value && inside.is_some() => Habit::Comprehension,
        _ if site.is_usual(site.stuck, Idea::If) && follows_value && has_else() => {
            language.spelling(Idea::Ternary).map(|_| Habit::ConditionalValue)?
        }
        ":" if is_index && !language.syntax.slices => Habit::Slice,
        ":" if inside == Some("[") && !is_index && site.has(Dict) => Habit::DictInBrackets,
        "," if site.stuck == 1 && assigns_two => Habit::MultipleAssignment,
        "[" if !site.has(List) => Habit::List,
        "[" if !follows_value => Habit::ListInBrackets,
        "{" if !follows_value && before == "=" => Habit::ListInBraces,
        "," | "}" if inside == Some("{") && site.expects(&[Colon]) => Habit::Set,
        _ => return cast(site),
    }))
}

/// C's `(int) x`.
fn cast(site: &ErrorSite) -> Option<Diagnosis> {
    let index = [site.stuck.saturating_sub(2), site.stuck].into_iter().find(|&index| {
        index > 0 && site.text(index - 1) == "(" && site.text(index + 1) == ")" && is_any_type(site, index)
    })?;
    let (ty, foreign) = (site.word(index), site.foreign(WordClass::Type, index));
    if site.expects(&[Parameter]) {
        return Some(match foreign.filter(|ty| ty.idea != Idea::Void) {
            Some(foreign) => site.at(index, Habit::Word(foreign)),
            None => site.over(index - 1, index + 1, Habit::VoidParameters(ty)),
        });
    }
    let own = own_prefix(site, index).or_else(|| foreign?.replacement()).unwrap_or(site.text(index)).into();
    Some(site.over(index - 1, index + 1, Habit::Cast { ty, own }))
}

/// Whether a lexeme is a type in this language or another.
pub(super) fn is_any_type(site: &ErrorSite, index: usize) -> bool {
    site.is_type(index) || own_prefix(site, index).is_some() || site.foreign(WordClass::Type, index).is_some()
}
