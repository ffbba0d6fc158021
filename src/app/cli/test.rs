//! `sct test`: grades programs, with a progress bar while it does.

use std::path::PathBuf;

use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};

use crate::app::grade::{self, Format, Row, Runner};
use crate::app::setup::Setup;
use crate::diagnostic::{Code, Diagnostic, Severity, escape_controls};
use crate::session::Outcome;
use crate::stdio;

const SOME_CASE_FAILED: Outcome = Outcome::Finished(1);

const DETAILS: &str = "\
A case is NAME.out, with NAME.in as its input if there is one. Unless the options say otherwise, each run gets
2 seconds, 256M of memory, and 1M of output, or twice what is expected if that is more.

Examples:
  sct test week1                    sum.sct against sum.out, sum.1.out, sum.2.out, and so on for each program
  sct test --cases cases class      every program in class against every case in cases
  sct test --cases cases class --format csv > marks.csv

Exit status: 0 every case passed, 1 a case failed, 2 wrong command line, 66 nothing to test.";

#[derive(Args)]
#[command(after_help = DETAILS)]
pub struct Test {
    /// Programs, or folders of them
    #[arg(required = true)]
    paths: Vec<PathBuf>,

    /// Run every program against every case in this folder, and not against those named after it
    #[arg(long, value_name = "FOLDER")]
    cases: Option<PathBuf>,

    /// Count line ends and trailing whitespace too
    #[arg(long)]
    exact: bool,

    /// How to write the results
    #[arg(long, default_value = "text")]
    format: Format,
}

impl Test {
    /// `memory_limit` is the command line's, since a case's default is not a session's.
    pub fn run(&self, setup: Setup, memory_limit: Option<u64>) -> Result<Outcome, Diagnostic> {
        let takes_text = setup.language.is_some();
        let plan = match &self.cases {
            Some(cases) => grade::against_cases(cases, &self.paths, takes_text)?,
            None => grade::against_own_cases(&self.paths, takes_text)?,
        };
        let executable = std::env::current_exe().map_err(|error| {
            Diagnostic::new(Severity::Fault, Code::InternalError, None, format!("sct can't find its own file: {error}"))
        })?;
        let runner = Runner { executable, setup, memory_limit, exact: self.exact };
        plan.remarks.iter().for_each(|remark| stdio::tell(&escape_controls(remark)));

        // It draws nothing unless standard error is a terminal.
        let style = ProgressStyle::with_template("{bar:40} {pos}/{len} runs").expect("the template is valid");
        let progress = ProgressBar::new(plan.runs() as u64).with_style(style);
        progress.tick();
        let rows = plan.grade(&runner, || progress.inc(1));
        progress.finish_and_clear();

        Ok(match setup.print_styled(&self.format.write(&rows, setup.colours.stdout)) {
            Outcome::Faulted => Outcome::Faulted,
            _ if rows.iter().all(Row::is_perfect) => Outcome::SUCCESS,
            _ => SOME_CASE_FAILED,
        })
    }
}
