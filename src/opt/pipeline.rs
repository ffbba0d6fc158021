//! The order of the passes.

use rustc_hash::FxHashSet;

use super::calls::inline::Inlinable;
use super::scalar::value_range::Pins;
use super::simplify::{repeat, run, simplify, ssa};
use super::{calls::*, loops::*, memory::*, scalar::*};
use crate::ir::{Form, FuncId, Function, verify};

const BRIEF: usize = 100;

/// What is done to every function once its callees are ready. Callers inline the result.
pub fn prepare<'c>(function: &mut Function, candidates: &dyn Fn(FuncId) -> Option<Inlinable<'c>>) {
    // A usual prompt input is simplified only once.
    let is_brief = function.owner.name.is_none() && function.size() <= BRIEF && !function.has_loops();
    if is_brief {
        ssa::run(function)
    } else {
        simplify(function)
    }
    if repeat!(function, 1, inline(candidates)) {
        run!(function, store_capture);
        verify(function, Form::Single, "store_capture");
    } else if is_brief {
        simplify(function);
    }
    repeat!(function, 3, jump_thread);
}

/// What is done to a function that gets machine code of its own. If `shared` is given, no other code
/// uses any global outside it, and nothing looks at those afterwards.
pub fn finish(function: &mut Function, shared: Option<&FxHashSet<u32>>) {
    if let Some(shared) = shared {
        repeat!(function, 1, localise_globals(shared));
    }
    repeat!(function, 1, inline_recursion);
    if function.has_loops() {
        move_into_registers(function);
        remove_checks(function);
        repeat!(function, 1, unroll_and_jam);
    }
    if function.has_loops() || function.owner.name.is_some() {
        remove_branches(function);
    }
    if function.has_loops() {
        shorten_rounds(function);
    }
    repeat!(function, 1, div_rem_pairs);
    run!(function, block_placement);
    run!(function, leaf_stack_check);
    verify(function, Form::Single, "block_placement");
}

/// The later phases reason about values, and know nothing of what memory holds.
fn move_into_registers(function: &mut Function) {
    repeat!(function, 4, licm | register_promote);
    repeat!(function, 6, jump_thread);
    if repeat!(function, 1, definite_assignment) {
        repeat!(function, 4, licm | register_promote);
    }
    repeat!(function, 2, scalar_replace);
}

/// By proof where there is one, and otherwise behind a test before the loop. Both need integers.
fn remove_checks(function: &mut Function) {
    repeat!(function, 1, float_to_int);
    repeat!(function, 1, int_speculation);
    repeat!(function, 1, division_bypass);
    repeat!(function, 1, value_range(Pins::Avoided));
    for _ in 0..2 {
        if repeat!(function, 1, full_unroll) {
            repeat!(function, 1, value_range(Pins::Avoided));
        }
    }
    repeat!(function, 3, licm | versioning);
}

fn remove_branches(function: &mut Function) {
    repeat!(function, 1, value_range(Pins::Allowed));
    repeat!(function, 1, range_test);
    repeat!(function, 1, if_combine);
    repeat!(function, 1, store_sink);
    repeat!(function, 3, if_convert);
}

/// These come last, because they leave loops in forms that the other passes don't recognise.
fn shorten_rounds(function: &mut Function) {
    repeat!(function, 1, licm);
    repeat!(function, 1, unroll);
    repeat!(function, 1, rotate);
    repeat!(function, 1, jump_thread);
    repeat!(function, 1, value_range(Pins::Allowed));
    repeat!(function, 1, predictive_commoning);
    repeat!(function, 3, append_in_place);
}
