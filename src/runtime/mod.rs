//! What running code calls and changes. Of the compiler it knows only `ir`: the layouts of values, the descriptors of
//! their types, and the table of routines.
//!
//! Generated code enters through `abi`, which turns its words into typed handles and calls a *routine*. Each layer
//! uses only those after it:
//!
//! | Layer | Holds |
//! |---|---|
//! | `routines` | arithmetic, formats, searching, input and output, and exceptions |
//! | `value` | texts, lists and dicts as they lie in memory; comparing and printing any value |
//! | `state` | the [`Runtime`]: globals, streams, limits and the fault in flight |
//! | `fault` | why a program stopped, as facts, and the one table that words them |
//! | `heap` | the allocator and the collector |
//!
//! Between runs, the compiler's side reads and converts values through `words`.
//!
//! A routine may collect garbage only before it allocates, through `Runtime::prepare`, when all it holds
//! are its operands. It can then keep new objects anywhere until it returns, and fill them in freely.
//! If it stores an address in an operand, it must tell the heap.

#![allow(unsafe_code)]

pub mod abi;
mod decimal;
mod fault;
mod heap;
mod routines;
mod state;
mod unicode;
mod value;
pub mod words;

pub use fault::{Fault, output_failed};
pub use heap::FreeRun;
pub use state::{Console, Constants, Failing, Interrupter, Limits, Runtime};
