//! Operators and calls that are given the wrong things.

use std::ops::RangeInclusive;
use std::rc::Rc;

use smol_str::SmolStr;

use crate::diagnostic::problems;
use crate::source::Span;
use crate::typed::{Definition, Type};

problems! {
    #[derive(Clone)]
    pub enum OperationProblem {
        WrongOperands(Box<WrongOperands>) = Error(WrongOperands),
        WrongSign(Type) = Error(WrongOperands),
        NotSteppable(Type) = Error(WrongOperands),
        /// With the target, the sign and the operand.
        UpdateChangesType { held: Type, new: Type, parts: [Span; 3] } = Error(TypeMismatch),
        ChainedComparison([Span; 2]) = Error(WrongOperands),
        NotBeforeComparison { operand: Span } = Error(WrongOperands),
        Renumbered(Type, Type) = Error(WrongOperands),
        NotIndexable(Type, Span) = Error(WrongOperands),
        NoSuchPart { parts: usize, index: i64 } = Error(WrongOperands),
        VariableTupleSlice = Error(WrongOperands),
        VariableTupleRepeat { limit: i64 } = Error(WrongOperands),

        NotCallable(Type) = Error(NotCallable),
        RecordCalled(SmolStr) = Error(NotCallable),
        ConstantCalled(&'static str) = Error(NotCallable),
        WrongCount(Box<WrongCount>) = Error(WrongArguments),
        WrongArgument(WrongArgument) = Error(WrongArguments),
        DeepSpecialisation { name: SmolStr, limit: usize } = Error(TooLarge),
        ManySpecialisations { name: SmolStr, limit: usize } = Error(TooLarge),
    }
}

#[derive(Clone)]
pub struct WrongOperands {
    pub sign: Span,
    pub operands: [(Type, Span); 2],
    /// Whether the first is itself texts that are joined.
    pub follows_join: bool,
}

#[derive(Clone)]
pub struct WrongCount {
    pub name: SmolStr,
    pub wanted: RangeInclusive<usize>,
    pub given: usize,
    /// The program's own function.
    pub declared: Option<Rc<Definition>>,
    pub is_prompt: bool,
}

impl WrongCount {
    pub fn new(name: &str, wanted: RangeInclusive<usize>, given: usize) -> Self {
        Self { name: name.into(), wanted, given, declared: None, is_prompt: false }
    }
}

#[derive(Clone)]
pub enum WrongArgument {
    Repeated(SmolStr),
    NoSuchParameter {
        function: SmolStr,
        name: SmolStr,
        near: Option<SmolStr>,
    },
    /// The built-in takes none by name.
    Named(SmolStr),
    NamedForWrite(SmolStr),
    /// Of `Class.new`.
    Unnamed(SmolStr),
    /// With a method that may have been meant as `init`.
    NoInit {
        class: SmolStr,
        other: Option<Span>,
    },
    NoReceiver {
        method: SmolStr,
        class: SmolStr,
    },
}
