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
        /// `follows_join` is whether the first operand is itself texts that are joined.
        WrongOperands { sign: Span, operands: [(Type, Span); 2], follows_join: bool } = Error(WrongOperands),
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
        DeepSpecialisation { name: SmolStr, limit: usize } = Error(TooLarge),
        ManySpecialisations { name: SmolStr, limit: usize } = Error(TooLarge),
    }
}

problems! {
    #[derive(Clone)]
    pub enum WrongArgument {
        /// The name of the callee, how many it takes, how many it is given, and its definition if the program has one.
        Count(SmolStr, RangeInclusive<usize>, usize, Option<Rc<Definition>>) = Error(WrongArguments),
        /// An input is given this many.
        Prompts { name: SmolStr, given: usize } = Error(WrongArguments),
        Repeated(SmolStr) = Error(WrongArguments),
        NoSuchParameter { function: SmolStr, name: SmolStr, near: Option<SmolStr> } = Error(WrongArguments),
        /// The built-in takes none by name.
        Named(SmolStr) = Error(WrongArguments),
        NamedForWrite(SmolStr) = Error(WrongArguments),
        /// Of `Class.new`.
        Unnamed(SmolStr) = Error(WrongArguments),
        /// With a method that may have been meant as `init`.
        NoInit { class: SmolStr, other: Option<Span> } = Error(WrongArguments),
        NoReceiver { method: SmolStr, class: SmolStr } = Error(WrongArguments),
    }
}
