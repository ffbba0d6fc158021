//! Reads a `.cases` file.

use regex::RegexBuilder;
use sct::language_named;

use crate::case::{About, Case, Expected};

/// The pieces of a text that each start with a line that starts with `mark`, without it. What is above them is first.
fn split_at_lines(text: &str, mark: &str) -> Vec<String> {
    let mut pieces = vec![String::new()];
    for line in text.split_inclusive('\n') {
        match line.strip_prefix(mark) {
            Some(rest) => pieces.push(rest.to_owned()),
            None => pieces.last_mut().unwrap().push_str(line),
        }
    }
    pieces
}

/// `suite` is `LANGUAGE/TOPIC`.
pub fn parse(suite: &str, text: &str) -> Result<Vec<Case>, String> {
    let cases = split_at_lines(text, "=== ").into_iter().skip(1).map(|chunk| {
        let (title, rest) = chunk.split_once('\n').unwrap_or((&chunk, ""));
        let name = format!("{suite}: {title}");
        let case = parse_case(suite, &format!("{}\n", rest.trim_end_matches('\n')));
        case.map_err(|problem| format!("{name}: {problem}")).map(|case| Case { name, ..case })
    });
    cases.collect()
}

fn parse_case(suite: &str, text: &str) -> Result<Case, String> {
    let (folder, topic) = suite.split_once('/').ok_or("it is not in a language's folder")?;
    let language = language_named(folder).ok_or("its folder names no language")?;
    let mut sections = split_at_lines(text, "--- ").into_iter();
    let source = sections.next().filter(|source| !source.trim().is_empty()).ok_or("it has no source")?;
    let mut case = Case { at_prompt: topic.starts_with("prompt"), ..Case::default() };
    sections.try_for_each(|section| add_section(&mut case, &section))?;
    if case.at_prompt {
        case.arguments.extend(["--lang", folder].map(String::from));
        case.stdin = source;
    } else {
        let file = format!("program.{}", language.extensions[0]);
        case.arguments.push(file.clone());
        case.files.push((file, source));
    }
    Ok(case)
}

fn add_section(case: &mut Case, section: &str) -> Result<(), String> {
    let (header, body) = section.split_once('\n').unwrap_or((section, ""));
    let (key, rest) = header.split_once(' ').unwrap_or((header, ""));
    let text = || match rest {
        "" => Ok(body.to_owned()),
        json => serde_json::from_str(json).map_err(|error| format!("{json}: {error}")),
    };
    match key {
        "stdin" => case.stdin = text()?,
        "stdout" => case.stdout = text()?,
        "file" => case.files.push((rest.to_owned(), body.to_owned())),
        "args" => case.arguments.extend(rest.split_whitespace().map(String::from)),
        "status" => case.status = Some(rest.parse().map_err(|_| format!("{rest:?} is no status"))?),
        "clean" => case.clean = true,
        "rejected" => case.rejected = true,
        "warning" | "error" | "fault" => case.diagnostics.push(diagnostic(key, rest)?),
        _ => return Err(format!("unknown section {key:?}")),
    }
    Ok(())
}

fn diagnostic(severity: &str, rest: &str) -> Result<Expected, String> {
    let (place, pattern) = rest.split_once(' ').unwrap_or((rest, ""));
    let lines: Result<_, _> = place.split('|').filter(|_| place != "*").map(str::parse).collect();
    let pattern = RegexBuilder::new(pattern).case_insensitive(true).dot_matches_new_line(true).build();
    Ok(Expected {
        severity: severity.to_owned(),
        lines: lines.map_err(|_| format!("{place:?} is no line"))?,
        about: About::Words(pattern.map_err(|error| error.to_string())?),
    })
}
