//! Document symbols: what a file defines, nested as it is in the text.

use lsp_types::{DocumentSymbol, SymbolKind as Kind};
use rustc_hash::FxHashMap;

use super::document::Document;
use super::position::Positions;
use crate::check::SymbolKind;
use crate::source::Span;

pub fn symbols(document: &Document) -> Vec<DocumentSymbol> {
    let mut positions = Positions::new(document.source());
    // Going backwards, a symbol's children are complete when it is reached.
    let mut by_parent: FxHashMap<Option<Span>, Vec<DocumentSymbol>> = FxHashMap::default();
    let in_order = |reversed: Vec<DocumentSymbol>| reversed.into_iter().rev().collect();
    for (symbol, parent) in document.names().defined().rev() {
        #[expect(deprecated, reason = "the field must be given, and has no default")]
        let entry = DocumentSymbol {
            name: symbol.name.to_string(),
            detail: Some(symbol.type_name.clone()),
            kind: kind(symbol.kind),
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

fn kind(kind: SymbolKind) -> Kind {
    match kind {
        SymbolKind::Variable | SymbolKind::Parameter => Kind::VARIABLE,
        SymbolKind::Constant => Kind::CONSTANT,
        SymbolKind::Field => Kind::FIELD,
        SymbolKind::Function => Kind::FUNCTION,
        SymbolKind::Method => Kind::METHOD,
        SymbolKind::Record => Kind::STRUCT,
        SymbolKind::Class => Kind::CLASS,
        SymbolKind::Enumeration => Kind::ENUM,
        SymbolKind::Member => Kind::ENUM_MEMBER,
        SymbolKind::Module => Kind::MODULE,
    }
}
