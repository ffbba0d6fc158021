//! Document symbols: what a file defines, nested as it is in the text where the editor can show that.

use lsp_types::{DocumentSymbol, SymbolKind as Kind};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::client::Client;
use super::document::Document;
use super::kinds;
use crate::session::SymbolKind;
use crate::source::Span;

pub fn symbols(document: &Document, client: &Client) -> Value {
    if client.nests_symbols() { json!(nested(document, client)) } else { flat(document, client).into() }
}

fn flat(document: &Document, client: &Client) -> Vec<Value> {
    let mut positions = document.view().positions();
    let entries = document.names().defined().map(|(symbol, parent)| {
        let location = json!({ "uri": document.uri, "range": positions.range(symbol.extent) });
        let mut entry =
            json!({ "name": symbol.name.as_str(), "kind": kind(symbol.kind, client), "location": location });
        if let Some(parent) = parent {
            entry["containerName"] = parent.name.as_str().into();
        }
        entry
    });
    entries.collect()
}

fn nested(document: &Document, client: &Client) -> Vec<DocumentSymbol> {
    let mut positions = document.view().positions();
    // Going backwards, a symbol's children are complete when it is reached.
    let mut by_parent: FxHashMap<Option<Span>, Vec<DocumentSymbol>> = FxHashMap::default();
    let in_order = |reversed: Vec<DocumentSymbol>| reversed.into_iter().rev().collect();
    for (symbol, parent) in document.names().defined().rev() {
        #[expect(deprecated, reason = "the field must be given, and has no default")]
        let entry = DocumentSymbol {
            name: symbol.name.to_string(),
            detail: Some(symbol.type_name.clone()),
            kind: kind(symbol.kind, client),
            tags: None,
            deprecated: None,
            range: positions.range(symbol.extent),
            selection_range: positions.range(symbol.span),
            children: by_parent.remove(&Some(symbol.span)).map(in_order),
        };
        by_parent.entry(parent.map(|parent| parent.span)).or_default().push(entry);
    }
    by_parent.remove(&None).map(in_order).unwrap_or_default()
}

fn kind(kind: SymbolKind, client: &Client) -> Kind {
    match kinds::of(kind).0 {
        known if client.knows_symbol_kind(known) => known,
        Kind::STRUCT => Kind::CLASS,
        _ => Kind::CONSTANT,
    }
}
