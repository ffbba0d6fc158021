//! The kinds of syntax problem. A word that a kind does not hold is the text at the problem's span.

use smol_str::SmolStr;

use crate::diagnostic::problems;
use crate::lang::spec::Equivalent;
use crate::source::Span;

problems! {
    /// Something wrong with one comment, literal, word or character.
    #[derive(Clone, Debug, PartialEq)]
    pub enum Lexical {
        TooLarge { signs: usize } = Error(TooLarge),
        PastedSpace = Warning(PastedText),
        PastedDash { signs: usize } = Warning(PastedText),
        CurlyQuotes { quote: char, inside: SmolStr } = Warning(PastedText),
        CommentRunsOn { next: Span } = Warning(UnclosedComment),
        CommentSwallows { code: Span, end: Span } = Warning(UnclosedComment),
        CommentEndsEarly = Error(InvalidSyntax),
        StrayCommentEnd = Error(InvalidSyntax),
        CommentAfterCode = Error(InvalidSyntax),
        /// Words that are probably a comment without its mark.
        Prose = Error(InvalidSyntax),
        LongCharacter(SmolStr) = Error(InvalidLiteral),
        UnknownEscape(char) = Error(InvalidLiteral),
        OpenBracketEscape = Error(InvalidLiteral),
        SecondPoint = Error(InvalidLiteral),
        CommaInNumber = Error(InvalidLiteral),
        UnderscoreInNumber = Error(InvalidLiteral),
        /// `2x` for `2 * x`.
        ImpliedProduct { product: SmolStr } = Error(MissingOperator),
        DigitStartsName = Error(InvalidName),
        HyphenInName = Error(InvalidName),
        BadName { rule: &'static str } = Error(InvalidName),
        ReservedName { may_lack_name: bool } = Error(InvalidName),
        ReservedFunctionName = Error(InvalidName),
        Misspelt { keyword: &'static str } = Error(MisspeltKeyword),
        /// A slip for another language's keyword, such as `whlie` where the loop is `repeat`.
        MisspeltForeign(Equivalent) = Error(MisspeltKeyword),
        SplitKeyword(&'static str) = Error(MisspeltKeyword),
        SplitOperator(SmolStr) = Error(InvalidSyntax),
        NotStandard { spelling: SmolStr, advice: &'static str } = Warning(NotStandard),
        Lookalike { found: char, plain: SmolStr } = Error(InvalidCharacter),
        WrongQuote = Error(InvalidCharacter),
        /// The escape for a line end, outside quotes.
        BareLineEnd = Error(InvalidCharacter),
        StrayCharacter { found: char, is_in_name: bool } = Error(InvalidCharacter),
    }
}

problems! {
    /// A quote, a comment or a bracket without its partner. `other` is the second place that shows it.
    #[derive(Clone, Debug, PartialEq)]
    pub enum Unpaired {
        Quote { quote: char, clue: QuoteClue, other: Option<Span> } = Error(UnclosedQuote),
        Comment { other: Option<Span> } = Error(UnclosedComment),
        Opening { pair: [char; 2], other: Option<Span>, mend: Option<BraceMend> } = Error(UnclosedBracket),
        Closing { pair: [char; 2], other: Option<Span>, mend: Option<BraceMend> } = Error(UnmatchedBracket),
        /// `found` is one half of `pair`, in the place of an opening or a closing.
        WrongOpening { found: char, pair: [char; 2], other: Span } = Error(UnmatchedBracket),
        WrongClosing { found: char, pair: [char; 2], other: Span } = Error(UnmatchedBracket),
    }
}

impl Unpaired {
    pub fn other(&mut self) -> Option<&mut Span> {
        match self {
            Self::Quote { other, .. } | Self::Comment { other } => other.as_mut(),
            Self::Opening { other, .. } | Self::Closing { other, .. } => other.as_mut(),
            Self::WrongOpening { other, .. } | Self::WrongClosing { other, .. } => Some(other),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum QuoteClue {
    HasEscapedQuote,
    FollowsWord,
    ReachesLineEnd,
}

/// What the indentation says to do about a lone brace.
#[derive(Clone, Debug, PartialEq)]
pub enum BraceMend {
    Open(Span),
    Close { at: Span, margin: SmolStr },
    Remove,
}

problems! {
    /// Clauses that are right in themselves, but do not fit together. A `SmolStr` is a keyword as it was typed.
    #[derive(Clone, Debug, PartialEq)]
    pub enum Nesting {
        TooDeep { limit: usize } = Error(TooDeep),
        UnclosedBlock = Error(UnclosedBracket),
        /// An `end` under several statements, whose header opened no block.
        IdleEnd { header: Span, noise: &'static str, has_noise: bool } = Error(UnmatchedBracket),
        StrayClose(SmolStr) = Error(UnmatchedBracket),
        StrayElse { keyword: SmolStr, gap: Option<(ElseGap, Span)> } = Error(UnmatchedElse),
        StrayHandler(SmolStr) = Error(UnmatchedElse),
        StrayCase(SmolStr) = Error(MisplacedStatement),
        NoBody(SmolStr) = Error(MissingBody),
        CutOffBody = Error(MissingBody),
        UndelimitedFunction { name: SmolStr, may_end: bool } = Error(MissingBody),
        UnnamedParameter = Error(InvalidSyntax),
        UndelimitedSwitch = Error(MissingBody),
        BeforeFirstCase = Error(MisplacedStatement),
        SecondDefault { first: Span } = Error(RepeatedCase),
        DoWithoutTest { follows_header: bool } = Error(InvalidSyntax),
        TryWithoutHandler = Error(InvalidSyntax),
        NoBlockStart(SmolStr) = Error(MissingBody),
        UnopenedBlock { first: Option<Span> } = Error(UnmatchedBracket),
        LateDeclaration { start: Span } = Error(MisplacedStatement),
        SecondOuterBlock = Error(MisplacedStatement),
        OutsideOuterBlock = Error(MisplacedStatement),
        OnlyDeclarations = Warning(NothingToRun),
    }
}

/// What separates an `else` from the `if` that it was probably meant for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ElseGap {
    Semicolon,
    LastAlternative,
    Statement,
}

problems! {
    /// What would be right in another language.
    #[derive(Clone, Debug, PartialEq)]
    pub enum Habit {
        Word(Equivalent) = Error(ForeignHabit),
        /// The same, where more than the word would have to change.
        Construct(Equivalent) = Error(ForeignHabit),
        Comment { opener: &'static str, is_block: bool } = Error(ForeignHabit),
        Directive(&'static str) = Error(ForeignHabit),
        Macro = Error(ForeignHabit),
        CodeFence = Error(ForeignHabit),
        Prompt = Error(ForeignHabit),
        LineNumber = Error(ForeignHabit),
        NumberSuffix { number: SmolStr, suffix: SmolStr } = Error(ForeignHabit),
        Radix = Error(ForeignHabit),
        WordAfterEnd(SmolStr) = Error(ForeignHabit),
        ColonBeforeBody = Error(ForeignHabit),
        Braces = Error(ForeignHabit),
        SignEndsLine(SmolStr) = Error(ForeignHabit),
        SemicolonInLine = Error(ForeignHabit),
        ElementLoop { list: SmolStr } = Error(ForeignHabit),
        TypeBeforeFunction = Error(ForeignHabit),
        TypeBeforePrefixed { name: SmolStr } = Error(ForeignHabit),
        TypeBeforeList = Error(ForeignHabit),
        TypeFirst { ty: SmolStr, name: SmolStr } = Error(ForeignHabit),
        TypeLast { ty: SmolStr, name: SmolStr } = Error(ForeignHabit),
        TypeAfterPrefixed(SmolStr) = Error(ForeignHabit),
        ResultArrow = Error(ForeignHabit),
        ElementType = Error(ForeignHabit),
        SizedList = Error(ForeignHabit),
        DefaultValue = Error(ForeignHabit),
        VoidParameters(SmolStr) = Error(ForeignHabit),
        Cast { ty: SmolStr, own: SmolStr } = Error(ForeignHabit),
        Pointer(SmolStr) = Error(ForeignHabit),
        AddressOf = Error(ForeignHabit),
        JoinSign(SmolStr) = Error(ForeignHabit),
        ArrowFunction = Error(ForeignHabit),
        /// `x++`, which may be a whole statement.
        Step { written: SmolStr, name: SmolStr, sign: SmolStr, statement: Option<Span> } = Error(ForeignHabit),
        Update { written: SmolStr, name: SmolStr, sign: SmolStr } = Error(ForeignHabit),
        Format { places: Option<SmolStr> } = Error(ForeignHabit),
        FString = Error(ForeignHabit),
        Comprehension = Error(ForeignHabit),
        ConditionalValue = Error(ForeignHabit),
        Slice = Error(ForeignHabit),
        MultipleAssignment = Error(ForeignHabit),
        List = Error(ForeignHabit),
        ListInBrackets = Error(ForeignHabit),
        ListInBraces = Error(ForeignHabit),
        DictInBrackets = Error(ForeignHabit),
        Set = Error(ForeignHabit),
    }
}

impl Habit {
    /// Whether one explanation does for both. `try` and `catch` are one mistake where there are no exceptions.
    pub fn is_same_as(&self, other: &Self) -> bool {
        use Habit::*;
        match (self, other) {
            (Word(one) | Construct(one), Word(other) | Construct(other)) => one.lesson() == other.lesson(),
            (Step { name, sign, .. }, Step { name: other, sign: other_sign, .. })
            | (Update { name, sign, .. }, Update { name: other, sign: other_sign, .. }) => {
                (name, sign) == (other, other_sign)
            }
            (ElementLoop { .. }, ElementLoop { .. }) | (Directive(_), Directive(_)) => true,
            _ => self == other,
        }
    }
}

problems! {
    /// A header, a declaration or a statement in the wrong shape. A lone `SmolStr` is its keyword as it was typed.
    #[derive(Clone, Debug, PartialEq)]
    pub enum Misshapen {
        NoCondition(SmolStr) = Error(MissingValue),
        BareCondition = Warning(NotStandard),
        UnbracketedCondition(SmolStr) = Error(InvalidSyntax),
        SplitCondition(SmolStr) = Error(InvalidSyntax),
        CommaInCondition = Error(InvalidSyntax),
        AssignmentAsCondition = Error(AssignmentAsCondition),
        WordBeforeCondition { keyword: SmolStr, word: SmolStr } = Error(InvalidSyntax),
        WordAfterCondition { keyword: SmolStr, word: SmolStr } = Error(InvalidSyntax),
        MisplacedNoise(SmolStr) = Error(InvalidSyntax),
        NoHeaderWord = Error(InvalidSyntax),
        UnknownHeaderWord = Error(InvalidSyntax),
        IfAfterElseIf(SmolStr) = Error(InvalidSyntax),
        ElseIfWithoutCondition = Error(InvalidSyntax),
        ElseWithCondition = Error(InvalidSyntax),
        ChoiceWithoutElse(SmolStr) = Error(InvalidSyntax),
        LoopHeader = Error(InvalidSyntax),
        ForParts = Error(InvalidSyntax),
        CountingLoop(SmolStr) = Error(InvalidSyntax),
        WithinOutsideLoop = Error(InvalidSyntax),
        BareSubject(SmolStr) = Error(InvalidSyntax),
        NoSubject(SmolStr) = Error(MissingValue),
        CaseList(SmolStr) = Error(InvalidSyntax),
        NamedException = Error(InvalidSyntax),
        ImportAll = Error(InvalidSyntax),
        ImportPath = Error(InvalidSyntax),
        ImportFrom = Error(InvalidSyntax),
        NoParameterList { name: SmolStr, gap: Span } = Error(InvalidSyntax),
        NoFunctionStart = Error(InvalidSyntax),
        NoElementType = Error(InvalidSyntax),
        Untyped { is_field: bool } = Error(InvalidSyntax),
        SecondType { comma: Span } = Error(InvalidSyntax),
        InitialiserSign(SmolStr) = Error(InvalidSyntax),
        NoDeclarationWord = Error(InvalidSyntax),
        NoTypeMark { ty: SmolStr } = Error(InvalidSyntax),
        NoTypeAfterMark = Error(InvalidSyntax),
        NameAfterType = Error(InvalidSyntax),
        ValueAfterType { name: SmolStr, ty: SmolStr } = Error(InvalidSyntax),
        TypeInCall { removal: Span } = Error(InvalidSyntax),
        NoArguments(SmolStr) = Error(InvalidSyntax),
        NoColon { keyword: SmolStr, found: SmolStr } = Error(InvalidSyntax),
        CommaInOutput(SmolStr) = Error(InvalidSyntax),
        NothingToRead(SmolStr) = Error(MissingValue),
        InputAsValue = Error(InvalidSyntax),
        InputSeparator(SmolStr) = Error(InvalidSyntax),
        TextInInput(SmolStr) = Error(InvalidSyntax),
        UnknownCommand = Error(InvalidSyntax),
        LoneWord = Error(InvalidSyntax),
        AfterJump(SmolStr) = Error(InvalidSyntax),
        NoFunctions = Error(InvalidSyntax),
        NoMembers = Error(InvalidSyntax),
    }
}

problems! {
    /// Something left out, left over, or typed in the place of something else.
    #[derive(Clone, Debug, PartialEq)]
    pub enum Slip {
        Unterminated = Warning(MissingSemicolon),
        WrongTerminator = Error(MissingSemicolon),
        CommaBetweenAssignments = Error(MissingSemicolon),
        WrongSeparator = Error(InvalidSyntax),
        DoubledSeparator = Error(InvalidSyntax),
        SemicolonInBrackets = Error(InvalidSyntax),
        CommaInIndex = Error(InvalidSyntax),
        CommaInParentheses { has_lists: bool } = Error(InvalidSyntax),
        ToleratedGap = Warning(MissingOperator),
        /// `2(a + b)`.
        CalledNumber = Error(MissingOperator),
        NoValue { after: SmolStr, clue: Option<ValueClue> } = Error(MissingValue),
        NoPiece { after: SmolStr, piece: MissingPiece } = Error(InvalidSyntax),
        NoOperator(Neighbours, MissingSign) = Error(MissingOperator),
        NoSemicolon(Neighbours) = Error(MissingSemicolon),
        NoComma(Neighbours) = Error(InvalidSyntax),
        NoCommaBetweenNames { gap: Span } = Error(InvalidSyntax),
        SpaceInName(Neighbours) = Error(InvalidSyntax),
        NoLineEnd(Neighbours) = Error(InvalidSyntax),
        NoTarget(SmolStr) = Error(InvalidSyntax),
        BadStart(SmolStr) = Error(InvalidSyntax),
        Unexpected(Neighbours) = Error(InvalidSyntax),
        CutShort { after: SmolStr } = Error(InvalidSyntax),
    }
}

/// The last lexeme that fitted, the place just after it, and the one that did not fit.
#[derive(Clone, Debug, PartialEq)]
pub struct Neighbours {
    pub before: SmolStr,
    pub gap: Span,
    pub found: SmolStr,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ValueClue {
    ExtraComma(Span),
    EmptyIndex,
    HalfComparison,
    ReservedWord,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MissingPiece {
    Colon { gap: Span },
    Parameters,
    Fields,
    Members,
    Name,
    Parameter,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MissingSign {
    Operator,
    Comma,
    CommaOrOperator,
    Join,
    CommaOrJoin,
    Assignment,
    AssignmentOrOperator,
    /// Between words of an output statement, which may lack their quotes.
    AmongWords,
    /// After a quote that may have been meant as part of its text.
    AfterInnerQuote,
}
