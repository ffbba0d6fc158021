//! Runs the suites in this folder, `tests/programs` and `examples` through the binary. `README.md` gives their formats.

mod case;
mod large;
mod program;
mod suite;

use std::fs;
use std::path::{Path, PathBuf};

use libtest_mimic::{Arguments, Failed, FormatSetting, Trial};

use case::{Case, Mode, Ran};

fn main() {
    let mut arguments = Arguments::from_args();
    arguments.format.get_or_insert(FormatSetting::Terse);

    let (programs, examples) = (programs("tests/programs", program::annotated), programs("examples", program::example));
    let every_mode = [Mode::Optimised, Mode::Unoptimised, Mode::CollectingAlways];
    let mut all = vec![Trial::test("the judge notices each difference", judge_notices_differences)];
    all.extend(trials(&suites(), &[Mode::Optimised, Mode::Unoptimised]));
    all.extend(trials(&programs, &every_mode));
    all.extend(trials(&examples, &every_mode));
    all.extend(trials(&large::cases(), &[Mode::Optimised]));
    all.extend(wording(programs));
    libtest_mimic::run(&arguments, all).exit();
}

/// Every file in one of the project's folders, in order, after its path from there with `/` between the parts.
fn files(folder: &str) -> Vec<(String, PathBuf)> {
    fn under(path: PathBuf) -> Vec<PathBuf> {
        let Ok(entries) = fs::read_dir(&path) else { return vec![path] };
        let mut entries: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
        entries.sort();
        entries.into_iter().flat_map(under).collect()
    }

    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    let named = |path: PathBuf| (path.strip_prefix(&root).unwrap().to_string_lossy().replace('\\', "/"), path);
    under(root.clone()).into_iter().map(named).collect()
}

fn suites() -> Vec<Case> {
    let read = |(name, path): (String, PathBuf)| {
        let cases = suite::parse(name.strip_suffix(".cases")?, &fs::read_to_string(path).unwrap());
        Some(cases.unwrap_or_else(|problem| panic!("{problem}")))
    };
    files("tests/cases").into_iter().filter_map(read).flatten().collect()
}

fn programs(folder: &str, read: fn(String, &Path) -> Case) -> Vec<Case> {
    let programs = files(folder).into_iter().filter(|(_, path)| sct::language_of(path).is_some());
    programs.map(|(name, path)| read(format!("{folder}/{name}"), &path)).collect()
}

fn trials(cases: &[Case], modes: &[Mode]) -> Vec<Trial> {
    assert!(!cases.is_empty());
    let trial =
        |case: Case, mode: Mode| Trial::test(format!("{} ({})", case.name, mode.name()), move || Ok(case.check(mode)?));
    cases.iter().flat_map(|case| modes.iter().map(|&mode| trial(case.clone(), mode))).collect()
}

/// The diagnostics of each folder of `tests/programs`, as a user sees them, are kept in a snapshot.
fn wording(mut programs: Vec<Case>) -> Vec<Trial> {
    programs.retain(|case| !case.diagnostics.is_empty());
    let trial = |cases: &[Case]| {
        let (folder, _) = cases[0].name.rsplit_once('/').unwrap();
        let (snapshot, cases) = (folder.trim_start_matches("tests/programs/").replace('/', "_"), cases.to_vec());
        Trial::test(format!("{folder} (wording)"), move || {
            let report = cases.iter().map(source_and_diagnostics).collect::<Result<String, _>>()?;
            insta::with_settings!(
                { snapshot_path => "../programs/snapshots", prepend_module_to_snapshot => false, omit_expression => true },
                { insta::assert_snapshot!(snapshot, report) }
            );
            Ok(())
        })
    };
    programs.chunk_by(|one, next| one.folder == next.folder).map(trial).collect()
}

fn source_and_diagnostics(case: &Case) -> Result<String, String> {
    let (file, stderr) = (&case.arguments[0], case.execute(Mode::Optimised, "human")?.stderr);
    let source = fs::read_to_string(case.folder.as_ref().unwrap().join(file)).unwrap();
    Ok(format!("===== {file}\n{}\n-----\n{}\n\n", source.trim_end(), stderr.trim_end()))
}

/// Every other test is only as strict as this one shows.
fn judge_notices_differences() -> Result<(), Failed> {
    let case = suite::parse("plain/sample", "=== title\nx\n--- stdout\na\n--- warning 1 odd\n--- clean\n")?.remove(0);
    let passes = |status, stdout: &str, stderr: &str| {
        case.judge(&Ran { status: Some(status), stdout: stdout.into(), stderr: stderr.into() }).is_ok()
    };
    let warning = "{\"severity\": \"warning\", \"line\": 1, \"message\": \"Odd\"}\n";
    assert!(passes(0, "a\n", warning) && !passes(1, "a\n", warning));
    for stdout in ["a", "a \n", "a\n\n", "a\r\n"] {
        assert!(!passes(0, stdout, warning), "{stdout:?}");
    }
    let changed = [("1", "2"), ("Odd", "even"), ("warning", "error")].map(|(old, new)| warning.replace(old, new));
    for stderr in changed.into_iter().chain([String::new(), warning.repeat(2), format!("{warning}noise\n")]) {
        assert!(!passes(0, "a\n", &stderr), "{stderr:?}");
    }
    Ok(())
}
