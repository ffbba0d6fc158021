//! The optimiser: passes from IR to IR. Cranelift neither inlines nor looks inside a checked operation, so the speed of
//! a program comes from here.
//!
//! It works in two phases, whose order of passes is in `pipeline`:
//!
//! 1. *Prepare* goes up the call graph, callees first. It puts each function in SSA form, inlines into it, and keeps
//!    the result in a [`FunctionCache`] for later callers and later inputs.
//! 2. *Finish* takes a function that gets machine code of its own through the loop, memory and scalar passes.
//!
//! A pass is a module with a `run` function, in `calls`, `loops`, `memory` or `scalar`. It may assign a value several
//! times and leave dead code behind, since `simplify` follows each pass that changed anything. `analysis` has what
//! several passes need to know. Each pass opens with why it is sound, and has its tests in `tests/passes`.
//!
//! No pass may change what a program writes, which fault comes first and its chain of calls, the variables that a fault
//! leaves behind, or any bit of a double.

mod analysis;
mod cache;
mod calls;
mod loops;
mod memory;
mod pipeline;
mod scalar;
mod simplify;

pub use cache::FunctionCache;
#[cfg(test)]
pub use {analysis::Loops, simplify::DISABLED_PASS};
