//! The one table of what C, Java, Python and the five languages call the same thing.
//!
//! The table knows every spelling of an idea. Each language lists its own, in one of three forms: a word or a
//! sign that can replace the foreign one (`stop`), a pattern (`scope(…)`), or advice, which has backticks.

/// What kind of thing a foreign word is where it comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WordClass {
    /// A word that starts a statement or a part of one.
    Keyword,
    Type,
    Constant,
    Function,
    /// Follows a dot. These are ordinary words such as `size`, so elsewhere they prove nothing.
    Method,
    Operator,
    /// Means something only in one place of a statement, so it is never looked up by itself.
    Mark,
}

macro_rules! ideas {
    ($($class:ident { $($idea:ident $what:literal [$($word:literal)*])* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Idea {
            $($($idea,)*)*
        }

        pub static TABLE: &[IdeaRow] =
            &[$($(IdeaRow { idea: Idea::$idea, class: WordClass::$class, what: $what, words: &[$($word),*] },)*)*];
    };
}

#[derive(Debug)]
pub struct IdeaRow {
    pub idea: Idea,
    pub class: WordClass,
    /// Completes "the language has no …".
    pub what: &'static str,
    pub words: &'static [&'static str],
}

ideas! {
    Keyword {
        If "conditions" ["if" "whenever" "when"]
        ElseIf "chains of conditions" ["elif" "elsif" "elseif"]
        Else "alternatives" ["else" "otherwise"]
        Then "word between a header and its body" ["then" "so"]
        While "loops" ["while" "repeat"]
        DoWhile "loop that tests at its end" ["do" "until"]
        For "counting loops" ["for" "repeatfor" "foreach"]
        Break "way to leave a loop early" ["break" "stop"]
        Continue "way to skip to a loop's next round" ["continue" "resume"]
        Switch "switch" ["switch" "match"]
        Case "switch" ["case" "default"]
        Return "functions" ["return"]
        Function "functions" ["def" "define" "function" "func" "fn" "procedure"]
        Main "main function" ["main"]
        Variable "word that declares a variable" ["var" "let" "auto" "dim"]
        Constant "constants" ["const" "constant" "final"]
        Record "records" ["struct" "Comp" "typedef"]
        Class "classes" ["class"]
        Inherit "classes" ["extends"]
        Enumeration "enumerations" ["enum" "Item"]
        Import "imports: every built-in is always there" ["import" "from" "include" "using" "package"]
        Modifier "modifiers: leave the word out" ["public" "private" "protected" "static" "unsigned" "signed" "extern"]
        New "word for making a value: leave it out" ["new"]
        Try "exceptions" ["try"]
        Finally "exceptions" ["finally"]
        Catch "exceptions" ["catch" "except"]
        Throw "exceptions" ["throw" "raise"]
        Pass "word for doing nothing: leave the body empty" ["pass"]
        Call "word for calling a function: leave it out" ["call"]
        Goto "jumps: use a loop" ["goto"]
        BlockStart "word that starts a block" ["begin" "start"]
        BlockEnd "word that ends a block" ["end" "endif" "endwhile" "endfor"]
    }
    Type {
        Integer "integers" ["int" "integer" "long" "short" "byte" "number" "size_t"]
        Decimal "decimals" ["double" "float" "decimal" "real"]
        Truth "truth values" ["bool" "boolean" "Tralse" "truefalse"]
        Character "characters" ["char" "character" "symbol"]
        Text "type for text" ["string" "str" "Sentence" "text"]
        Void "functions" ["void"]
        List "lists" ["list" "array" "Collection" "vector" "ArrayList"]
        Dict "dictionaries" ["dict" "HashMap"]
    }
    Constant {
        True "truth values" ["true"]
        False "truth values" ["false"]
        Null "null value" ["null" "None" "nothing" "nil" "nullptr" "undefined"]
        This "objects" ["this"]
        Newline "name for a line end" ["endl"]
        Pi "name for pi: write 3.14159" ["M_PI" "PI" "Math.PI" "math.pi"]
    }
    Function {
        Output "output" [
            "print" "printf" "println" "puts" "putchar" "cout" "std::cout" "echo" "display" "write" "writeln" "output"
            "System.out.println" "System.out.print" "System.out.printf" "console.log" "Console.WriteLine"
        ]
        Input "input" [
            "scanf" "scan" "gets" "fgets" "getchar" "getline" "cin" "std::cin" "input" "raw_input" "read" "readln" "readline"
            "Scanner" "nextInt" "nextDouble" "nextLine" "Console.ReadLine"
        ]
        Range "ranges" ["range" "xrange" "scope"]
        Length "lengths" ["len" "strlen" "sizeof" "length"]
        ToInteger "conversions" ["atoi" "parseInt" "Integer.parseInt" "stoi"]
        ToDecimal "conversions" ["atof" "parseFloat" "Double.parseDouble" "stod"]
        ToText "conversions" ["itoa" "to_string" "String.valueOf" "toString"]
        Compare "functions" ["strcmp"]
        Concatenate "functions" ["strcat"]
        Copy "function for copying text: assign it with `=`" ["strcpy"]
        Exit "way to end a program early" ["exit" "System.exit" "sys.exit"]
        Sqrt "square roots" ["sqrt" "sqrtf" "Math.sqrt"]
        Pow "powers" ["pow" "powf" "Math.pow"]
        Abs "function for absolute values" ["fabs" "Math.abs"]
        Min "function for the smaller of two values" ["fmin" "Math.min"]
        Max "function for the larger of two values" ["fmax" "Math.max"]
        Floor "rounding" ["floor" "Math.floor"]
        Ceil "rounding" ["ceil" "Math.ceil"]
        Round "rounding" ["Math.round"]
        Random "random numbers" ["rand" "randint" "Math.random" "random.randint" "random"]
        Seed "function that seeds random numbers, and needs none: remove this statement" ["srand"]
        Screen "control of the screen or the keyboard: remove this statement" ["clrscr" "getch" "system"]
        Upper "letter case" ["toupper" "upper" "toUpperCase"]
        Lower "letter case" ["tolower" "lower" "toLowerCase"]
    }
    Method {
        Size "lengths" ["size"]
        Append "lists that grow" ["append" "add" "push" "push_back"]
        Remove "lists that shrink" ["remove" "erase" "pop"]
        Element "indexes" ["get" "at" "charAt"]
        Equals "methods" ["equals"]
        Find "searching" ["find" "indexOf"]
        Contains "searching" ["contains" "includes" "containsKey" "has_key"]
        Substring "parts of texts" ["substring" "substr" "slice"]
        Trim "trimming" ["trim" "strip"]
        IsEmpty "lengths" ["isEmpty" "empty"]
        Initialiser "classes" ["__init__" "constructor"]
        Describer "classes" ["__str__" "__repr__"]
    }
    Operator {
        And "logic" ["&&" "&" "and"]
        Or "logic" ["||" "|" "or"]
        Not "logic" ["!" "not"]
        Equal "comparisons" ["===" "is"]
        NotEqual "comparisons" ["!=" "<>" "!==" "=/=" "≠"]
        LessEqual "comparisons" ["=<" "≤"]
        GreaterEqual "comparisons" ["=>" "≥"]
        Member "test for being in a list or a text: look through it in a loop" ["in"]
        Assign "assignment" [":=" "<-" "←"]
        Times "multiplication" ["×" "·"]
        Divide "division" ["÷" "$"]
        WholeDivide "division" ["//" "div"]
        Remainder "remainders" ["mod"]
        Power "powers: multiply instead" ["**" "^"]
        Increment "increment" ["++"]
        Decrement "decrement" ["--"]
        Update "compound assignment" ["+=" "-=" "*=" "/=" "%=" "^=" "**=" "//=" "$="]
        Ternary "conditional expression" ["?"]
        Shift "operators on bits" ["<<" ">>"]
        Arrow "pointers" ["->" "::"]
    }
    Mark {
        IfNoise "" []
        LoopNoise "" []
        TypeMark "" ["AS"]
        Within "" ["within"]
        ElementMark "" ["in" "of" ":"]
        NotIn "" ["not" "in"]
        ImportFrom "" ["from"]
        BlockWord "" ["then" "do" "so" "start" "end"]
        LoopTest "" ["while" "until"]
        LineComment "comments" []
        BlockComment "comments" []
    }
}

impl Idea {
    pub fn row(self) -> &'static IdeaRow {
        &TABLE[self as usize]
    }

    /// Every language's words for it.
    pub fn words(self) -> &'static [&'static str] {
        self.row().words
    }

    /// The word that most languages have for it.
    pub fn usual(self) -> &'static str {
        self.words()[0]
    }
}

/// Whether a language's entry for an idea is advice, rather than a word or a pattern.
pub fn is_advice(entry: &str) -> bool {
    entry.contains('`')
}

/// C's keywords and operators, which a language keeps unless it lists its own.
pub const C_SPELLINGS: &[(Idea, &str)] = &[
    (Idea::If, "if"),
    (Idea::Else, "else"),
    (Idea::While, "while"),
    (Idea::DoWhile, "do { … } while (…);"),
    (Idea::Break, "break"),
    (Idea::Continue, "continue"),
    (Idea::Switch, "switch"),
    (Idea::Case, "case"),
    (Idea::Ternary, "choose with `if` and `else`"),
    (Idea::And, "&&"),
    (Idea::Or, "||"),
    (Idea::Not, "!"),
    (Idea::Equal, "=="),
    (Idea::NotEqual, "!="),
    (Idea::LessEqual, "<="),
    (Idea::GreaterEqual, ">="),
    (Idea::Assign, "="),
    (Idea::Times, "*"),
    (Idea::Divide, "/"),
    (Idea::Remainder, "%"),
    (Idea::Increment, "write `x = x + 1`"),
    (Idea::Decrement, "write `x = x - 1`"),
    (Idea::Update, "write the assignment out in full, as in `x = x + 1`"),
    (Idea::Compare, "compare with `==` or `<`"),
    (Idea::Equals, "compare with `==`"),
];

/// How the languages with the common built-ins say them.
pub const COMMON_LIBRARY: &[(Idea, &str)] = &[
    (Idea::Length, "length(…)"),
    (Idea::Size, "length(…)"),
    (Idea::Sqrt, "sqrt(…)"),
    (Idea::Pow, "pow(…)"),
    (Idea::Abs, "abs(…)"),
    (Idea::Min, "min(…)"),
    (Idea::Max, "max(…)"),
    (Idea::Floor, "floor(…)"),
    (Idea::Ceil, "ceil(…)"),
    (Idea::Round, "round(…)"),
    (Idea::Random, "write `random(low, high)`"),
    (Idea::Upper, "upper(…)"),
    (Idea::Lower, "lower(…)"),
    (Idea::Trim, "trim(…)"),
    (Idea::Append, "append(…)"),
    (Idea::Remove, "remove(…)"),
    (Idea::Find, "find(…)"),
    (Idea::Substring, "substring(…)"),
    (Idea::Contains, "write `find(whole, part) >= 0`"),
    (Idea::IsEmpty, "write `length(a) == 0`"),
    (Idea::Element, "use an index, as in `a[i]`"),
    (Idea::Concatenate, "join texts with `+`"),
    (Idea::WholeDivide, "write `floor(a / b)`"),
    (Idea::Newline, "write `\"\\n\"`"),
    (Idea::Return, "return"),
];
