//! The terms in which a language is specified, and what can be asked of one without parsing a program.
//!
//! A [`Language`] is a pest grammar and a table. `grammar` binds the rules to the node kinds of `kind`, at compile
//! time, and a parse fills the `tree`. The table has the `syntax` that the parser reads, the `rules` that the checker
//! reads, and a spelling for each of the `ideas`, from which `equivalents` translates another language's word.
//!
//! Each part of the table has a `BASIC` value, so that a language states only where it differs.

mod equivalents;
mod formats;
mod grammar;
mod ideas;
mod kind;
mod language;
pub mod rules;
mod syntax;
mod tokens;
mod tree;

pub use equivalents::Equivalent;
pub use formats::{decimal_places, placeholders};
pub(super) use grammar::grammar;
pub use grammar::{Grammar, StartRule};
pub use ideas::*;
pub(super) use kind::map_rules;
pub use kind::{SyntaxKind, Vocabulary};
pub use language::Language;
pub use rules::*;
pub use syntax::*;
pub use tokens::*;
pub use tree::*;
