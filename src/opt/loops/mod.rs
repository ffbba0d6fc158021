//! Passes over natural loops. Most of them copy a loop, make the copy faster on some assumption, and keep the original
//! for when a test of that assumption fails, so that a fault still comes from the code that the program wrote.
//!
//! 1. `licm` moves invariant code out of loops.
//! 2. `float_to_int` and `int_speculation` turn doubles into integers, by proof or behind tests.
//! 3. `division_bypass` and `full_unroll` make copies that range analysis can bound, and `versioning` replaces the
//!    checks that remain by one test before the loop.
//! 4. `unroll_and_jam` and `unroll` do several rounds at a time, in vectors where they can, and `rotate` moves a loop's
//!    test to its end.

mod copies;
pub mod division_bypass;
pub mod float_to_int;
pub mod full_unroll;
pub mod int_speculation;
pub mod licm;
pub mod rotate;
pub mod unroll;
pub mod unroll_and_jam;
pub mod versioning;
