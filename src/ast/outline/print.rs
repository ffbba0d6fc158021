//! Prints an outline as indented text, as JSON, or as a Graphviz graph. Each ends with a line end.

use serde_json::{Value, json};

use super::Node;
use crate::diagnostic::escape_controls;
use crate::source::SourceFile;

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
        format!("{}\n", self.value(&mut Cursor { file, offset: 0, column: 1 }))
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

/// Finds columns relative to the last one, since counting from a long line's start for each node is quadratic.
struct Cursor<'a> {
    file: &'a SourceFile,
    offset: u32,
    column: usize,
}

impl Cursor<'_> {
    fn move_to(&mut self, offset: u32) -> (usize, usize) {
        let line = self.file.line(offset);
        let count = |from: u32, to: u32| self.file.text[from as usize..to as usize].chars().count();
        self.column = match offset {
            _ if line != self.file.line(self.offset) => self.file.column(offset),
            _ if offset >= self.offset => self.column + count(self.offset, offset),
            _ => self.column - count(offset, self.offset),
        };
        self.offset = offset;
        (line, self.column)
    }
}
