//! Python's `int(text)` and `float(text)`, which also take underscores, other scripts' digits and other bases.

use std::borrow::Cow;

use crate::runtime::fault::{Cause, Fallible, Parsable, excerpt, fail_if};
use crate::runtime::state::Runtime;
use crate::runtime::unicode::decimal_value;
use crate::runtime::value::{Text, Units};

/// Without the space around it, and with every decimal digit in ASCII.
fn normalised<'a>(runtime: &Runtime, text: &'a Text) -> Fallible<Cow<'a, str>> {
    if let Units::Narrow(bytes) = text.units()
        && let Some(ascii) = str::from_utf8(bytes).ok().filter(|text| text.is_ascii())
    {
        return Ok(ascii.trim().into());
    }
    let in_ascii = |c| decimal_value(c).and_then(|value| char::from_digit(value, 10)).unwrap_or(c);
    let converted: String = runtime.interrupter.watch(text.units().chars()).map(in_ascii).collect();
    runtime.interrupter.poll().map(|()| converted.trim().to_owned().into())
}

/// `None` unless each underscore stands between two digits.
fn without_underscores(numeral: &str, radix: u32) -> Option<Cow<'_, str>> {
    let is_digit = |c: char| c.is_digit(radix);
    let is_between = |(at, _)| numeral[..at].ends_with(is_digit) && numeral[at + 1..].starts_with(is_digit);
    match numeral.contains('_') {
        true => numeral.match_indices('_').all(is_between).then(|| numeral.replace('_', "").into()),
        false => Some(numeral.into()),
    }
}

/// The digits after any mark of a base, and their radix. Base 0 takes it from the mark, as a literal does.
fn unmarked(numeral: &str, base: u32) -> Option<(&str, u32)> {
    let marked = match numeral.as_bytes() {
        [b'0', b'b' | b'B', ..] => Some(2),
        [b'0', b'o' | b'O', ..] => Some(8),
        [b'0', b'x' | b'X', ..] => Some(16),
        _ => None,
    };
    match marked.filter(|&radix| base == 0 || base == radix) {
        Some(radix) => Some((numeral[2..].strip_prefix('_').unwrap_or(&numeral[2..]), radix)),
        None if base != 0 => Some((numeral, base)),
        // A leading zero could be taken for the mark of octal.
        None if numeral.starts_with('0') && numeral.contains(|c| !matches!(c, '0' | '_')) => None,
        None => Some((numeral, 10)),
    }
}

pub fn integer(runtime: &Runtime, text: Text, base: i64) -> Fallible<i64> {
    fail_if(!matches!(base, 0 | 2..=36), || Cause::BadBase)?;
    let quoted = || excerpt(text.units().chars());
    let wrong = || Cause::Unparsable { text: quoted(), wanted: Parsable::Whole { base }, is_input: false };
    let numeral = normalised(runtime, &text)?;
    let unsigned = numeral.strip_prefix(['-', '+']).unwrap_or(&numeral);
    let (digits, radix) = unmarked(unsigned, base as u32).ok_or_else(wrong)?;
    let are_digits = |digits: &Cow<str>| !digits.is_empty() && digits.chars().all(|c| c.is_digit(radix));
    let digits = without_underscores(digits, radix).filter(are_digits).ok_or_else(wrong)?;
    let signed = |size| match numeral.starts_with('-') {
        true => 0i64.checked_sub_unsigned(size),
        false => i64::try_from(size).ok(),
    };
    let too_large = || Cause::LongNumeral { text: quoted(), bits: 64, is_input: false }.into();
    u64::from_str_radix(&digits, radix).ok().and_then(signed).ok_or_else(too_large)
}

pub fn decimal(runtime: &Runtime, text: Text) -> Fallible<f64> {
    let number = without_underscores(&normalised(runtime, &text)?, 10).and_then(|numeral| numeral.parse().ok());
    let quoted = || excerpt(text.units().chars());
    number.ok_or_else(|| Cause::Unparsable { text: quoted(), wanted: Parsable::Number, is_input: false }.into())
}
