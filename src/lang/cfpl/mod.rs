//! CFPL: one statement a line, in capitals, between `START` and `STOP`.

use super::spec::*;
use crate::ast::{BinaryOp, Scalar, UnaryOp};
use crate::notation::Notation;

grammar! {
    "src/lang/cfpl/grammar.pest", without nodes:
    next_line logic AS ELSE IF INPUT NOT OUTPUT START STOP VAR WHILE
}

pub static CFPL: Language = Language {
    name: "cfpl",
    title: "CFPL",
    extensions: &["cfpl"],
    rules: Rules {
        whole_number: Scalar::Int32,
        has_characters: true,
        warns_unassigned: false,
        comma_input: true,
        library: Library::None,
        sequences: false,
        conversions: false,
        plus_joins: false,
        ..Rules::BASIC
    },
    words: Terms {
        integer: "INT",
        decimal: "FLOAT",
        truth: "BOOL",
        character: "CHAR",
        join: "&",
        output: "OUTPUT:",
        and: "AND",
        declaration: "VAR {name} = {value} AS {type}",
        ..Terms::BASIC
    },
    notation: Notation {
        true_word: "TRUE",
        false_word: "FALSE",
        bracket_escapes: true,
        quoted_truth: true,
        length_function: None,
        type_names: ["INT", "FLOAT", "BOOL", "CHAR"],
        ..Notation::BASIC
    },
    prompt: PromptWords {
        tour: include_str!("tour.txt"),
        block_starts: &["START"],
        block_end: Some("STOP"),
        terminator: "",
        epilogue: "START\nSTOP\n",
        ..PromptWords::BASIC
    },
    keywords: &[
        "AND", "AS", "BOOL", "CHAR", "ELSE", "FLOAT", "IF", "INPUT", "INT", "NOT", "OR", "OUTPUT", "START", "STOP",
        "VAR", "WHILE",
    ],
    grammar: GRAMMAR,
    syntax: Syntax {
        terminator: Terminator::LineEnd,
        blocks: BlockStyle::Keywords,
        outer_block: true,
        whole_line_comments: true,
        // Its specification itself has curly quotes.
        allows_typography: true,
        precedence: &[
            Precedence::Left(&[("&", BinaryOp::Join)]),
            Precedence::Left(&[("OR", BinaryOp::Or)]),
            Precedence::Left(&[("AND", BinaryOp::And)]),
            Precedence::Left(&[("==", BinaryOp::Equal), ("<>", BinaryOp::NotEqual)]),
            ORDERINGS,
            SUMS,
            PRODUCTS,
            Precedence::Prefix(&[("-", UnaryOp::Negate), ("+", UnaryOp::Plus), ("NOT", UnaryOp::Not)]),
        ],
        types: &[("INT", Scalar::Int32), ("FLOAT", Scalar::Float), ("BOOL", Scalar::Bool), ("CHAR", Scalar::Char)],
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
        spellings: &[SPELLINGS, C_SPELLINGS],
        ..Syntax::BASIC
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
    (Idea::TypeMark, "AS"),
    (Idea::BlockStart, "START"),
    (Idea::BlockEnd, "STOP"),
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
