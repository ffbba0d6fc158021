//! Cmple: C with one kind of number, records, enumerations and lists that grow.

use super::spec::*;
use crate::ast::Scalar;
use crate::notation::Notation;

grammar! {
    "src/lang/cmple/grammar.pest", without nodes:
    item CASE COLLECTION COMP DEFAULT DO ELSE FOR IF ITEM NONE OTHERWISE READ RESUME RETURN STOP SWITCH THEN WHILE WRITE
}

pub static CMPLE: Language = Language {
    name: "cmple",
    title: "Cmple",
    extensions: &["cmple", "cmp"],
    rules: Rules {
        whole_number: Scalar::Float,
        growable_lists: true,
        continue_returns: true,
        top_level_returns: true,
        ..Rules::BASIC
    },
    words: Terms {
        integer: "Number",
        decimal: "Number",
        truth: "Tralse",
        character: "Sentence",
        text: "Sentence",
        void: "None",
        list_type: "Collection [{}]",
        list: "Collection",
        ..Terms::BASIC
    },
    notation: Notation {
        null_word: "None",
        bare_whole_decimals: true,
        bare_lists: true,
        type_names: ["Number", "Number", "Tralse", "Sentence"],
        ..Notation::BASIC
    },
    prompt: PromptWords { tour: include_str!("tour.txt"), declares_elements: true, ..PromptWords::BASIC },
    #[rustfmt::skip]
    keywords: &[
        "Alphabet", "Collection", "Comp", "Item", "None", "Number", "Sentence", "Tralse", "case", "default", "do",
        "else", "euler", "false", "for", "if", "int32", "kelvin", "odd", "otherwise", "pi", "read", "resume", "return",
        "stop", "switch", "then", "true", "while", "write",
    ],
    grammar: GRAMMAR,
    syntax: Syntax {
        comment_end: Some("~"),
        types: &[("Number", Scalar::Float), ("Sentence", Scalar::Text), ("Tralse", Scalar::Bool)],
        constants: CONSTANTS,
        name_rule,
        spellings: &[SPELLINGS, C_SPELLINGS, COMMON_LIBRARY],
        ..Syntax::BASIC
    },
};

#[expect(clippy::approx_constant, reason = "the specification fixes these digits")]
const CONSTANTS: &[(&str, NamedConstant)] = &[
    ("Alphabet", NamedConstant::Text("ABCDEFGHIJKLMNOPQRSTUVWXYZ")),
    ("euler", NamedConstant::Decimal(2.71828)),
    ("int32", NamedConstant::Whole(i32::MAX as u64)),
    ("kelvin", NamedConstant::Whole(273)),
    ("odd", NamedConstant::List(&[1, 3, 5, 7, 9])),
    ("pi", NamedConstant::Decimal(3.14)),
];

fn name_rule(name: &str) -> Option<&'static str> {
    if name.starts_with('_') { Some("a name must start with a letter") } else { english_letters_only(name) }
}

const SPELLINGS: &[(Idea, &str)] = &[
    (Idea::ElseIf, "otherwise"),
    (Idea::Then, "then"),
    (Idea::For, "for (Number i = 0; i < n; i++) …"),
    (Idea::Range, "count with `for (Number i = 0; i < n; i++)`"),
    (Idea::Break, "stop"),
    (Idea::Continue, "resume"),
    (Idea::Function, "a function starts with the type of its result, as in `Number twice(Number n)`, or `None`"),
    (Idea::Main, "a program is statements such as `write(\"Hi\");`, run from the top"),
    (Idea::Variable, "a declaration starts with a type, as in `Number x = 1;`"),
    (Idea::Record, "Comp"),
    (Idea::Class, "group values in a record, as in `Comp Point {Number x; Number y;}`"),
    (Idea::Enumeration, "Item"),
    (Idea::BlockStart, "a block is written between `{` and `}`"),
    (Idea::BlockEnd, "a block is written between `{` and `}`"),
    (Idea::Void, "None"),
    (Idea::List, "declare a Collection, as in `Collection [Number] a = {1, 2};`"),
    (Idea::Null, "None"),
    (Idea::Pi, "pi"),
    (Idea::Output, "write(…)"),
    (Idea::Input, "read into a variable with `read(x);`"),
    (Idea::ToInteger, "Number(…)"),
    (Idea::ToDecimal, "Number(…)"),
    (Idea::ToText, "Sentence(…)"),
    (Idea::Power, "write `pow(a, b)`"),
    (Idea::Arrow, "."),
    (Idea::LineComment, "//"),
    (Idea::BlockComment, "~ … ~"),
];
