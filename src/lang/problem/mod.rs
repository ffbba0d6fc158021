//! What can be wrong with a text, as facts. `problem/wording/syntax` puts them into words.
//!
//! The `kinds` come in families. One parse collects them in a `log`, which notes of each whether it may only follow from
//! another, and `doubts` tell the later stages where the tree is a guess.

mod doubts;
mod kinds;
mod log;

pub use doubts::Doubts;
pub use kinds::*;
pub use log::{MAX_ERRORS, ProblemLog, Reported, SyntaxProblems};
