//! The ways into sct: the `Session` API, the command line, and the prompt on a pipe and on a terminal.

#[cfg(unix)]
mod answers;
mod command_line;
mod commands;
mod docs;
mod editor;
mod grading;
mod install;
mod limits;
mod piped;
#[cfg(unix)]
mod process;
#[cfg(unix)]
mod reload;
mod sandbox;
mod save;
mod session;
mod stages;
#[cfg(unix)]
mod terminal;
