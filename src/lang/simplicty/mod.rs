//! simpliCty: C with friendlier words. Its grammar is `grammar.pest`, at the top of the project.

use super::spec::*;
use crate::ast::{BinaryOp, Scalar};
use crate::notation::Notation;

grammar! {
    "grammar.pest", without nodes:
    brace_end alternative chain loop_header opener opening_word has_end up_to_end passed BREAK CASE CONSTANT CONTINUE
    DEFAULT DISPLAY DO ELSE ELSE_IF END FOR IF INPUT LET MAIN RETURN SWITCH THEN VOID WHILE
}

pub static SIMPLICTY: Language = Language {
    name: "simplicty",
    title: "simpliCty",
    extensions: &["sct", "cty"],
    rules: Rules {
        declaring: Declaring::ByAssignment,
        has_characters: true,
        characters_are_numbers: true,
        numbers_are_truthy: true,
        runs_main: true,
        cases_fall_through: true,
        output: Output::SpacedOrFormatted,
        ..Rules::BASIC
    },
    words: Terms {
        text: "string",
        void: "void",
        list_type: "{}[]",
        list: "array",
        input_function: Some("input"),
        exact_division: Some("$"),
        output: "display",
        ..Terms::BASIC
    },
    notation: Notation { null_word: "null", ..Notation::BASIC },
    prompt: PromptWords {
        tour: include_str!("tour.txt"),
        block_starts: &["then", "do"],
        block_end: Some("end"),
        constant: "constant ",
        declares_elements: true,
        ..PromptWords::BASIC
    },
    #[rustfmt::skip]
    keywords: &[
        "boolean", "break", "character", "constant", "continue", "default", "display", "do", "else", "end", "false",
        "float", "for", "if", "input", "integer", "let", "main", "null", "return", "string", "then", "true", "void",
        "while",
    ],
    grammar: GRAMMAR,
    syntax: Syntax {
        comment_end: Some("^~"),
        precedence: &[
            DISJUNCTION,
            CONJUNCTION,
            EQUALITIES,
            ORDERINGS,
            SUMS,
            Precedence::Left(&[
                ("*", BinaryOp::Multiply),
                ("/", BinaryOp::Divide),
                ("$", BinaryOp::TrueDivide),
                ("%", BinaryOp::Remainder),
            ]),
            SIGNS_AND_BANG,
            Precedence::Left(&[("^", BinaryOp::Power)]),
        ],
        types: &[
            ("integer", Scalar::Int),
            ("float", Scalar::Float),
            ("boolean", Scalar::Bool),
            ("character", Scalar::Char),
            ("string", Scalar::Text),
        ],
        name_rule: english_letters_only,
        spellings: &[SPELLINGS, C_SPELLINGS, COMMON_LIBRARY],
        ..Syntax::BASIC
    },
};

const SPELLINGS: &[(Idea, &str)] = &[
    (Idea::ElseIf, "else if"),
    (Idea::Then, "write `then` after an `if`, and `do` after a loop's header"),
    (Idea::IfNoise, "then"),
    (Idea::LoopNoise, "do"),
    (Idea::For, "for (integer i = 0; i < n; i++) …"),
    (Idea::Range, "count with `for (integer i = 0; i < n; i++)`"),
    (Idea::Function, "a function starts with the type of its result, as in `integer twice(integer n)`, or `void`"),
    (Idea::Main, "main"),
    (Idea::Variable, "let"),
    (Idea::Constant, "constant"),
    (Idea::BlockStart, "a block starts with `{`"),
    (Idea::BlockEnd, "end"),
    (Idea::Void, "void"),
    (Idea::List, "declare an array, as in `integer a[10];`"),
    (Idea::New, "an array is declared with its size, as in `integer a[10];`"),
    (Idea::Append, "an array keeps the size it is declared with, so assign to an element, as in `a[i] = x`"),
    (Idea::Remove, "an array keeps the size it is declared with, as in `integer a[10];`"),
    (Idea::Null, "null"),
    (Idea::Output, "display(…)"),
    (Idea::Input, "read a value with `x = input(\"prompt\")`"),
    (Idea::ToInteger, "integer(…)"),
    (Idea::ToDecimal, "float(…)"),
    (Idea::ToText, "string(…)"),
    (Idea::Exit, "end the program with `return` in `main`"),
    (Idea::Power, "^"),
    (Idea::WholeDivide, "/"),
    (Idea::LineComment, "~~"),
    (Idea::BlockComment, "~^ … ^~"),
];
