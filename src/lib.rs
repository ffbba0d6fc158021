//! A JIT-compiling REPL for five teaching languages.

pub mod ast;
pub mod check;
pub mod cli;
pub mod diagnostic;
pub mod explain;
pub mod format_spec;
mod grade;
pub mod ir;
pub mod jit;
pub mod lang;
pub mod lint;
pub mod lower;
mod lsp;
pub mod notation;
pub mod opt;
mod repl;
pub mod runtime;
pub mod session;
pub mod source;
mod stdio;
mod table;
pub mod typed;
