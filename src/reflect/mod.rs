//! Reads and converts the values that generated code has left behind, between one input and the next.
//!
//! A word carries no type, so the runtime's readers are unsafe. Here each is given the type that the checker gave the
//! variable, which is the one that generated code relies on too. `globals` finds a variable's value, `value` walks
//! from there, and `containers` widens the elements of lists and dicts in place.

#![allow(unsafe_code)]

pub mod containers;
pub mod globals;
mod value;

pub use value::LiveValue;
