//! Runs every program in `tests/programs` and `examples` through the binary, in each of its modes.
//!
//! A test program says what it expects in comments:
//!
//! | Comment | Meaning |
//! |---|---|
//! | `out: TEXT` | the next line of output; spaces at the end of a line are ignored |
//! | `in: TEXT` | the next line of input |
//! | `error: CODE`, `warning: CODE`, `fault: CODE` | a diagnostic on this line, or on the last line of code above |
//! | `status: N` | an exit status other than the one that the diagnostics imply |
//! | `args: …` | more arguments |
//!
//! The wording of the diagnostics is kept in snapshots, one for each folder.

use std::collections::BTreeMap;
use std::fs;
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

const COMMENT_MARKS: [&str; 4] = ["~~", "//", "#", "*"];
const DIRECTIVES: [&str; 7] = ["out", "in", "error", "warning", "fault", "status", "args"];

#[derive(Clone, Copy)]
enum Mode {
    Optimised,
    Unoptimised,
    CollectingAlways,
}

#[derive(Debug, Default, PartialEq)]
struct Results {
    status: i32,
    stdout: Vec<String>,
    /// Each one's line, severity and code, in that order.
    diagnostics: Vec<(u64, String, String)>,
}

#[derive(Default)]
struct Case {
    path: PathBuf,
    arguments: Vec<String>,
    stdin: String,
    expected: Results,
}

/// The code on a line, and the word and the rest of its directive.
fn directive(line: &str) -> Option<(&str, &str, &str)> {
    let openings = COMMENT_MARKS.iter().flat_map(|mark| DIRECTIVES.map(|word| (format!("{mark} {word}:"), word)));
    let mut found = openings.filter_map(|(opening, word)| line.split_once(&opening).zip(Some(word)));
    found.next().map(|((code, rest), word)| (code, word, rest.strip_prefix(' ').unwrap_or(rest)))
}

fn lines(text: &str) -> Vec<String> {
    text.lines().map(|line| line.trim_end().to_owned()).collect()
}

impl Case {
    fn from_comments(path: PathBuf) -> Self {
        let text = fs::read_to_string(&path).unwrap();
        let (mut case, mut last_code) = (Case { path, ..Case::default() }, 0);
        for (number, line) in (1..).zip(text.lines()) {
            let found = directive(line);
            if !found.map_or(line, |(code, ..)| code).trim().is_empty() {
                last_code = number;
            }
            let Some((_, word, rest)) = found else { continue };
            match word {
                "out" => case.expected.stdout.push(rest.trim_end().to_owned()),
                "in" => case.stdin += &format!("{rest}\n"),
                "args" => case.arguments.extend(rest.split_whitespace().map(str::to_owned)),
                "status" => case.expected.status = rest.parse().unwrap(),
                severity => case.expected.diagnostics.push((last_code, severity.to_owned(), rest.to_owned())),
            }
            match word {
                "error" => case.expected.status = 65,
                "fault" => case.expected.status = 70,
                _ => {}
            }
        }
        case.expected.diagnostics.sort();
        case
    }

    /// `NAME.out` beside an example is its output, and `NAME.in` its input.
    fn from_files(path: PathBuf) -> Self {
        let stdout = lines(&fs::read_to_string(path.with_extension("out")).unwrap());
        let stdin = fs::read_to_string(path.with_extension("in")).unwrap_or_default();
        Case { path, stdin, expected: Results { stdout, ..Results::default() }, ..Case::default() }
    }

    /// The exit status, the output and the diagnostics. It runs in its own folder, so that they hold no path.
    fn execute(&self, mode: Mode, format: &str) -> (i32, String, String) {
        let mut stdin = tempfile::tempfile().unwrap();
        stdin.write_all(self.stdin.as_bytes()).unwrap();
        stdin.rewind().unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_sct"));
        command.current_dir(self.path.parent().unwrap()).arg(self.path.file_name().unwrap()).stdin(stdin);
        command.args(["--color", "never", "--message-format", format]).args(&self.arguments);
        match mode {
            Mode::Optimised => &mut command,
            Mode::Unoptimised => command.arg("-O0"),
            Mode::CollectingAlways => command.env("SCT_COLLECT_ALWAYS", "1"),
        };
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        (output.status.code().unwrap_or(-1), text(output.stdout), text(output.stderr))
    }

    fn results(&self, mode: Mode) -> Results {
        let (status, stdout, stderr) = self.execute(mode, "json");
        let summary = |line: &str| {
            let json: serde_json::Value = serde_json::from_str(line).unwrap_or_default();
            let text = |key: &str| json[key].as_str().unwrap_or(line).to_owned();
            (json["line"].as_u64().unwrap_or(0), text("severity"), text("code"))
        };
        let mut diagnostics: Vec<_> = stderr.lines().map(summary).collect();
        diagnostics.sort();
        Results { status, stdout: lines(&stdout), diagnostics }
    }
}

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// Every program in a folder and those inside it, in order.
fn programs(path: PathBuf) -> Vec<PathBuf> {
    if !path.is_dir() {
        return Vec::from_iter(sct::language_of(&path).map(|_| path));
    }
    let mut entries: Vec<PathBuf> = fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()).collect();
    entries.sort();
    entries.into_iter().flat_map(programs).collect()
}

fn suite() -> Vec<Case> {
    programs(root().join("tests/programs")).into_iter().map(Case::from_comments).collect()
}

fn examples() -> Vec<Case> {
    programs(root().join("examples")).into_iter().map(Case::from_files).collect()
}

#[track_caller]
fn check(cases: Vec<Case>, mode: Mode) {
    assert!(!cases.is_empty());
    let failure = |case: &Case| {
        let found = Some(case.results(mode)).filter(|found| *found != case.expected)?;
        Some(format!("{}\nexpected {:?}\n   found {found:?}\n", case.path.display(), case.expected))
    };
    let failures: Vec<String> = cases.iter().filter_map(failure).collect();
    assert!(failures.is_empty(), "{} of {} failed:\n{}", failures.len(), cases.len(), failures.join("\n"));
}

#[test]
fn programs_give_their_results() {
    check(suite(), Mode::Optimised);
}

#[test]
fn programs_give_their_results_without_the_optimiser() {
    check(suite(), Mode::Unoptimised);
}

#[test]
fn programs_give_their_results_when_every_allocation_collects() {
    check(suite(), Mode::CollectingAlways);
}

#[test]
fn examples_print_their_output() {
    for mode in [Mode::Optimised, Mode::Unoptimised, Mode::CollectingAlways] {
        check(examples(), mode);
    }
}

/// Runs a program that is too large to keep in a file, or too hungry to collect at every allocation.
#[track_caller]
fn check_large(extension: &str, source: &str, arguments: &[&str], expected: Results) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("large").with_extension(extension);
    fs::write(&path, source).unwrap();
    let arguments = arguments.iter().map(|&argument| argument.to_owned()).collect();
    check(vec![Case { path, arguments, stdin: String::new(), expected }], Mode::Optimised);
}

fn printing(stdout: &str) -> Results {
    Results { stdout: lines(stdout), ..Results::default() }
}

#[test]
fn long_flat_programs_are_not_nesting() {
    let sum = format!("integer one = length(\"a\");\ndisplay({});", ["one"; 10_000].join(" + "));
    check_large("sct", &sum, &[], printing("10000"));

    let branches: Vec<_> = (0..2000).map(|n| format!("if (key == {n}) {{ found = {n}; }}\n")).collect();
    let chain =
        format!("key = 1998 + length(\"a\");\n{}else {{ found = -1; }}\ndisplay(found);", branches.join("else "));
    check_large("sct", &chain, &[], printing("1999"));

    let callers: String = (0..2000).map(|n| format!("def f{}(listA) {{ return f{n}(listA); }}\n", n + 1)).collect();
    check_large(
        "spyc",
        &format!("def f0(listA) {{ return listA[0]; }}\n{callers}write(f2000([7]));"),
        &[],
        printing("7"),
    );
}

#[test]
fn a_wide_text_takes_a_million_appends_and_reads() {
    let source = "string text = \"\";
        for (integer i = 0; i < 1000000; i++) text += \"€\";
        integer count = 0;
        for (integer i = 0; i < length(text); i++) if (text[i] == '€') count++;
        display(count);";
    check_large("sct", source, &[], printing("1000000"));
}

#[test]
fn rings_of_three_million_nodes_are_marked_and_reclaimed() {
    let source = "class Node { def init(self, NodeNext) { self.NodeNext = NodeNext; } }
        def ringSize(intSize) {
            NodeFirst = NodeLast = Node(None);
            for intI within scope(1, intSize) NodeLast = Node(NodeLast);
            NodeFirst.NodeNext = NodeLast;
            intCount = 1;
            while (NodeLast is not NodeFirst) { intCount += 1; NodeLast = NodeLast.NodeNext; }
            return intCount;
        }
        write(sum(map(ringSize, [3000000] * 5)));";
    check_large("spyc", source, &["--memory-limit", "200M"], printing("15000000"));
}

#[test]
fn a_time_limit_reaches_inside_a_built_in() {
    // Each would take hours. Only a text of Latin-1 characters is searched in linear time.
    for call in ["strip(\"b\" * 5000000 + \"a\")", "find(\"a\" * 5000000 + \"→\")"] {
        let diagnostics = vec![(1, "fault".to_owned(), "time-limit".to_owned())];
        let source = format!("write((\"a\" * 10000000).{call});");
        check_large("spyc", &source, &["--time-limit", "0.5"], Results { status: 70, stdout: Vec::new(), diagnostics });
    }
}

#[test]
fn diagnostics_keep_their_wording() {
    let mut by_folder: BTreeMap<String, String> = BTreeMap::new();
    for case in suite().iter().filter(|case| !case.expected.diagnostics.is_empty()) {
        let relative = case.path.strip_prefix(root().join("tests/programs")).unwrap();
        let parts: Vec<_> = relative.iter().map(|part| part.to_string_lossy()).collect();
        let (file, folder) = parts.split_last().unwrap();
        let (source, (_, _, stderr)) =
            (fs::read_to_string(&case.path).unwrap(), case.execute(Mode::Optimised, "human"));
        let report = format!("===== {file}\n{}\n-----\n{}\n\n", source.trim_end(), stderr.trim_end());
        *by_folder.entry(folder.join("_")).or_default() += &report.replace('\r', "");
    }
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path("programs/snapshots");
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| by_folder.into_iter().for_each(|(folder, report)| insta::assert_snapshot!(folder, report)));
}
