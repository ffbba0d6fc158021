//! Reading lines, and turning text into values.

use std::borrow::Cow;

use crate::ir::{Descriptor, Shape};
use crate::runtime::fault::{Cause, Fallible, Fault, Parsable, excerpt, fail_if};
use crate::runtime::state::Runtime;
use crate::runtime::value::{Text, Units};

/// The word that `text` means as a number, a truth value or a character.
fn parse(text: &str, shape: &Shape) -> Option<i64> {
    let trimmed = text.trim();
    let unquoted = |quote| trimmed.strip_prefix(quote).and_then(|rest| rest.strip_suffix(quote)).unwrap_or(trimmed);
    let only = |text: &str| text.parse::<char>().ok().map(|c| i64::from(u32::from(c)));
    match shape {
        Shape::Int { narrow: true, .. } => trimmed.parse::<i32>().ok().map(i64::from),
        Shape::Int { .. } => trimmed.parse().ok(),
        Shape::Float => trimmed.parse::<f64>().ok().map(|number| number.to_bits() as i64),
        Shape::Bool if unquoted('"').eq_ignore_ascii_case("true") => Some(1),
        Shape::Bool => unquoted('"').eq_ignore_ascii_case("false").then_some(0),
        Shape::Char => only(text).or_else(|| only(trimmed)).or_else(|| only(unquoted('\''))),
        _ => None,
    }
}

/// As [`parse`], but `inf` and `nan` are words that someone typed, not numbers.
pub fn parse_typed(text: &str, shape: &Shape) -> Option<i64> {
    parse(text, shape).filter(|&word| *shape != Shape::Float || f64::from_bits(word as u64).is_finite())
}

fn mismatch(text: &str, descriptor: &Descriptor, is_input: bool) -> Fault {
    let digits = text.trim().trim_start_matches(['-', '+']);
    let text = excerpt(text.chars());
    let wanted = match descriptor.root() {
        Shape::Int { narrow, .. } if digits.len() > 9 && digits.bytes().all(|byte| byte.is_ascii_digit()) => {
            return Cause::LongNumeral { text, bits: if *narrow { 32 } else { 64 }, is_input }.into();
        }
        Shape::Int { .. } => Parsable::Whole { base: 10 },
        Shape::Float => Parsable::Number,
        Shape::Bool => Parsable::Truth(descriptor.notation),
        _ => Parsable::Character,
    };
    Cause::Unparsable { text, wanted, is_input }.into()
}

fn typed_word(text: &str, descriptor: &Descriptor) -> Fallible<i64> {
    parse_typed(text, descriptor.root()).ok_or_else(|| mismatch(text, descriptor, true))
}

/// The first number and the rest, where a number is wanted and spaces separate several.
fn first_of_several<'a>(line: &'a str, shape: &Shape) -> Option<(&'a str, &'a str)> {
    // Looking at the next number alone keeps a long line of them from being parsed over and over.
    let is_number = |word: &str| parse_typed(word, &Shape::Float).is_some();
    line.trim_start().split_once(char::is_whitespace).filter(|(first, rest)| {
        let next = rest.trim_start().split([' ', '\t', ',']).next();
        matches!(shape, Shape::Int { .. } | Shape::Float) && is_number(first) && next.is_some_and(is_number)
    })
}

pub fn read(runtime: &mut Runtime, descriptor: &Descriptor) -> Fallible<i64> {
    let shape = descriptor.root();
    if *shape == Shape::Text {
        let (line, start) = runtime.io.read_line(&runtime.interrupter)?;
        return Ok(runtime.text(&line[start..])?.word());
    }
    runtime.io.read_until(&runtime.interrupter, |line| {
        let (text, rest) = first_of_several(line, shape).unwrap_or((line, ""));
        Ok((typed_word(text, descriptor)?, rest))
    })
}

/// One of the values that commas separate, with `to_come` more after it.
pub fn read_listed(runtime: &mut Runtime, descriptor: &Descriptor, to_come: i64) -> Fallible<i64> {
    let shape = descriptor.root();
    runtime.io.read_until(&runtime.interrupter, |line| {
        if let Some((text, rest)) = first_of_several(line, shape) {
            return Ok((typed_word(text, descriptor)?, rest));
        }
        let start = line.len() - line.trim_start().len();
        let is_comma = |spelling: &&str| *shape == Shape::Char && line[start..].starts_with(*spelling);
        let own_comma = ["','", ","].into_iter().find(is_comma).map_or(0, |spelling| start + spelling.len());
        let end = line[own_comma..].find(',').map_or(line.len(), |at| own_comma + at);
        let (text, rest) = (&line[..end], line.get(end + 1..).unwrap_or("").trim_start());
        let word = typed_word(text, descriptor)?;
        fail_if(to_come == 0 && !rest.is_empty(), || Cause::TooManyValues { line: excerpt(line.chars()) })?;
        Ok((word, rest))
    })
}

pub fn from_text(_: &mut Runtime, text: Text, descriptor: &Descriptor) -> Fallible<i64> {
    let text: Cow<str> = match text.units() {
        Units::Narrow(bytes) if bytes.is_ascii() => String::from_utf8_lossy(bytes),
        _ => text.to_string().into(),
    };
    parse(&text, descriptor.root()).ok_or_else(|| mismatch(&text, descriptor, false))
}
