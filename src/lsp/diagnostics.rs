//! Diagnostics in the protocol's form, and their fixes as quick-fixes.

use lsp_types::{
    self as lsp, CodeAction, CodeActionKind, CodeActionOrCommand, DiagnosticRelatedInformation, DiagnosticSeverity,
    NumberOrString, PublishDiagnosticsParams, Range, TextEdit, WorkspaceEdit,
};

use super::document::Document;
use super::position::Positions;
use crate::check::SymbolKind;
use crate::diagnostic::{Diagnostic, Fix, Label, Severity, escape_controls};
use crate::source::Span;

pub fn all(document: &Document) -> PublishDiagnosticsParams {
    let diagnostics = document.analysis().diagnostics.iter().map(|found| convert(document, found)).collect();
    PublishDiagnosticsParams::new(document.uri.clone(), diagnostics, Some(document.version))
}

/// The fixes of the diagnostics on the lines of a range: a beginner's cursor is seldom on the very character.
pub fn quick_fixes(document: &Document, range: Range) -> Vec<CodeActionOrCommand> {
    let source = document.source();
    let action = |found: &Diagnostic| {
        let fix = found.fix.as_ref().filter(|fix| fix.span.file == source.id)?;
        let diagnostic = convert(document, found);
        if diagnostic.range.end.line < range.start.line || range.end.line < diagnostic.range.start.line {
            return None;
        }
        let edit = TextEdit::new(Positions::new(source).range(fix.span), fix.replacement.clone());
        Some(CodeActionOrCommand::CodeAction(CodeAction {
            title: title(fix, source.slice(fix.span)),
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![diagnostic]),
            edit: Some(WorkspaceEdit::new([(document.uri.clone(), vec![edit])].into())),
            is_preferred: Some(true),
            ..CodeAction::default()
        }))
    };
    document.analysis().diagnostics.iter().filter_map(action).collect()
}

fn title(fix: &Fix, replaced: &str) -> String {
    match (escape_controls(replaced.trim()), escape_controls(fix.replacement.trim())) {
        (old, new) if old.is_empty() && new.is_empty() => "Mend the spacing".to_owned(),
        (old, new) if old.is_empty() => format!("Insert `{new}`"),
        (old, new) if new.is_empty() => format!("Remove `{old}`"),
        (old, new) => format!("Change `{old}` to `{new}`"),
    }
}

fn convert(document: &Document, found: &Diagnostic) -> lsp::Diagnostic {
    let (source, sources) = (document.source(), &document.analysis().sources);
    let (here, elsewhere): (Vec<&Label>, Vec<&Label>) =
        found.labels.iter().filter(|label| !label.text.is_empty()).partition(|label| Some(label.span) == found.at);
    let related = |span: Span, text: &str| {
        let location = document.location(sources.get(span.file)?, span)?;
        Some(DiagnosticRelatedInformation { location, message: escape_controls(text).into_owned() })
    };
    let imported = found.at.filter(|at| at.file != source.id);
    let mut places: Vec<_> = imported.and_then(|at| related(at, "the mistake is here")).into_iter().collect();
    places.extend(elsewhere.iter().filter_map(|label| related(label.span, &label.text)));

    let origin = imported.and_then(|at| {
        let file = sources.get(at.file)?;
        Some(format!("in {}, line {}: ", file.path.as_ref()?.file_name()?.display(), file.line(at.start)))
    });
    let lines = std::iter::once(origin.unwrap_or_default() + &found.message)
        .chain(here.iter().map(|label| label.text.clone()))
        .chain(found.hints.iter().map(|hint| format!("hint: {hint}")))
        .chain(found.notes.iter().cloned());
    let is_warning = found.severity == Severity::Warning;
    lsp::Diagnostic {
        range: place(document, found).map(|span| Positions::new(source).range(span)).unwrap_or_default(),
        severity: Some(if is_warning { DiagnosticSeverity::WARNING } else { DiagnosticSeverity::ERROR }),
        code: Some(NumberOrString::String(found.code.name().to_owned())),
        source: Some("sct".to_owned()),
        message: lines.map(|line| escape_controls(&line).into_owned()).collect::<Vec<_>>().join("\n"),
        related_information: (!places.is_empty()).then_some(places),
        ..lsp::Diagnostic::default()
    }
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
