//! The samples in the README and in `docs/`, and the examples of `sct explain`, all run through the binary.

use std::fs;
use std::path::Path;

use sct::{LANGUAGES, Language, language_named};

use crate::sandbox::{Ran, Sandbox, files_under};

/// A fenced block of Markdown.
struct Fence<'a> {
    /// What follows the opening backticks.
    kind: &'a str,
    text: &'a str,
}

fn fences(markdown: &str) -> Vec<Fence<'_>> {
    let blocks = markdown.split("\n```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap_or((block, "")));
    blocks.map(|(kind, text)| Fence { kind: kind.trim(), text }).collect()
}

fn text_of<'a>(kind: &str, fences: &[Fence<'a>]) -> Option<&'a str> {
    fences.iter().find(|fence| fence.kind == kind).map(|fence| fence.text)
}

/// A sandbox that holds the program, and the file's name.
fn saved(language: &Language, program: &str) -> (Sandbox, String) {
    let name = format!("program.{}", language.extensions[0]);
    (Sandbox::new().with(&name, program), name)
}

fn run(language: &Language, program: &str, rest: &[Fence]) -> Ran {
    let (sandbox, name) = saved(language, program);
    sandbox.sct(&[&name], text_of("input", rest).unwrap_or_default())
}

/// A sample is a program fenced with its language's name, then optionally an `input` fence, then an `output` fence.
/// That is marked `output no-newline` where its last line is left open.
#[test]
fn every_sample_prints_what_its_page_shows() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages = files_under(&root.join("docs")).into_iter().chain([root.join("README.md")]);
    let mut samples = 0;
    for page in pages.filter(|page| page.is_file() && page.extension().is_some_and(|extension| extension == "md")) {
        let markdown = fs::read_to_string(&page).unwrap().replace("\r\n", "\n");
        for sample in fences(&markdown).chunk_by(|_, next| next.kind == "input" || next.kind.starts_with("output")) {
            let shown = text_of("output", sample).map(|lines| format!("{lines}\n"));
            let shown = shown.or_else(|| text_of("output no-newline", sample).map(String::from));
            let (Some(language), Some(shown)) = (language_named(sample[0].kind), shown) else { continue };
            let Ran { stdout, stderr, .. } = run(language, sample[0].text, sample);
            assert_eq!(stdout + &stderr, shown, "in {}:\n{}", page.display(), sample[0].text);
            samples += 1;
        }
    }
    assert!(samples >= LANGUAGES.len());
}

#[test]
fn explain_lists_shows_and_suggests() {
    let sandbox = Sandbox::new();
    assert!(sandbox.sct(&["explain"], "").stdout.contains("  division-by-zero  "));
    let lesson = sandbox.sct(&["explain", "error[Unknown-Name]:"], "").stdout;
    assert!(lesson.starts_with("unknown-name: ") && lesson.contains("\n    display(height);\n"), "{lesson}");
    sandbox.sct(&["explain", "unknwon-name"], "").ends(2, "").says("did you mean `unknown-name`?");
    sandbox.sct(&["explain", "recursion"], "").ends(2, "").says("did you mean `endless-recursion`?");
}

/// Some examples need a shell, signals and `/dev/full`.
#[cfg(target_os = "linux")]
mod lessons {
    use std::io::Read;
    use std::process::{Command, Stdio};

    use super::*;
    use crate::sandbox::{BINARY, prompt};

    /// Sends Ctrl-C once the program has written something.
    fn interrupt(language: &Language, program: &str) -> Ran {
        let (sandbox, name) = saved(language, program);
        let mut child =
            sandbox.command(BINARY, &[&name]).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
        child.wait_with_output().unwrap().into()
    }

    /// An example is a program, with its `input`, the `sh` command that runs it or the `keys` that stop it. One that
    /// is only a command runs on the program of the lesson's first example.
    fn run_example(example: &[Fence], first: &Fence) -> Ran {
        if let Some(command) = text_of("sh", example) {
            let program = if example[0].kind == "sh" { first } else { &example[0] };
            let (sandbox, _) = saved(LANGUAGES[0], program.text);
            return sandbox.shell(&format!("sct() {{ \"$0\" \"$@\"; }}; {command}"));
        }
        let Fence { kind, text } = example[0];
        match (kind.strip_suffix(" prompt"), text_of("keys", example)) {
            (Some(language), _) => prompt(language, &[text]),
            (None, Some(_)) => interrupt(language_named(kind).unwrap(), text),
            (None, None) => run(language_named(kind).unwrap(), text, example),
        }
    }

    #[test]
    fn the_wrong_example_gets_its_diagnostic_and_the_right_one_none() {
        let chapters = files_under(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src/explain/lessons"));
        let text: String = chapters.iter().map(|chapter| fs::read_to_string(chapter).unwrap()).collect();
        let lessons = text.split("\n## ").skip(1).map(|lesson| lesson.split_once('\n').unwrap());
        assert!(lessons.clone().count() > 50);
        // No program should cause an internal error, so its lesson has no examples.
        for (name, lesson) in lessons.filter(|&(name, _)| name != "internal-error") {
            let (wrong, right) = lesson.split_once("\nRight:").unwrap();
            let (wrong, right) = (fences(wrong), fences(right));
            run_example(&wrong, &wrong[0]).says(&format!("[{name}]"));
            let mended = run_example(&right, &wrong[0]);
            assert_eq!((mended.status, mended.stderr.as_str()), (0, ""), "{name}");
        }
    }
}
