//! The front ends: from a text in any language to the shared tree, and the problems with it.
//!
//! A language is a pest grammar and a table, in a folder of its own. Nothing outside that folder names it, except
//! [`LANGUAGES`]. One parser reads them all, clause by clause, and pairs their blocks with a stack. Its phases are
//! scanning, reading clauses, pairing and nesting. Each of these parts imports only those above it:
//!
//! | Part | Its job |
//! |---|---|
//! | `spec` | the types that a language is written in |
//! | `problem` | what can be wrong with a text, as facts |
//! | `parse` | the four phases, for a correct program |
//! | `recover` | for each phase, naming a mistake and reading on after it |
//! | `driver` | calls the two in turn |

mod cfpl;
mod cmple;
mod plain;
mod simplicty;
mod spyc;

mod driver;
mod parse;
mod problem;
mod recover;
mod spec;
#[cfg(test)]
pub mod tests;

use std::path::Path;

pub use cfpl::CFPL;
pub use cmple::CMPLE;
pub use driver::{Completeness, Parsed};
pub use parse::Mode;
pub use plain::PLAIN;
pub use problem::*;
pub use simplicty::SIMPLICTY;
pub use spec::rules::*;
pub use spec::{
    BlockStyle, Equivalent, Idea, Language, Token, TokenClass, WordClass, decimal_places, is_advice, placeholders,
};
pub use spyc::SPYC;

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
