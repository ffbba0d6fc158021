//! Values as text of a given width and precision.

use super::Runtime;
use super::fault::{Fault, Outcome};
use super::number::{push_decimal, split_exponent, with_signed_exponent};
use super::print::printed;
use super::text::Text;
use super::typed::{Typed, View};
use crate::format_spec::{LARGEST, Spec};
use crate::ir::Descriptor;

pub fn like_c(runtime: &mut Runtime, value: Typed, _: &Descriptor, conversion: Text) -> Outcome<Text> {
    let (spec, _) = Spec::c(&conversion.to_string()).expect("the checker has read the conversion");
    let text = match (value.view(), spec.kind) {
        (View::Int(number), Some('x')) => aligned("", &format!("{number:x}"), &spec, '>'),
        (View::Int(number), Some('d')) => {
            let digits = format!("{:01$}", number.unsigned_abs(), spec.precision.unwrap_or(0));
            signed(number < 0, &digits, &spec)
        }
        (View::Float(number), Some('f' | 'e' | 'g')) => decimal(number, &spec),
        _ => words(&printed(runtime, value, false)?, &spec),
    };
    runtime.text(&text)
}

pub fn like_python(runtime: &mut Runtime, value: Typed, _: &Descriptor, specification: Text) -> Outcome<Text> {
    let wrong = || Fault::bad_value(format!("the format '{specification}' doesn't fit this value"));
    let spec = Spec::python(&specification.to_string()).ok_or_else(wrong)?;
    let view = match value.view() {
        View::Bool(truth) if spec != Spec::default() => View::Int(truth.into()),
        view => view,
    };
    let text = match (view, spec.kind) {
        (View::Int(number), None | Some('d' | 'b' | 'o' | 'x' | 'X')) if spec.precision.is_none() => {
            let size = number.unsigned_abs();
            let digits = match spec.kind {
                Some('b') => format!("{size:b}"),
                Some('o') => format!("{size:o}"),
                Some('x') => format!("{size:x}"),
                Some('X') => format!("{size:X}"),
                _ => size.to_string(),
            };
            signed(number < 0, &digits, &spec)
        }
        (View::Int(code), Some('c')) => {
            let character = u32::try_from(code).ok().and_then(char::from_u32).ok_or_else(wrong)?;
            aligned("", character.encode_utf8(&mut [0; 4]), &spec, '>')
        }
        (View::Int(number), Some('e' | 'E' | 'f' | 'F' | 'g' | 'G' | '%')) => decimal(number as f64, &spec),
        (View::Float(number), None | Some('e' | 'E' | 'f' | 'F' | 'g' | 'G' | '%')) => decimal(number, &spec),
        (View::Int(_) | View::Float(_), _) => return Err(wrong()),
        (_, None | Some('s')) => words(&printed(runtime, value, false)?, &spec),
        _ => return Err(wrong()),
    };
    runtime.text(&text)
}

pub fn fixed(runtime: &mut Runtime, number: f64, places: i64) -> Outcome<Text> {
    let Ok(places @ 0..=LARGEST) = usize::try_from(places) else {
        return Err(Fault::bad_value(format!("the number of places must be from 0 to {LARGEST}, but is {places}")));
    };
    runtime.text(&decimal(number, &Spec { precision: Some(places), kind: Some('f'), ..Spec::default() }))
}

fn decimal(number: f64, spec: &Spec) -> String {
    let (size, places) = (number.abs(), spec.precision.unwrap_or(6));
    let mut digits = String::new();
    match spec.kind.map(|kind| kind.to_ascii_lowercase()) {
        _ if !size.is_finite() => push_decimal(&mut digits, size, false),
        None if spec.precision.is_none() => push_decimal(&mut digits, size, false),
        Some('f') => digits = format!("{size:.places$}"),
        Some('%') => digits = format!("{:.places$}%", size * 100.0),
        Some('e') => digits = with_signed_exponent(&format!("{size:.places$e}")),
        kind => digits = significant(size, places.max(1), kind.is_none()),
    }
    if spec.kind.is_some_and(char::is_uppercase) {
        digits.make_ascii_uppercase();
    }
    signed(number.is_sign_negative() && !number.is_nan(), &digits, spec)
}

/// C's `%g`. Python's format with no letter differs in that it `keeps_point`.
fn significant(size: f64, count: usize, keeps_point: bool) -> String {
    let trimmed = |digits: &str| match digits.contains('.') {
        true => digits.trim_end_matches('0').trim_end_matches('.').to_owned(),
        false => digits.to_owned(),
    };
    let scientific = format!("{size:.0$e}", count - 1);
    let (digits, exponent) = split_exponent(&scientific);
    if !(-4..count as i64 - i64::from(keeps_point)).contains(&exponent) {
        return format!("{}e{exponent:+03}", trimmed(digits));
    }
    let plain = trimmed(&format!("{size:.0$}", (count as i64 - 1 - exponent) as usize));
    if keeps_point && !plain.contains('.') { plain + ".0" } else { plain }
}

fn signed(negative: bool, digits: &str, spec: &Spec) -> String {
    let base = spec.kind.filter(|kind| "boxX".contains(*kind));
    let mut start = String::from_iter(if negative { Some('-') } else { spec.sign });
    start.extend(base.filter(|_| spec.marks_base).into_iter().flat_map(|letter| ['0', letter]));
    let Some(separator) = spec.grouping else { return aligned(&start, digits, spec, '>') };

    let (group, radix) = if base.is_some() { (4, 16) } else { (3, 10) };
    let (whole, rest) = digits.split_at(digits.find(|c: char| !c.is_digit(radix)).unwrap_or(digits.len()));
    // Zeros that fill the width are grouped like the digits.
    let is_zero_filled = spec.fill == Some('0') && spec.align == Some('=');
    let room = if is_zero_filled { spec.width.saturating_sub(start.len() + rest.len()) } else { 0 };
    let count = whole.len().max(room - room.saturating_sub(1) / (group + 1));
    let mut grouped = format!("{whole:0>count$}");
    (1..count).rev().filter(|at| (count - at) % group == 0).for_each(|at| grouped.insert(at, separator));
    aligned(&start, &(grouped + rest), spec, '>')
}

fn words(text: &str, spec: &Spec) -> String {
    let spec = Spec { align: spec.align.filter(|&align| align != '='), ..*spec };
    aligned("", &text.chars().take(spec.precision.unwrap_or(usize::MAX)).collect::<String>(), &spec, '<')
}

fn aligned(sign: &str, body: &str, spec: &Spec, usual: char) -> String {
    let missing = spec.width.saturating_sub(sign.len() + body.chars().count());
    let fill = |count| String::from_iter(std::iter::repeat_n(spec.fill.unwrap_or(' '), count));
    match spec.align.unwrap_or(usual) {
        '<' => [sign, body, &fill(missing)].concat(),
        '^' => [&fill(missing / 2), sign, body, &fill(missing - missing / 2)].concat(),
        '=' => [sign, &fill(missing), body].concat(),
        _ => [&fill(missing), sign, body].concat(),
    }
}
