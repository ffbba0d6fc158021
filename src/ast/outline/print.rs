//! Prints an outline as indented text, as JSON, or as a Graphviz graph. Each ends with a line end.

use serde_json::{Value, json};

use super::Node;
use crate::diagnostic::{escape_controls, escape_json_controls};
use crate::source::{Cursor, SourceFile};

impl Node {
    /// One node a line, with its children indented under it.
    pub fn text(&self) -> String {
        let mut text = String::new();
        self.write_text(0, &mut text);
        text
    }

    fn write_text(&self, depth: usize, text: &mut String) {
        text.extend(std::iter::repeat_n("  ", depth).chain([&*escape_controls(&self.label), "\n"]));
        self.children.iter().for_each(|child| child.write_text(depth + 1, text));
    }

    /// Nested objects with `label`, `line`, `column` and `children`.
    pub fn json(&self, file: &SourceFile) -> String {
        escape_json_controls(&self.value(&mut Cursor::new(file)).to_string()) + "\n"
    }

    fn value(&self, cursor: &mut Cursor) -> Value {
        let (line, column) = cursor.move_to(self.span.start);
        let mut object = json!({ "label": self.label, "line": line, "column": column });
        object["children"] = self.children.iter().map(|child| child.value(cursor)).collect();
        object
    }

    pub fn dot(&self) -> String {
        let mut dot = String::from("digraph tree {\n  ordering=out;\n  node [shape=box];\n");
        self.write_dot(&mut 0, &mut dot);
        dot + "}\n"
    }

    /// Returns the node's number.
    fn write_dot(&self, count: &mut usize, dot: &mut String) -> usize {
        let number = std::mem::replace(count, *count + 1);
        let label = escape_controls(&self.label).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
        dot.push_str(&format!("  n{number} [label=\"{label}\"];\n"));
        for child in &self.children {
            let child = child.write_dot(count, dot);
            dot.push_str(&format!("  n{number} -> n{child};\n"));
        }
        number
    }
}
