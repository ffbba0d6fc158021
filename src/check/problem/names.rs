//! Names that mean nothing, mean two things, or say the wrong thing of their type.

use smol_str::SmolStr;

use crate::ast::Name;
use crate::builtin::Builtin;
use crate::diagnostic::problems;
use crate::lang::Equivalent;
use crate::source::{ReadError, Span};
use crate::typed::Type;

problems! {
    #[derive(Clone)]
    pub enum NameProblem {
        UnknownName(Box<Unknown>) = Error(UnknownName),
        UnknownType(Box<Unknown>) = Error(UnknownType),
        ForeignWord(Equivalent) = Error(ForeignHabit),
        NoOuterVariable(SmolStr) = Error(UnknownName),
        UnknownMember { owner: MemberOwner, name: SmolStr, clue: MemberClue } = Error(UnknownMember),
        AlreadyDeclared { first: Name, second: SmolStr } = Error(AlreadyDeclared),
        NotAClass = Error(UnknownType),
        VoidVariable = Error(UnknownType),
        MisspeltPrefix { name: SmolStr, better: String } = Error(MissingPrefix),
        MissingPrefix { name: SmolStr, better: String, prefix: String } = Error(MissingPrefix),
        IgnoredPrefix { name: SmolStr, found: Type, better: String } = Warning(PrefixMismatch),
        WrongPrefix { name: SmolStr, found: Type, better: String } = Error(TypeMismatch),
        Deleted { name: SmolStr, deletion: Span } = Error(NeverAssigned),
        NeverAssigned(SmolStr, Unassigned) = Error(NeverAssigned),
        UsedInOwnValue(Name) = Error(NeverAssigned),
        ImportCycle(Vec<String>) = Error(ImportFailed),
        ImportTooDeep { name: SmolStr, limit: usize } = Error(ImportFailed),
        ImportUnreadable { error: ReadError, near: Option<&'static str> } = Error(ImportFailed),
    }
}

/// What the place of a name calls for.
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    /// A variable to read.
    Value,
    /// A word that is a whole statement.
    Statement,
    /// A variable to change.
    Variable,
    Function,
    Type,
}

#[derive(Clone)]
pub struct Unknown {
    pub name: SmolStr,
    pub wanted: Wanted,
    pub clue: Clue,
}

impl Unknown {
    /// What was probably meant in the name's place.
    pub fn meant(&self) -> Option<String> {
        match &self.clue {
            Clue::MemberOf(owner) => Some(format!("{owner}.{}", self.name)),
            Clue::BareSuper => Some("super()".to_owned()),
            Clue::NearForeign(foreign) => foreign.replacement().map(str::to_owned),
            Clue::Near(near, _) => Some(near.to_string()),
            _ => None,
        }
    }
}

/// Why a name means nothing here. The first two come with a visible name that it is near, if there is one.
#[derive(Clone)]
pub enum Clue {
    Expired(Span, BlockKind, Option<SmolStr>),
    DeclaredBelow(Span, Option<SmolStr>),
    InFunction(SmolStr, Span),
    /// A prototype announces it.
    Promised(Span),
    MemberOf(SmolStr),
    NeedsImport,
    BareSuper,
    NearForeign(Equivalent),
    /// With its declaration, if that is in the same file.
    Near(SmolStr, Option<Span>),
    NoSuchException,
    /// If a declaration would mend it: the type, and the value if one is being assigned.
    None {
        declaration: Option<(Type, Option<Span>)>,
        may_be_text: bool,
    },
}

#[derive(Clone, Copy)]
pub enum BlockKind {
    Block,
    Loop,
    Case,
    Branch,
}

#[derive(Clone)]
pub enum MemberOwner {
    Module(SmolStr),
    Enumeration(SmolStr),
    Value(Type),
}

/// A span is the object, unless it is a local's declaration.
#[derive(Clone)]
pub enum MemberClue {
    Near(SmolStr),
    Foreign(Equivalent),
    Members(Vec<SmolStr>),
    NoFormats,
    Function(&'static Builtin, Span),
    InSubclass(SmolStr, Span),
    Local(Span),
}

/// What a variable that is read too early may have been meant to be.
#[derive(Clone)]
pub enum Unassigned {
    Global,
    Near(String),
    Nonlocal,
    Itself,
}
