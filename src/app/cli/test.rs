//! `sct test`: grades programs, with a progress bar while it does.

use std::path::PathBuf;

use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};

use super::Settings;
use crate::app::grade::{self, Format, Plan, Runner};
use crate::diagnostic::{Code, Diagnostic, Severity, escape_controls};
use crate::session::Outcome;
use crate::source::Sources;
use crate::stdio;

const SOME_CASE_FAILED: u8 = 1;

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
    /// Gives the exit status.
    pub fn run(&self, settings: &Settings) -> u8 {
        let (plan, runner) = match self.plan(settings).and_then(|plan| Ok((plan, self.runner(settings)?))) {
            Ok(prepared) => prepared,
            Err(problem) => return settings.reporter().report(&problem, &Sources::default()).exit_status(),
        };
        plan.remarks.iter().for_each(|remark| stdio::tell(&escape_controls(remark)));

        // It draws nothing unless standard error is a terminal.
        let style = ProgressStyle::with_template("{bar:40} {pos}/{len} runs").expect("the template is valid");
        let progress = ProgressBar::new(plan.runs() as u64).with_style(style);
        progress.tick();
        let rows = plan.grade(&runner, || progress.inc(1));
        progress.finish_and_clear();

        match settings.reporter().print_styled(&self.format.write(&rows, settings.colours().stdout)) {
            Outcome::Faulted => Outcome::Faulted.exit_status(),
            _ if rows.iter().any(|row| row.failures().next().is_some()) => SOME_CASE_FAILED,
            _ => Outcome::SUCCESS.exit_status(),
        }
    }

    fn plan(&self, settings: &Settings) -> Result<Plan, Diagnostic> {
        let takes_text = settings.lang.is_some();
        match &self.cases {
            Some(cases) => grade::against_cases(cases, &self.paths, takes_text),
            None => grade::against_own_cases(&self.paths, takes_text),
        }
    }

    fn runner(&self, settings: &Settings) -> Result<Runner, Diagnostic> {
        let executable = std::env::current_exe().map_err(|error| {
            Diagnostic::new(Severity::Fault, Code::InternalError, None, format!("sct can't find its own file: {error}"))
        })?;
        let chosen = settings.options();
        let options = [
            settings.lang.map(|language| format!("--lang={}", language.name)),
            chosen.seed.map(|seed| format!("--seed={seed}")),
            chosen.strict.then(|| "--strict".to_owned()),
            (!chosen.optimise).then(|| "-O0".to_owned()),
        ];
        let &Settings { time_limit, memory_limit, output_limit, .. } = settings;
        let options = options.into_iter().flatten().collect();
        Ok(Runner { executable, options, time_limit, memory_limit, output_limit, exact: self.exact })
    }
}
