//! Takes an input through the pipeline: it is checked and compiled, then rolled back or committed, run and settled.

use std::time::Instant;

use super::analysis::InputAnalysis;
use super::{Outcome, Request, Script, Session, Timings, analyse};
use crate::check::{Checked, Purpose, Results};
use crate::diagnostic::{Code, Diagnostic};
use crate::jit::Executable;
use crate::problem::explain_inferred_input;
use crate::process::on_large_stack;
use crate::reflect::{containers, globals};
use crate::runtime::{Fault, Runtime};
use crate::typed::type_name;

/// A terminal shows about this many bytes of a value.
const LONGEST_WATCHED_VALUE: usize = 1000;
/// Shared parts can make a small value's text endless, so even a pipe gets no more than this.
const LONGEST_VALUE: usize = 64 << 20;

/// Runs an input's machine code.
type RunCode<'a> = &'a mut dyn FnMut(&Executable, &mut Runtime) -> Result<i64, Fault>;

impl Session {
    pub(super) fn submit(&mut self, script: Script, purpose: Purpose) -> Outcome {
        self.submit_with(script, purpose, &mut Executable::run)
    }

    pub(super) fn submit_with(&mut self, script: Script, purpose: Purpose, run: RunCode) -> Outcome {
        let (Ok(outcome) | Err(outcome)) = on_large_stack(|| {
            let checked = self.accept(script, purpose)?.checked;
            let executable = self.compile(&checked, purpose == Purpose::Run)?;
            let result = self.guarded(|session| {
                let started = Instant::now();
                let result = run(&executable, &mut session.runtime);
                session.timings.run = started.elapsed();
                session.conclude(result, &checked.results, purpose)
            });
            let outcome = result.unwrap_or_else(|bug| bug);
            if purpose != Purpose::Run {
                self.guarded(|session| session.settle(&checked, outcome))?;
            }
            Ok(outcome)
        });
        outcome
    }

    /// Checks a script and lets `look` see the result, then takes it all back.
    pub(super) fn preview<T>(
        &mut self,
        script: Script,
        purpose: Purpose,
        look: impl FnOnce(&mut Self, &InputAnalysis) -> T,
    ) -> Result<T, Outcome> {
        on_large_stack(|| {
            let analysis = self.accept(script, purpose)?;
            let seen = self.guarded(|session| look(session, &analysis));
            if seen.is_err() {
                self.backend.forget_all();
            }
            self.program.roll_back();
            seen
        })
    }

    /// Reports the script's diagnostics, and rolls it back if any is an error.
    fn accept(&mut self, script: Script, purpose: Purpose) -> Result<InputAnalysis, Outcome> {
        if self.is_spent {
            self.reset();
        }
        self.program.sources.sweep();
        self.timings = Timings::default();
        let request = Request { strict: self.options.strict, ..Request::new(self.language(), purpose) };
        let analysis = self.guarded(|Session { program, runtime, .. }| {
            let surveyor = |globals: &[_]| containers::holdings(runtime, globals);
            analyse(program, script, Request { surveyor: Some(&surveyor), ..request })
        });
        let accepted = analysis.and_then(|analysis| {
            self.timings = analysis.timings;
            analysis.diagnostics.iter().for_each(|diagnostic| _ = self.report(diagnostic));
            if analysis.has_errors() { Err(Outcome::Rejected) } else { Ok(analysis) }
        });
        if accepted.is_err() {
            self.program.roll_back();
            self.forget_outdated();
        }
        accepted
    }

    pub(super) fn forget_outdated(&mut self) {
        self.backend.forget(&self.program.take_outdated());
    }

    /// Commits the input only once it has its code, so that Ctrl-C on the way leaves the session as it was.
    fn compile(&mut self, checked: &Checked, is_last: bool) -> Result<Executable, Outcome> {
        let started = Instant::now();
        let compiled = self.guarded(|session| {
            session.forget_outdated();
            let executable = session.backend.compile(&session.program, &mut session.runtime, checked.top, is_last);
            session.program.commit();
            let notation = &session.language().notation;
            containers::convert(&mut session.runtime, &checked.widened, notation);
            executable
        });
        self.timings.compile = started.elapsed();
        if compiled.is_err() {
            self.backend.forget_all();
            self.program.roll_back();
        }
        compiled
    }

    /// Ends the line of output where that is due, then shows the input's value or reports its fault.
    fn conclude(&mut self, result: Result<i64, Fault>, results: &Results, purpose: Purpose) -> Outcome {
        let ends_line = purpose != Purpose::Run || self.runtime.io.is_watched();
        let ended = if ends_line { self.runtime.io.end_line() } else { Ok(()) };
        match result.and_then(|status| ended.and_then(|()| self.show(results)).map(|()| status)) {
            Ok(status) => Outcome::Finished(status),
            Err(fault) if fault.is_quiet() => Outcome::OutputClosed,
            Err(fault) => self.report(&self.explained(fault.into_diagnostic())),
        }
    }

    /// The runtime knows which type an input expected, but not that the program never asked for that one.
    fn explained(&self, fault: Diagnostic) -> Diagnostic {
        let Some(at) = fault.at.filter(|_| fault.code == Code::BadInput) else { return fault };
        let Some((scalar, origin)) = self.program.inferred_input(at) else { return fault };
        explain_inferred_input(fault, at, scalar, origin)
    }

    fn show(&mut self, results: &Results) -> Result<(), Fault> {
        let Some(variable) = &results.shown else { return Ok(()) };
        let most = match self.options.limits.output {
            _ if self.runtime.io.is_watched() => LONGEST_WATCHED_VALUE,
            limit => limit.and_then(|limit| limit.try_into().ok()).unwrap_or(LONGEST_VALUE).min(LONGEST_VALUE),
        };
        let text = match &results.shown_text {
            Some(holder) => globals::text(&self.runtime, holder, most),
            None => self.literal(variable, self.language(), most),
        };
        let Some(text) = text else { return Ok(()) };
        self.runtime.io.show(&text, &type_name(&variable.type_var.peek(), self.options.language))
    }

    /// Keeps the variables that got a value, and lets go of what the input has replaced.
    fn settle(&mut self, checked: &Checked, outcome: Outcome) {
        let faulted = !matches!(outcome, Outcome::Finished(_));
        let mut gone = self.program.settle(checked.top, |global| self.runtime.globals.has_value(global.word), faulted);
        gone.extend(checked.results.shown_text.as_ref().and_then(|holder| self.program.release(holder)));
        for variable in &checked.results.typed_in {
            globals::reinterpret(&mut self.program, &mut self.runtime, variable);
        }
        gone.into_iter().for_each(|word| self.runtime.globals.unset(word));
    }
}
