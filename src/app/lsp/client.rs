//! What the editor has said that it can do. Where it has said nothing, it gets the protocol's oldest form.

use std::path::{Path, PathBuf};

use lsp_types::{CompletionItemKind, MarkupKind, SymbolKind};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::position::Encoding;
use super::uri;

/// Every client knows this many kinds of symbol and of completion, from the first on.
const ORIGINAL_KINDS: u64 = 18;

#[derive(Default)]
pub struct Client {
    /// Left as JSON, so that one capability in an unknown form does not lose the others.
    capabilities: Value,
    /// How it spells the URIs of the files that it has opened.
    spellings: FxHashMap<PathBuf, String>,
}

impl Client {
    pub fn new(capabilities: Value) -> Self {
        Self { capabilities, ..Self::default() }
    }

    pub fn note_spelling(&mut self, uri: &str) {
        self.spellings.extend(uri::to_path(uri).map(|path| (path, uri.to_owned())));
    }

    pub fn uri_of(&self, path: &Path) -> Option<String> {
        self.spellings.get(path).cloned().or_else(|| uri::from_path(path))
    }

    pub fn encoding(&self) -> Encoding {
        let offered = self.list("/general/positionEncodings").unwrap_or_default();
        offered.iter().find_map(|name| Encoding::named(name.as_str()?)).unwrap_or(Encoding::Utf16)
    }

    pub fn hover_format(&self) -> MarkupKind {
        let preferred = self.list("/textDocument/hover/contentFormat").unwrap_or_default();
        preferred.iter().find_map(|name| serde_json::from_value(name.clone()).ok()).unwrap_or(MarkupKind::PlainText)
    }

    pub fn nests_symbols(&self) -> bool {
        self.has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport")
    }

    pub fn knows_symbol_kind(&self, kind: SymbolKind) -> bool {
        self.knows_kind("/textDocument/documentSymbol/symbolKind/valueSet", &json!(kind))
    }

    pub fn knows_completion_kind(&self, kind: CompletionItemKind) -> bool {
        self.knows_kind("/textDocument/completion/completionItemKind/valueSet", &json!(kind))
    }

    /// A client that lists none may still read the legend, so it gets them all.
    pub fn knows_token_type(&self, name: &str) -> bool {
        self.list("/textDocument/semanticTokens/tokenTypes").is_none_or(|known| known.iter().any(|own| own == name))
    }

    pub fn knows_token_modifier(&self, name: &str) -> bool {
        self.list("/textDocument/semanticTokens/tokenModifiers").is_none_or(|known| known.iter().any(|own| own == name))
    }

    pub fn shows_related_places(&self) -> bool {
        self.has("/textDocument/publishDiagnostics/relatedInformation")
    }

    pub fn takes_action_literals(&self) -> bool {
        self.capabilities.pointer("/textDocument/codeAction/codeActionLiteralSupport").is_some_and(Value::is_object)
    }

    pub fn knows_preferred_actions(&self) -> bool {
        self.has("/textDocument/codeAction/isPreferredSupport")
    }

    pub fn applies_edits(&self) -> bool {
        self.has("/workspace/applyEdit")
    }

    fn knows_kind(&self, pointer: &str, kind: &Value) -> bool {
        kind.as_u64().is_some_and(|number| number <= ORIGINAL_KINDS)
            || self.list(pointer).is_some_and(|known| known.contains(kind))
    }

    fn has(&self, pointer: &str) -> bool {
        self.capabilities.pointer(pointer) == Some(&Value::Bool(true))
    }

    fn list(&self, pointer: &str) -> Option<&[Value]> {
        Some(self.capabilities.pointer(pointer)?.as_array()?)
    }
}
