//! Writes the results for a person, a gradebook or a CI system.

mod junit;
mod text;

use clap::ValueEnum;
use indexmap::IndexSet;
use serde_json::{Value, json};

use super::find::natural_order;
use super::{CaseFailure, Row, TestCase};
use crate::app::table::Table;
use crate::diagnostic::escape_json_controls;

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    Text,
    Csv,
    Json,
    Junit,
}

impl Format {
    pub fn write(self, rows: &[Row], colour: bool) -> String {
        match self {
            Self::Text => text::report(rows, colour),
            Self::Csv => table(rows, as_spreadsheet_text).csv(),
            Self::Json => json(rows),
            Self::Junit => junit::report(rows),
        }
    }
}

/// A row for each program and a column for each case. Names and reasons go through `protect`.
fn table(rows: &[Row], protect: fn(&str) -> String) -> Table {
    let mut columns: IndexSet<&str> = rows.iter().flat_map(|row| &row.results).map(|(case, _)| &*case.column).collect();
    columns.sort_by_cached_key(|column| natural_order(column));
    let cells = |row: &Row| {
        let mut verdicts = vec![""; columns.len()];
        for (case, result) in &row.results {
            verdicts[columns.get_index_of(case.column.as_str()).expect("every case has a column")] = verdict(result);
        }
        let reason = row.failures().next().map_or("", |(_, failure)| &failure.reason);
        let summary = [protect(&row.name).into(), row.passed().into(), row.results.len().into()];
        summary.into_iter().chain(verdicts.into_iter().map(Value::from)).chain([protect(reason).into()]).collect()
    };
    let header = ["program", "passed", "total"].iter().chain(&columns).chain(&["reason"]);
    Table { header: header.map(|name| protect(name)).collect(), rows: rows.iter().map(cells).collect() }
}

fn verdict(result: &Result<(), CaseFailure>) -> &'static str {
    result.as_ref().map_or_else(|failure| failure.verdict.name(), |()| "pass")
}

/// A spreadsheet would run a cell that starts like a formula. An apostrophe keeps it text.
fn as_spreadsheet_text(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if is_formula { format!("'{text}") } else { text.to_owned() }
}

/// An array with an object for each program.
fn json(rows: &[Row]) -> String {
    let case = |(case, result): &(&TestCase, Result<(), CaseFailure>)| {
        let mut object = json!({ "name": case.name, "verdict": verdict(result) });
        if let Err(CaseFailure { reason, details, .. }) = result {
            (object["reason"], object["details"]) = (reason.as_str().into(), details.as_str().into());
        }
        object
    };
    let program = |row: &Row| {
        let cases: Value = row.results.iter().map(case).collect();
        json!({ "program": row.name, "passed": row.passed(), "total": row.results.len(), "cases": cases })
    };
    let programs: Value = rows.iter().map(program).collect();
    format!("{programs:#}").lines().map(|line| escape_json_controls(line) + "\n").collect()
}
