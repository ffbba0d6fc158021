//! Reads a program that is a file of its own: one of `tests/programs`, or an example.

use std::fs;
use std::path::Path;

use crate::case::{About, Case, Expected};

const COMMENT_MARKS: [&str; 4] = ["~~", "//", "#", "*"];
const DIRECTIVES: [&str; 8] = ["out", "exact", "in", "error", "warning", "fault", "status", "args"];

/// The code on a line, and the word and the rest of its directive.
fn directive(line: &str) -> Option<(&str, &str, &str)> {
    let openings = COMMENT_MARKS.iter().flat_map(|mark| DIRECTIVES.map(|word| (format!("{mark} {word}:"), word)));
    let mut found = openings.filter_map(|(opening, word)| line.split_once(&opening).zip(Some(word)));
    found.next().map(|((code, rest), word)| (code, word, rest.strip_prefix(' ').unwrap_or(rest)))
}

fn running(name: String, path: &Path) -> Case {
    let arguments = vec![path.file_name().unwrap().to_string_lossy().into_owned()];
    Case { name, folder: path.parent().map(Path::to_owned), arguments, clean: true, ..Case::default() }
}

/// A program that says what it expects in comments.
pub fn annotated(name: String, path: &Path) -> Case {
    let (mut case, mut last_code) = (running(name, path), 0);
    for (number, line) in (1..).zip(fs::read_to_string(path).unwrap().lines()) {
        let found = directive(line);
        if !found.map_or(line, |(code, ..)| code).trim().is_empty() {
            last_code = number;
        }
        let Some((_, word, rest)) = found else { continue };
        match word {
            "out" => case.stdout += &format!("{rest}\n"),
            "exact" => case.stdout += &serde_json::from_str::<String>(rest).expect(line),
            "in" => case.stdin += &format!("{rest}\n"),
            "args" => case.arguments.extend(rest.split_whitespace().map(String::from)),
            "status" => case.status = Some(rest.parse().expect(line)),
            severity => {
                let about = About::Code(rest.to_owned());
                case.diagnostics.push(Expected { severity: severity.to_owned(), lines: vec![last_code], about });
            }
        }
    }
    case
}

/// `NAME.out` beside an example is its output, and `NAME.in` its input.
pub fn example(name: String, path: &Path) -> Case {
    let stdout = fs::read_to_string(path.with_extension("out")).expect(&name);
    let stdin = fs::read_to_string(path.with_extension("in")).unwrap_or_default();
    Case { stdin, stdout, ..running(name, path) }
}
