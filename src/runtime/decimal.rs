//! Doubles as decimal text.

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
