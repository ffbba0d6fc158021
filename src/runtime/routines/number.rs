//! Arithmetic that is too long to inline, and random numbers.

use crate::runtime::decimal::split_exponent;
use crate::runtime::fault::{Cause, Fallible, fail_if};
use crate::runtime::state::{Runtime, Wyrand};
use crate::runtime::value::compare::beside;

pub fn int_power(_: &Runtime, base: i64, exponent: i64) -> Fallible<i64> {
    fail_if(exponent < 0 && base == 0, || Cause::ZeroDivisor)?;
    fail_if(exponent < 0, || Cause::NegativeExponent { base, exponent })?;
    // Only 0, 1 and -1 survive a huge exponent, and only its parity matters to them.
    let exponent = u32::try_from(exponent).unwrap_or(64 + (exponent % 2) as u32);
    base.checked_pow(exponent).ok_or_else(|| Cause::IntOverflow.into())
}

/// Rounds the exact quotient once, where converting each operand first would round three times.
pub fn int_quotient(_: &Runtime, dividend: i64, divisor: i64) -> Fallible<f64> {
    let (size, unit) = (u128::from(dividend.unsigned_abs()), u128::from(divisor.unsigned_abs()));
    // Scaled up, the quotient has more bits than a double keeps, so its lowest can stand for any remainder.
    let shift = size.leading_zeros().min(127);
    let scaled = ((size << shift) / unit) | u128::from((size << shift) % unit != 0);
    let quotient = scaled as f64 / (1u128 << shift) as f64;
    Ok(if (dividend < 0) == (divisor < 0) { quotient } else { -quotient })
}

pub fn int_beside(_: &Runtime, whole: i64, other: f64) -> Fallible<f64> {
    Ok(beside(whole, other))
}

pub fn math_power(runtime: &Runtime, base: f64, exponent: f64) -> Fallible<f64> {
    float_power(runtime, base, exponent).map_err(|fault| match fault.cause() {
        Cause::ZeroDivisor => Cause::NegativePowerOfZero.into(),
        _ => fault,
    })
}

pub fn float_power(_: &Runtime, base: f64, exponent: f64) -> Fallible<f64> {
    fail_if(base == 0.0 && exponent < 0.0 && exponent.is_finite(), || Cause::ZeroDivisor)?;
    let are_finite = || base.is_finite() && exponent.is_finite();
    fail_if(base < 0.0 && are_finite() && exponent.fract() != 0.0, || Cause::FractionalPower)?;
    finite_result(base.powf(exponent), are_finite())
}

fn finite_result(result: f64, from_finite: bool) -> Fallible<f64> {
    fail_if(result.is_infinite() && from_finite, || Cause::FloatOverflow)?;
    Ok(result)
}

pub fn exp(_: &Runtime, exponent: f64) -> Fallible<f64> {
    finite_result(exponent.exp(), exponent.is_finite())
}

pub fn log(_: &Runtime, number: f64) -> Fallible<f64> {
    fail_if(number <= 0.0, || Cause::NoLogarithm { number }).map(|()| number.ln())
}

pub fn log10(_: &Runtime, number: f64) -> Fallible<f64> {
    fail_if(number <= 0.0, || Cause::NoLogarithm { number }).map(|()| number.log10())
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
pub fn round_places_even(_: &Runtime, number: f64, places: i64) -> Fallible<f64> {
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

pub fn random_between(runtime: &mut Runtime, low: i64, high: i64) -> Fallible<i64> {
    fail_if(low > high, || Cause::EmptyRange { low, high })?;
    Ok(runtime.random.between(low, high))
}

pub fn random_fraction(runtime: &mut Runtime) -> Fallible<f64> {
    Ok(runtime.random.fraction())
}

pub fn random_seed(runtime: &mut Runtime, seed: i64) -> Fallible<()> {
    runtime.random = Wyrand::new(Some(seed as u64));
    Ok(())
}
