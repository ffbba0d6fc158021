//! An input as a transaction, which changes the program wholly or not at all.
//!
//! 1. [`Program::check`] tries it. A file first [forgets](forget) what it defined before. If an attempt shows that a
//!    variable must be [declared again](redeclare), or that stored elements must be [widened](reopen), it is rolled back
//!    and another is made.
//! 2. The caller rolls it back, or commits and runs it (`transaction`).
//! 3. What the run has left is then settled, and what nothing can reach any more is [swept](sweep) away.

mod forget;
mod redeclare;
mod reopen;
mod sweep;
mod transaction;

pub use reopen::{Container, Holdings, Reopened, Surveyor};

use std::rc::Rc;

use super::loader::Loader;
use super::problem::Report;
use super::program::{Program, Purpose, Redeclared, Results, Scratch, TopLevel};
use super::resolve::MAIN;
use super::solve::Index;
use crate::ast;
use crate::lang::Language;
use crate::source::SourceFile;
use crate::typed::{InstanceId, Origin};

pub struct Input<'a> {
    pub source: Rc<SourceFile>,
    pub language: &'static Language,
    pub statements: Rc<[ast::Stmt]>,
    pub loader: Rc<dyn Loader>,
    pub purpose: Purpose,
    /// Whether to note every name's declaration and uses.
    pub indexing: bool,
    /// For a program whose earlier inputs have left values.
    pub surveyor: Option<Surveyor<'a>>,
}

pub struct Checked {
    pub top: InstanceId,
    pub reports: Vec<Report>,
    pub results: Results,
    pub index: Index,
    /// Their values must be converted once the input is committed, and before it runs.
    pub widened: Vec<Reopened>,
}

impl Program {
    /// The caller then rolls the input back, or commits, runs and settles it.
    pub fn check(&mut self, input: Input) -> Checked {
        self.namespaces.add_language(input.language);
        let mut redeclared = Redeclared::of(if input.purpose == Purpose::Prompt { &input.statements } else { &[] });
        let mut reopening = None;
        loop {
            let (checked, needs_reopening) = self.attempt(&input, &redeclared, reopening);
            if !self.revise(&mut redeclared, checked.top) {
                if !needs_reopening || reopening.is_some() || input.surveyor.is_none() {
                    return checked;
                }
                reopening = input.surveyor;
            }
            self.roll_back();
        }
    }

    /// Also tells whether reopening may mend an error.
    fn attempt(&mut self, input: &Input, redeclared: &Redeclared, reopening: Option<Surveyor>) -> (Checked, bool) {
        let Input { language, purpose, indexing, .. } = *input;
        self.end_transaction();
        self.solver.input += 1;
        let (loader, is_lasting) = (Some(Rc::clone(&input.loader)), purpose != Purpose::Run);
        self.scratch = Scratch { loader, indexing, is_lasting, ..Scratch::default() };
        let mut widened = reopening.map(|surveyor| self.reopen(surveyor)).unwrap_or_default();
        if purpose != Purpose::Prompt {
            self.begin_load(&input.source);
        }
        let source = Rc::clone(&input.source);
        let origin = Rc::new(Origin { source, language, namespace: MAIN, input: self.input(), built_in: false });
        let top_level = Rc::new(TopLevel::new(Rc::clone(&input.statements), purpose, false, redeclared.clone()));
        let top = self.add_top_level(origin, Rc::clone(&top_level));

        let (reached, mut reports) = self.solve(top, purpose);
        widened.retain(Reopened::needs_converting);
        let had_integers = widened.iter().filter(|element| element.old.any(&|ty| ty.is_integer()));
        reports.extend(self.converted_elements(top, &reached, had_integers.map(|own| (&own.type_var, &*own.holders))));
        let needs_reopening = reports.iter().any(Report::is_error)
            && reached.iter().any(|id| self.instances[id].findings.needs_reopening);
        let (results, index) = (top_level.results.take(), self.index(&reached));
        (Checked { top, reports, results, index, widened }, needs_reopening)
    }
}
