//! The routines that need no value's layout. `ir/routine.rs` declares each one, and names its function here or in
//! `value`.
//!
//! A routine does its checks first, then lets the collector run, and then allocates its result. One that may take long
//! polls for Ctrl-C as it goes. It fails by giving a `Cause`, which it does not word.

pub mod exception;
pub mod format;
pub mod input;
pub mod number;
pub mod numeral;
pub mod output;
pub mod search;
pub mod text;
