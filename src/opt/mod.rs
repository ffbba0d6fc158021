//! The optimiser: IR to IR, one file for each pass.
//!
//! No pass may change what a program writes, which fault comes first and its chain of calls, the
//! variables that a fault leaves behind, or any bit of a double.

mod library;
mod ssa;

pub use library::Library;

use crate::ir::Function;

/// What is done to every function once its callees are ready. Callers inline the result.
fn prepare(function: &mut Function, _: &Library) {
    ssa::run(function);
}

/// What is done to a function that gets machine code of its own.
fn finish(_: &mut Function, _: Option<&dyn Fn(u32) -> bool>) {}
