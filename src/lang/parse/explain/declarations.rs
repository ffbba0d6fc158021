//! Recognises a variable, a parameter or a field that is declared in the wrong shape.

use super::{Site, habits};
use crate::diagnostic::{Code, Diagnostic};
use crate::lang::WordClass;
use crate::lang::spec::Idea;
use crate::lang::spec::SyntaxKind;

fn habit(site: &Site, message: String) -> Option<Diagnostic> {
    Some(Diagnostic::error(Code::ForeignHabit, site.here(), message))
}

/// Whether a lexeme is a type in this language or another.
fn is_any_type(site: &Site, index: usize) -> bool {
    let word = site.text(index);
    site.is_type(index)
        || habits::own_prefix(site.language, word).is_some()
        || site.language.equivalent(word).is_some_and(|foreign| foreign.class() == WordClass::Type)
}

/// Python's `n: int` and `-> int`.
pub(super) fn annotation(site: &Site) -> Option<Diagnostic> {
    let title = site.language.title;
    let has_prefixes = site.language.rules.prefixes.is_some();
    if site.text(0) == "-" && site.text(1) == ">" && site.follows_header() {
        let place = if has_prefixes { "is inferred" } else { "goes before its name" };
        return habit(site, format!("in {title}, the type of a function's result {place}: leave out the `->`"));
    }
    let colon = [site.stuck, site.stuck + 1].into_iter().find(|&index| site.text(index) == ":")?;
    let is_annotation = site.is(colon.checked_sub(1)?, SyntaxKind::Word)
        && is_any_type(site, colon + 1)
        && matches!(site.text(colon + 2), "=" | ";" | "," | ")");
    if !is_annotation || site.has_lines() {
        return None;
    }
    let (name, ty) = (site.text(colon - 1), site.text(colon + 1));
    if has_prefixes {
        return habit(site, format!("in {title}, a type is the start of a name, as in `intN`: leave out `: {ty}`"));
    }
    let own = site.language.equivalent(ty).and_then(|foreign| foreign.replacement()).unwrap_or(ty);
    habit(site, format!("in {title}, the type goes before the name: write `{own} {name}`"))
}

/// `integer *p`, or `integer &n`.
pub(super) fn pointer(site: &Site) -> Option<Diagnostic> {
    let sign = site.found().filter(|found| matches!(found.text, "*" | "&"))?.text;
    let error = habit(site, format!("{} has no pointers: leave out the `{sign}`", site.language.title))?;
    (site.is_type(site.stuck.checked_sub(1)?) && !site.has_lines()).then(|| error.fix(site.here(), ""))
}

/// A list's element type that is missing, unwanted, or after the wrong word.
pub(super) fn element_type(site: &Site) -> Option<Diagnostic> {
    let (language, words) = (site.language, &site.language.words);
    let (before, found) = (site.before()?.text, site.text(site.stuck));
    let example = words.list_type.replace("{}", words.integer);
    let lacks_element = found == "]" && before == "[" && site.text(site.stuck.wrapping_sub(2)) == words.list;
    if site.expects(&[SyntaxKind::ElementType]) || lacks_element {
        return Some(site.error(format!("a {} needs the type of its elements, as in `{example}`", words.list)));
    }
    if site.stuck == 2 && site.is(0, SyntaxKind::Word) && matches!(before, "[" | "<") && site.is_type(2) {
        let foreign = language.equivalent(site.text(0)).filter(|foreign| foreign.class() == WordClass::Type);
        let foreign = foreign.map(|foreign| foreign.diagnostic(site.stretch(0, 0)));
        return habits::misspelt(site, site.first()).or(foreign);
    }
    if site.says(site.stuck - 1, Idea::List) && (matches!(found, "<" | "[") || site.is_type(site.stuck)) {
        let list = words.list;
        return habit(site, format!("a {list} takes its type from its elements: write `{list} a = [1, 2];`"));
    }
    let has_prefixes = language.rules.prefixes.is_some();
    (has_prefixes && site.stuck == 2 && before == "[" && found == "]" && is_any_type(site, 0))
        .then(|| habit(site, "a list's name starts with `list`, with no type before it: `listA = [1, 2];`".into()))?
}

/// `integer[3] a`, or `Number a[3]` where lists grow.
pub(super) fn sized_list(site: &Site) -> Option<Diagnostic> {
    let follows_type = (1..=2).any(|back| site.stuck >= back && site.is_type(site.stuck - back));
    // Another language's type passes for a name, and its `[` for an index.
    let is_foreign = site.stuck == 2 && site.text(1) == "[" && site.text(2) == "]" && is_any_type(site, 0);
    let is_foreign =
        is_foreign || (site.stuck == 4 && site.text(1) == "[" && is_any_type(site, 0) && is_any_type(site, 2));
    let is_sized = is_foreign || (follows_type && site.text(site.stuck) == "[");
    let advice = match site.language.spelling(Idea::List).filter(|_| is_sized)? {
        word if !word.contains('`') => format!("declare a list, as in `{word} a = [1, 2];`"),
        advice => advice.to_owned(),
    };
    habit(site, format!("{} has no `[` in this place: {advice}", site.language.title))
}

/// A parameter or a field without a type, or a second type in one declaration.
pub(super) fn own_type(site: &Site) -> Option<Diagnostic> {
    let (before, found, after) = (site.before()?.text, site.text(site.stuck), site.text(site.stuck + 1));
    let is_bare_name = site.is(site.stuck, SyntaxKind::Word)
        && matches!(before, "(" | "," | "{" | ";")
        && matches!(after, "," | ")" | "[" | ";" | "}");
    if is_bare_name && !site.has_lines() && (site.is_in_parameters() || site.says(0, Idea::Record)) {
        let what = if site.says(0, Idea::Record) { "field" } else { "parameter" };
        let example = site.language.words.integer;
        return Some(site.error(format!("the {what} `{found}` needs its own type, as in `{example} {found}`")));
    }
    let wants_name = site.expects(&[SyntaxKind::Declarator, SyntaxKind::Name]) && !site.expects_value();
    (before == "," && site.is_type(site.stuck) && wants_name).then(|| {
        let comma = site.stretch(site.stuck - 1, site.stuck - 1);
        site.error("a new type needs a new declaration: write `;` instead of the `,`").fix(comma, ";")
    })
}

/// `integer n == 5`, or a parameter with a default where there are none.
pub(super) fn initialiser(site: &Site) -> Option<Diagnostic> {
    let found = site.found().filter(|found| found.kind == SyntaxKind::Sign && found.text.ends_with('='))?;
    if found.text == "=" && site.is_in_parameters() && site.is(site.stuck - 1, SyntaxKind::Word) {
        return habit(site, format!("a parameter in {} has no default value", site.language.title));
    }
    let is_declared = site.is_type(site.stuck.checked_sub(2)?) || site.expects(&[SyntaxKind::Initialiser]);
    (is_declared && found.text != "=" && site.is(site.stuck - 1, SyntaxKind::Word)).then(|| {
        site.error(format!("a variable gets its first value with `=`, not `{}`", found.text)).fix(site.here(), "=")
    })
}
