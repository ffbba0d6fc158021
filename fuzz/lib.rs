//! What the fuzz targets share: the invariants of the property tests, and the form of an input.

#[path = "../tests/shell/properties/invariants.rs"]
pub mod invariants;

use sct::lang::{LANGUAGES, Language};

/// The first byte picks the language, and the rest is a source file.
pub fn split(bytes: &[u8]) -> Option<(&'static Language, String)> {
    let (&first, file) = bytes.split_first()?;
    Some((LANGUAGES[usize::from(first) % LANGUAGES.len()], sct::source::decode(file).ok()?))
}
