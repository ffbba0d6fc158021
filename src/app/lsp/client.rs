//! What the editor has open, and what it has said that it can do. Where it has said nothing, it gets the
//! protocol's oldest form.

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use lsp_types::MarkupKind;
use rustc_hash::FxHashMap;
use serde_json::Value;

use super::position::Encoding;
use super::uri;

/// Every client knows this many kinds of symbol and of completion, from the first on.
const ORIGINAL_KINDS: u64 = 18;

#[derive(Default)]
pub struct Client {
    /// Left as JSON, so that one capability in an unknown form does not lose the others.
    pub capabilities: Value,
    /// How it spells the URIs of the files that it has opened.
    pub spellings: RefCell<FxHashMap<PathBuf, String>>,
    /// The text of each open file.
    pub buffers: RefCell<FxHashMap<PathBuf, String>>,
}

impl Client {
    pub fn uri_of(&self, path: &Path) -> Option<String> {
        self.spellings.borrow().get(path).cloned().or_else(|| uri::from_path(path))
    }

    pub fn encoding(&self) -> Encoding {
        let offered = self.list("/general/positionEncodings").unwrap_or_default();
        offered.iter().find_map(|name| Encoding::named(name.as_str()?)).unwrap_or(Encoding::UTF16)
    }

    pub fn hover_format(&self) -> MarkupKind {
        let preferred = self.list("/textDocument/hover/contentFormat").unwrap_or_default();
        preferred.iter().find_map(|name| serde_json::from_value(name.clone()).ok()).unwrap_or(MarkupKind::PlainText)
    }

    pub fn takes_action_literals(&self) -> bool {
        self.capabilities.pointer("/textDocument/codeAction/codeActionLiteralSupport").is_some_and(Value::is_object)
    }

    /// Whether a flag is set. Here and below, a capability is named by its JSON pointer.
    pub fn has(&self, flag: &str) -> bool {
        self.capabilities.pointer(flag) == Some(&Value::Bool(true))
    }

    pub fn knows_kind(&self, kinds: &str, kind: Value) -> bool {
        kind.as_u64().is_some_and(|number| number <= ORIGINAL_KINDS)
            || self.list(kinds).is_some_and(|known| known.contains(&kind))
    }

    /// A client that lists no names of semantic tokens may still read the legend, so it gets them all.
    pub fn knows_name(&self, names: &str, name: &str) -> bool {
        self.list(names).is_none_or(|known| known.iter().any(|own| own == name))
    }

    fn list(&self, pointer: &str) -> Option<&[Value]> {
        Some(self.capabilities.pointer(pointer)?.as_array()?)
    }
}
