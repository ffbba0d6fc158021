//! Arithmetic that is too long to inline, and decimals as text.

use std::cmp::Ordering;

use super::Runtime;
use super::fault::{Fault, Outcome};
use crate::diagnostic::Code;
use crate::notation::Notation;

/// The shortest text that reads back exactly, as Python's `repr` gives it.
pub fn decimal_text(number: f64, notation: &Notation) -> String {
    let mut text = String::new();
    push_decimal(&mut text, number, notation.bare_whole_decimals);
    text
}

pub fn push_decimal(out: &mut String, number: f64, bare_when_whole: bool) {
    if bare_when_whole && number.fract() == 0.0 && number.abs() < 1e16 {
        out.push_str(itoa::Buffer::new().format(number as i64));
    } else if !number.is_finite() {
        out.push_str(&number.to_string().to_lowercase());
    } else {
        // Where two shortest texts are equally near, Ryū takes the even one as Python does, and Rust's `{:e}` does not.
        push_with_exponent(out, ryu::Buffer::new().format_finite(number));
    }
}

/// Python writes an exponent one place sooner than Ryū does, with a sign and two digits.
fn push_with_exponent(out: &mut String, shortest: &str) {
    let unsigned = shortest.trim_start_matches('-');
    if let Some(digits) = unsigned.strip_prefix("0.0000") {
        let (sign, (first, rest)) = (&shortest[..shortest.len() - unsigned.len()], digits.split_at(1));
        out.extend([sign, first, if rest.is_empty() { "" } else { "." }, rest, "e-05"]);
    } else if shortest.contains('e') {
        out.push_str(&with_signed_exponent(shortest));
    } else {
        out.push_str(shortest);
    }
}

/// Splits Rust's `1.5e-7`.
pub fn split_exponent(scientific: &str) -> (&str, i64) {
    let (digits, exponent) = scientific.split_once('e').expect("the format has an exponent");
    (digits, exponent.parse().expect("an exponent is a number"))
}

/// Rust's `1.5e-7` as C's `1.5e-07`.
pub fn with_signed_exponent(scientific: &str) -> String {
    let (digits, exponent) = split_exponent(scientific);
    format!("{digits}e{exponent:+03}")
}

pub fn int_power(_: &Runtime, base: i64, exponent: i64) -> Outcome<i64> {
    if exponent < 0 && base == 0 {
        return Err(Fault::division_by_zero());
    }
    if exponent < 0 {
        let message = format!("{base} to the negative power {exponent} is no whole number");
        return Err(Fault::bad_value(message).hint(format!("write the base with a decimal point, as in {base}.0")));
    }
    // Only 0, 1 and -1 survive a huge exponent, and only its parity matters to them.
    let exponent = u32::try_from(exponent).unwrap_or(64 + (exponent % 2) as u32);
    base.checked_pow(exponent).ok_or_else(Fault::overflow)
}

/// Rounds the exact quotient once, where converting each operand first would round three times.
pub fn int_quotient(_: &Runtime, dividend: i64, divisor: i64) -> Outcome<f64> {
    let (size, unit) = (u128::from(dividend.unsigned_abs()), u128::from(divisor.unsigned_abs()));
    // Scaled up, the quotient has more bits than a double keeps, so its lowest can stand for any remainder.
    let shift = size.leading_zeros().min(127);
    let scaled = ((size << shift) / unit) | u128::from((size << shift) % unit != 0);
    let quotient = scaled as f64 / (1u128 << shift) as f64;
    Ok(if (dividend < 0) == (divisor < 0) { quotient } else { -quotient })
}

/// The double nearest to `whole`, or its neighbour if that is `other` only by rounding.
pub fn beside(whole: i64, other: f64) -> f64 {
    let nearest = whole as f64;
    match i128::from(whole).cmp(&(nearest as i128)) {
        Ordering::Less if nearest == other => nearest.next_down(),
        Ordering::Greater if nearest == other => nearest.next_up(),
        _ => nearest,
    }
}

pub fn int_beside(_: &Runtime, whole: i64, other: f64) -> Outcome<f64> {
    Ok(beside(whole, other))
}

pub fn math_power(runtime: &Runtime, base: f64, exponent: f64) -> Outcome<f64> {
    float_power(runtime, base, exponent).map_err(|fault| match fault.code {
        Code::DivisionByZero => Fault::bad_value("zero has no negative power"),
        _ => fault,
    })
}

pub fn float_power(_: &Runtime, base: f64, exponent: f64) -> Outcome<f64> {
    if base == 0.0 && exponent < 0.0 && exponent.is_finite() {
        return Err(Fault::division_by_zero());
    }
    if base < 0.0 && base.is_finite() && exponent.is_finite() && exponent.fract() != 0.0 {
        return Err(Fault::bad_value("a negative number has no fractional power"));
    }
    finite_result(base.powf(exponent), base.is_finite() && exponent.is_finite())
}

fn finite_result(result: f64, from_finite: bool) -> Outcome<f64> {
    if result.is_infinite() && from_finite {
        return Err(Fault::new(Code::Overflow, "the result is too large for a decimal number"));
    }
    Ok(result)
}

pub fn exp(_: &Runtime, exponent: f64) -> Outcome<f64> {
    finite_result(exponent.exp(), exponent.is_finite())
}

pub fn log(_: &Runtime, number: f64) -> Outcome<f64> {
    logarithm(number, f64::ln)
}

pub fn log10(_: &Runtime, number: f64) -> Outcome<f64> {
    logarithm(number, f64::log10)
}

fn logarithm(number: f64, log: fn(f64) -> f64) -> Outcome<f64> {
    if number <= 0.0 {
        return Err(Fault::bad_value(format!("{number} has no logarithm, since it is not above zero")));
    }
    Ok(log(number))
}

/// Python's `%`, by a divisor that is not zero.
pub fn modulo(dividend: f64, divisor: f64) -> f64 {
    match dividend % divisor {
        0.0 => 0f64.copysign(divisor),
        rest if (rest < 0.0) != (divisor < 0.0) => rest + divisor,
        rest => rest,
    }
}

/// Python's `//`, which agrees with its `%` where rounding the plain quotient down would not.
pub fn floor_divide(dividend: f64, divisor: f64) -> f64 {
    let rest = dividend % divisor;
    let borrow = if rest != 0.0 && (rest < 0.0) != (divisor < 0.0) { 1.0 } else { 0.0 };
    // This is whole but for rounding, so it goes to the nearest whole number, and a half down.
    let quotient = (dividend - rest) / divisor - borrow;
    match quotient.floor() + if quotient - quotient.floor() > 0.5 { 1.0 } else { 0.0 } {
        0.0 => 0f64.copysign(dividend / divisor),
        quotient => quotient,
    }
}

/// Rounds the digits that the number prints with, so 2.675 is a half even though its double is not.
pub fn round_places_away(number: f64, places: i64) -> f64 {
    round_digits(number, places, format!("{:e}", number.abs()), |_, dropped| dropped >= "5")
}

/// Rounds the exact value, as Python does.
pub fn round_places_even(_: &Runtime, number: f64, places: i64) -> Outcome<f64> {
    if let Ok(places @ 0..400) = usize::try_from(places) {
        return Ok(format!("{number:.places$}").parse().unwrap_or(number));
    }
    let rounds_up = |kept: u128, dropped: &str| match dropped.trim_end_matches('0') {
        "5" => kept % 2 == 1,
        dropped => dropped > "5",
    };
    finite_result(round_digits(number, places, format!("{:.400e}", number.abs()), rounds_up), number.is_finite())
}

fn round_digits(number: f64, places: i64, scientific: String, rounds_up: impl Fn(u128, &str) -> bool) -> f64 {
    if !number.is_finite() {
        return number;
    }
    let (digits, exponent) = split_exponent(&scientific);
    let (digits, places) = (digits.replace('.', ""), places.clamp(-400, 400));
    let Ok(keep) = usize::try_from(exponent + 1 + places) else { return 0f64.copysign(number) };
    if keep >= digits.len().min(30) {
        return number;
    }
    let kept = digits[..keep].parse().unwrap_or(0);
    let rounded = kept + u128::from(rounds_up(kept, &digits[keep..]));
    format!("{rounded}e{}", -places).parse().map_or(number, |size: f64| size.copysign(number))
}
