//! The front ends: one folder per language, over one parser that builds the shared tree.
//!
//! A language is a pest grammar and a [`Language`], which is data. Nothing outside a language's folder
//! names it, except the table below.

mod cfpl;
mod cmple;
mod plain;
mod simplicty;
mod spyc;

mod parse;
mod spec;
#[cfg(test)]
mod tests;

use std::path::Path;

pub use cfpl::CFPL;
pub use cmple::CMPLE;
pub use parse::{Completeness, Doubts, Mode, Parsed};
pub use plain::PLAIN;
pub use simplicty::SIMPLICTY;
pub use spec::rules::*;
pub use spec::{Language, Token, TokenClass, WordClass, placeholders};
pub use spyc::SPYC;

pub use crate::spelling::nearest;

/// Every language. The first is the default.
pub static LANGUAGES: &[&Language] = &[&SIMPLICTY, &CFPL, &CMPLE, &SPYC, &PLAIN];

/// The language that `--lang` names, in any letter case.
pub fn by_name(name: &str) -> Option<&'static Language> {
    LANGUAGES.iter().copied().find(|language| language.name.eq_ignore_ascii_case(name))
}

/// The language that a file's extension names, in any letter case.
pub fn by_path(path: &Path) -> Option<&'static Language> {
    let extension = path.extension()?;
    LANGUAGES.iter().copied().find(|language| language.extensions.iter().any(|own| extension.eq_ignore_ascii_case(own)))
}
