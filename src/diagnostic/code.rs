//! The stable name of every diagnostic. Scripts match on these, so none is ever renamed.

macro_rules! codes {
    ($($variant:ident $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Code {
            $($variant,)*
        }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$variant,)*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Code::$variant => $name,)*
                }
            }
        }
    };
}

codes! {
    // Files and syntax
    UnreadableFile "unreadable-file",
    TooLarge "too-large",
    TooDeep "too-deep",
    ForeignHabit "foreign-habit",
    PastedText "pasted-text",
    InvalidCharacter "invalid-character",
    InvalidName "invalid-name",
    InvalidLiteral "invalid-literal",
    UnclosedQuote "unclosed-quote",
    UnclosedComment "unclosed-comment",
    UnclosedBracket "unclosed-bracket",
    UnmatchedBracket "unmatched-bracket",
    MisspeltKeyword "misspelt-keyword",
    MissingSemicolon "missing-semicolon",
    MissingValue "missing-value",
    MissingOperator "missing-operator",
    MissingBody "missing-body",
    UnmatchedElse "unmatched-else",
    InvalidSyntax "invalid-syntax",
    NotStandard "not-standard",

    // Likely mistakes in legal code
    UnusedResult "unused-result",
    AssignmentAsCondition "assignment-as-condition",
    ComparisonAsStatement "comparison-as-statement",
    ReversedAssignment "reversed-assignment",
    IncompleteComparison "incomplete-comparison",
    EmptyBody "empty-body",
    MisleadingIndentation "misleading-indentation",
    ConstantCondition "constant-condition",
    EndlessLoop "endless-loop",
    Unreachable "unreachable-code",
    FallThrough "fall-through",
    ReadBeforeAssigned "read-before-assigned",
    LostAssignment "lost-assignment",
    SkippedRounds "skipped-rounds",
    SharedList "shared-list",
    SpentIter "spent-iter",
    HiddenVariable "hidden-variable",
    MisreadOperator "misread-operator",
    LogicAsValue "logic-as-value",
    CharacterAsNumber "character-code",
    MissingTerminator "missing-terminator",
    KeptFraction "kept-fraction",
    UnfilledFormat "unfilled-format",
    WidenedElements "widened-elements",

    // Names and types
    UnknownName "unknown-name",
    UnknownType "unknown-type",
    UnknownMember "unknown-member",
    AlreadyDeclared "already-declared",
    MissingPrefix "missing-prefix",
    PrefixMismatch "prefix-mismatch",
    TypeMismatch "type-mismatch",
    ConflictingTypes "conflicting-types",
    WrongOperands "wrong-operands",
    WrongArguments "wrong-arguments",
    WrongFormat "wrong-format",
    WrongInitialiser "wrong-initialiser",
    NotACondition "not-a-condition",
    NotAValue "not-a-value",
    NotAssignable "not-assignable",
    NotCallable "not-callable",
    NeverAssigned "never-assigned",
    MissingReturn "missing-return",
    MisplacedStatement "misplaced-statement",
    PrototypeMismatch "prototype-mismatch",
    RepeatedCase "repeated-case",
    LiteralOutOfRange "literal-out-of-range",
    ImportFailed "import-failed",
    LostFraction "lost-fraction",
    LikelyTypo "likely-typo",
    JoinedInputs "joined-inputs",
    NothingToRun "nothing-to-run",
    BrokenFunction "broken-function",

    // Faults
    Overflow "overflow",
    DivisionByZero "division-by-zero",
    IndexOutOfRange "index-out-of-range",
    MissingKey "missing-key",
    NullValue "null-value",
    BadValue "bad-value",
    WrongClass "wrong-class",
    MissingAttribute "missing-attribute",
    DictChanged "dict-changed",
    BadInput "bad-input",
    EndOfInput "end-of-input",
    UsedTooEarly "used-too-early",
    EndlessRecursion "endless-recursion",
    UncaughtException "uncaught-exception",
    OutOfMemory "out-of-memory",
    TimeLimit "time-limit",
    OutputLimit "output-limit",
    OutputFailed "output-failed",
    Interrupted "interrupted",
    InternalError "internal-error",

    // The prompt and the command line
    BadCommand "bad-command",
    NotSaved "not-saved",
}
