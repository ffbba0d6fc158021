//! What several passes need to know of a function. Each result is a snapshot, which a pass takes when it starts.
//!
//! `loops` finds the natural loops from the dominator tree, and gives each a preheader and one latch. `induction` then
//! recognises a loop's induction variables, and `speculation` says what may run ahead of a branch.

mod induction;
mod loops;
mod speculation;

pub use induction::{InductionVariable, LARGEST_EXACT, LoopAnalysis};
pub use loops::{Loop, Loops, Writes};
pub use speculation::{comes_from, is_speculable};
