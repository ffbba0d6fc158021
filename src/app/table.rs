//! Rows of cells, written as aligned text, CSV or JSON. No form of them holds a raw control character.

use serde_json::{Map, Value};
use unicode_width::UnicodeWidthStr;

use crate::diagnostic::{escape_controls, escape_json_controls};

pub struct Table {
    pub header: Vec<String>,
    /// A cell is a string or a number.
    pub rows: Vec<Vec<Value>>,
}

impl Table {
    pub fn new<const COLUMNS: usize>(header: [&str; COLUMNS], rows: impl Iterator<Item = [Value; COLUMNS]>) -> Self {
        Self { header: header.map(str::to_owned).into(), rows: rows.map(Vec::from).collect() }
    }

    /// A cell wider than `widest` pushes aside the rest of its own row, and of no other.
    pub fn text(&self, widest: usize) -> String {
        aligned(&self.printable_rows(), widest).into_iter().map(|line| line + "\n").collect()
    }

    pub fn csv(&self) -> String {
        let quoted = |cell: &String| match cell.contains([',', '"', ';']) {
            true => format!("\"{}\"", cell.replace('"', "\"\"")),
            false => cell.clone(),
        };
        self.printable_rows().iter().map(|row| row.iter().map(quoted).collect::<Vec<_>>().join(",") + "\n").collect()
    }

    /// An array with an object for each row, on a line of its own.
    pub fn json(&self) -> String {
        let line = |row: &Vec<Value>| {
            let object: Map<_, _> = self.header.iter().cloned().zip(row.iter().cloned()).collect();
            format!("\n  {}", escape_json_controls(&Value::Object(object).to_string()))
        };
        format!("[{}\n]\n", self.rows.iter().map(line).collect::<Vec<_>>().join(","))
    }

    /// With the header first.
    fn printable_rows(&self) -> Vec<Vec<String>> {
        let printable = |text: &str| escape_controls(text).into_owned();
        let cell = |value: &Value| value.as_str().map_or_else(|| value.to_string(), printable);
        let header = self.header.iter().map(|name| printable(name)).collect();
        std::iter::once(header).chain(self.rows.iter().map(|row| row.iter().map(cell).collect())).collect()
    }
}

/// One line for each row, with every column padded to its widest cell that is no wider than `widest`.
pub fn aligned(rows: &[Vec<String>], widest: usize) -> Vec<String> {
    let width_of = |column: usize| rows.iter().map(|row| row[column].width()).filter(|&width| width <= widest).max();
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).map(|at| width_of(at).unwrap_or(0)).collect();
    let padded = |(cell, width): (&String, &usize)| cell.clone() + &" ".repeat(width.saturating_sub(cell.width()) + 2);
    rows.iter().map(|row| row.iter().zip(&widths).map(padded).collect::<String>().trim_end().to_owned()).collect()
}
