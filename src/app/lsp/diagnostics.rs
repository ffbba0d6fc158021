//! Diagnostics in the protocol's form.

use lsp_types::{DiagnosticSeverity, Range};
use serde_json::{Value, json};

use super::document::Document;
use crate::diagnostic::{Diagnostic, Label, Severity, escape_controls};
use crate::session::SymbolKind;
use crate::source::Span;

pub fn all(document: &Document) -> Value {
    let diagnostics: Value = document.analysis().diagnostics.iter().map(|found| convert(document, found)).collect();
    json!({ "uri": document.uri, "diagnostics": diagnostics, "version": document.version })
}

pub fn convert(document: &Document, found: &Diagnostic) -> Value {
    let (here, elsewhere): (Vec<&Label>, Vec<&Label>) =
        found.labels.iter().filter(|label| !label.text.is_empty()).partition(|label| Some(label.span) == found.at);
    let imported = found.at.filter(|at| at.file != document.source().id);
    let origin = imported.and_then(|at| place_in_words(document, at)).map(|place| format!("{place}: "));
    let mut lines = vec![origin.unwrap_or_default() + &found.message];
    lines.extend(here.iter().map(|label| label.text.clone()));

    let elsewhere = elsewhere.iter().map(|label| (label.span, label.text.as_str()));
    let mut related = Vec::new();
    if document.client.has("/textDocument/publishDiagnostics/relatedInformation") {
        let places = imported.map(|at| (at, "the mistake is here")).into_iter().chain(elsewhere);
        related.extend(places.filter_map(|(span, text)| {
            let location = document.location(document.analysis().sources.get(span.file)?, span)?;
            Some(json!({ "location": location, "message": escape_controls(text) }))
        }));
    } else {
        lines.extend(elsewhere.filter_map(|(span, text)| Some(format!("{}: {text}", place_in_words(document, span)?))));
    }
    lines.extend(found.hints.iter().map(|hint| format!("hint: {hint}")));
    lines.extend(found.notes.iter().cloned());

    let is_warning = found.severity == Severity::Warning;
    let mut converted = json!({
        "range": range(document, found),
        "severity": if is_warning { DiagnosticSeverity::WARNING } else { DiagnosticSeverity::ERROR },
        "code": found.code.name(),
        "source": "sct",
        "message": lines.iter().map(|line| escape_controls(line)).collect::<Vec<_>>().join("\n"),
    });
    if !related.is_empty() {
        converted["relatedInformation"] = related.into();
    }
    converted
}

pub fn range(document: &Document, found: &Diagnostic) -> Range {
    place(document, found).map(|span| document.view().range(span)).unwrap_or_default()
}

fn place_in_words(document: &Document, span: Span) -> Option<String> {
    let file = document.analysis().sources.get(span.file)?;
    let line = document.range_in(file, span).start.line + 1;
    if file.id == document.source().id {
        return Some(format!("line {line}"));
    }
    Some(format!("in {}, line {line}", file.path.as_ref()?.file_name()?.display()))
}

/// A mistake in an imported file shows where this file leads to it: at a call, or else at the import.
fn place(document: &Document, found: &Diagnostic) -> Option<Span> {
    let (at, index) = (found.at?, &document.analysis().index);
    let mut imports: Vec<_> = index.iter().filter(|symbol| symbol.extent.file == at.file).collect();
    imports.sort_by_key(|symbol| symbol.kind != SymbolKind::Module);
    let labels = found.labels.iter().map(|label| label.span);
    let mut places = std::iter::once(at).chain(labels).chain(imports.iter().map(|symbol| symbol.span));
    places.find(|span| span.file == document.source().id)
}
