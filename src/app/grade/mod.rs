//! Grading: runs programs against cases, and reports the results.
//!
//! `find` pairs the programs with their cases, as a [`Plan`]. `run` gives each pair a process of its own, on all cores.
//! `compare` judges its output, and `report` writes the table.

mod compare;
mod find;
mod report;
mod run;

pub use find::{against_cases, against_own_cases};
pub use report::Format;
pub use run::Runner;

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

/// What is to be run.
pub struct Plan {
    pub submissions: Vec<Submission>,
    /// What was left out, which the teacher should know.
    pub remarks: Vec<String>,
}

/// A row of the table.
pub struct Submission {
    /// A program, or a folder that holds none.
    pub path: PathBuf,
    pub cases: Vec<Arc<TestCase>>,
}

pub struct TestCase {
    /// Its `.out` file's name, without the extension.
    pub name: String,
    /// The heading that it stands under in the table.
    pub column: String,
    pub input: Option<PathBuf>,
    /// With the line ends of its file.
    pub expected: String,
}

/// Why a program did not pass a case.
#[derive(Debug, PartialEq, Eq)]
pub struct CaseFailure {
    pub verdict: Verdict,
    /// One line.
    pub reason: String,
    /// The diff or the diagnostics, whose only control characters are line ends.
    pub details: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    WrongOutput,
    /// None of the program ran.
    Error,
    Fault,
    TimeLimit,
    MemoryLimit,
    OutputLimit,
    /// The process could not start, or ended without saying why.
    Crash,
}

/// A submission, with the result of each of its cases.
pub struct Row<'a> {
    pub name: String,
    pub results: Vec<(&'a TestCase, Result<(), CaseFailure>)>,
}

impl Verdict {
    /// Short enough for a cell.
    fn name(self) -> &'static str {
        match self {
            Self::WrongOutput => "wrong",
            Self::Error => "error",
            Self::Fault => "fault",
            Self::TimeLimit => "time",
            Self::MemoryLimit => "memory",
            Self::OutputLimit => "output",
            Self::Crash => "crash",
        }
    }
}

impl CaseFailure {
    fn new(verdict: Verdict, reason: impl Into<String>) -> Self {
        Self { verdict, reason: reason.into(), details: String::new() }
    }
}

impl Row<'_> {
    pub fn failures(&self) -> impl Iterator<Item = (&TestCase, &CaseFailure)> {
        self.results.iter().filter_map(|(case, result)| Some((*case, result.as_ref().err()?)))
    }

    pub fn is_perfect(&self) -> bool {
        self.failures().next().is_none()
    }

    fn passed(&self) -> usize {
        self.results.len() - self.failures().count()
    }
}

impl Plan {
    pub fn runs(&self) -> usize {
        self.submissions.iter().map(|submission| submission.cases.len()).sum()
    }

    /// Keeps every core busy, and calls `tick` after each run.
    pub fn grade<'a>(&'a self, runner: &Runner, tick: impl Fn() + Sync) -> Vec<Row<'a>> {
        let runs = |own: &'a Submission| own.cases.iter().map(move |case| (&own.path, case, OnceLock::new()));
        let jobs: Vec<_> = self.submissions.iter().flat_map(runs).collect();
        let next = AtomicUsize::new(0);
        let work = || {
            while let Some((path, case, result)) = jobs.get(next.fetch_add(1, Ordering::Relaxed)) {
                result.get_or_init(|| runner.run(path, case));
                tick();
            }
        };
        std::thread::scope(|scope| {
            // If the system refuses a thread, the others do its share.
            (1..crate::process::parallelism()).for_each(|_| _ = std::thread::Builder::new().spawn_scoped(scope, work));
            work();
        });

        let mut results = jobs.into_iter().filter_map(|(_, case, result)| Some((&**case, result.into_inner()?)));
        let row = |Submission { path, cases }: &Submission| Row {
            name: path.display().to_string(),
            results: results.by_ref().take(cases.len()).collect(),
        };
        self.submissions.iter().map(row).collect()
    }
}
