//! Plain: words instead of signs, in any letter case and any alphabet.

use smol_str::{SmolStr, StrExt};
use unicode_normalization::UnicodeNormalization;

use super::equivalents::{C_OPERATORS, COMMON_LIBRARY, Idea};
use super::grammar::grammar;
use super::syntax::{EQUALITIES, Layout, Level, ORDERINGS, PRODUCTS, SUMS, Syntax};
use super::{Declaring, Language, Library, Output, PromptWords, Rules, Words, parse};
use crate::ast::{BinaryOp, Scalar, UnaryOp};
use crate::notation::Notation;

#[derive(pest_derive::Parser)]
#[grammar = "src/lang/common.pest"]
#[grammar = "src/lang/plain/grammar.pest"]
struct Parser;

pub static PLAIN: Language = Language {
    name: "plain",
    title: "Plain",
    extensions: &["plain"],
    rules: Rules {
        whole_number: Scalar::Int,
        declaring: Declaring::Explicitly,
        prefixes: None,
        has_characters: true,
        characters_are_numbers: false,
        numbers_are_truthy: false,
        python_sequences: false,
        growable_lists: true,
        runs_main: false,
        cases_fall_through: false,
        continue_returns: false,
        warns_unassigned: true,
        output: Output::SpacedLine,
        comma_input: false,
        library: Library::Common,
    },
    words: Words {
        integer: "number",
        decimal: "decimal",
        truth: "truefalse",
        character: "symbol",
        text: "text",
        void: "nothing",
        list_type: "list of {}",
        list: "list",
        input_function: Some("input"),
        exact_division: None,
        join: "+",
        output: "display",
        and: "and",
        declaration: "{type} {name} = {value}",
    },
    notation: Notation {
        true_word: "true",
        false_word: "false",
        null_word: "nothing",
        bare_whole_decimals: false,
        bare_lists: false,
        quote: '"',
        bracket_escapes: false,
        length_function: Some("length"),
        type_names: ["number", "decimal", "truefalse", "symbol"],
    },
    prompt: PromptWords {
        tour: include_str!("tour.txt"),
        block_starts: &["then", "so", "start"],
        block_end: Some("end"),
        open_ended_comment: None,
        constant: "",
        declares_elements: false,
        terminator: ";",
        epilogue: "",
    },
    keywords: &[
        "and",
        "decimal",
        "display",
        "elif",
        "else",
        "end",
        "false",
        "if",
        "list",
        "not",
        "nothing",
        "number",
        "or",
        "repeat",
        "repeatfor",
        "so",
        "start",
        "stop",
        "symbol",
        "text",
        "then",
        "true",
        "truefalse",
    ],
    syntax: Syntax {
        grammar: grammar!(Parser),
        layout: Layout::Free,
        comment_end: Some("~"),
        precedence: &[
            Level::Left(&[("or", BinaryOp::Or)]),
            Level::Left(&[("and", BinaryOp::And)]),
            EQUALITIES,
            ORDERINGS,
            SUMS,
            PRODUCTS,
            Level::Prefix(&[("-", UnaryOp::Negate), ("+", UnaryOp::Plus), ("not", UnaryOp::Not)]),
            Level::Right(&[("**", BinaryOp::Power)]),
        ],
        types: &[
            ("number", Scalar::Int),
            ("decimal", Scalar::Float),
            ("truefalse", Scalar::Bool),
            ("symbol", Scalar::Char),
            ("text", Scalar::Text),
        ],
        constants: &[],
        tolerated: &[],
        key,
        name_rule,
        arrange: parse::pair_blocks,
        spellings: &[SPELLINGS, C_OPERATORS, COMMON_LIBRARY],
    },
};

fn key(name: &str) -> SmolStr {
    if name.is_ascii() {
        return name.to_ascii_lowercase_smolstr();
    }
    // Passing through upper case joins letters that have two lower-case forms, such as σ and ς.
    name.nfd().flat_map(char::to_uppercase).flat_map(char::to_lowercase).nfc().collect()
}

fn name_rule(name: &str) -> Option<&'static str> {
    const LONGEST: usize = 64;

    if name.starts_with('_') {
        Some("a name must start with a letter, not an underscore")
    } else if name.ends_with('_') {
        Some("a name can't end with an underscore")
    } else if name.contains("__") {
        Some("a name can't have two underscores in a row")
    } else if name.len() > LONGEST && name.nfc().count() > LONGEST {
        Some("a name can have at most 64 characters")
    } else {
        None
    }
}

const SPELLINGS: &[(Idea, &str)] = &[
    (Idea::If, "if"),
    (Idea::ElseIf, "elif"),
    (Idea::Else, "else"),
    (Idea::Then, "then"),
    (Idea::While, "repeat"),
    (Idea::DoWhile, "a loop is written `repeat condition so { … }`"),
    (Idea::For, "repeatfor i = 0 < n { … }"),
    (Idea::Range, "count with `repeatfor i = 0 < n`"),
    (Idea::Break, "stop"),
    (Idea::Continue, "put the rest of the loop's body inside an `if`"),
    (Idea::Switch, "choose with `if` and `elif`"),
    (Idea::Case, "choose with `if` and `elif`"),
    (Idea::Function, "a function starts with the type of its result, as in `number twice(number n)`, or `nothing`"),
    (Idea::Main, "a program is statements such as `display(\"Hi\");`, run from the top"),
    (Idea::Variable, "a declaration starts with a type, as in `number x = 1;`"),
    (Idea::BlockStart, "start"),
    (Idea::BlockEnd, "end"),
    (Idea::Integer, "number"),
    (Idea::Decimal, "decimal"),
    (Idea::Truth, "truefalse"),
    (Idea::Character, "symbol"),
    (Idea::Text, "text"),
    (Idea::Void, "nothing"),
    (Idea::List, "list"),
    (Idea::True, "true"),
    (Idea::False, "false"),
    (Idea::Null, "nothing"),
    (Idea::Output, "display(…)"),
    (Idea::Input, "read a value with `x = input(\"prompt\")`"),
    (Idea::ToInteger, "number(…)"),
    (Idea::ToDecimal, "decimal(…)"),
    (Idea::ToText, "text(…)"),
    (Idea::And, "and"),
    (Idea::Or, "or"),
    (Idea::Not, "not"),
    (Idea::Power, "**"),
    (Idea::WholeDivide, "/"),
    (Idea::Ternary, "choose with `if` and `else`"),
    (Idea::LineComment, "~~"),
    (Idea::BlockComment, "~ … ~"),
];
