//! What several passes need to know of a function. Each result is a snapshot, which a pass takes when it starts.
//!
//! `loops` finds the natural loops from the dominator tree, and gives each a preheader and one latch. `induction` then
//! recognises a loop's induction variables.

mod induction;
mod loops;

pub use induction::{InductionVariable, LARGEST_EXACT, LoopAnalysis};
pub use loops::{Loop, Loops, Writes};
