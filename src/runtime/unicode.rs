//! The classes of characters, as Python draws them. Rust's own are a little wider or narrower.

use unicode_properties::{GeneralCategory, GeneralCategoryGroup, UnicodeGeneralCategory};

/// Unicode's white space, and the four information separators.
#[inline]
pub fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\x1C'..='\x1F')
}

/// Vowel signs and Roman numerals are alphabetic, but no letters.
#[inline]
pub fn is_letter(c: char) -> bool {
    if c.is_ascii() { c.is_ascii_alphabetic() } else { c.general_category_group() == GeneralCategoryGroup::Letter }
}

fn is_decimal(c: char) -> bool {
    c.general_category() == GeneralCategory::DecimalNumber
}

/// The value of a decimal digit of any script. Unicode encodes each script's ten in a row, from zero.
pub fn decimal_value(c: char) -> Option<u32> {
    let run = ('\0'..=c).rev().take_while(|&earlier| is_decimal(earlier)).count() as u32;
    Some(run.checked_sub(1)? % 10)
}

/// A decimal digit, or one that stands alone, such as `²` or `①`: those whose `Numeric_Type` is `Digit`.
#[inline]
pub fn is_digit(c: char) -> bool {
    match u32::from(c) {
        ..0x80 => c.is_ascii_digit(),
        0xB2 | 0xB3 | 0xB9 | 0x2070 | 0x2074..=0x2079 | 0x2080..=0x2089 => true,
        0x2460..=0x2468 | 0x2474..=0x247C | 0x2488..=0x2490 | 0x24EA | 0x24F5..=0x24FD | 0x24FF => true,
        0x2776..=0x277E | 0x2780..=0x2788 | 0x278A..=0x2792 | 0x1F100..=0x1F10A => true,
        0x1369..=0x1371 | 0x19DA | 0x10A40..=0x10A43 | 0x10E60..=0x10E68 | 0x11052..=0x1105A => true,
        _ => is_decimal(c),
    }
}

/// Whether `repr` shows it as it is.
#[inline]
pub fn is_printable(c: char) -> bool {
    matches!(c, ' '..='~')
        || !matches!(c.general_category_group(), GeneralCategoryGroup::Other | GeneralCategoryGroup::Separator)
}

/// Ends in `…` if there are over `most` characters.
pub fn shortened(mut text: impl Iterator<Item = char>, most: usize) -> String {
    text.by_ref().take(most).collect::<String>() + text.next().map_or("", |_| "…")
}
