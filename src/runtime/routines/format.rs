//! Values as text of a given width and precision, by the rules of C's `printf` or of Python's `format`.

use crate::format_spec::{LARGEST, Spec};
use crate::ir::Descriptor;
use crate::runtime::decimal::{push_decimal, split_exponent, with_signed_exponent};
use crate::runtime::fault::{Cause, Fallible, fail_if};
use crate::runtime::state::Runtime;
use crate::runtime::value::print::{Style, printed};
use crate::runtime::value::{Text, Typed, Unpacked};

pub fn like_c(runtime: &mut Runtime, value: Typed, _: &Descriptor, conversion: Text) -> Fallible<Text> {
    let (spec, _) = Spec::c(&conversion.to_string()).expect("the checker has read the conversion");
    let spaced = Spec { zero_padded: false, ..spec };
    let text = match value.unpack() {
        Unpacked::Int(number) => c_integer(number, if spec.precision.is_some() { &spaced } else { &spec }),
        Unpacked::Float(number) => decimal(number, if number.is_finite() { &spec } else { &spaced }),
        Unpacked::Char(c) => aligned("", &c.to_string(), &spaced, '>'),
        _ => words(&printed(runtime, value, Style::Plain)?, &spaced, '>'),
    };
    runtime.text(&text)
}

/// The precision is the least number of digits. Every conversion but `%d` reads the 64 bits as unsigned.
fn c_integer(number: i64, spec: &Spec) -> String {
    let is_signed = spec.kind == Some('d');
    let size = if is_signed { number.unsigned_abs() } else { number as u64 };
    let digits = if size == 0 { String::new() } else { digits_in_base(size, spec) };
    let octal_mark = usize::from(spec.alternate && spec.kind == Some('o'));
    let count = spec.precision.unwrap_or(1).max(digits.len() + octal_mark);
    let prefix = match spec.kind {
        _ if is_signed => sign(number < 0, spec),
        Some(letter @ ('x' | 'X')) if spec.alternate && size != 0 => format!("0{letter}"),
        _ => String::new(),
    };
    padded_number(&prefix, &format!("{digits:0>count$}"), spec)
}

pub fn like_python(runtime: &mut Runtime, value: Typed, _: &Descriptor, specification: Text) -> Fallible<Text> {
    if specification.len() == 0 {
        return runtime.text(&printed(runtime, value, Style::Plain)?);
    }
    let unfit = |takes_none| Cause::UnfitFormat { format: specification.to_string(), takes_none };
    let spec = Spec::python(&specification.to_string());
    let text = match value.unpack() {
        Unpacked::Int(_) | Unpacked::Bool(_) => spec.map_or(Ok(None), |spec| python_integer(value.word(), &spec))?,
        Unpacked::Float(number) => spec.and_then(|spec| python_decimal(number, &spec)),
        Unpacked::Text(_) | Unpacked::Char(_) => {
            let text = printed(runtime, value, Style::Plain)?;
            spec.and_then(|spec| python_text(&text, &spec))
        }
        _ => return Err(unfit(true).into()),
    };
    runtime.text(&text.ok_or_else(|| unfit(false))?)
}

/// `None` if Python refuses this specification for an int.
fn python_integer(number: i64, spec: &Spec) -> Fallible<Option<String>> {
    let separators = match spec.kind {
        None | Some('d') => ",_",
        Some('b' | 'o' | 'x' | 'X') => "_",
        Some('c' | 'n') => "",
        _ => return Ok(python_decimal(number as f64, spec)),
    };
    if spec.precision.is_some() || spec.unsigned_zero || spec.grouping.is_some_and(|own| !separators.contains(own)) {
        return Ok(None);
    }
    let mut prefix = sign(number < 0, spec);
    match spec.kind {
        Some('c') if spec.sign.is_some() || spec.alternate => return Ok(None),
        Some('c') => {
            let missing = Cause::NoSuchCharacter { code: number, in_format: true };
            let character = u32::try_from(number).ok().and_then(char::from_u32).ok_or(missing)?;
            return Ok(Some(padded_number("", &character.to_string(), spec)));
        }
        Some(letter @ ('b' | 'o' | 'x' | 'X')) if spec.alternate => prefix.extend(['0', letter]),
        _ => {}
    }
    Ok(Some(padded_number(&prefix, &digits_in_base(number.unsigned_abs(), spec), spec)))
}

fn python_decimal(number: f64, spec: &Spec) -> Option<String> {
    let fits = spec.kind.is_none_or(|kind| "eEfFgG%".contains(kind) || kind == 'n' && spec.grouping.is_none());
    fits.then(|| decimal(number, spec))
}

fn python_text(text: &str, spec: &Spec) -> Option<String> {
    let is_for_numbers = spec.sign.is_some() || spec.unsigned_zero || spec.alternate || spec.grouping.is_some();
    (!is_for_numbers && spec.align != Some('=') && matches!(spec.kind, None | Some('s')))
        .then(|| words(text, spec, '<'))
}

pub fn fixed(runtime: &mut Runtime, number: f64, places: i64) -> Fallible<Text> {
    fail_if(!(0..=LARGEST as i64).contains(&places), || Cause::BadPlaces { places })?;
    runtime.text(&decimal(number, &Spec { precision: Some(places as usize), kind: Some('f'), ..Spec::default() }))
}

fn digits_in_base(size: u64, spec: &Spec) -> String {
    match spec.kind {
        Some('b') => format!("{size:b}"),
        Some('o') => format!("{size:o}"),
        Some('x') => format!("{size:x}"),
        Some('X') => format!("{size:X}"),
        _ => size.to_string(),
    }
}

fn decimal(number: f64, spec: &Spec) -> String {
    let is_percentage = spec.kind == Some('%');
    let (size, places) = (number.abs() * if is_percentage { 100.0 } else { 1.0 }, spec.precision.unwrap_or(6));
    let mut digits = String::new();
    match spec.kind.map(|kind| kind.to_ascii_lowercase()) {
        _ if !size.is_finite() => push_decimal(&mut digits, size, false),
        None if spec.precision.is_none() => push_decimal(&mut digits, size, false),
        Some('f' | '%') => digits = format!("{size:.places$}"),
        Some('e') => digits = with_signed_exponent(&format!("{size:.places$e}")),
        _ => digits = significant(size, places.max(1), spec),
    }
    let mantissa_end = digits.find('e').unwrap_or(digits.len());
    let is_zero = digits[..mantissa_end].bytes().all(|byte| matches!(byte, b'0' | b'.'));
    if spec.alternate && size.is_finite() && !digits.contains('.') {
        digits.insert(mantissa_end, '.');
    }
    if spec.kind.is_some_and(char::is_uppercase) {
        digits.make_ascii_uppercase();
    }
    digits.extend(is_percentage.then_some('%'));
    // The sign of a NaN depends on the processor, so it is never shown.
    let is_negative = number.is_sign_negative() && !number.is_nan() && !(spec.unsigned_zero && is_zero);
    padded_number(&sign(is_negative, spec), &digits, spec)
}

/// C's `%g`. Python's format with no letter differs in that it leaves room for a digit after the point.
fn significant(size: f64, count: usize, spec: &Spec) -> String {
    let trimmed = |digits: &str| match digits.contains('.') && !spec.alternate {
        true => digits.trim_end_matches('0').trim_end_matches('.').to_owned(),
        false => digits.to_owned(),
    };
    let (scientific, keeps_point) = (format!("{size:.0$e}", count - 1), spec.kind.is_none());
    let (digits, exponent) = split_exponent(&scientific);
    if !(-4..count as i64 - i64::from(keeps_point)).contains(&exponent) {
        return format!("{}e{exponent:+03}", trimmed(digits));
    }
    let plain = trimmed(&format!("{size:.0$}", (count as i64 - 1 - exponent) as usize));
    if keeps_point && !plain.contains('.') { plain + ".0" } else { plain }
}

fn sign(is_negative: bool, spec: &Spec) -> String {
    String::from_iter(if is_negative { Some('-') } else { spec.sign.filter(|&sign| sign != '-') })
}

/// `prefix` is the sign and the mark of the base, which zeros come after.
fn padded_number(prefix: &str, digits: &str, spec: &Spec) -> String {
    let usual = if spec.zero_padded { '=' } else { '>' };
    let (group, radix) = if matches!(spec.kind, Some('b' | 'o' | 'x' | 'X')) { (4, 16) } else { (3, 10) };
    let (whole, rest) = digits.split_at(digits.find(|c: char| !c.is_digit(radix)).unwrap_or(digits.len()));
    let Some(separator) = spec.grouping.filter(|_| !whole.is_empty()) else {
        return aligned(prefix, digits, spec, usual);
    };
    // Zeros that fill the width are grouped like the digits.
    let is_zero_filled = fill_of(spec) == '0' && spec.align.unwrap_or(usual) == '=';
    let room = if is_zero_filled { spec.width.saturating_sub(prefix.len() + rest.len()) } else { 0 };
    let count = whole.len().max(room - room.saturating_sub(1) / (group + 1));
    let mut grouped = format!("{whole:0>count$}");
    (1..count).rev().filter(|at| (count - at) % group == 0).for_each(|at| grouped.insert(at, separator));
    aligned(prefix, &(grouped + rest), spec, usual)
}

fn words(text: &str, spec: &Spec, usual: char) -> String {
    aligned("", &text.chars().take(spec.precision.unwrap_or(usize::MAX)).collect::<String>(), spec, usual)
}

fn fill_of(spec: &Spec) -> char {
    spec.fill.unwrap_or(if spec.zero_padded { '0' } else { ' ' })
}

/// `usual` is the alignment where the specification gives none.
fn aligned(prefix: &str, body: &str, spec: &Spec, usual: char) -> String {
    let missing = spec.width.saturating_sub(prefix.len() + body.chars().count());
    let fill = |count| String::from_iter(std::iter::repeat_n(fill_of(spec), count));
    match spec.align.unwrap_or(usual) {
        '<' => [prefix, body, &fill(missing)].concat(),
        '^' => [&fill(missing / 2), prefix, body, &fill(missing - missing / 2)].concat(),
        '=' => [prefix, &fill(missing), body].concat(),
        _ => [&fill(missing), prefix, body].concat(),
    }
}
