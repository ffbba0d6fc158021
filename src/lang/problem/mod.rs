//! What can be wrong with a text, as facts. `problem/wording/syntax` puts them into words.
//!
//! The `kinds` come in families, and a `diagnosis` is one of them at a place. A parse collects those in a `log`, which
//! notes whether each may only follow from another. [`Doubts`] tell the later stages where the tree is a guess.

mod diagnosis;
mod kinds;
mod log;

pub use diagnosis::{Diagnosis, Doubts, FollowsFrom, Mistake, SyntaxProblem};
pub use kinds::*;
pub use log::{MAX_ERRORS, ProblemLog, Reported, SyntaxProblems};
