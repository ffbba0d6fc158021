//! A JIT-compiling REPL for five teaching languages.

pub mod ast;
pub mod diagnostic;
pub mod lang;
pub mod lint;
pub mod notation;
pub mod source;
