//! Runs one program on one case, as a child `sct run`, so that nothing it does can reach another run.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use super::{CaseFailure, TestCase, Verdict, compare};
use crate::app::setup::Setup;
use crate::diagnostic::{Code, Severity};
use crate::session::Options;
use crate::stdio::duration;

const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(2);
const DEFAULT_MEMORY_LIMIT: u64 = 256 << 20;
/// More is allowed where a case expects over half of this.
const DEFAULT_OUTPUT_LIMIT: u64 = 1 << 20;
/// A child keeps its own time limit once its program runs. It is killed this much later, as it may never get so far.
const TIME_TO_COMPILE: Duration = Duration::from_secs(10);

pub struct Runner {
    /// The `sct` binary.
    pub executable: PathBuf,
    pub setup: Setup,
    pub memory_limit: Option<u64>,
    /// Whether line ends and trailing whitespace count.
    pub exact: bool,
}

impl Runner {
    pub(super) fn run(&self, program: &Path, case: &TestCase) -> Result<(), CaseFailure> {
        if program.is_dir() {
            return Err(CaseFailure::new(Verdict::Error, "there is no program in this folder"));
        }
        let time_limit = self.setup.options.limits.time.unwrap_or(DEFAULT_TIME_LIMIT);
        let patience = time_limit.saturating_add(TIME_TO_COMPILE);
        let waited = duration(patience);
        match self.start(program, case, time_limit).and_then(|child| finish(child, patience)) {
            Err(error) => Err(CaseFailure::new(Verdict::Crash, format!("it could not be run: {error}"))),
            Ok(None) => Err(CaseFailure::new(Verdict::TimeLimit, format!("it was stopped after {waited}"))),
            Ok(Some(output)) if let Some(failure) = failure_of(&output) => Err(failure),
            Ok(Some(output)) => compare::outputs(&case.expected, &String::from_utf8_lossy(&output.stdout), self.exact),
        }
    }

    fn start(&self, program: &Path, case: &TestCase, time_limit: Duration) -> io::Result<Child> {
        let input = case.input.as_ref().map(File::open).transpose()?;
        let Options { strict, optimise, seed, limits, .. } = self.setup.options;
        let output_limit = limits.output.unwrap_or(DEFAULT_OUTPUT_LIMIT.max(2 * case.expected.len() as u64));
        Command::new(&self.executable)
            .args(["run", "--color=never"])
            .arg(format!("--time-limit={}", time_limit.as_secs_f64()))
            .arg(format!("--memory-limit={}", self.memory_limit.unwrap_or(DEFAULT_MEMORY_LIMIT)))
            .arg(format!("--output-limit={output_limit}"))
            .args(self.setup.language.map(|language| format!("--lang={}", language.name)))
            .args(seed.map(|seed| format!("--seed={seed}")))
            .args(strict.then_some("--strict"))
            .args((!optimise).then_some("-O0"))
            .arg("--")
            .arg(program)
            .stdin(input.map_or_else(Stdio::null, Stdio::from))
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
    }
}

/// What the child wrote, or `None` if it had to be killed.
fn finish(mut child: Child, patience: Duration) -> io::Result<Option<Output>> {
    let (stdout, stderr) = (child.stdout.take(), child.stderr.take());
    let (open, closed) = mpsc::channel::<()>();
    thread::scope(|scope| {
        let stdout = thread::Builder::new().spawn_scoped(scope, || read_all(stdout));
        let stderr = thread::Builder::new().spawn_scoped(scope, move || {
            let _open = open;
            read_all(stderr)
        });
        let is_read = stdout.is_ok() && stderr.is_ok();
        let is_overdue = is_read && closed.recv_timeout(patience) == Err(RecvTimeoutError::Timeout);
        if is_overdue || !is_read {
            child.kill()?;
        }
        let status = child.wait()?;
        let [stdout, stderr] = [stdout?, stderr?].map(|reader| reader.join().expect("reading does not panic"));
        Ok((!is_overdue).then_some(Output { status, stdout: stdout?, stderr: stderr? }))
    })
}

fn read_all(pipe: Option<impl Read>) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    pipe.map_or(Ok(0), |mut pipe| pipe.read_to_end(&mut bytes)).map(|_| bytes)
}

/// `main` may return any status, so only a diagnostic tells a failure from a program's own choice.
/// Programs can't write on standard error, so they can't forge one.
fn failure_of(output: &Output) -> Option<CaseFailure> {
    if output.status.success() {
        return None;
    }
    let messages = String::from_utf8_lossy(&output.stderr);
    let headings: Vec<_> = messages.lines().filter_map(heading).collect();
    let failure = match headings.iter().find(|(severity, ..)| *severity != Severity::Warning) {
        Some(&(severity, code, message)) => CaseFailure::new(verdict(severity, code), message),
        None if output.status.code().is_some() && (messages.is_empty() || !headings.is_empty()) => return None,
        None => CaseFailure::new(Verdict::Crash, format!("it ended unexpectedly ({})", output.status)),
    };
    Some(CaseFailure { details: messages.trim_end().lines().map(compare::printable_line).collect(), ..failure })
}

/// The parts of a diagnostic's first line: `fault[time-limit]: the program passed its time limit`.
fn heading(line: &str) -> Option<(Severity, &str, &str)> {
    let (name, rest) = line.split_once('[')?;
    let severity = [Severity::Warning, Severity::Error, Severity::Fault].into_iter().find(|own| own.name() == name)?;
    rest.split_once("]: ").map(|(code, message)| (severity, code, message))
}

fn verdict(severity: Severity, code: &str) -> Verdict {
    match Code::ALL.iter().find(|own| own.name() == code) {
        Some(Code::TimeLimit) => Verdict::TimeLimit,
        Some(Code::OutOfMemory) => Verdict::MemoryLimit,
        Some(Code::OutputLimit) => Verdict::OutputLimit,
        Some(Code::InternalError) => Verdict::Crash,
        _ if severity == Severity::Error => Verdict::Error,
        _ => Verdict::Fault,
    }
}
