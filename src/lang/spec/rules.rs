//! Everything that the checker needs to know about a language, as data.

use crate::ast::Scalar;

/// Where the languages' meanings differ.
#[derive(Debug)]
pub struct Rules {
    /// The type of a literal such as `12`.
    pub whole_number: Scalar,
    pub declaring: Declaring,
    /// Where a name carries its type: the type that a name's key starts with. A class name as a
    /// prefix is the checker's to find.
    pub prefixes: Option<fn(&str) -> Option<Prefix>>,
    /// Whether an element of a text is a character, rather than a text of length one.
    pub has_characters: bool,
    /// Whether a character used as a number is its code.
    pub characters_are_numbers: bool,
    /// Whether a number can be a condition, and a truth value a number.
    pub numbers_are_truthy: bool,
    /// Whether Python's meaning applies to sequences: negative indexes, `+` and `*` on lists,
    /// ordering of lists and tuples, and emptiness as a condition.
    pub python_sequences: bool,
    /// Whether `append` and `remove` exist.
    pub growable_lists: bool,
    /// Whether a function named `main` runs after the top level.
    pub runs_main: bool,
    /// Whether a `switch` runs on from one case into the next.
    pub cases_fall_through: bool,
    /// Whether "continue" outside a loop returns.
    pub continue_returns: bool,
    /// Whether reading a variable that nothing has assigned gets a warning.
    pub warns_unassigned: bool,
    pub output: Output,
    /// Whether one line of input holds several values, separated by commas.
    pub comma_input: bool,
    pub library: Library,
    /// Whether a function can be a value, and can be defined inside another, whose variables it then captures.
    pub closures: bool,
    /// Whether texts, lists and dicts have methods, and a method can reach its base class's by `super()`.
    pub methods: bool,
    /// Whether the built-in exception classes exist,
    pub exceptions: bool,
    /// and the built-in modules.
    pub imports: bool,
    /// Whether a variable can hold a text or a list.
    pub sequences: bool,
    /// Whether a type's name converts a value to it.
    pub conversions: bool,
    /// Whether `+` joins a text to any value.
    pub plus_joins: bool,
    /// Whether an assignment evaluates its value before its target's operands, and so can have several targets.
    pub value_before_target: bool,
    /// Whether a call without a result gives null, which the prompt then does not show.
    pub calls_give_null: bool,
    /// Whether integers are divided, and compared with decimals, without first being rounded to decimals. A negative
    /// power of one is then a decimal.
    pub exact_integers: bool,
    /// Whether a quotient that keeps its fraction may go into a place for integers, with a warning.
    pub quotients_fit_integers: bool,
    /// Whether an input is a text unless its place says otherwise. If not, its uses decide.
    pub input_is_text: bool,
    /// Whether an integer that a list stores as a decimal, because of another list, gets a warning.
    pub warns_widening: bool,
}

impl Rules {
    pub const BASIC: Self = Self {
        whole_number: Scalar::Int,
        declaring: Declaring::Explicitly,
        prefixes: None,
        has_characters: false,
        characters_are_numbers: false,
        numbers_are_truthy: false,
        python_sequences: false,
        growable_lists: false,
        runs_main: false,
        cases_fall_through: false,
        continue_returns: false,
        warns_unassigned: true,
        output: Output::Exact,
        comma_input: false,
        library: Library::Common,
        closures: false,
        methods: false,
        exceptions: false,
        imports: false,
        sequences: true,
        conversions: true,
        plus_joins: true,
        value_before_target: false,
        calls_give_null: false,
        exact_integers: false,
        quotients_fit_integers: false,
        input_is_text: false,
        warns_widening: false,
    };
}

/// How a variable comes to exist, and how far its scope reaches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Declaring {
    /// By a declaration, for the rest of its block.
    Explicitly,
    /// By a declaration or by its first assignment, for the rest of its block.
    ByAssignment,
    /// By any assignment, for its whole function.
    FunctionWide,
}

/// What the start of a variable's name says about its type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prefix {
    Scalar(Scalar),
    List,
    Tuple,
    Dict,
    Function,
    Generator,
}

/// How the items of an output statement are put together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Output {
    /// One after another, with nothing added.
    Exact,
    /// With item spacing, or by a format in the first item.
    SpacedOrFormatted,
    /// With item spacing, and a line end.
    SpacedLine,
    /// With one space between items, spaces between touching words, and usually a line end.
    Sentence,
}

/// Which built-in functions a language has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Library {
    None,
    Common,
    Python,
}

/// A language's own words, so that no diagnostic uses another's.
#[derive(Debug)]
pub struct Terms {
    pub integer: &'static str,
    pub decimal: &'static str,
    pub truth: &'static str,
    pub character: &'static str,
    pub text: &'static str,
    /// A function's lack of a result.
    pub void: &'static str,
    /// A list type, with `{}` for its element type: `{}[]`, `Collection [{}]`, `list of {}`.
    pub list_type: &'static str,
    /// What a list is called in a sentence: `array`, `Collection`, `list`.
    pub list: &'static str,
    /// The function that reads a line and gives its value, if the language has one.
    pub input_function: Option<&'static str>,
    /// The operator that keeps a quotient's fraction, where `/` drops it.
    pub exact_division: Option<&'static str>,
    /// The operator that joins texts.
    pub join: &'static str,
    /// The word that starts an output statement.
    pub output: &'static str,
    /// What starts the header of a function that has no written result, with its space.
    pub function: &'static str,
    /// The "and" operator.
    pub and: &'static str,
    /// A declaration, with `{type}`, `{name}` and `{value}` to fill in.
    pub declaration: &'static str,
}

impl Terms {
    pub const BASIC: Self = Self {
        integer: "integer",
        decimal: "float",
        truth: "boolean",
        character: "character",
        text: "text",
        void: "no value",
        list_type: "list of {}",
        list: "list",
        input_function: None,
        exact_division: None,
        join: "+",
        output: "write",
        function: "",
        and: "&&",
        declaration: "{type} {name} = {value}",
    };
}

/// What the prompt needs in order to teach, indent and write a language.
#[derive(Debug)]
pub struct PromptWords {
    /// Inputs that show the language in a few lines, for `:help`.
    pub tour: &'static str,
    /// Words that open a block when they end a line.
    pub block_starts: &'static [&'static str],
    /// The word that closes such a block.
    pub block_end: Option<&'static str>,
    /// The mark of a comment that only later lines can show to be a block.
    pub open_ended_comment: Option<char>,
    /// What comes before the declaration of a constant.
    pub constant: &'static str,
    /// Whether a list's declaration states the type of its elements.
    pub declares_elements: bool,
    /// What ends a statement.
    pub terminator: &'static str,
    /// What must follow declarations to make them a program.
    pub epilogue: &'static str,
}

impl PromptWords {
    pub const BASIC: Self = Self {
        tour: "",
        block_starts: &[],
        block_end: None,
        open_ended_comment: None,
        constant: "",
        declares_elements: false,
        terminator: ";",
        epilogue: "",
    };
}
