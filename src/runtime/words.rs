//! Reads the parts of a value as plain words, for a caller that knows their types.

use super::dict::Dict;
use super::list::List;
use super::print::{Style, shortened_literal};
use super::typed::Typed;
use crate::ir::Descriptor;
use crate::ir::layout::Element;

/// # Safety
/// `object` must be a live tuple, record or object that has this word.
#[inline]
pub unsafe fn word_at(object: i64, index: u32) -> i64 {
    // SAFETY: the caller's promise.
    unsafe { (object as *const i64).add(index as usize).read() }
}

/// # Safety
/// `list` must be a list of such elements, and stay alive and unchanged while the result is used.
pub unsafe fn elements(list: i64, element: Element) -> impl Iterator<Item = i64> {
    // SAFETY: the caller's promise.
    let list = unsafe { List::from_word(list, element) };
    (0..).map_while(move |index| list.get(index))
}

/// Each key with its value.
///
/// # Safety
/// `dict` must be a dict, and stay alive and unchanged while the result is used.
pub unsafe fn entries(dict: i64) -> impl Iterator<Item = [i64; 2]> {
    // SAFETY: the caller's promise.
    let dict = unsafe { Dict::from_word(dict) };
    let found = std::iter::successors(dict.entry_from(0), move |(position, _)| dict.entry_from(position + 1));
    found.map(|(_, entry)| [entry.key, entry.value])
}

/// The value as its language reads it back, or `None` if that is longer than `most` bytes.
///
/// # Safety
/// `word` must be a live value of the described type.
pub unsafe fn literal(word: i64, descriptor: &Descriptor, most: usize) -> Option<String> {
    // SAFETY: the caller's promise.
    let value = unsafe { Typed::new(word, descriptor) };
    Some(shortened_literal(value, Style::Source, most)).filter(|text| !text.ends_with('…'))
}
