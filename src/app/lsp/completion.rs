//! Completion: the members after a `.`, and otherwise the names in scope, the built-ins and the keywords.

use lsp_types::{CompletionItem, CompletionItemKind as Kind};
use rustc_hash::FxHashSet;
use serde_json::json;

use super::document::Document;
use super::kinds;
use super::names::Names;
use crate::session::{Member, Symbol, Token, TokenClass, builtin_names};

const KINDS: &str = "/textDocument/completion/completionItemKind/valueSet";

/// The editor narrows the list down to what has been typed.
pub fn offers(document: &Document, offset: usize) -> Vec<CompletionItem> {
    let names = document.names();
    let next = names.tokens.partition_point(|token| token.start < offset);
    let typed = next.checked_sub(1).filter(|&last| offset <= names.tokens[last].end);
    if typed.is_some_and(|token| is_inside_literal(names, token, offset)) {
        return Vec::new();
    }
    let word = typed.filter(|&token| names.is_word(token));
    let member = |member: &Member| names.declaration(member).map_or_else(|| plain(&member.name, Kind::METHOD), offer);
    let mut offers = match names.owner_of(word.unwrap_or(next)) {
        Some(owner) => names.meaning(owner).into_iter().flat_map(|owner| &owner.members).map(member).collect(),
        None => words(document, offset, word),
    };
    let mut seen = FxHashSet::default();
    offers.retain(|offer| seen.insert(document.language.key(&offer.label)));
    for kind in offers.iter_mut().filter_map(|offer| offer.kind.as_mut()) {
        *kind = match *kind {
            known if document.client.knows_kind(KINDS, json!(known)) => known,
            Kind::STRUCT => Kind::CLASS,
            _ => Kind::VALUE,
        };
    }
    offers
}

/// Whether the cursor is in a comment, a number or a string, closed or not.
fn is_inside_literal(names: &Names, token: usize, offset: usize) -> bool {
    let Token { end, class, .. } = names.tokens[token];
    match class {
        _ if names.is_word(token) || names.text(token) == "." => false,
        TokenClass::Comment | TokenClass::Invalid => true,
        TokenClass::Literal => offset < end || names.text(token).starts_with(|c: char| c.is_ascii_digit()),
        _ => false,
    }
}

/// `typed` is the word at the cursor.
fn words(document: &Document, offset: usize, typed: Option<usize>) -> Vec<CompletionItem> {
    let names = document.names();
    let is_being_typed = |symbol: &Symbol| typed.is_some_and(|token| symbol.uses == [names.span(token)]);
    let mut offers: Vec<_> = names.visible_at(offset).filter(|symbol| !is_being_typed(symbol)).map(offer).collect();
    offers.sort_by(|left, right| left.label.cmp(&right.label));
    offers.extend(builtin_names(document.language).into_iter().map(|name| plain(name, Kind::FUNCTION)));
    offers.extend(document.language.keywords.iter().map(|word| plain(word, Kind::KEYWORD)));
    if names.is_partial {
        // A name that means nothing may have been declared on a line with an error.
        let is_lost = |&at: &usize| names.tokens[at].class == TokenClass::Identifier && names.meaning(at).is_none();
        let others = (0..names.tokens.len()).filter(|&token| Some(token) != typed);
        offers.extend(others.filter(is_lost).map(|token| plain(names.text(token), Kind::TEXT)));
    }
    offers
}

fn offer(symbol: &Symbol) -> CompletionItem {
    let (_, kind, _) = kinds::of(symbol.kind);
    CompletionItem { detail: Some(symbol.type_name.clone()), ..plain(&symbol.name, kind) }
}

fn plain(label: &str, kind: Kind) -> CompletionItem {
    CompletionItem { label: label.to_owned(), kind: Some(kind), ..CompletionItem::default() }
}
