//! Everything that the checker needs to know about a language, as data.

use crate::ast::Scalar;

/// Defines a part of a language's table, and its `BASIC` value from what follows each field's `=`.
macro_rules! with_basic {
    ($(#[$meta:meta])* pub struct $part:ident { $($(#[$doc:meta])* pub $field:ident: $ty:ty = $basic:expr,)* }) => {
        $(#[$meta])*
        pub struct $part {
            $($(#[$doc])* pub $field: $ty,)*
        }

        impl $part {
            pub const BASIC: Self = Self { $($field: $basic,)* };
        }
    };
}
pub(super) use with_basic;

with_basic! {
    /// Where the languages' meanings differ.
    #[derive(Debug)]
    pub struct Rules {
        /// The type of a literal such as `12`.
        pub whole_number: Scalar = Scalar::Int,
        pub declaring: Declaring = Declaring::Explicitly,
        /// Where a name carries its type: the type that a key starts with. A class there is the checker's to find.
        pub prefixes: Option<fn(&str) -> Option<Prefix>> = None,
        /// Whether an element of a text is a character, rather than a text of length one.
        pub has_characters: bool = false,
        /// Whether a character used as a number is its code.
        pub characters_are_numbers: bool = false,
        /// Whether a number can be a condition, and a truth value a number.
        pub numbers_are_truthy: bool = false,
        /// Whether any value can be a condition, which fails if the value is null or empty.
        pub values_are_truthy: bool = false,
        /// Whether sequences have negative indexes, lists have `+` and `*`, and lists and tuples have an order.
        pub python_sequences: bool = false,
        /// Whether `append` and `remove` exist.
        pub growable_lists: bool = false,
        /// Whether a function named `main` runs after the top level.
        pub runs_main: bool = false,
        /// Whether a `switch` runs on from one case into the next.
        pub cases_fall_through: bool = false,
        /// Whether "continue" outside a loop returns.
        pub continue_returns: bool = false,
        /// Whether a "return" outside a function ends the program.
        pub top_level_returns: bool = false,
        /// Whether reading a variable that nothing has assigned gets a warning.
        pub warns_unassigned: bool = true,
        pub output: Output = Output::Exact,
        /// Whether one line of input holds several values, separated by commas.
        pub comma_input: bool = false,
        pub library: Library = Library::Common,
        /// Whether a function can be a value, and can be defined inside another, whose variables it then captures.
        pub closures: bool = false,
        /// Whether texts, lists and dicts have methods, and a method can reach its base class's by `super()`.
        pub methods: bool = false,
        /// Whether the built-in exception classes exist,
        pub exceptions: bool = false,
        /// and the built-in modules.
        pub imports: bool = false,
        /// Whether a variable can hold a text or a list.
        pub sequences: bool = true,
        /// Whether a variable can hold a dict, a tuple, a generator or an object.
        pub objects: bool = false,
        /// Whether a type's name converts a value to it.
        pub conversions: bool = true,
        /// Whether `+` joins a text to any value.
        pub plus_joins: bool = true,
        /// Whether an assignment evaluates its value before its target's operands, and so can have several targets.
        pub value_before_target: bool = false,
        /// Whether a call without a result gives null, which the prompt then does not show.
        pub calls_give_null: bool = false,
        /// Whether integers are divided, and compared with decimals, without first being rounded to decimals.
        /// A negative power of one is then a decimal.
        pub exact_integers: bool = false,
        /// Whether a quotient that keeps its fraction may go into a place for integers, with a warning.
        pub quotients_fit_integers: bool = false,
        /// Whether an input is a text unless its place says otherwise. If not, its uses decide.
        pub input_is_text: bool = false,
        /// Whether an integer that a list stores as a decimal, because of another list, gets a warning.
        pub warns_widening: bool = false,
    }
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

with_basic! {
    /// A language's own words, so that no diagnostic uses another's.
    #[derive(Debug)]
    pub struct Terms {
        pub integer: &'static str = "integer",
        pub decimal: &'static str = "float",
        pub truth: &'static str = "boolean",
        pub character: &'static str = "character",
        pub text: &'static str = "text",
        /// A function's lack of a result.
        pub void: &'static str = "no value",
        /// A list type, with `{}` for its element type: `{}[]`, `Collection [{}]`, `list of {}`.
        pub list_type: &'static str = "list of {}",
        /// What a list is called in a sentence: `array`, `Collection`, `list`.
        pub list: &'static str = "list",
        /// The function that reads a line and gives its value, if the language has one.
        pub input_function: Option<&'static str> = None,
        /// The operator that keeps a quotient's fraction, where `/` drops it.
        pub exact_division: Option<&'static str> = None,
        /// The operator that joins texts.
        pub join: &'static str = "+",
        /// The word that starts an output statement.
        pub output: &'static str = "write",
        /// What starts the header of a function that has no written result, with its space.
        pub function: &'static str = "",
        /// The "and" operator.
        pub and: &'static str = "&&",
        /// A declaration, with `{type}`, `{name}` and `{value}` to fill in.
        pub declaration: &'static str = "{type} {name} = {value}",
    }
}

with_basic! {
    /// What the prompt needs in order to teach, indent and write a language.
    #[derive(Debug)]
    pub struct PromptWords {
        /// Inputs that show the language in a few lines, for `:help`.
        pub tour: &'static str = "",
        /// Words that open a block when they end a line.
        pub block_starts: &'static [&'static str] = &[],
        /// The word that closes such a block.
        pub block_end: Option<&'static str> = None,
        /// The mark of a comment that only later lines can show to be a block.
        pub open_ended_comment: Option<char> = None,
        /// What comes before the declaration of a constant.
        pub constant: &'static str = "",
        /// Whether a list's declaration states the type of its elements.
        pub declares_elements: bool = false,
        /// What ends a statement.
        pub terminator: &'static str = ";",
        /// What must follow declarations to make them a program.
        pub epilogue: &'static str = "",
    }
}
