//! What an item with a syntax error leaves in the tree: the names that it may have declared, so that their uses get no
//! errors of their own.

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::state::Recovery;
use crate::ast::{Name, Stmt, StmtKind};
use crate::lang::parse::Parser;
use crate::lang::spec::{Idea, Lexeme, Lexer, SyntaxKind};
use crate::source::{Span, words};
use crate::spelling::nearest;

pub(super) fn item(parser: &Parser, span: Span) -> Stmt {
    /// Splitting at anything but a letter is much faster than lexing, and nearly as good.
    const LONGEST_LEXED: usize = 1 << 16;

    let (start, text) = (span.start as usize, &parser.text[..span.end as usize]);
    let lexemes = || Vec::from_iter(Lexer::new(parser.language, text, start));
    // With a quote missing, there is no telling which words are code.
    let is_sound = |lexemes: &Vec<Lexeme>| lexemes.iter().all(|lexeme| lexeme.kind != SyntaxKind::UnclosedQuote);
    let (mut seen, name) = (FxHashSet::default(), |word| name(parser, word));
    let names = match (text.len() - start <= LONGEST_LEXED).then(lexemes).filter(is_sound) {
        Some(all) => all.iter().filter(|word| word.kind == SyntaxKind::Word).map(|word| name(word.text)).collect(),
        None => words(&text[start..]).filter(|&word| seen.insert(word)).map(name).collect(),
    };
    Stmt { kind: StmtKind::Invalid(names), span }
}

/// Where the nesting is a guess, a name may be declared out of its use's reach. Only a word that is written once is
/// surely unknown.
pub fn doubtful_names(parser: &Parser, recovery: &Recovery) -> Option<Stmt> {
    let parts = Some(&recovery.doubts.0).filter(|parts| !parts.is_empty())?;
    let mut uses = FxHashMap::<SmolStr, usize>::default();
    words(parser.text).for_each(|word| *uses.entry(parser.language.key(word)).or_default() += 1);
    let names = words(parser.text).map(|word| name(parser, word)).filter(|name| {
        parts.iter().any(|part| part.contains(name.span)) && uses.remove(&name.key).is_some_and(|uses| uses > 1)
    });
    let span = parser.span(parser.text.len(), parser.text.len());
    // Declarations that come first are never out of reach.
    (!parser.language.syntax.outer_block).then(|| Stmt { kind: StmtKind::Invalid(names.collect()), span })
}

/// `word` is a part of the text.
fn name(parser: &Parser, word: &str) -> Name {
    let start = word.as_ptr().addr() - parser.text.as_ptr().addr();
    Name { text: SmolStr::new(word), key: parser.language.key(word), span: parser.span(start, start + word.len()) }
}

/// Replaces the items that reach into a span by one invalid item.
pub(super) fn merge(parser: &Parser, items: &mut Vec<Stmt>, span: Span) {
    let first = items.partition_point(|item| item.span.end <= span.start);
    let touched = first..items.partition_point(|item| item.span.start < span.end).max(first);
    let cover = |whole: Span, part: Span| Span { end: whole.end.max(part.end), ..whole.min(part) };
    let whole = items[touched.clone()].iter().map(|item| item.span).fold(span, cover);
    items.splice(touched, [item(parser, whole)]);
    spread(parser, items);
}

/// Sets aside the items that use a type whose definition is broken. Without its fields, nothing in them would fit.
pub(super) fn spread(parser: &Parser, items: &mut [Stmt]) {
    let mut lost: FxHashSet<&str> =
        items.iter().filter(|item| item.is_invalid()).filter_map(|item| defined_type(parser, item.span)).collect();
    if lost.is_empty() {
        return;
    }
    for own in items.iter_mut().filter(|item| !item.is_invalid()) {
        if words(parser.slice(own.span)).flat_map(possible_types).any(|word| lost.contains(word)) {
            lost.extend(defined_type(parser, own.span));
            *own = item(parser, own.span);
        }
    }
}

/// A word, and its starts up to each capital: a variable's name may begin with its class's.
fn possible_types(word: &str) -> impl Iterator<Item = &str> {
    const MOST_CAPITALS: usize = 8;

    word.match_indices(char::is_uppercase).take(MOST_CAPITALS).map(|(at, _)| &word[..at]).chain([word])
}

/// The name of the class or the record that an item defines, even with its keyword misspelt.
fn defined_type<'a>(parser: &Parser<'a>, item: Span) -> Option<&'a str> {
    let (language, span) = (parser.language, item.start as usize..item.end as usize);
    let keyword = language.spelling(Idea::Record)?;
    let mut words = words(&parser.text[span]);
    let first = words.next()?;
    let is_foreign = language.equivalent(first).is_some_and(|word| matches!(word.idea, Idea::Record | Idea::Class));
    words.next().filter(|_| first == keyword || is_foreign || nearest(first, [keyword]).is_some())
}
