//! Runs a program in a process of its own, so that a crash is reported like any other difference from the oracle.

use std::io::{Seek, Write};
use std::process::{Command, Output};

use crate::oracle::{Observed, predict};
use crate::print;
use crate::program::{Dialect, Program};

#[derive(Clone, Copy, Debug)]
pub struct Mode {
    /// Each statement of the top level is an input of its own.
    pub is_at_prompt: bool,
    pub optimises: bool,
    /// The kind of collection that is made at every allocation.
    pub stress: Option<&'static str>,
}

impl Mode {
    fn arguments(self, language: &str) -> Vec<&str> {
        let optional = [(!self.optimises).then_some("-O0"), (!self.is_at_prompt).then_some("-")];
        ["--lang", language].into_iter().chain(optional.into_iter().flatten()).collect()
    }

    fn command_line(self, language: &str) -> String {
        let stress = self.stress.map(|stress| format!("SCT_COLLECT_ALWAYS={stress} ")).unwrap_or_default();
        format!("{stress}sct {} <PROGRAM", self.arguments(language).join(" "))
    }

    /// The limits are far above what any program needs, and end one that has been compiled wrongly.
    pub fn run(self, language: &str, source: &str) -> Output {
        let mut input = tempfile::tempfile().unwrap();
        input.write_all(source.as_bytes()).and_then(|()| input.rewind()).unwrap();
        Command::new(std::env::var_os("SCT_BINARY").unwrap_or(env!("CARGO_BIN_EXE_sct").into()))
            .args(["--message-format=json", "--time-limit=60", "--memory-limit=256M", "--output-limit=16M"])
            .args(self.arguments(language))
            .env("SCT_COLLECT_ALWAYS", self.stress.unwrap_or_default())
            .env_remove("RUST_BACKTRACE")
            .stdin(input)
            .output()
            .expect("sct starts")
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Symptom {
    Crash,
    InternalError,
    Rejection,
    WrongOutput,
    WrongFaults,
}

pub struct Failure {
    pub symptom: Symptom,
    /// The program, how it was run, and what went wrong.
    pub report: String,
}

/// Gives what both sct and the oracle observe, or `None` if the oracle can't tell.
pub fn compare(program: &Program, mode: Mode) -> Result<Option<Observed>, Failure> {
    let source = print::source(program, mode.is_at_prompt);
    let Ok(expected) = predict(program, mode.is_at_prompt).map(|prediction| prediction.observed) else {
        return Ok(None);
    };

    let language = if program.dialect == Dialect::Spyc { "spyc" } else { "simplicty" };
    let ended = mode.run(language, &source);
    let fail = |symptom, details: String| {
        Err(Failure { symptom, report: format!("{source}\n{}\n{symptom:?}: {details}", mode.command_line(language)) })
    };
    let (errors, mut faults) = (String::from_utf8_lossy(&ended.stderr), Vec::new());
    for line in errors.lines() {
        let Ok(message) = serde_json::from_str::<serde_json::Value>(line) else {
            return fail(Symptom::Crash, errors.to_string());
        };
        match (message["severity"].as_str().unwrap(), message["code"].as_str().unwrap()) {
            (_, "internal-error") => return fail(Symptom::InternalError, line.to_owned()),
            ("error", _) | (_, "broken-function") => return fail(Symptom::Rejection, line.to_owned()),
            ("fault", code) => faults.push((code.to_owned(), lines_of(&message))),
            _ => {}
        }
    }
    if ended.status.code() != Some(if faults.is_empty() { 0 } else { 70 }) {
        return fail(Symptom::Crash, ended.status.to_string());
    }
    let output = String::from_utf8_lossy(&ended.stdout);
    if output != expected.output {
        let same =
            output.split('\n').zip(expected.output.split('\n')).take_while(|(left, right)| left == right).count();
        let [written, due] = [&*output, &expected.output].map(|text| text.split('\n').nth(same));
        let faults = format!("the faults were {faults:?}, and should be {:?}", expected.faults);
        return fail(
            Symptom::WrongOutput,
            format!("line {} is {written:?}, and should be {due:?}; {faults}", same + 1),
        );
    }
    if faults != expected.faults {
        return fail(Symptom::WrongFaults, format!("they were {faults:?}, and should be {:?}", expected.faults));
    }
    Ok(Some(expected))
}

/// A fault's own line, and then those of its chain of calls.
fn lines_of(fault: &serde_json::Value) -> Vec<usize> {
    let notes = fault["notes"].as_array().into_iter().flatten().filter_map(|note| note.as_str());
    let callers =
        notes.filter(|note| note.contains("called from")).filter_map(|note| note.rsplit(':').next()?.parse().ok());
    fault["line"].as_u64().map(|line| line as usize).into_iter().chain(callers).collect()
}
