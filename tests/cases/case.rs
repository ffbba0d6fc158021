//! One run of the binary, and what must come of it.

use std::fs::{self, File};
use std::io::{Read, Seek, Write};
use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;
use std::time::Duration;

use regex::Regex;
use serde_json::Value;
use wait_timeout::ChildExt;

/// Only there to turn a hang into a failure.
const PATIENCE: Duration = Duration::from_secs(300);

static LIST_OF_ALTERNATIVES: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"expected (one of )?(\S+, ){3}").unwrap());

#[derive(Clone, Copy)]
pub enum Mode {
    Optimised,
    Unoptimised,
    CollectingAlways,
}

impl Mode {
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimised => "optimised",
            Self::Unoptimised => "unoptimised",
            Self::CollectingAlways => "collecting",
        }
    }
}

/// A diagnostic that must be reported.
#[derive(Clone, Debug)]
pub struct Expected {
    pub severity: String,
    /// It is on one of these, or anywhere if there are none.
    pub lines: Vec<u64>,
    pub about: About,
}

#[derive(Clone, Debug)]
pub enum About {
    Code(String),
    /// Found in its message or its notes.
    Words(Regex),
}

impl Expected {
    fn matches(&self, found: &Value) -> bool {
        let notes = found["notes"].as_array().into_iter().flatten();
        let words: Vec<_> = [&found["message"]].into_iter().chain(notes).filter_map(Value::as_str).collect();
        found["severity"] == self.severity
            && (self.lines.is_empty() || self.lines.iter().any(|&line| found["line"] == line))
            && match &self.about {
                About::Code(code) => found["code"] == *code,
                About::Words(pattern) => pattern.is_match(&words.join("\n")),
            }
    }
}

#[derive(Clone, Default)]
pub struct Case {
    pub name: String,
    /// Where it runs, so that diagnostics hold no path. Without one, it gets a new folder that holds `files`.
    pub folder: Option<PathBuf>,
    pub files: Vec<(String, String)>,
    pub arguments: Vec<String>,
    pub stdin: String,
    /// The prompt may write more than diagnostics to its standard error.
    pub at_prompt: bool,
    pub stdout: String,
    /// Without one, the first error or fault implies it.
    pub status: Option<i32>,
    pub diagnostics: Vec<Expected>,
    /// Whether a warning that is not listed fails it, as an error or a fault does.
    pub clean: bool,
    /// Whether any errors will do.
    pub rejected: bool,
}

pub struct Ran {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Case {
    pub fn execute(&self, mode: Mode, format: &str) -> Result<Ran, String> {
        let scratch = tempfile::tempdir().unwrap();
        self.files.iter().for_each(|(name, text)| fs::write(scratch.path().join(name), text).unwrap());
        let [mut stdin, stdout, stderr] = [(); 3].map(|()| tempfile::tempfile().unwrap());
        stdin.write_all(self.stdin.as_bytes()).unwrap();
        stdin.rewind().unwrap();

        let mut command = Command::new(env!("CARGO_BIN_EXE_sct"));
        command.current_dir(self.folder.as_deref().unwrap_or(scratch.path()));
        command.stdin(stdin).stdout(stdout.try_clone().unwrap()).stderr(stderr.try_clone().unwrap());
        command.args(["--color", "never", "--message-format", format]).args(&self.arguments);
        if !self.arguments.iter().any(|argument| argument == "--output-limit") {
            command.args(["--output-limit", "16M"]);
        }
        match mode {
            Mode::Optimised => &mut command,
            Mode::Unoptimised => command.arg("-O0"),
            Mode::CollectingAlways => command.env("SCT_COLLECT_ALWAYS", "1"),
        };
        let mut child = command.spawn().unwrap();
        let Some(status) = child.wait_timeout(PATIENCE).unwrap() else {
            child.kill().and_then(|()| child.wait()).unwrap();
            return Err(format!("no answer in {PATIENCE:?}"));
        };
        Ok(Ran { status: status.code(), stdout: written_to(stdout)?, stderr: written_to(stderr)? })
    }

    pub fn check(&self, mode: Mode) -> Result<(), String> {
        let ran = self.execute(mode, "json")?;
        self.judge(&ran).map_err(|problem| format!("{problem}\n{}", ran.stderr))
    }

    fn expected_status(&self) -> i32 {
        let implied = self.diagnostics.iter().find_map(|expected| match expected.severity.as_str() {
            "error" => Some(65),
            "fault" => Some(70),
            _ => None,
        });
        self.status.or(implied).unwrap_or(if self.rejected { 65 } else { 0 })
    }

    pub fn judge(&self, ran: &Ran) -> Result<(), String> {
        if ran.status != Some(self.expected_status()) {
            return Err(format!("expected status {}, found {:?}", self.expected_status(), ran.status));
        }
        if ran.stdout != self.stdout {
            return Err(format!("expected {:?}\n   found {:?}", self.stdout, ran.stdout));
        }
        let lines = ran.stderr.lines().filter(|line| !self.at_prompt || line.starts_with('{'));
        let found: Result<_, _> = lines.map(serde_json::from_str).collect();
        self.judge_diagnostics(found.map_err(|_| "the standard error holds more than diagnostics")?)
    }

    fn judge_diagnostics(&self, mut found: Vec<Value>) -> Result<(), String> {
        if found.iter().any(|one| LIST_OF_ALTERNATIVES.is_match(one["message"].as_str().unwrap_or_default())) {
            return Err("a message lists the parser's alternatives instead of naming the mistake".into());
        }
        if self.rejected {
            return found.iter().any(|one| one["severity"] == "error").then_some(()).ok_or("no error".into());
        }
        for expected in &self.diagnostics {
            let index = found.iter().position(|one| expected.matches(one));
            found.remove(index.ok_or_else(|| format!("missing {expected:?}"))?);
        }
        let unexpected = found.iter().find(|one| self.clean || one["severity"] != "warning");
        unexpected.map_or(Ok(()), |one| Err(format!("unexpected {one}")))
    }
}

fn written_to(mut file: File) -> Result<String, String> {
    let mut text = String::new();
    file.rewind().and_then(|()| file.read_to_string(&mut text)).map_err(|error| error.to_string())?;
    Ok(text)
}
