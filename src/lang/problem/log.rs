//! The problems of one parse.

use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::diagnosis::{Diagnosis, FollowsFrom, Mistake, SyntaxProblem};
use super::kinds::{Lexical, Unpaired};
use crate::diagnostic::Problem;
use crate::lang::spec::Language;
use crate::source::{Span, words};

/// Past this many errors nobody reads on, and the text is probably not in this language at all.
pub const MAX_ERRORS: usize = 50;

/// Proof that a mistake has been dealt with, so that callers only need to give up.
pub struct Reported;

#[derive(Default)]
pub struct SyntaxProblems {
    /// Those that follow from no other. Recovery goes by these alone.
    pub primary: Vec<Diagnosis>,
    secondary: Vec<Diagnosis>,
}

impl SyntaxProblems {
    /// Finds a cause for some problems that had none.
    pub fn attribute(&mut self, cause: FollowsFrom, follows: impl Fn(&Diagnosis) -> bool) {
        for mut problem in self.primary.extract_if(.., |own| follows(own)) {
            problem.kind.cause = Some(cause);
            self.secondary.push(problem);
        }
    }

    pub fn into_all(mut self) -> Vec<Diagnosis> {
        self.primary.append(&mut self.secondary);
        self.primary
    }
}

pub struct ProblemLog<'a> {
    pub problems: SyntaxProblems,
    pub errors: usize,
    /// Whether the tree has been given up, as whatever could be built would only cause further errors.
    pub is_abandoned: bool,
    /// The keys of the reserved words that have been reported as names.
    pub reserved_names: FxHashSet<SmolStr>,
    language: &'a Language,
    text: &'a str,
}

impl<'a> ProblemLog<'a> {
    pub fn new(language: &'a Language, text: &'a str) -> Self {
        let (problems, reserved_names) = Default::default();
        Self { problems, errors: 0, is_abandoned: false, reserved_names, language, text }
    }

    /// Whether it is no use reading on.
    pub fn is_hopeless(&self) -> bool {
        self.is_abandoned || self.errors >= MAX_ERRORS
    }

    pub fn report(&mut self, problem: Problem<impl Into<SyntaxProblem>>) -> Reported {
        self.report_with(None, problem)
    }

    /// `cause` is what the caller knows of. The log itself finds those that lie in earlier problems.
    pub fn report_with(&mut self, cause: Option<FollowsFrom>, problem: Problem<impl Into<SyntaxProblem>>) -> Reported {
        let mut problem = Diagnosis::of(problem);
        problem.kind.cause = cause;
        if cause.is_none() {
            if self.errors >= MAX_ERRORS {
                self.is_abandoned = true;
                return Reported;
            }
            let is_misled = problem.is_error() && self.is_beside_reserved_name(problem.at);
            self.errors += usize::from(problem.is_error() && !is_misled);
            problem.kind.cause =
                if is_misled { Some(FollowsFrom::ReservedName) } else { self.first_of_habit(&problem) };
            if matches!(problem.kind.mistake, Mistake::Lexical(Lexical::ReservedName { .. })) {
                let key = self.language.key(&self.text[problem.at.start as usize..problem.at.end as usize]);
                self.reserved_names.extend(self.language.keywords.contains(&key.as_str()).then_some(key));
            }
        }
        let SyntaxProblems { primary, secondary } = &mut self.problems;
        if problem.kind.cause.is_none() {
            primary.push(problem)
        } else {
            secondary.push(problem)
        }
        Reported
    }

    /// Takes back the problems of unpaired quotes, comments and brackets, which can then be reported again.
    pub fn take_unpaired(&mut self) -> Vec<Problem<Unpaired>> {
        let mut taken = Vec::new();
        self.problems.primary.retain(|problem| {
            let Mistake::Unpaired(kind) = &problem.kind.mistake else { return true };
            taken.push(kind.clone().at(problem.at));
            false
        });
        self.errors -= taken.len();
        taken
    }

    fn first_of_habit(&self, problem: &Diagnosis) -> Option<FollowsFrom> {
        let Mistake::Habit(habit) = &problem.kind.mistake else { return None };
        let is_same =
            |earlier: &&Diagnosis| matches!(&earlier.kind.mistake, Mistake::Habit(own) if own.is_same_as(habit));
        self.problems.primary.iter().find(is_same).map(|first| FollowsFrom::Repeats(first.at))
    }

    /// Whether a reserved word that was declared as a name is used as one again, on the line around a place.
    fn is_beside_reserved_name(&self, at: Span) -> bool {
        /// Looking further would make a long line quadratic.
        const NEAR: usize = 40;

        let (text, at) = (self.text, at.start as usize);
        let from = text.floor_char_boundary(at.saturating_sub(NEAR));
        let start = text[from..at].rfind('\n').map_or(from, |end| from + end + 1);
        let line = text[start..text.ceil_char_boundary(at + NEAR)].lines().next().unwrap_or_default();
        let is_use = |word: &str| {
            // A type or a keyword is followed by a name.
            let rest = &line[word.as_ptr().addr() - line.as_ptr().addr() + word.len()..];
            self.reserved_names.contains(&self.language.key(word))
                && !rest.trim_start().starts_with(char::is_alphabetic)
        };
        !self.reserved_names.is_empty() && words(line).any(is_use)
    }
}
