//! The report for a terminal: each failure, then the table and the totals, which stay in view.

use super::table;
use crate::app::grade::{CaseFailure, Row, Verdict};
use crate::diagnostic::escape_controls;
use crate::stdio::{BOLD, DIM, paint};

const RED: &str = "31";
const GREEN: &str = "32";
const WIDEST_COLUMN: usize = 80;

pub fn report(rows: &[Row], colour: bool) -> String {
    let mut text: String = rows.iter().map(|row| failures(row, colour)).collect();
    let styles = rows.iter().map(|row| if row.is_perfect() { GREEN } else { RED });
    for (line, style) in table(rows, str::to_owned).text(WIDEST_COLUMN).lines().zip([BOLD].into_iter().chain(styles)) {
        text += &(paint(line, style, colour) + "\n");
    }
    text + "\n" + &paint(&totals(rows), BOLD, colour) + "\n"
}

/// Cases that failed in the very same way, as all do when a program has an error, share one entry.
fn failures(row: &Row, colour: bool) -> String {
    let mut groups: Vec<(Vec<&str>, &CaseFailure)> = Vec::new();
    for (case, failure) in row.failures() {
        match groups.iter_mut().find(|(_, own)| *own == failure) {
            Some((names, _)) => names.push(&case.name),
            None => groups.push((vec![&case.name], failure)),
        }
    }
    let entry = |(names, failure): (Vec<&str>, &CaseFailure)| {
        let cases = match names[..] {
            [name] => format!("case {name}"),
            _ if names.len() == row.results.len() => "every case".to_owned(),
            _ => format!("cases {}", names.join(", ")),
        };
        let details: String = failure.details.lines().map(|line| detail(line, failure.verdict, colour)).collect();
        let heading = format!("FAIL {}, {cases}: {}", row.name, failure.reason);
        format!("{}\n{details}\n", paint(&escape_controls(&heading), BOLD, colour))
    };
    groups.into_iter().map(entry).collect()
}

fn detail(line: &str, verdict: Verdict, colour: bool) -> String {
    let style = [('-', RED), ('+', GREEN), ('@', DIM)].into_iter().find(|(sign, _)| line.starts_with(*sign));
    match style.filter(|_| verdict == Verdict::WrongOutput) {
        Some((_, style)) => format!("    {}\n", paint(line, style, colour)),
        None => format!("    {line}").trim_end().to_owned() + "\n",
    }
}

fn totals(rows: &[Row]) -> String {
    let passed: usize = rows.iter().map(Row::passed).sum();
    let failed = rows.iter().flat_map(Row::failures).count();
    let perfect = rows.iter().filter(|row| row.is_perfect()).count();
    format!("{passed} passed, {failed} failed; programs that pass every case: {perfect} of {}", rows.len())
}
