//! Arbitrary and mutated source never breaks sct. The seed is fixed; `PROPTEST_RNG_SEED` picks another, and
//! `PROPTEST_CASES` sets how many texts each language gets.

use std::cell::Cell;
use std::fs;
use std::ops::Range;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::lang::tests::reference::programs;
use crate::lang::{self, LANGUAGES, Language};

const SIGNS: &[&str] = &[
    "(", ")", "[", "]", "{", "}", ";", ",", ":", ".", "=", "==", "<", "+", "-", "*", "/", "^", "&", "!", "++", "+=",
    "\"", "'", "\\", "#", "~", "~^", "//", "\n", "\n    ", "\t", "“", "’", "–", "\u{A0}", "\u{1B}", "語",
];
const VALUES: &[&str] = &["n", "intN", "main", "0", "2.5", "9223372036854775808", "\"a\"", "'c'", "[]", "{}", "f()"];

/// Gives, for each language, how many of the texts were accepted and run, and how many were tried.
fn for_each_language<S: Strategy<Value = String>>(texts: impl Fn(&'static Language) -> S) -> Vec<(u32, u32)> {
    let mut config = Config { failure_persistence: None, ..Config::default() };
    if std::env::var_os("PROPTEST_CASES").is_none() {
        config.cases = 120;
    }
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(1);
    }
    let try_language = |&language: &&'static Language| {
        // Only a crash leaves this file behind, with the text that caused it.
        let last_tried = tempfile::Builder::new().prefix("sct-crash-").tempfile().unwrap();
        let ran = Cell::new(0);
        let result = TestRunner::new(config.clone()).run(&texts(language), |text| {
            fs::write(&last_tried, &text).unwrap();
            super::front_end_copes(language, &text);
            ran.update(|ran| ran + u32::from(super::runs_or_is_rejected(language, &text)));
            Ok(())
        });
        result.unwrap_or_else(|failure| panic!("in {language:?}: {failure}"));
        (ran.get(), config.cases)
    };
    LANGUAGES.iter().map(try_language).collect()
}

fn lexeme(language: &'static Language) -> impl Strategy<Value = &'static str> {
    prop_oneof![select(language.keywords), select(SIGNS), select(VALUES)]
}

#[derive(Clone, Debug)]
enum Edit {
    Delete,
    Insert(&'static str),
    Replace(&'static str),
    /// With another lexeme of its class from the same program, which tends to get past the parser.
    Exchange(Index),
    DeleteLine,
    CopyLine(Index),
    Truncate,
}

impl Edit {
    fn any(language: &'static Language) -> impl Strategy<Value = Edit> {
        prop_oneof![
            2 => Just(Edit::Delete),
            2 => lexeme(language).prop_map(Edit::Insert),
            2 => lexeme(language).prop_map(Edit::Replace),
            8 => any::<Index>().prop_map(Edit::Exchange),
            3 => Just(Edit::DeleteLine),
            3 => any::<Index>().prop_map(Edit::CopyLine),
            1 => Just(Edit::Truncate),
        ]
    }

    fn apply(&self, language: &Language, text: &mut String, at: Index) {
        let mut tokens = language.tokens(text);
        tokens.retain(|token| token.class != lang::TokenClass::Comment);
        if tokens.is_empty() {
            return;
        }
        let token = *at.get(&tokens);
        let (range, replacement) = match self {
            Self::Delete => (token.start..token.end, String::new()),
            Self::Insert(lexeme) => (token.start..token.start, format!("{lexeme} ")),
            Self::Replace(lexeme) => (token.start..token.end, (*lexeme).to_owned()),
            Self::Exchange(other) => {
                tokens.retain(|other| other.class == token.class);
                let other = other.get(&tokens);
                (token.start..token.end, text[other.start..other.end].to_owned())
            }
            Self::DeleteLine => (line_around(text, token.start), String::new()),
            Self::CopyLine(other) => {
                let start = line_around(text, other.get(&tokens).start).start;
                (start..start, text[line_around(text, token.start)].to_owned())
            }
            Self::Truncate => (token.start..text.len(), String::new()),
        };
        text.replace_range(range, &replacement);
    }
}

fn line_around(text: &str, at: usize) -> Range<usize> {
    text[..at].rfind('\n').map_or(0, |end| end + 1)..text[at..].find('\n').map_or(text.len(), |end| at + end + 1)
}

#[test]
fn arbitrary_text_is_safe() {
    for_each_language(|language| {
        let lexemes = prop::collection::vec((lexeme(language), select(&["", " ", " "][..])), 0..24);
        let soup = lexemes.prop_map(|lexemes| lexemes.into_iter().flat_map(<[_; 2]>::from).collect());
        prop_oneof![1 => "(?s).{0,40}", 4 => soup]
    });
}

#[test]
fn a_mutated_program_is_safe() {
    let counts = for_each_language(|language| {
        let edits = prop::collection::vec((Edit::any(language), any::<Index>()), 1..4);
        (select(programs(language)), edits).prop_map(move |(mut text, edits)| {
            edits.iter().for_each(|(edit, at)| edit.apply(language, &mut text, *at));
            text
        })
    });
    assert!(counts.iter().all(|&(ran, tried)| ran >= tried / 10), "too few were accepted: {counts:?}");
}

/// Recovery works on a copy of the text with parts blanked, whose offsets may fall inside a character of the original.
#[test]
fn a_damaged_program_of_wide_characters_is_safe() {
    const WIDENINGS: &[(&str, &str)] =
        &[(" ", "\u{A0}"), ("\n", "\u{A0}\n"), ("\n", "語\n"), ("  ", " é"), ("  ", " –"), ("-", "–"), ("i", "í")];

    for_each_language(|language| {
        let damage = prop::collection::vec((select(&["{", "}", "(", ")", "\""][..]), any::<Index>()), 1..5);
        (select(programs(language)), damage, select(WIDENINGS)).prop_map(|(mut text, damage, (narrow, wide))| {
            for (sign, which) in damage {
                let places: Vec<_> = text.match_indices(sign).map(|(at, _)| at).collect();
                if !places.is_empty() {
                    text.remove(*which.get(&places));
                }
            }
            text.replace(narrow, wide)
        })
    });
}
