//! Passes that move code between functions. None changes a fault's chain of calls, which is kept in the sites.
//!
//! `inline` goes bottom-up, so it copies callees that are simplified already. `outline` then cuts up a function that is
//! too large to compile quickly. When a function gets code of its own, `inline_recursion` inlines it into itself, and
//! `leaf_stack_check` drops its test of the stack if it calls nothing.

pub mod inline;
pub mod inline_recursion;
pub mod leaf_stack_check;
pub mod outline;
