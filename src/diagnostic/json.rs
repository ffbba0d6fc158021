//! Writes a diagnostic as one line of JSON, for graders and editors.

use serde_json::{Value, json};

use super::Diagnostic;
use super::escape::escape_json_controls;
use crate::source::{Sources, Span};

impl Diagnostic {
    /// One line, without its line end. `file`, `line` and `column` are `null` where there is no source to point at.
    pub fn json(&self, sources: &Sources) -> String {
        let labels = self.labels.iter().map(|label| label.text.clone()).filter(|text| !text.is_empty());
        let notes: Vec<String> = labels.chain(self.hints.iter().chain(&self.notes).cloned()).collect();
        let (severity, code) = (self.severity.name(), self.code.name());
        let mut object = json!({ "severity": severity, "code": code, "message": self.message, "notes": notes });
        add_place(&mut object, self.at, sources);
        if let Some(fix) = &self.fix {
            add_place(&mut object["fix"], Some(fix.span), sources);
            object["fix"]["replacement"] = json!(fix.replacement);
        }
        escape_json_controls(&object.to_string())
    }
}

fn add_place(object: &mut Value, span: Option<Span>, sources: &Sources) {
    let found = span.and_then(|span| Some((span, sources.get(span.file)?)));
    object["file"] = json!(found.map(|(_, file)| &file.name));
    object["line"] = json!(found.map(|(span, file)| file.line(span.start)));
    object["column"] = json!(found.map(|(span, file)| file.column(span.start)));
    object["end_line"] = json!(found.map(|(span, file)| file.line(span.end)));
    object["end_column"] = json!(found.map(|(span, file)| file.column(span.end)));
}
