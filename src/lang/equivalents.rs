//! The one table of what C, Java, Python and the five languages call the same thing.
//!
//! The table knows every spelling of an idea. Each language lists its own, in one of three forms: a word or a
//! sign that can replace the foreign one (`stop`), a pattern (`scope(…)`), or advice, which has backticks.

use super::{Language, nearest};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;

/// What kind of thing a foreign word is where it comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A word that starts a statement or a part of one.
    Keyword,
    Type,
    Constant,
    Function,
    /// Follows a dot. These are ordinary words such as `size`, so elsewhere they prove nothing.
    Method,
    Operator,
    Comment,
}

macro_rules! ideas {
    ($($role:ident { $($idea:ident $what:literal [$($word:literal)*])* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Idea {
            $($($idea,)*)*
        }

        static TABLE: &[Row] =
            &[$($(Row { idea: Idea::$idea, role: Role::$role, what: $what, words: &[$($word),*] },)*)*];
    };
}

#[derive(Debug)]
struct Row {
    idea: Idea,
    role: Role,
    /// Completes "the language has no …".
    what: &'static str,
    words: &'static [&'static str],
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
    Comment {
        LineComment "comments" []
        BlockComment "comments" []
    }
}

/// How the languages that spell their operators as C does say them.
pub(super) const C_OPERATORS: &[(Idea, &str)] = &[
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
pub(super) const COMMON_LIBRARY: &[(Idea, &str)] = &[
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

/// A word from another language, and what this one has instead.
#[derive(Debug)]
pub struct Equivalent {
    foreign: String,
    language: &'static str,
    row: &'static Row,
    own: Option<&'static str>,
}

impl Language {
    /// What this language has in place of a word or a sign from another. A dotted name is one word.
    ///
    /// A built-in function is its own equivalent, since others write it as a method.
    pub(crate) fn equivalent(&self, word: &str) -> Option<Equivalent> {
        let find = |same: fn(&str, &str) -> bool| TABLE.iter().find(|row| row.words.iter().any(|own| same(own, word)));
        let row = find(str::eq).or_else(|| find(str::eq_ignore_ascii_case))?;
        let own = self.spelling(row.idea);
        // An operator of this language's in the wrong letter case is a misspelling.
        let is_keyword = |own: &&str| *own == word || (row.role == Role::Operator && own.eq_ignore_ascii_case(word));
        let is_own = own.is_some_and(|own| self.key(own) == self.key(word)) || self.keywords.iter().any(is_keyword);
        (!is_own).then(|| Equivalent { foreign: word.to_owned(), language: self.title, row, own })
    }

    /// The word of another language, in one of some roles, that a word is a slip for.
    pub(crate) fn misspelt_equivalent(&self, word: &str, plays: impl Fn(Role) -> bool) -> Option<Equivalent> {
        let words = TABLE.iter().filter(|row| plays(row.role)).flat_map(|row| row.words.iter().copied());
        // Too many names are one letter away from a short word.
        let is_likely = |near: &&str| {
            near.len() > 3 && word.len() > 3
                || word.len() == near.len() && word.chars().all(|letter| near.contains(letter))
        };
        self.equivalent(nearest(word, words.filter(is_likely))?).filter(|near| near.own.is_some())
    }

    /// The same, for words whose meaning only their place shows.
    pub(super) fn equivalent_of(&self, idea: Idea, words: &str) -> Option<Equivalent> {
        let row = TABLE.iter().find(|row| row.idea == idea)?;
        Some(Equivalent { foreign: words.to_owned(), language: self.title, row, own: self.spelling(idea) })
    }

    /// Whether a program can define records and enumerations.
    pub(crate) fn has_records(&self) -> bool {
        self.spelling(Idea::Enumeration).is_some()
    }

    pub(crate) fn range_function(&self) -> Option<&'static str> {
        self.spelling(Idea::Range)?.strip_suffix("(…)")
    }

    /// The expression that picks one of two values, or else advice on what to write.
    pub(crate) fn choice(&self, condition: &str, then: &str, otherwise: &str) -> Result<String, &'static str> {
        let advice = self.spelling(Idea::Ternary).unwrap_or_default();
        let words = self.spelling(Idea::If).zip(self.spelling(Idea::Else)).filter(|_| self.rules.python_sequences);
        words.map(|(test, other)| format!("{then} {test} ({condition}) {other} {otherwise}")).ok_or(advice)
    }

    /// The error for a loop over the elements of `list`, where loops can only count.
    pub(super) fn no_element_loop(&self, list: &str, span: Span) -> Option<Diagnostic> {
        let (pattern, length) = (self.spelling(Idea::For)?, self.notation.length_function?);
        if self.range_function().is_some() || self.equivalent(list).is_some_and(|own| own.idea() == Idea::Range) {
            return None;
        }
        let counting = pattern.replace("< n", &format!("< {length}({list})"));
        let error = Diagnostic::error(Code::ForeignHabit, span, format!("{} has no loop over elements", self.title));
        Some(error.hint(format!("count with `{counting}`, and use `{list}[i]`")))
    }

    /// The operator that means "or".
    pub(crate) fn or_word(&self) -> &'static str {
        self.spelling(Idea::Or).unwrap_or_default()
    }

    pub(super) fn spelling(&self, idea: Idea) -> Option<&'static str> {
        self.syntax.spellings.iter().copied().flatten().find(|(own, _)| *own == idea).map(|&(_, spelling)| spelling)
    }
}

impl Equivalent {
    pub fn role(&self) -> Role {
        self.row.role
    }

    pub(super) fn idea(&self) -> Idea {
        self.row.idea
    }

    /// The name of this language's function, if it has one for the purpose.
    pub fn function(&self) -> Option<&'static str> {
        self.own?.strip_suffix("(…)")
    }

    /// What can stand in the foreign word's place, with no other change.
    pub fn replacement(&self) -> Option<&'static str> {
        match self.row.role {
            Role::Method => None,
            _ => self.function().or(self.own).filter(|own| !own.contains(['`', '…']) && *own != self.foreign),
        }
    }

    pub fn word(&self) -> &str {
        &self.foreign
    }

    /// Adds what to write to the error about a misspelling of the foreign word.
    pub fn advise(&self, error: Diagnostic, span: Span) -> Diagnostic {
        let Diagnostic { message, fix, .. } = self.diagnostic(span);
        Diagnostic { fix, ..error.hint(format!("did you mean `{}`? {message}", self.foreign)) }
    }

    pub fn diagnostic(&self, span: Span) -> Diagnostic {
        let Self { foreign, language, .. } = self;
        let message = match self.own {
            None => format!("`{foreign}` is not part of {language}, which has no {}", self.row.what),
            Some(advice) if advice.contains('`') && advice.contains(&format!(" {foreign}(")) => {
                format!("`{foreign}` is used differently in {language}: {advice}")
            }
            Some(advice) if advice.contains('`') => format!("{language} has no `{foreign}`: {advice}"),
            Some(own) if self.function() == Some(foreign) => format!("in {language}, `{foreign}` is written `{own}`"),
            Some(own) => format!("{language} writes `{own}` instead of `{foreign}`"),
        };
        let diagnostic = Diagnostic::error(Code::ForeignHabit, span, message);
        match self.replacement() {
            Some(replacement) => diagnostic.fix(span, replacement),
            None => diagnostic,
        }
    }
}
