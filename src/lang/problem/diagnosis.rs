//! A syntax problem of any family, and what the follow-on pass asks of a parse.

use super::kinds::{BraceMend, Habit, Lexical, Misshapen, Nesting, Slip, Unpaired};
use crate::diagnostic::{Code, Problem, Severity};
use crate::lang::spec::Equivalent;
use crate::source::Span;

#[derive(Clone, Debug, PartialEq)]
pub struct SyntaxProblem {
    pub mistake: Mistake,
    /// The other problem that may be all that is wrong here.
    pub cause: Option<FollowsFrom>,
    /// Whether it is in words that a comment's second mark has turned into code.
    pub is_in_comment_tail: bool,
}

/// A syntax problem with its place.
pub type Diagnosis = Problem<SyntaxProblem>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FollowsFrom {
    /// The same habit first showed here.
    Repeats(Span),
    /// It is another use of a name that breaks the rules.
    BadName,
    /// Its statement, or one around it, has had an error.
    BrokenStatement,
    /// A quote or a bracket has lost its partner, or it is unknown what is inside what.
    Damage,
    /// A reserved word has been declared as a name, and its line uses that.
    ReservedName,
    /// It goes away when a keyword is spelt right.
    Misspelling,
}

macro_rules! families {
    ($($family:ident)*) => {
        #[derive(Clone, Debug, PartialEq)]
        pub enum Mistake {
            $($family($family),)*
        }

        impl SyntaxProblem {
            pub fn code(&self) -> Code {
                match &self.mistake {
                    $(Mistake::$family(kind) => kind.code(),)*
                }
            }

            pub fn severity(&self) -> Severity {
                match &self.mistake {
                    $(Mistake::$family(kind) => kind.severity(),)*
                }
            }
        }

        $(impl From<$family> for SyntaxProblem {
            fn from(kind: $family) -> Self {
                Self { mistake: Mistake::$family(kind), cause: None, is_in_comment_tail: false }
            }
        })*
    };
}

families!(Lexical Unpaired Nesting Habit Misshapen Slip);

impl SyntaxProblem {
    /// What was probably meant, where that has names in it.
    pub fn meant(&self) -> Option<&str> {
        match &self.mistake {
            Mistake::Habit(Habit::Word(foreign)) => foreign.replacement(),
            Mistake::Habit(Habit::TypeBeforePrefixed { name })
            | Mistake::Lexical(Lexical::ImpliedProduct { product: name }) => Some(name),
            _ => None,
        }
    }

    /// The word of another language that it is about.
    pub fn foreign_word(&self) -> Option<&Equivalent> {
        match &self.mistake {
            Mistake::Habit(Habit::Word(foreign) | Habit::Construct(foreign)) => Some(foreign),
            _ => None,
        }
    }

    /// The other place that has a part in an error.
    pub fn blamed(&self) -> Option<Span> {
        match &self.mistake {
            Mistake::Unpaired(kind) => match *kind {
                Unpaired::Opening { other: None, mend: Some(BraceMend::Close { at, .. }), .. } => Some(at),
                _ => kind.clone().other().copied(),
            },
            Mistake::Nesting(kind) => match *kind {
                Nesting::IdleEnd { header: at, .. } | Nesting::SecondDefault { first: at } => Some(at),
                Nesting::LateDeclaration { start } => Some(start),
                Nesting::UnopenedBlock { first } => first,
                Nesting::StrayElse { gap, .. } => gap.map(|(_, at)| at),
                _ => None,
            },
            _ => None,
        }
    }
}

impl Diagnosis {
    pub fn of(problem: Problem<impl Into<SyntaxProblem>>) -> Self {
        Self { at: problem.at, kind: problem.kind.into() }
    }

    pub fn is_error(&self) -> bool {
        self.kind.severity() == Severity::Error
    }
}

/// The parts of a text where a lost brace or word leaves it unknown what is inside what.
/// The tree there is a guess. It still shows a misspelt name or a wrong type, but not what is out of place.
#[derive(Clone, Debug, Default)]
pub struct Doubts(pub(in crate::lang) Vec<Span>);

impl Doubts {
    pub fn add(&mut self, other: Doubts) {
        self.0.extend(other.0);
    }

    pub fn cover(&self, at: Span) -> bool {
        self.0.iter().any(|part| part.contains(at))
    }
}
