//! A problem of any stage, and the facts that every problem can give.

use crate::diagnostic::{Code, Diagnostic, Problem, Severity};
use crate::lang::{Equivalent, FollowsFrom, Language, SyntaxProblem};
use crate::lint::LintProblem;
use crate::source::{FileId, Sources, Span, words};

#[derive(Debug)]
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

#[derive(Debug)]
pub(super) enum StageProblem {
    Syntax(SyntaxProblem),
    Lint(LintProblem),
    /// TEMPORARY: of a stage that still words its own.
    Worded(Box<Diagnostic>),
}

/// A file, and a line of it.
pub(super) type LineId = (FileId, usize);

pub(super) fn line_of(at: Span, sources: &Sources) -> Option<LineId> {
    Some((at.file, sources.get(at.file)?.line(at.start)))
}

impl Finding {
    pub fn syntax(problem: Problem<SyntaxProblem>, language: &'static Language) -> Self {
        Self::new(problem.at, StageProblem::Syntax(problem.kind), language)
    }

    pub fn lint(problem: Problem<LintProblem>, language: &'static Language) -> Self {
        Self::new(problem.at, StageProblem::Lint(problem.kind), language)
    }

    /// TEMPORARY: goes with [`StageProblem::Worded`].
    pub fn worded(diagnostic: Diagnostic, language: &'static Language) -> Self {
        Self::new(diagnostic.at.unwrap_or_default(), StageProblem::Worded(Box::new(diagnostic)), language)
    }

    fn new(at: Span, kind: StageProblem, language: &'static Language) -> Self {
        let (code, severity) = match &kind {
            StageProblem::Syntax(problem) => (problem.code(), problem.severity()),
            StageProblem::Lint(problem) => (problem.code(), problem.severity()),
            StageProblem::Worded(diagnostic) => (diagnostic.code, diagnostic.severity),
        };
        Self { at, kind, language, code, severity, repeats: Vec::new() }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// Whether it was found in the tree, which the parser may have had to guess, rather than in the text.
    pub(super) fn is_from_tree(&self) -> bool {
        match &self.kind {
            StageProblem::Lint(_) => true,
            StageProblem::Syntax(_) | StageProblem::Worded(_) => false,
        }
    }

    /// The other problem that the parser knows may be all that is wrong here.
    pub(super) fn cause(&self) -> Option<FollowsFrom> {
        if let StageProblem::Syntax(problem) = &self.kind { problem.cause } else { None }
    }

    /// The names in its place, in lower case. They are taken from the text, since a broken statement has no tree.
    pub(super) fn names<'a>(&self, sources: &'a Sources) -> impl Iterator<Item = String> + use<'a> {
        names_in(sources.get(self.at.file).map_or("", |file| file.slice(self.at)))
    }

    /// Likewise, of its whole line.
    pub(super) fn names_on_line<'a>(&self, sources: &'a Sources) -> impl Iterator<Item = String> + use<'a> {
        names_in(sources.get(self.at.file).map_or("", |file| file.slice(file.line_span(file.line(self.at.start)))))
    }

    /// Equal for the repeats of one mistake, such as the uses of one unknown name.
    pub(super) fn subject(&self, sources: &Sources) -> Option<String> {
        match &self.kind {
            StageProblem::Syntax(problem) => problem.foreign_word().map(Equivalent::subject),
            StageProblem::Lint(_) => None,
            StageProblem::Worded(diagnostic) => match self.code {
                Code::ForeignHabit
                    if let Some(foreign) = self.language.equivalent(sources.get(self.at.file)?.slice(self.at))
                        && foreign.sentence() == diagnostic.message =>
                {
                    Some(foreign.subject())
                }
                Code::UnknownName | Code::UnknownType => Some(sources.get(self.at.file)?.slice(self.at).to_owned()),
                Code::UnknownMember | Code::ForeignHabit => Some(diagnostic.message.clone()),
                _ => None,
            },
        }
    }

    /// The name that was probably meant.
    pub(super) fn meant(&self) -> Option<&str> {
        match &self.kind {
            StageProblem::Syntax(problem) => problem.meant(),
            StageProblem::Lint(_) => None,
            StageProblem::Worded(diagnostic) => diagnostic.fix.as_ref().map(|fix| &*fix.replacement),
        }
    }

    /// The other places that have a part in it, such as the declaration that a use disagrees with.
    pub(super) fn blamed(&self) -> Vec<Span> {
        match &self.kind {
            StageProblem::Syntax(problem) => problem.blamed().into_iter().chain(self.repeats.iter().copied()).collect(),
            StageProblem::Lint(problem) => problem.blamed(),
            StageProblem::Worded(diagnostic) => diagnostic.labels.iter().map(|label| label.span).collect(),
        }
    }
}

pub(super) fn names_in(text: &str) -> impl Iterator<Item = String> {
    words(text).map(str::to_lowercase)
}
