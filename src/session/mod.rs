//! Drives the stages, and keeps what each input defines. It is the public API, and all of the compiler that the ways in
//! see.
//!
//! An input is a transaction, which `execute` takes through these phases:
//!
//! 1. `analysis` has it parsed, linted and checked, with `front_end` as the loader of its imports, and has its problems
//!    worded. An error rolls it back.
//! 2. `backend` has what it can reach lowered, optimised and compiled. Ctrl-C rolls it back.
//! 3. It is committed and run.
//! 4. It is settled: the variables that got a value stay.
//!
//! `inspect`, `home`, `snapshot` and `bench` serve the prompt's commands, and `text` serves tools that run nothing.

mod analysis;
mod backend;
mod bench;
mod capture;
mod execute;
mod front_end;
mod guard;
mod home;
mod inspect;
mod options;
mod outcome;
mod snapshot;
mod text;

pub use crate::lang::{LANGUAGES, Language, by_name as language_named, by_path as language_of};
pub use crate::runtime::{Console, Interrupter, Limits};
pub use capture::Capture;
pub use options::{Options, Script};
pub use outcome::{Message, Outcome, Timings};

#[cfg(test)]
pub(crate) use analysis::run_stages;
pub(crate) use analysis::{Request, analyse};
pub(crate) use guard::{catch_bugs, explain_cancelling, hide_caught_panics};
pub(crate) use home::Whereabouts;
pub(crate) use text::{IndexedText, ParsedText};

// The terms in which the ways in ask about a text, and get their answers.
pub(crate) use crate::check::{Member, Symbol, SymbolKind};
pub(crate) use crate::jit::ListingKind;
pub(crate) use crate::lang::{Completeness, Token, TokenClass};

use crate::check::{Program, Purpose};
use crate::diagnostic::Diagnostic;
use crate::process::on_large_stack;
use crate::runtime::Runtime;
use crate::source::Sources;
use backend::Backend;

type Listener = Box<dyn FnMut(&Diagnostic, &Sources)>;

/// The functions that a language has without an import.
pub(crate) fn builtin_names(language: &Language) -> Vec<&'static str> {
    crate::builtin::functions(language).map(|row| row.name).collect()
}

/// Definitions that outlive an input, with the compiler and the runtime that serve them.
pub struct Session {
    options: Options,
    program: Program,
    /// Declared before the runtime, which must outlive its code.
    backend: Backend,
    runtime: Runtime,
    reporter: Listener,
    timings: Timings,
    /// A whole program has run, which need not have stored its variables.
    is_spent: bool,
}

impl Session {
    /// Programs read and write through `console`. Each warning, error and fault goes to `report` as it is found.
    /// Imports are read from disk.
    pub fn new(options: Options, console: impl Console + 'static, mut report: impl FnMut(Message) + 'static) -> Self {
        Self::with_reporter(options, console, Box::new(move |found, sources| report(Message::new(found, sources))))
    }

    pub(crate) fn with_reporter(options: Options, console: impl Console + 'static, reporter: Listener) -> Self {
        Self {
            program: Program::default(),
            backend: Backend::new(options.optimise),
            runtime: Runtime::new(Box::new(console), options.limits, options.seed),
            reporter,
            timings: Timings::default(),
            is_spent: false,
            options,
        }
    }

    /// Runs a whole program as fast as possible. The session forgets every definition afterwards.
    pub fn run(&mut self, script: Script) -> Outcome {
        let outcome = self.submit(script, Purpose::Run);
        self.is_spent = true;
        outcome
    }

    /// Runs a whole program, `main` included, and keeps its definitions. One with an error changes nothing.
    pub fn load(&mut self, script: Script) -> Outcome {
        self.submit(script, Purpose::Load)
    }

    /// Runs one prompt input, and shows its value if it ends in an expression without `;`.
    ///
    /// An input with an error changes nothing. A fault keeps what had already happened.
    pub fn evaluate(&mut self, input: &str) -> Outcome {
        self.submit(self.prompt_script(input), Purpose::Prompt)
    }

    /// Reports a whole program's warnings and errors, and neither runs nor keeps it.
    pub fn check(&mut self, script: Script) -> Outcome {
        self.preview(script, Purpose::Run, |_, _| ()).err().unwrap_or(Outcome::SUCCESS)
    }

    /// Forgets every definition.
    pub fn reset(&mut self) {
        // Dropping a deeply nested tree takes as much stack as building it.
        on_large_stack(|| self.program = Program::default());
        self.backend = Backend::new(self.options.optimise);
        self.runtime.globals.clear();
        self.is_spent = false;
    }

    /// The language of prompt inputs, and of scripts that name none.
    pub fn language(&self) -> &'static Language {
        self.options.language
    }

    /// Definitions stay, and can be used wherever the new language can spell their names and types.
    pub fn set_language(&mut self, language: &'static Language) {
        self.options.language = language;
    }

    /// Stops the running program from any thread.
    pub fn interrupter(&self) -> Interrupter {
        self.runtime.interrupter.clone()
    }

    /// How long each stage of the last program or input took.
    pub fn timings(&self) -> Timings {
        self.timings
    }

    /// Passes a diagnostic on, and gives the outcome that it stands for.
    pub(crate) fn report(&mut self, diagnostic: &Diagnostic) -> Outcome {
        (self.reporter)(diagnostic, &self.program.sources);
        Outcome::of(diagnostic)
    }

    fn prompt_script(&self, input: &str) -> Script {
        Script::new("<prompt>", input).in_language(self.language())
    }
}
