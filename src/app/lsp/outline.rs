//! Document symbols: what a file defines, nested as it is in the text where the editor can show that.

use lsp_types::SymbolKind as Kind;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::document::Document;
use super::kinds;
use crate::session::Symbol;
use crate::source::Span;

pub fn symbols(document: &Document) -> Value {
    let nests = document.client.has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport");
    if nests { nested(document) } else { flat(document) }
}

fn flat(document: &Document) -> Value {
    let mut positions = document.view().positions();
    let entries = document.names().defined().map(|(symbol, parent)| {
        let location = json!({ "uri": document.uri, "range": positions.range(symbol.extent) });
        let mut entry = json!({ "name": *symbol.name, "kind": kind(symbol, document), "location": location });
        if let Some(parent) = parent {
            entry["containerName"] = parent.name.as_str().into();
        }
        entry
    });
    entries.collect()
}

fn nested(document: &Document) -> Value {
    let mut positions = document.view().positions();
    // Going backwards, a symbol's children are complete when it is reached.
    let mut by_parent: FxHashMap<Option<Span>, Vec<Value>> = FxHashMap::default();
    for (symbol, parent) in document.names().defined().rev() {
        let mut entry = json!({ "name": *symbol.name, "detail": symbol.type_name, "kind": kind(symbol, document) });
        entry["range"] = json!(positions.range(symbol.extent));
        entry["selectionRange"] = json!(positions.range(symbol.span));
        if let Some(children) = by_parent.remove(&Some(symbol.span)) {
            entry["children"] = children.into_iter().rev().collect();
        }
        by_parent.entry(parent.map(|parent| parent.span)).or_default().push(entry);
    }
    by_parent.remove(&None).into_iter().flatten().rev().collect()
}

fn kind(symbol: &Symbol, document: &Document) -> Kind {
    match kinds::of(symbol.kind).0 {
        known if document.client.knows_kind("/textDocument/documentSymbol/symbolKind/valueSet", json!(known)) => known,
        Kind::STRUCT => Kind::CLASS,
        _ => Kind::CONSTANT,
    }
}
