//! Writes a diagnostic as one line of JSON, for graders and editors.

use serde_json::{Map, Value, json};

use super::Diagnostic;
use super::escape::escape_json_controls;
use crate::source::{Sources, Span};

impl Diagnostic {
    /// One line, without its line end. `file`, `line` and `column` are `null` where there is no source to point at.
    pub fn json(&self, sources: &Sources) -> String {
        let labels = self.labels.iter().map(|label| label.text.clone()).filter(|text| !text.is_empty());
        let notes: Vec<String> = labels.chain(self.hints.iter().chain(&self.notes).cloned()).collect();
        let mut object = Map::new();
        object.insert("severity".into(), self.severity.name().into());
        object.insert("code".into(), self.code.name().into());
        object.insert("message".into(), self.message.as_str().into());
        object.insert("notes".into(), notes.into());
        object.extend(place(self.at, sources));
        if let Some(fix) = &self.fix {
            let mut edit = place(Some(fix.span), sources);
            edit.insert("replacement".into(), fix.replacement.as_str().into());
            object.insert("fix".into(), edit.into());
        }
        escape_json_controls(&Value::Object(object).to_string())
    }
}

fn place(span: Option<Span>, sources: &Sources) -> Map<String, Value> {
    let found = span.and_then(|span| Some((span, sources.get(span.file)?)));
    let fields = [
        ("file", json!(found.map(|(_, file)| &file.name))),
        ("line", json!(found.map(|(span, file)| file.line(span.start)))),
        ("column", json!(found.map(|(span, file)| file.column(span.start)))),
        ("end_line", json!(found.map(|(span, file)| file.line(span.end)))),
        ("end_column", json!(found.map(|(span, file)| file.column(span.end)))),
    ];
    fields.into_iter().map(|(key, value)| (key.to_owned(), value)).collect()
}
