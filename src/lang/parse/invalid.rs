//! What an item with a syntax error leaves in the tree: the names that it may have declared, so that their uses get no
//! errors of their own.

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::Context;
use crate::ast::{Name, Stmt, StmtKind};
use crate::lang::nearest;
use crate::lang::spec::Idea;
use crate::lang::spec::Lexer;
use crate::lang::spec::SyntaxKind;
use crate::lang::spec::Terminator;
use crate::source::{Span, words};

pub(super) fn item(context: &Context, span: Span) -> Stmt {
    /// Splitting at anything but a letter is much faster than lexing, and nearly as good.
    const LONGEST_LEXED: usize = 1 << 16;

    let (start, text) = (span.start as usize, &context.text[..span.end as usize]);
    let lexemes =
        (text.len() - start <= LONGEST_LEXED).then(|| Vec::from_iter(Lexer::new(context.language, text, start)));
    let mut seen = FxHashSet::default();
    let name = |word| name(context, word);
    // With a quote missing, there is no telling which words are code.
    let names = match lexemes.filter(|lexemes| lexemes.iter().all(|lexeme| lexeme.kind != SyntaxKind::UnclosedQuote)) {
        Some(lexemes) => {
            lexemes.iter().filter(|word| word.kind == SyntaxKind::Word).map(|word| name(word.text)).collect()
        }
        None => words(&text[start..]).filter(|&word| seen.insert(word)).map(name).collect(),
    };
    Stmt { kind: StmtKind::Invalid(names), span }
}

/// Where the nesting is a guess, a name may be declared out of its use's reach. Only a word that is written once is
/// surely unknown.
pub(super) fn doubtful_names(context: &Context) -> Option<Stmt> {
    let parts = Some(&context.doubts.0).filter(|parts| !parts.is_empty())?;
    let mut uses = FxHashMap::<SmolStr, usize>::default();
    words(context.text).for_each(|word| *uses.entry(context.language.key(word)).or_default() += 1);
    let names = words(context.text).map(|word| name(context, word)).filter(|name| {
        parts.iter().any(|part| part.contains(name.span)) && uses.remove(&name.key).is_some_and(|uses| uses > 1)
    });
    let span = context.span(context.text.len(), context.text.len());
    // Declarations that come first are never out of reach.
    (context.language.syntax.terminator == Terminator::Semicolon)
        .then(|| Stmt { kind: StmtKind::Invalid(names.collect()), span })
}

/// `word` is a part of the text.
fn name(context: &Context, word: &str) -> Name {
    let start = word.as_ptr().addr() - context.text.as_ptr().addr();
    Name { text: SmolStr::new(word), key: context.language.key(word), span: context.span(start, start + word.len()) }
}

/// Replaces the items that reach into a span by one invalid item.
pub(super) fn merge(context: &Context, items: &mut Vec<Stmt>, span: Span) {
    let first = items.partition_point(|item| item.span.end <= span.start);
    let touched = first..items.partition_point(|item| item.span.start < span.end).max(first);
    let whole = items[touched.clone()].iter().fold(span, |whole, item| Span {
        start: whole.start.min(item.span.start),
        end: whole.end.max(item.span.end),
        ..whole
    });
    items.splice(touched, [item(context, whole)]);
    spread(context, items);
}

/// Sets aside the items that use a type whose definition is broken. Without its fields, nothing in them would fit.
pub(super) fn spread(context: &Context, items: &mut [Stmt]) {
    let mut lost: FxHashSet<&str> =
        items.iter().filter(|item| item.is_invalid()).filter_map(|item| defined_type(context, item.span)).collect();
    if lost.is_empty() {
        return;
    }
    for own in items.iter_mut().filter(|item| !item.is_invalid()) {
        if words(context.slice(own.span)).flat_map(possible_types).any(|word| lost.contains(word)) {
            lost.extend(defined_type(context, own.span));
            *own = item(context, own.span);
        }
    }
}

/// A word, and its starts up to each capital: a variable's name may begin with its class's.
fn possible_types(word: &str) -> impl Iterator<Item = &str> {
    const MOST_CAPITALS: usize = 8;

    word.match_indices(char::is_uppercase).take(MOST_CAPITALS).map(|(at, _)| &word[..at]).chain([word])
}

/// The name of the class or the record that an item defines, even with its keyword misspelt.
fn defined_type<'a>(context: &Context<'a>, item: Span) -> Option<&'a str> {
    let (language, span) = (context.language, item.start as usize..item.end as usize);
    let keyword = language.spelling(Idea::Record)?;
    let mut words = words(&context.text[span]);
    let first = words.next()?;
    let is_foreign = language.equivalent(first).is_some_and(|word| matches!(word.idea(), Idea::Record | Idea::Class));
    words.next().filter(|_| first == keyword || is_foreign || nearest(first, [keyword]).is_some())
}
