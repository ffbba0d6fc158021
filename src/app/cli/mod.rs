//! The command line. A subcommand is a variant of [`Invocation`] and a function that does its work.

mod explain;
mod program;
mod settings;
mod stages;
mod test;

use std::io;
use std::path::PathBuf;
use std::process::ExitCode;

use anstream::{AutoStream, ColorChoice};
use clap::error::ErrorKind;
use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::Shell;

use super::setup::Setup;
use super::{lsp, repl};
use crate::cancel::Cancelled;
use crate::explain::Lesson;
use crate::session::{ListingKind, Outcome, explain_cancelling, hide_caught_panics};
use crate::source::Sources;
use crate::{process, stdio};
use settings::Settings;
use stages::{TableFormat, TreeFormat};

const EXAMPLES: &str = "\
Examples:
  sct                       start the prompt
  sct --lang cfpl           start it in another language
  sct grades.sct            run a program
  sct -i shapes.spyc        run it, then stay at the prompt with its definitions
  sct -e \"2 ^ 10\"           show the value of one input
  sct check week1/*.plain   report mistakes, and run nothing
  sct tokens grades.sct     show the lexeme table
  sct test week1            run each program against its .in and .out files

Exit status: 0 success, 2 wrong command line, 65 error in the program, 66 unreadable file, 70 fault, 130 Ctrl-C.";

/// Compiles simpliCty, CFPL, Cmple, sPyC and Plain to machine code, from files or at a prompt.
#[derive(Parser)]
#[command(name = "sct", version, after_help = EXAMPLES)]
#[command(override_usage = "sct [OPTIONS] [FILE]\n       sct [OPTIONS] <COMMAND>")]
struct Arguments {
    #[command(subcommand)]
    command: Option<Invocation>,

    /// The program to run, or `-` for standard input; without one, the prompt starts
    file: Option<PathBuf>,

    /// Run one prompt input and leave
    #[arg(short, long, value_name = "CODE", allow_hyphen_values = true, conflicts_with_all = ["file", "interactive"])]
    eval: Option<String>,

    /// Stay at the prompt after running FILE
    #[arg(short, long)]
    interactive: bool,

    #[command(flatten)]
    settings: Settings,
}

#[derive(Subcommand)]
enum Invocation {
    /// Run a program
    Run {
        /// The program, or `-` for standard input
        file: PathBuf,
    },
    /// Report warnings and errors, and run nothing
    Check {
        /// The programs
        #[arg(required = true)]
        files: Vec<PathBuf>,
    },
    /// Run programs against expected output
    Test(test::Test),
    /// Show the lexeme table of any text
    Tokens {
        /// The text, or `-` for standard input
        file: PathBuf,
        /// How to write the table
        #[arg(long, default_value = "text")]
        format: TableFormat,
    },
    /// Show a program's parse tree
    Tree {
        /// The program, or `-` for standard input
        file: PathBuf,
        /// How to write the tree; `dot` is for Graphviz
        #[arg(long, default_value = "text")]
        format: TreeFormat,
    },
    /// Show a program's symbol table
    Symbols {
        /// The program, or `-` for standard input
        file: PathBuf,
        /// How to write the table
        #[arg(long, default_value = "text")]
        format: TableFormat,
    },
    /// Show a program's Cranelift IR, between its source lines
    Ir {
        /// The program
        file: PathBuf,
    },
    /// Show a program's machine code, between its source lines
    Asm {
        /// The program
        file: PathBuf,
    },
    /// Explain a diagnostic, with a wrong and a right example
    Explain {
        /// Its name, such as unknown-name; without one, all are listed
        #[arg(value_name = "NAME", value_parser = explain::find)]
        lesson: Option<Lesson>,
    },
    /// Serve an editor, as a language server on standard input and output
    Lsp {
        /// Changes nothing; some editors pass it
        #[arg(long, hide = true)]
        stdio: bool,
        /// The editor's process id; the server ends when that process does
        #[arg(long = "clientProcessId", alias = "client-process-id", value_name = "ID")]
        client_process: Option<u32>,
    },
    /// Print the script that completes sct's arguments in a shell
    Completions {
        /// The shell
        shell: Shell,
    },
}

/// Does what the process's arguments ask for.
pub fn main() -> ExitCode {
    process::economise();
    process::keep_freed_blocks();
    hide_caught_panics();
    let status = process::on_large_stack(|| parse().map_or_else(|refusal| show_usage(&refusal), dispatch));
    // A program may also return this status of its own accord.
    if status == Outcome::Interrupted.exit_status() && process::was_interrupted() {
        process::die_by_interrupt();
    }
    ExitCode::from(status)
}

fn parse() -> Result<Arguments, clap::Error> {
    let arguments = Arguments::try_parse()?;
    if arguments.command.is_some() && (arguments.file.is_some() || arguments.eval.is_some() || arguments.interactive) {
        let complaint = "a command can't follow a file, `-e` or `-i`";
        return Err(Arguments::command().error(ErrorKind::ArgumentConflict, complaint));
    }
    Ok(arguments)
}

/// Writes the help, the version or what is wrong with the command line, and gives the exit status.
fn show_usage(usage: &clap::Error) -> u8 {
    let choice = if usage.use_stderr() { AutoStream::choice(&io::stderr()) } else { AutoStream::choice(&io::stdout()) };
    // Whoever asked has gone if a write fails.
    match choice {
        ColorChoice::Never if usage.use_stderr() => stdio::write_error(&usage.to_string()),
        ColorChoice::Never => _ = stdio::write_out(usage.to_string().as_bytes()),
        // clap knows how to colour each kind of terminal.
        _ => _ = usage.print(),
    }
    usage.exit_code() as u8
}

/// Gives the exit status.
fn dispatch(Arguments { command, file, eval, interactive, settings }: Arguments) -> u8 {
    let setup = settings.setup();
    let exhausted = setup.render(&explain_cancelling(Cancelled::OutOfMemory), &Sources::default());
    process::on_exhaustion(exhausted, Outcome::Faulted.exit_status());
    let (Ok(outcome) | Err(outcome)) = match (command, file, eval) {
        (Some(command), ..) => command.run(&settings, setup),
        (None, _, Some(input)) => Ok(repl::evaluate(&input, setup)),
        (None, Some(file), None) if !interactive => Invocation::Run { file }.run(&settings, setup),
        (None, file, None) => Ok(program::prompt(file.as_deref(), setup)),
    };
    outcome.exit_status()
}

impl Invocation {
    /// `Err` if it could not begin.
    fn run(self, settings: &Settings, setup: Setup) -> Result<Outcome, Outcome> {
        Ok(match self {
            Self::Run { file } => program::run(setup.script(&file)?, setup),
            Self::Check { files } => program::check(&files, setup),
            Self::Test(test) => test.run(setup, settings.memory_limit).map_err(|reason| setup.fail(reason))?,
            Self::Tokens { file, format } => stages::show(&file, format, setup, stages::tokens)?,
            Self::Tree { file, format } => stages::show(&file, format, setup, stages::tree)?,
            Self::Symbols { file, format } => stages::show(&file, format, setup, stages::symbols)?,
            Self::Ir { file } => program::list(setup.script(&file)?, ListingKind::Ir, setup),
            Self::Asm { file } => program::list(setup.script(&file)?, ListingKind::Asm, setup),
            Self::Explain { lesson } => setup.print(&lesson.map_or_else(explain::contents, |own| own.to_string())),
            Self::Lsp { client_process, .. } => Outcome::Finished(lsp::serve(setup.options, client_process).into()),
            Self::Completions { shell } => setup.print(&completions(shell)),
        })
    }
}

fn completions(shell: Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "sct", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}
