//! Definitions and statements that are wrong as a whole.

use std::rc::Rc;

use smol_str::SmolStr;

use crate::ast::Name;
use crate::diagnostic::problems;
use crate::source::Span;
use crate::typed::{Definition, Type};

problems! {
    #[derive(Clone)]
    pub enum StatementProblem {
        PrototypeMismatch { name: SmolStr, prototype: Span } = Error(PrototypeMismatch),
        EmptyEnumeration(SmolStr) = Error(WrongInitialiser),
        ExtendsRecord(SmolStr) = Error(TypeMismatch),
        LongLineage { base: SmolStr, limit: usize } = Error(TypeMismatch),
        FieldWithValue = Error(WrongInitialiser),
        MethodWithoutSelf { name: SmolStr, has_parameters: bool } = Error(WrongArguments),
        OverrideParameters { name: SmolStr, base: Rc<Definition>, differing: Option<SmolStr> } = Error(ConflictingTypes),
        OverrideResult { name: SmolStr, base: Span, own: Type, inherited: Type } = Error(ConflictingTypes),
        SubclassLeftBehind { heir: SmolStr, base: SmolStr } = Warning(BrokenFunction),
        NothingToRun { is_near_main: bool } = Warning(NothingToRun),
        MainWithParameters = Error(WrongArguments),
        MissingReturn { name: SmolStr, result: Type, end: Span } = Error(MissingReturn),
        ReturnWithoutValue { name: SmolStr, result: Type } = Error(MissingReturn),
        ReturnWithValue { name: Name, is_generator: bool } = Error(TypeMismatch),
        IgnoredReturnValue = Warning(UnusedResult),
        ConstantWithoutValue(SmolStr) = Error(WrongInitialiser),
        TwoNames(SmolStr, SmolStr) = Error(MissingOperator),
        TooManyElements { given: usize, room: i64 } = Error(WrongInitialiser),
        TooManyFields { record: Name, fields: usize, given: usize } = Error(WrongInitialiser),
        RepeatedLabel { first: Span } = Error(RepeatedCase),
        KeysForPairs = Error(WrongInitialiser),
        NotUnpackable { found: Type, count: usize } = Error(WrongInitialiser),
        FormatCount { places: usize, given: usize } = Error(WrongFormat),
        FormatTooWide = Error(WrongFormat),
        WrongConversion { conversion: SmolStr, found: Type } = Error(WrongFormat),
        InputIntoArgument { name: SmolStr, prompt: Option<Span> } = Error(ForeignHabit),
    }
}

problems! {
    /// Something that stands where it can't.
    #[derive(Clone)]
    pub enum Stray {
        Function(SmolStr) = Error(MisplacedStatement),
        Class = Error(MisplacedStatement),
        InClass = Error(MisplacedStatement),
        Return = Error(MisplacedStatement),
        Yield = Error(MisplacedStatement),
        Jump = Error(MisplacedStatement),
        BareRaise = Error(MisplacedStatement),
        Super = Error(MisplacedStatement),
        OwnObject = Error(MisplacedStatement),
    }
}

problems! {
    #[derive(Clone)]
    pub enum Unchangeable {
        Constant(Name) = Error(NotAssignable),
        NamedConstant = Error(NotAssignable),
        NoVariable = Error(NotAssignable),
        /// With the variable that it calls, if it does.
        Expression(Option<SmolStr>) = Error(NotAssignable),
        Immutable { ty: Type, is_element: bool } = Error(NotAssignable),
        DeletedField = Error(NotAssignable),
        Prompt = Error(NotAssignable),
    }
}
