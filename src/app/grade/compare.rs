//! Compares a program's output with the expected one, and draws the difference.

use similar::Algorithm;

use super::{CaseFailure, Verdict};
use crate::diagnostic::escape_controls;
use crate::source::normalise_line_ends;

/// Equal lines shown around a change.
const CONTEXT: usize = 2;
/// Only so many lines from the first difference on are aligned, which keeps a diff's cost small.
const WINDOW: usize = 400;
const MOST_LINES: usize = 30;
/// In characters.
const LONGEST_LINE: usize = 160;

pub fn outputs(expected: &str, actual: &str, exact: bool) -> Result<(), CaseFailure> {
    let texts = [expected, actual].map(|text| if exact { text.to_owned() } else { tidied(text) });
    let [expected, actual] = texts.each_ref().map(|text| text.split_inclusive('\n').collect::<Vec<_>>());
    let first = expected.iter().zip(&actual).take_while(|(left, right)| left == right).count();
    let reason = match (expected.get(first), actual.get(first)) {
        (None, None) => return Ok(()),
        (Some(_), None) if first == 0 => "it printed nothing".to_owned(),
        (Some(_), None) => format!("the output stops before line {}", first + 1),
        (None, Some(_)) => format!("the output goes on too long, from line {}", first + 1),
        (Some(_), Some(_)) => format!("the output differs at line {}", first + 1),
    };
    Err(CaseFailure { verdict: Verdict::WrongOutput, reason, details: diff(&expected, &actual, first) })
}

/// Without whitespace at the end of a line or of the text, and with one `\n` after each line.
fn tidied(text: &str) -> String {
    normalise_line_ends(text.trim_end().to_owned()).lines().flat_map(|line| [line.trim_end(), "\n"]).collect()
}

/// `first` is the index of the first line that differs.
fn diff(expected: &[&str], actual: &[&str], first: usize) -> String {
    let window = |lines: &[&str]| first.saturating_sub(CONTEXT)..lines.len().min(first + WINDOW);
    let steps = similar::capture_diff(Algorithm::Myers, expected, window(expected), actual, window(actual));
    let skipped = expected.get(first).zip(actual.get(first)).map_or(0, |(left, right)| hidden_start(left, right));
    let mut lines = Vec::new();
    for group in similar::group_diff_ops(steps, CONTEXT) {
        lines.push(format!("@@ line {}\n", group[0].old_range().start + 1));
        for change in group.iter().flat_map(|step| step.iter_changes(expected, actual)) {
            let is_first = change.old_index().or(change.new_index()) == Some(first);
            let shown = visible(change.value(), if is_first { skipped } else { 0 });
            lines.push(format!("{} {shown}", change.tag()));
        }
    }
    format!("--- expected\n+++ actual\n{}", abridged(lines))
}

/// Cuts each run of lines with one sign short, so that both sides show even where every line differs.
fn abridged(lines: Vec<String>) -> String {
    let mut kept = Vec::new();
    for run in lines.chunk_by(|left, right| left[..1] == right[..1]) {
        if kept.len() >= MOST_LINES {
            return kept.concat() + "…\n";
        }
        kept.extend(run.iter().take(MOST_LINES / 3).map(String::as_str));
        kept.extend((run.len() > MOST_LINES / 3).then_some("…\n"));
    }
    kept.concat()
}

/// How many characters of two long lines to leave out, for their first difference to show.
fn hidden_start(left: &str, right: &str) -> usize {
    let common = left.chars().zip(right.chars()).take_while(|(left, right)| left == right).count();
    if common < LONGEST_LINE { 0 } else { common - LONGEST_LINE / 2 }
}

/// Shows what the eye would miss: spaces at the end, and a missing line end.
fn visible(line: &str, skipped: usize) -> String {
    let (text, remark) = line.strip_suffix('\n').map_or((line, " (no line end)"), |text| (text, ""));
    let body = text.trim_end_matches(' ');
    let mut characters = body.chars().chain(text[body.len()..].chars().map(|_| '·')).skip(skipped);
    let kept: String = characters.by_ref().take(LONGEST_LINE).collect();
    let ellipsis = |is_cut: bool| if is_cut { "…" } else { "" };
    printable_line(&format!("{}{kept}{}{remark}", ellipsis(skipped > 0), ellipsis(characters.next().is_some())))
}

/// With its control characters spelt out, and a line end.
pub fn printable_line(text: &str) -> String {
    escape_controls(text).into_owned() + "\n"
}

#[cfg(test)]
mod tests {
    use super::*;

    fn details(expected: &str, actual: &str, exact: bool) -> String {
        outputs(expected, actual, exact).unwrap_err().details.replace("--- expected\n+++ actual\n", "")
    }

    #[test]
    fn only_trailing_whitespace_is_forgiven() {
        assert_eq!(outputs("a \r\n\r\nb\r\n\r\n", "a\n\nb", false), Ok(()));
        assert!(outputs("a\n\nb", "a\nb", false).is_err());
        assert!(outputs("a", " a", false).is_err());
    }

    #[test]
    fn a_diff_shows_the_lines_around_a_change() {
        assert_eq!(details("1\n2\n3\n4\n5\n", "1\n2\n3\nfour\n5\n", false), "@@ line 2\n  2\n  3\n- 4\n+ four\n  5\n");
    }

    #[test]
    fn an_exact_diff_shows_what_is_invisible() {
        assert_eq!(details("a\r\n", "a  ", true), "@@ line 1\n- a\\r\n+ a·· (no line end)\n");
    }

    #[test]
    fn a_long_diff_keeps_both_sides_and_the_place_that_differs() {
        let lines = details(&"old\n".repeat(100_000), &"new\n".repeat(100_000), false);
        assert!(lines.contains("- old") && lines.contains("+ new") && lines.lines().count() < MOST_LINES, "{lines}");
        let wide = details(&("é".repeat(5000) + "1"), &("é".repeat(5000) + "2"), false);
        assert!(wide.contains("é1\n") && wide.contains("é2\n") && wide.len() < 1000, "{wide}");
    }
}
