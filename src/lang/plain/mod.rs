//! Plain: words instead of signs, in any letter case and any alphabet.

use smol_str::{SmolStr, StrExt};
use unicode_normalization::UnicodeNormalization;

use super::spec::*;
use crate::ast::{BinaryOp, Scalar, UnaryOp};
use crate::notation::Notation;

grammar! {
    "src/lang/plain/grammar.pest", without nodes:
    brace_end alternative chain loop_header opener opening_word has_end up_to_end passed opens_chain all_arguments items
    DISPLAY ELIF ELSE ELSE_IF END FOR IF LIST NOTHING REPEAT REPEATFOR RETURN SO START STOP THEN TO
}

pub static PLAIN: Language = Language {
    name: "plain",
    title: "Plain",
    extensions: &["plain"],
    rules: Rules { has_characters: true, growable_lists: true, output: Output::SpacedLine, ..Rules::BASIC },
    words: Terms {
        integer: "number",
        decimal: "decimal",
        truth: "truefalse",
        character: "symbol",
        void: "nothing",
        input_function: Some("input"),
        output: "display",
        and: "and",
        ..Terms::BASIC
    },
    notation: Notation {
        null_word: "nothing",
        type_names: ["number", "decimal", "truefalse", "symbol"],
        ..Notation::BASIC
    },
    prompt: PromptWords {
        tour: include_str!("tour.txt"),
        block_starts: &["then", "so", "start"],
        block_end: Some("end"),
        ..PromptWords::BASIC
    },
    #[rustfmt::skip]
    keywords: &[
        "and", "decimal", "display", "elif", "else", "end", "false", "if", "list", "not", "nothing", "number", "or",
        "repeat", "repeatfor", "so", "start", "stop", "symbol", "text", "then", "true", "truefalse",
    ],
    grammar: GRAMMAR,
    syntax: Syntax {
        comment_end: Some("~"),
        precedence: &[
            Precedence::Left(&[("or", BinaryOp::Or)]),
            Precedence::Left(&[("and", BinaryOp::And)]),
            EQUALITIES,
            ORDERINGS,
            SUMS,
            PRODUCTS,
            Precedence::Prefix(&[("-", UnaryOp::Negate), ("+", UnaryOp::Plus), ("not", UnaryOp::Not)]),
            Precedence::Right(&[("**", BinaryOp::Power)]),
        ],
        types: &[
            ("number", Scalar::Int),
            ("decimal", Scalar::Float),
            ("truefalse", Scalar::Bool),
            ("symbol", Scalar::Char),
            ("text", Scalar::Text),
        ],
        key,
        name_rule,
        spellings: &[SPELLINGS, C_SPELLINGS, COMMON_LIBRARY],
        ..Syntax::BASIC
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
    (Idea::ElseIf, "elif"),
    (Idea::Then, "then"),
    (Idea::IfNoise, "then"),
    (Idea::LoopNoise, "so"),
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
    (Idea::Void, "nothing"),
    (Idea::List, "list"),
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
    (Idea::LineComment, "~~"),
    (Idea::BlockComment, "~ … ~"),
];
