//! The ways in: the command line, the prompt, the grader and the language server.
//!
//! `cli` reads the arguments and hands over to one of the others. They do all the reading and writing of files and
//! streams, and of the compiler they see only [`session`](crate::session). The files beside them are what they share.

mod cli;
mod grade;
mod lsp;
mod repl;
mod report;
mod setup;
mod table;

pub use cli::main;
