//! Values that don't fit where they are going.

use std::rc::Rc;

use smol_str::SmolStr;

use crate::ast::{Name, Scalar};
use crate::diagnostic::problems;
use crate::source::Span;
use crate::typed::{Definition, Type, Variable};

problems! {
    #[derive(Clone)]
    pub enum TypeProblem {
        /// A value that does not fit a written type, and one that does not fit an inferred type.
        Mismatch(Box<Mismatch>) = Error(TypeMismatch),
        Conflict(Box<Mismatch>) = Error(ConflictingTypes),
        AlreadyStored { held: Type, found: Type } = Error(ConflictingTypes),
        EndlessType = Error(ConflictingTypes),
        /// An operation needs a scalar.
        WrongScalar { demand: Demand, wanted: Scalar, found: Type, is_quotient: bool } = Error(TypeMismatch),
        /// A value is of no use to an operation or a statement.
        Unfit(Need, Type) = Error(TypeMismatch),
        NotACondition { found: Type, is_numeric: bool } = Error(NotACondition),
        NotAValue(NonValue) = Error(NotAValue),
        InfiniteLiteral = Error(LiteralOutOfRange),
        LiteralOutOfRange { bits: u32 } = Error(LiteralOutOfRange),
        NotOneCharacter { length: usize } = Error(TypeMismatch),
        MixedTuple(Type, Type) = Error(ConflictingTypes),
        TwoSignatures { name: SmolStr, functions: [Rc<Definition>; 2] } = Error(ConflictingTypes),
        LargeTuple { limit: usize } = Error(TooLarge),
        LargeRecord { limit: usize } = Error(TooLarge),
    }
}

/// What a type variable belongs to, where that is no variable, parameter or result.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Holder {
    Unnamed,
    Element,
    /// Of a list that is made from another value.
    CopiedElement,
    TuplePart,
    Key,
    DictValue,
    Replacement,
    Receiver,
    Default,
    Choice,
    Compared,
    Yielded,
    OverrideResult,
    CalleeResult,
    SubclassField,
    HidingField,
    HidingVariable,
    /// What a loop or a `with` holds on to.
    Sequence,
    Dict,
    Manager,
}

/// Where a value goes.
#[derive(Clone)]
pub enum Goal {
    Variable(Rc<Variable>),
    /// The function, and its parameter.
    Argument(Rc<Definition>, Rc<Variable>),
    Result(Rc<Definition>),
    Other(Holder),
}

#[derive(Clone)]
pub struct Mismatch {
    pub into: Goal,
    pub held: Type,
    pub found: Type,
    /// Whether those are the whole types, and not parts of them.
    pub is_whole: bool,
    /// What gave the place its type.
    pub cause: Option<Span>,
    pub clue: MismatchClue,
}

#[derive(Clone)]
pub enum MismatchClue {
    None,
    /// The place's class has been defined again.
    Superseded,
    /// The two types are different ones of one name.
    Namesakes,
    Rename(String),
}

/// What must be a certain scalar.
#[derive(Clone)]
pub enum Demand {
    Index,
    Size,
    SliceBound,
    RangeBound,
    Message,
    MemberNumber,
    SoughtText,
    OwnText,
    Format,
    Places,
    OnlyArgument(&'static str),
    FirstArgument(&'static str),
    Argument(&'static str),
    Conversion(SmolStr),
}

#[derive(Clone)]
pub enum Need {
    Key,
    Sequence,
    Counter(SmolStr),
    Subject,
    /// A case's, with the type of the subject.
    Label(Type),
    Exception,
    Manager,
    Readable,
    Convertible(Scalar),
    Term,
    Texts,
    /// For the built-in of this name.
    Length(&'static str),
    Number(&'static str),
    List(&'static str),
    /// The function, and its parameter.
    ListParameter(SmolStr, Name),
}

#[derive(Clone)]
pub enum NonValue {
    Type,
    Module,
    Function,
    /// A call that gives nothing, with the function's name.
    Void(Option<Span>),
}
