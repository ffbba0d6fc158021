//! Passes over values and branches, which need no loop.
//!
//! `jump_thread` and `definite_assignment` come early, and clear up after inlining. `value_range` propagates intervals
//! down the dominator tree, and removes the checks and branches that they decide. Of the branches that remain,
//! `range_test` and `if_combine` make one of two, and `if_convert` makes a select. `div_rem_pairs` and
//! `block_placement` come last, and only shape the code for the machine.

pub mod block_placement;
pub mod definite_assignment;
pub mod div_rem_pairs;
pub mod if_combine;
pub mod if_convert;
pub mod jump_thread;
pub mod range_test;
pub mod value_range;
