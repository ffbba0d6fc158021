//! Legal code that is almost surely wrong.

use smol_str::SmolStr;

use crate::diagnostic::problems;
use crate::source::Span;

problems! {
    #[derive(Clone)]
    pub enum Suspicion {
        FunctionAsCondition = Warning(ConstantCondition),
        FunctionShown = Warning(NotAValue),
        AlwaysNull(SmolStr) = Warning(NotAValue),
        NullInArithmetic = Warning(NullValue),
        JoinedInputs { first: Span } = Warning(JoinedInputs),
        JoinedNumbers = Warning(MisreadOperator),
        NotBindsTightly { operand: Span } = Warning(MisreadOperator),
        /// With the two comparisons that were meant, and the last operand.
        ComparesTruth([Span; 3]) = Warning(MisreadOperator),
        NeverEqual { value: Span, reason: Unequal } = Warning(ConstantCondition),
        NeverIdentical { sign: Span, is_negated: bool } = Warning(ConstantCondition),
        SearchAsCondition = Warning(IncompleteComparison),
        /// `first` is the first operand, `others` the rest, and `word` the operator.
        LogicAsValue { first: Span, others: Span, word: Span, calls: bool, is_pair: bool } = Warning(LogicAsValue),
        CodeShown { should_join: bool } = Warning(CharacterAsNumber),
        NumberAgainstDigit { name: SmolStr, digit: char } = Warning(CharacterAsNumber),
        CharacterAgainstNumber { value: Span, digit: u64 } = Warning(CharacterAsNumber),
        MissingTerminator { text: Span, index: Span } = Warning(MissingTerminator),
        LostFraction { sign: Span, before: FractionUse } = Warning(LostFraction),
        DroppedFraction = Warning(LostFraction),
        KeptFraction { target: Span, divisor: Span } = Warning(KeptFraction),
        UnfilledFormat(Placeholder) = Warning(UnfilledFormat),
        UnusedResult { is_exception: bool } = Warning(UnusedResult),
        LostList { method: SmolStr, list: Span, is_stored: bool } = Warning(UnusedResult),
        LostInput { target: Span } = Warning(UnusedResult),
        SecondVariable { name: SmolStr, outer: Span, fate: Fate } = Warning(HiddenVariable),
        MissedOuter(SmolStr, Outer) = Warning(HiddenVariable),
        LikelyTypo { name: SmolStr, near: String, is_field: bool } = Warning(LikelyTypo),
        WidenedElements { cause: Span } = Warning(WidenedElements),
        ConvertedElements(SmolStr) = Warning(WidenedElements),
    }
}

#[derive(Clone, Copy)]
pub enum Unequal {
    OneCharacter,
    Capitals,
    SmallLetters,
    Remainder,
}

#[derive(Clone)]
pub enum FractionUse {
    Decimal,
    Operand,
    Rounding(SmolStr),
    Conversion(SmolStr),
}

#[derive(Clone)]
pub enum Placeholder {
    /// With the whole text.
    Conversion(SmolStr, SmolStr),
    Braced(SmolStr),
    LineEnd,
}

/// Of a variable that hides another.
#[derive(Clone, Copy)]
pub enum Fate {
    MadeFromOuter,
    OnlyChanged,
    Unread,
}

/// What a function's new variable has the name of.
#[derive(Clone, Copy)]
pub enum Outer {
    Field,
    Global,
    GlobalBelow(Span),
}
