//! A problem of any stage, and the facts that every problem can give.

use crate::check::problem::{CheckProblem, Report};
use crate::diagnostic::{Code, Problem, Severity};
use crate::lang::{Equivalent, FollowsFrom, Language, SyntaxProblem};
use crate::lint::LintProblem;
use crate::source::Span;

pub struct Finding {
    pub at: Span,
    pub(super) kind: StageProblem,
    /// Whose terms to word it in.
    pub(super) language: &'static Language,
    pub(super) code: Code,
    /// Its kind's, unless it is a warning that has taken the place of an error.
    pub(super) severity: Severity,
    /// The later places with the same mistake.
    pub(super) repeats: Vec<Span>,
}

pub(super) enum StageProblem {
    Syntax(SyntaxProblem),
    Lint(LintProblem),
    Check(Box<Report>),
}

impl Finding {
    pub fn syntax(problem: Problem<SyntaxProblem>, language: &'static Language) -> Self {
        Self::new(problem.at, StageProblem::Syntax(problem.kind), language)
    }

    pub fn lint(problem: Problem<LintProblem>, language: &'static Language) -> Self {
        Self::new(problem.at, StageProblem::Lint(problem.kind), language)
    }

    pub fn check(report: Report) -> Self {
        let (at, language) = (report.at(), report.origin.language);
        Self::new(at, StageProblem::Check(Box::new(report)), language)
    }

    fn new(at: Span, kind: StageProblem, language: &'static Language) -> Self {
        let (code, severity) = match &kind {
            StageProblem::Syntax(problem) => (problem.code(), problem.severity()),
            StageProblem::Lint(problem) => (problem.code(), problem.severity()),
            StageProblem::Check(report) => (report.code(), report.severity()),
        };
        Self { at, kind, language, code, severity, repeats: Vec::new() }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// Whether it was found in the tree, which the parser may have had to guess, rather than in the text.
    pub(super) fn is_from_tree(&self) -> bool {
        !matches!(self.kind, StageProblem::Syntax(_))
    }

    /// The checker's problem, unless that is somewhere inside a built-in.
    pub(super) fn checked(&self) -> Option<&CheckProblem> {
        let StageProblem::Check(report) = &self.kind else { return None };
        report.in_builtin.is_none().then_some(&report.problem.kind)
    }

    /// The other problem that the parser knows may be all that is wrong here.
    pub(super) fn cause(&self) -> Option<FollowsFrom> {
        if let StageProblem::Syntax(problem) = &self.kind { problem.cause } else { None }
    }

    /// Equal for the repeats of one mistake, such as the uses of one unknown name.
    pub(super) fn subject(&self) -> Option<String> {
        match &self.kind {
            StageProblem::Syntax(problem) => problem.foreign_word().map(Equivalent::subject),
            _ => self.checked()?.subject(self.language),
        }
    }

    /// The name that was probably meant.
    pub(super) fn meant(&self) -> Option<String> {
        match &self.kind {
            StageProblem::Syntax(problem) => problem.meant().map(str::to_owned),
            _ => self.checked()?.meant(),
        }
    }

    /// The other places that have a part in it, such as the declaration that a use disagrees with.
    pub(super) fn blamed(&self) -> Vec<Span> {
        match &self.kind {
            StageProblem::Syntax(problem) => problem.blamed().into_iter().chain(self.repeats.iter().copied()).collect(),
            StageProblem::Lint(problem) => problem.blamed(),
            StageProblem::Check(report) => {
                self.checked().and_then(CheckProblem::blamed).into_iter().chain(report.call).collect()
            }
        }
    }
}
