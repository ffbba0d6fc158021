//! Hover, and go to definition.

use lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind};
use serde_json::Value;

use super::document::Document;
use crate::session::{Symbol, SymbolKind};
use crate::source::Span;

pub fn hover(document: &Document, offset: usize) -> Option<Hover> {
    let (names, language) = (document.names(), document.language);
    let token = names.word_at(offset)?;
    let kind = document.client.hover_format();
    let tick = if kind == MarkupKind::Markdown { "`" } else { "" };
    let (code, remark) = match names.meaning(token) {
        Some(symbol) => {
            let scope = symbol.scope.as_ref().map(|scope| format!(" of {tick}{scope}{tick}")).unwrap_or_default();
            (heading(symbol), format!("{}{scope}", symbol.kind.name()))
        }
        None if names.is_built_in(token) => (names.text(token).to_owned(), format!("built into {}", language.title)),
        None => return None,
    };
    let value = match kind {
        MarkupKind::Markdown => format!("```{}\n{code}\n```\n{remark}", language.name),
        MarkupKind::PlainText => format!("{code}\n{remark}"),
    };
    let range = Some(document.view().range(names.span(token)));
    Some(Hover { contents: HoverContents::Markup(MarkupContent { kind, value }), range })
}

fn heading(Symbol { name, kind, type_name, .. }: &Symbol) -> String {
    use SymbolKind::*;
    match kind {
        Variable | Constant | Parameter | Field | Member => format!("{name}: {type_name}"),
        Function | Method | Record | Class | Enumeration | Module => type_name.clone(),
    }
}

pub fn definition(document: &Document, offset: usize) -> Option<Value> {
    let names = document.names();
    let &Symbol { span, extent, .. } = names.meaning(names.word_at(offset)?)?;
    // An import is not the definition: that is in the other file.
    let target = if extent.file == span.file { span } else { Span { end: extent.start, ..extent } };
    document.location(names.sources.get(target.file)?, target)
}
