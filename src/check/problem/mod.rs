//! What the checker can find wrong, by family. A span among the facts is source text to quote or to point at.

mod names;
mod operations;
mod statements;
mod types;
mod warnings;

pub use names::*;
pub use operations::*;
pub use statements::*;
pub use types::*;
pub use warnings::*;

use std::rc::Rc;

use smol_str::SmolStr;

use crate::diagnostic::{Code, Problem, Severity};
use crate::lang::Language;
use crate::source::Span;
use crate::typed::{Origin, Variable, type_name};

macro_rules! families {
    ($($variant:ident($family:ident),)*) => {
        #[derive(Clone)]
        pub enum CheckProblem {
            $($variant($family),)*
        }

        $(impl From<$family> for CheckProblem {
            fn from(problem: $family) -> Self {
                Self::$variant(problem)
            }
        })*

        impl CheckProblem {
            fn code_and_severity(&self) -> (Code, Severity) {
                match self {
                    $(Self::$variant(problem) => (problem.code(), problem.severity()),)*
                }
            }
        }
    };
}

families! {
    Name(NameProblem),
    Statement(StatementProblem),
    Stray(Stray),
    Unchangeable(Unchangeable),
    Type(TypeProblem),
    Operation(OperationProblem),
    Argument(WrongArgument),
    Warning(Suspicion),
}

/// What one check of an instance has found.
#[derive(Default)]
pub struct Problems {
    pub found: Vec<Found>,
    /// Warnings that stand only if nothing at all reads their variable.
    pub if_unread: Vec<(Rc<Variable>, Problem<Suspicion>)>,
}

#[derive(Clone)]
pub struct Found {
    pub problem: Problem<CheckProblem>,
    /// Whether a later definition at the prompt can mend it.
    pub can_wait: bool,
}

impl Found {
    pub fn new(at: Span, kind: impl Into<CheckProblem>) -> Self {
        Self { problem: Problem { at, kind: kind.into() }, can_wait: false }
    }
}

/// A problem as it bears on the present input.
#[derive(Clone)]
pub struct Report {
    pub problem: Problem<CheckProblem>,
    /// Of the code that has it.
    pub origin: Rc<Origin>,
    /// If that is the library's: the built-in, and the program's call of it, where it is reported.
    pub in_builtin: Option<(SmolStr, Span)>,
    /// The call that gave the function the argument types with which it has the problem.
    pub call: Option<Span>,
    /// With the function's name, if it is not simply the input's own problem.
    pub standing: Option<(Standing, SmolStr)>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Standing {
    /// A new function uses what has yet to be defined, but nothing calls it.
    Waiting,
    /// The input calls an earlier function that has an error.
    Blocking,
    /// The input resumes a generator that can't follow a change.
    OldGenerator,
    /// The input gives an error to an earlier function, which it does not call.
    Broken,
}

impl Report {
    pub fn at(&self) -> Span {
        self.in_builtin.as_ref().map_or(self.problem.at, |(_, call)| *call)
    }

    pub fn code(&self) -> Code {
        match self.standing {
            Some((Standing::Broken, _)) => Code::BrokenFunction,
            _ if self.in_builtin.is_some() => Code::WrongArguments,
            _ => self.problem.kind.code_and_severity().0,
        }
    }

    pub fn severity(&self) -> Severity {
        match self.standing {
            Some((Standing::Waiting | Standing::Broken, _)) => Severity::Warning,
            _ => self.problem.kind.code_and_severity().1,
        }
    }

    pub fn is_error(&self) -> bool {
        self.severity() == Severity::Error
    }
}

impl CheckProblem {
    /// The name that was probably meant.
    pub fn meant(&self) -> Option<String> {
        use NameProblem::*;
        match self {
            Self::Name(UnknownName(unknown) | UnknownType(unknown)) => unknown.meant(),
            Self::Name(ForeignWord(foreign)) => foreign.replacement().map(str::to_owned),
            Self::Name(MisspeltPrefix { better, .. } | MissingPrefix { better, .. }) => Some(better.clone()),
            Self::Statement(StatementProblem::NothingToRun { is_near_main: true }) => Some("main".to_owned()),
            _ => None,
        }
    }

    /// Equal for the repeats of one mistake.
    pub fn subject(&self, language: &Language) -> Option<String> {
        use NameProblem::*;
        let Self::Name(problem) = self else { return None };
        match problem {
            UnknownName(unknown) | UnknownType(unknown) => Some(unknown.name.to_string()),
            NoOuterVariable(name) => Some(name.to_string()),
            ForeignWord(foreign) => Some(foreign.subject()),
            UnknownMember { owner, name, .. } => Some(match owner {
                MemberOwner::Module(owner) | MemberOwner::Enumeration(owner) => format!("{owner}.{name}"),
                MemberOwner::Value(ty) => format!("{}.{name}", type_name(ty, language)),
            }),
            _ => None,
        }
    }

    /// The other place that has a part in it.
    pub fn blamed(&self) -> Option<Span> {
        use {NameProblem::*, StatementProblem::*, Suspicion::*};
        match self {
            Self::Name(UnknownName(unknown) | UnknownType(unknown)) => match unknown.clue {
                Clue::Expired(at, ..) | Clue::DeclaredBelow(at, _) | Clue::InFunction(_, at) => Some(at),
                Clue::Promised(prototype) => Some(prototype),
                Clue::Near(_, declared) => declared,
                _ => None,
            },
            Self::Name(AlreadyDeclared { first: name, .. } | UsedInOwnValue(name))
            | Self::Unchangeable(Unchangeable::Constant(name)) => Some(name.span),
            Self::Name(Deleted { deletion: at, .. } | UnknownMember { clue: MemberClue::Local(at), .. })
            | Self::Statement(MissingReturn { end: at, .. } | RepeatedLabel { first: at })
            | Self::Warning(SecondVariable { outer: at, .. } | MissedOuter(_, Outer::GlobalBelow(at)))
            | Self::Warning(WidenedElements { cause: at }) => Some(*at),
            Self::Type(TypeProblem::Mismatch(own) | TypeProblem::Conflict(own)) => own.cause,
            Self::Argument(WrongArgument::Count(.., Some(function))) => Some(function.ast.name.span),
            _ => None,
        }
    }
}
