//! CFPL: one statement a line, in capitals, between `START` and `STOP`.

mod layout;

use super::equivalents::{C_OPERATORS, Idea};
use super::grammar::grammar;
use super::syntax::{self, Layout, Level, ORDERINGS, PRODUCTS, SUMS, Syntax};
use super::{Declaring, Language, Library, Output, PromptWords, Rules, Words};
use crate::ast::{BinaryOp, Scalar, UnaryOp};
use crate::notation::Notation;

#[derive(pest_derive::Parser)]
#[grammar = "src/lang/common.pest"]
#[grammar = "src/lang/cfpl/grammar.pest"]
struct Parser;

pub static CFPL: Language = Language {
    name: "cfpl",
    title: "CFPL",
    extensions: &["cfpl"],
    rules: Rules {
        whole_number: Scalar::Int32,
        declaring: Declaring::Explicitly,
        prefixes: None,
        has_characters: true,
        characters_are_numbers: false,
        numbers_are_truthy: false,
        python_sequences: false,
        growable_lists: false,
        runs_main: false,
        cases_fall_through: false,
        continue_returns: false,
        warns_unassigned: false,
        output: Output::Exact,
        comma_input: true,
        library: Library::None,
    },
    words: Words {
        integer: "INT",
        decimal: "FLOAT",
        truth: "BOOL",
        character: "CHAR",
        text: "text",
        void: "no value",
        list_type: "list of {}",
        list: "list",
        input_function: None,
        exact_division: None,
        join: "&",
        output: "OUTPUT:",
        and: "AND",
        declaration: "VAR {name} = {value} AS {type}",
    },
    notation: Notation {
        true_word: "TRUE",
        false_word: "FALSE",
        null_word: "no value",
        bare_whole_decimals: false,
        bare_lists: false,
        quote: '"',
        bracket_escapes: true,
        length_function: None,
        type_names: ["INT", "FLOAT", "BOOL", "CHAR"],
    },
    prompt: PromptWords {
        tour: include_str!("tour.txt"),
        block_starts: &["START"],
        block_end: Some("STOP"),
        open_ended_comment: None,
        constant: "",
        declares_elements: false,
        terminator: "",
        epilogue: "START\nSTOP\n",
    },
    keywords: &[
        "AND", "AS", "BOOL", "CHAR", "ELSE", "FLOAT", "IF", "INPUT", "INT", "NOT", "OR", "OUTPUT", "START", "STOP",
        "VAR", "WHILE",
    ],
    syntax: Syntax {
        grammar: grammar!(Parser),
        layout: Layout::Lines,
        comment_end: None,
        precedence: &[
            Level::Left(&[("&", BinaryOp::Join)]),
            Level::Left(&[("OR", BinaryOp::Or)]),
            Level::Left(&[("AND", BinaryOp::And)]),
            Level::Left(&[("==", BinaryOp::Equal), ("<>", BinaryOp::NotEqual)]),
            ORDERINGS,
            SUMS,
            PRODUCTS,
            Level::Prefix(&[("-", UnaryOp::Negate), ("+", UnaryOp::Plus), ("NOT", UnaryOp::Not)]),
        ],
        types: &[("INT", Scalar::Int32), ("FLOAT", Scalar::Float), ("BOOL", Scalar::Bool), ("CHAR", Scalar::Char)],
        constants: &[],
        tolerated: &[
            ("ELSE IF", NESTED_IF),
            ("ELSEIF", NESTED_IF),
            ("ELIF", NESTED_IF),
            ("+=", "write `x = x + …`"),
            ("-=", "write `x = x - …`"),
            ("*=", "write `x = x * …`"),
            ("/=", "write `x = x / …`"),
            ("%=", "write `x = x % …`"),
            ("< =", "write `<=`, without the space"),
            ("> =", "write `>=`, without the space"),
        ],
        key: syntax::verbatim,
        name_rule: |_| None,
        arrange: layout::arrange,
        spellings: &[SPELLINGS, C_OPERATORS],
    },
};

const NESTED_IF: &str = "put the `IF` inside the `ELSE`'s own `START` and `STOP`";

const SPELLINGS: &[(Idea, &str)] = &[
    (Idea::If, "IF"),
    (Idea::ElseIf, NESTED_IF),
    (Idea::Else, "ELSE"),
    (Idea::Then, "the body follows on the next lines, between `START` and `STOP`"),
    (Idea::While, "WHILE"),
    (Idea::DoWhile, "every loop is a `WHILE`"),
    (Idea::For, "every loop is a `WHILE`"),
    (Idea::Range, "count in a `WHILE` loop"),
    (Idea::Break, "a loop ends when the condition of its `WHILE` is false"),
    (Idea::Continue, "put the rest of the loop's body inside an `IF`"),
    (Idea::Switch, "choose with `IF` and `ELSE`"),
    (Idea::Case, "choose with `IF` and `ELSE`"),
    (Idea::Main, "the program goes between `START` and `STOP`"),
    (Idea::Variable, "VAR"),
    (Idea::BlockStart, "START"),
    (Idea::BlockEnd, "STOP"),
    (Idea::Integer, "INT"),
    (Idea::Decimal, "FLOAT"),
    (Idea::Truth, "BOOL"),
    (Idea::Character, "CHAR"),
    (Idea::Text, "a variable is an `INT`, a `FLOAT`, a `CHAR` or a `BOOL`"),
    (Idea::True, "\"TRUE\""),
    (Idea::False, "\"FALSE\""),
    (Idea::Newline, "\"#\""),
    (Idea::Output, "OUTPUT: …"),
    (Idea::Input, "INPUT: …"),
    (Idea::Concatenate, "join with `&`"),
    (Idea::And, "AND"),
    (Idea::Or, "OR"),
    (Idea::Not, "NOT"),
    (Idea::NotEqual, "<>"),
    (Idea::WholeDivide, "/"),
    (Idea::Ternary, "choose with `IF` and `ELSE`"),
    (Idea::LineComment, "*"),
];
