//! A dict's keys, which are hashed and compared by their type.

pub use crate::runtime::value::dict::{column, new, remove};

use crate::ir::Descriptor;
use crate::runtime::fault::{Cause, Fallible};
use crate::runtime::state::Runtime;
use crate::runtime::value::compare::{equal, hash};
use crate::runtime::value::dict::value_position;
use crate::runtime::value::print::shortened_literal;
use crate::runtime::value::{Dict, Typed};

/// # Safety
/// `key` must have the type of the dict's keys.
pub unsafe fn find(_: &Runtime, dict: Dict, key: Typed, _: &Descriptor) -> Fallible<i64> {
    // SAFETY: the caller's promise.
    let is_key = |word| word == key.word() || equal(key, unsafe { key.with_word(word) });
    Ok(dict.find(hash(key), is_key).map_or(-1, |(position, _)| value_position(position)))
}

/// # Safety
/// As for [`find`].
pub unsafe fn locate(runtime: &Runtime, dict: Dict, key: Typed, keys: &Descriptor) -> Fallible<i64> {
    // SAFETY: the caller's promise.
    if let position @ 0.. = unsafe { find(runtime, dict, key, keys) }? {
        return Ok(position);
    }
    Err(Cause::NoSuchKey { key: shortened_literal(key, 200) }.into())
}

/// # Safety
/// As for [`find`] and [`Dict::add`].
pub unsafe fn add(runtime: &mut Runtime, dict: Dict, key: Typed, _: &Descriptor) -> Fallible<i64> {
    // SAFETY: the caller's promise.
    unsafe { dict.add(runtime, hash(key), key.word()) }.map(value_position)
}
