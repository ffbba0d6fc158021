//! What the lints can find. Each span is a part of the code that the problem's own span is at, or beside.

use smol_str::SmolStr;

use crate::ast::Name;
use crate::diagnostic::problems;
use crate::source::Span;

problems! {
    #[derive(Clone, Debug)]
    pub enum LintProblem {
        /// `is_negated` is for `=!`.
        AssignedCondition { target: Span, sign: Span, is_negated: bool } = Warning(AssignmentAsCondition),
        LoneEquality { left: Span, sign: Span, right: Span } = Warning(ComparisonAsStatement),
        LoneComparison = Warning(ComparisonAsStatement),
        ReversedUpdate { target: Span, sign: char, amount: Span } = Warning(ReversedAssignment),
        LastTermDivided { terms: Span, dividend: Span } = Warning(MisreadOperator),
        KeptFraction = Warning(KeptFraction),

        ComparedWithAlternatives { left: Span, sign: Span, is_negated: bool, literals: [Span; 2] } = Warning(IncompleteComparison),
        AlternativesAsLabel { literals: [Span; 2] } = Warning(IncompleteComparison),
        LiteralBeforeComparison = Warning(IncompleteComparison),
        LiteralAfterComparison { left: Span, sign: Span } = Warning(IncompleteComparison),

        AssertedTuple = Warning(ConstantCondition),
        ComparesLiterals { answer: bool } = Warning(ConstantCondition),
        ComparesWithItself { answer: bool } = Warning(ConstantCondition),
        Contradiction { variable: Span } = Warning(ConstantCondition),
        Tautology { variable: Span } = Warning(ConstantCondition),
        HiddenBranch { variable: Span } = Warning(ConstantCondition),
        FailsFromStart { variable: Span, start: Span } = Warning(ConstantCondition),
        StartsBeyondLimit { counter: SmolStr } = Warning(ConstantCondition),
        EmptyRange { start: f64, stop: f64, step: Option<f64> } = Warning(ConstantCondition),

        SemicolonAsBody { keyword: SmolStr, meant_body: Option<Span> } = Warning(EmptyBody),
        EmptyConditional { keyword: SmolStr } = Warning(EmptyBody),
        /// `opener` is the header's last word, where that could have opened a block.
        LeftOutOfBody { owner: Span, keyword: SmolStr, opener: Option<SmolStr> } = Warning(MisleadingIndentation),
        TakenIntoBody { owner: Span, keyword: SmolStr } = Warning(MisleadingIndentation),
        DanglingElse { owner: Span, keyword: SmolStr } = Warning(MisleadingIndentation),

        LoopWithoutExit = Warning(EndlessLoop),
        InvariantCondition { first: SmolStr, second: Option<SmolStr> } = Warning(EndlessLoop),
        WrongDirection { step: Span } = Warning(EndlessLoop),
        ContinueSkipsStep = Warning(EndlessLoop),
        ReturnsInFirstRound = Warning(SkippedRounds),
        ReusedCounter = Warning(SkippedRounds),
        SpentCounter = Warning(SkippedRounds),
        ShrinkingList { list: Span } = Warning(SkippedRounds),
        /// Without a `first_walk`, a loop repeats this one.
        SpentIter { value: Span, first_walk: Option<Span> } = Warning(SpentIter),

        AfterExit { exit: Span, is_compound: bool } = Warning(Unreachable),
        HiddenHandler { class: SmolStr, earlier: Span } = Warning(Unreachable),
        FallsThrough { next_label: Option<Span> } = Warning(FallThrough),
        IdlePrototype { name: Name, has_parameters: bool } = Warning(UnusedResult),
        MainCalled = Warning(MisplacedStatement),

        /// `is_read_into` is for `input(age)`.
        Unassigned { declared: Name, is_read_into: bool } = Warning(ReadBeforeAssigned),
        AssignedOnlyIf { keyword: SmolStr, condition: Span } = Warning(ReadBeforeAssigned),
        SkippedByException { keyword: SmolStr, handler: Span } = Warning(ReadBeforeAssigned),

        SelfAssignment { target: Span } = Warning(LostAssignment),
        UndoneStep { target: Span, step: Span } = Warning(LostAssignment),
        FailedSwap { target: Span, overwritten: Span } = Warning(LostAssignment),
        AssignedParameter { parameter: Name, is_in_method: bool } = Warning(LostAssignment),
        AssignedElement { variable: SmolStr } = Warning(LostAssignment),
        SteppedArgument { parameter: SmolStr, is_increment: bool } = Warning(LostAssignment),
        RestartedTotal { total: Span } = Warning(LostAssignment),
        ZeroProduct { start: Span } = Warning(LostAssignment),
        RepeatedKey { earlier: Span } = Warning(LostAssignment),
        SharedRows = Warning(SharedList),
        SharedDefault { parameter: SmolStr } = Warning(SharedList),
    }
}

impl LintProblem {
    /// The other places that have a part in it.
    pub fn blamed(&self) -> Vec<Span> {
        use LintProblem::*;
        match *self {
            LeftOutOfBody { owner, .. } | TakenIntoBody { owner, .. } | DanglingElse { owner, .. } => vec![owner],
            HiddenHandler { earlier, .. } | RepeatedKey { earlier } => vec![earlier],
            WrongDirection { step: at } | AfterExit { exit: at, .. } | ZeroProduct { start: at } => vec![at],
            AssignedOnlyIf { condition: at, .. } | SkippedByException { handler: at, .. } => vec![at],
            FailedSwap { overwritten, .. } => vec![overwritten],
            Unassigned { declared: ref name, .. } | AssignedParameter { parameter: ref name, .. } => vec![name.span],
            SemicolonAsBody { meant_body: at, .. } | FallsThrough { next_label: at } => Vec::from_iter(at),
            SpentIter { value, first_walk } => [value].into_iter().chain(first_walk).collect(),
            _ => Vec::new(),
        }
    }
}
