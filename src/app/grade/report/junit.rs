//! JUnit XML, as CI systems read it: a suite for each program.

use crate::app::grade::{CaseFailure, Row};
use crate::diagnostic::escape_controls;

pub fn report(rows: &[Row]) -> String {
    let tests: usize = rows.iter().map(|row| row.results.len()).sum();
    let failures = rows.iter().flat_map(Row::failures).count();
    let suites: String = rows.iter().map(suite).collect();
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
         <testsuites name=\"sct test\" tests=\"{tests}\" failures=\"{failures}\">\n{suites}</testsuites>\n"
    )
}

fn suite(row: &Row) -> String {
    let (program, tests, failures) = (escaped(&row.name), row.results.len(), row.failures().count());
    let mut xml = format!("  <testsuite name=\"{program}\" tests=\"{tests}\" failures=\"{failures}\">\n");
    for (case, result) in &row.results {
        xml += &format!("    <testcase classname=\"{program}\" name=\"{}\"", escaped(&case.name));
        xml += &match result {
            Ok(()) => "/>\n".to_owned(),
            Err(failure) => format!(">\n      {}\n    </testcase>\n", element(failure)),
        };
    }
    xml + "  </testsuite>\n"
}

fn element(CaseFailure { verdict, reason, details }: &CaseFailure) -> String {
    let lines: Vec<String> = details.lines().map(escaped).collect();
    format!("<failure type=\"{}\" message=\"{}\">{}</failure>", verdict.name(), escaped(reason), lines.join("\n"))
}

/// XML has no way at all to write most control characters, U+FFFE or U+FFFF, so they are spelt out.
fn escaped(line: &str) -> String {
    let markup = escape_controls(line).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    markup.replace('"', "&quot;").replace('\u{FFFE}', r"\u{fffe}").replace('\u{FFFF}', r"\u{ffff}")
}
