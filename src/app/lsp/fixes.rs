//! The diagnostics' fixes, as code actions.

use lsp_types::{CodeActionKind, Range, TextEdit};
use serde_json::{Value, json};

use super::client::Client;
use super::diagnostics;
use super::document::Document;
use crate::diagnostic::{Diagnostic, Fix, escape_controls};

/// Has the editor apply the edit that is its argument. It is for an editor whose code actions can only be commands.
pub const COMMAND: &str = "sct.applyFix";

pub fn needs_command(client: &Client) -> bool {
    !client.takes_action_literals() && client.has("/workspace/applyEdit")
}

/// The fixes of the diagnostics on the lines of a range: a beginner's cursor is seldom on the very character.
/// `only` has the kinds of action that are wanted, where not all are.
pub fn on_lines(document: &Document, range: Range, only: Option<&[CodeActionKind]>) -> Vec<Value> {
    // The empty kind is the parent of every other.
    let covers_fixes = |kind: &CodeActionKind| [CodeActionKind::QUICKFIX, CodeActionKind::EMPTY].contains(kind);
    if only.is_some_and(|kinds| !kinds.iter().any(covers_fixes)) {
        return Vec::new();
    }
    let action = |found: &Diagnostic| {
        let fix = found.fix.as_ref().filter(|fix| fix.span.file == document.source().id)?;
        let place = diagnostics::range(document, found);
        (range.start.line <= place.end.line && place.start.line <= range.end.line).then_some(())?;
        action(document, found, fix)
    };
    document.analysis().diagnostics.iter().filter_map(action).collect()
}

fn action(document: &Document, found: &Diagnostic, fix: &Fix) -> Option<Value> {
    let title = title(fix, document.source().slice(fix.span));
    let change = TextEdit::new(document.view().range(fix.span), fix.replacement.clone());
    let edit = json!({ "changes": { &document.uri: [change] } });
    if !document.client.takes_action_literals() {
        let command = json!({ "title": title, "command": COMMAND, "arguments": [edit] });
        return needs_command(&document.client).then_some(command);
    }
    let mends = [diagnostics::convert(document, found)];
    let mut action = json!({ "title": title, "kind": CodeActionKind::QUICKFIX, "diagnostics": mends, "edit": edit });
    if document.client.has("/textDocument/codeAction/isPreferredSupport") {
        action["isPreferred"] = true.into();
    }
    Some(action)
}

fn title(fix: &Fix, replaced: &str) -> String {
    match (escape_controls(replaced.trim()), escape_controls(fix.replacement.trim())) {
        (old, new) if old.is_empty() && new.is_empty() => "Mend the spacing".to_owned(),
        (old, new) if old.is_empty() => format!("Insert `{new}`"),
        (old, new) if new.is_empty() => format!("Remove `{old}`"),
        (old, new) => format!("Change `{old}` to `{new}`"),
    }
}
