//! The optimiser: IR to IR, one file for each pass.
//!
//! No pass may change what a program writes, which fault comes first and its chain of calls, the
//! variables that a fault leaves behind, or any bit of a double.

mod between;
mod builder;
mod carry;
mod cleanup;
mod conjoin;
mod dead;
mod edit;
mod exits;
mod fill;
mod fold;
mod guess;
mod hoist;
mod inline;
mod jam;
mod library;
mod loops;
mod promote;
mod quotient;
mod range;
mod recursion;
mod rotate;
mod select;
mod simplify;
mod sink;
mod small;
mod speculate;
mod split;
mod ssa;
#[cfg(test)]
mod tests;
mod thread;
mod unbox;
mod unpin;
mod unroll;
mod version;
mod whole;

pub use library::Library;

use rustc_hash::FxHashSet;

use crate::ir::{Form, Function, verify};

const BRIEF: usize = 100;

/// What is done to every function once its callees are ready. Callers inline the result.
fn prepare(function: &mut Function, library: &Library) {
    // A usual prompt input is tidied only once.
    let is_brief = function.owner.name.is_none() && function.size() <= BRIEF && !function.has_loops();
    if is_brief {
        ssa::run(function)
    } else {
        tidy(function)
    }
    if repeat(function, 1, |function| inline::run(function, library)) {
        fill::run(function);
        verify(function, Form::Single, "fill");
    } else if is_brief {
        tidy(function);
    }
    repeat(function, 3, thread::run);
}

/// What is done to a function that gets machine code of its own. If `shared` is given, no other code
/// uses any global outside it, and nothing looks at those afterwards.
fn finish(function: &mut Function, shared: Option<&FxHashSet<u32>>) {
    repeat(function, 1, |function| shared.is_some_and(|shared| promote::private_globals(function, shared)));
    repeat(function, 1, recursion::run);
    if function.has_loops() {
        repeat(function, 4, |function| hoist::run(function) | promote::run(function));
        repeat(function, 6, thread::run);
        if repeat(function, 1, unpin::run) {
            repeat(function, 4, |function| hoist::run(function) | promote::run(function));
        }
        repeat(function, 2, unbox::run);
        repeat(function, 1, whole::run);
        repeat(function, 1, guess::run);
        repeat(function, 1, small::run);
        repeat(function, 1, range::before_versioning);
        for _ in 0..2 {
            if repeat(function, 1, unroll::peel::run) {
                repeat(function, 1, range::before_versioning);
            }
        }
        repeat(function, 3, |function| hoist::run(function) | version::run(function));
        repeat(function, 1, jam::run);
    }
    if function.has_loops() || function.owner.name.is_some() {
        repeat(function, 1, range::run);
        repeat(function, 1, between::run);
        repeat(function, 1, conjoin::run);
        repeat(function, 1, sink::run);
        repeat(function, 3, select::run);
    }
    if function.has_loops() {
        repeat(function, 1, hoist::run);
        repeat(function, 1, unroll::run);
        repeat(function, 1, rotate::run);
        repeat(function, 1, thread::run);
        repeat(function, 1, range::run);
        repeat(function, 1, carry::run);
        repeat(function, 3, builder::run);
    }
    repeat(function, 1, quotient::run);
    exits::run(function);
    recursion::drop_needless_check(function);
    verify(function, Form::Single, "exits");
}

/// Runs a pass until it finds nothing more to do, but at most so many times. Tells whether it did anything.
///
/// A pass tells whether it changed anything, and may leave a value with several assignments.
fn repeat<P: Fn(&mut Function) -> bool>(function: &mut Function, most: usize, pass: P) -> bool {
    for done in 0..most {
        if !pass(function) {
            return done > 0;
        }
        verify(function, Form::Registers, std::any::type_name::<P>());
        tidy(function);
    }
    true
}

fn tidy(function: &mut Function) {
    ssa::run(function);
    for _ in 0..2 {
        simplify::run(function);
        verify(function, Form::Single, "simplify");
        dead::run(function);
        verify(function, Form::Single, "dead");
        let enables_more = cleanup::run(function);
        verify(function, Form::Single, "cleanup");
        if !enables_more {
            break;
        }
    }
}
