//! Warnings about legal code that is almost surely wrong. They need no types, only the tree.

use crate::ast::Stmt;
use crate::diagnostic::Diagnostic;
use crate::lang::{Language, Mode};
use crate::source::SourceFile;

/// The warnings for a parsed text, in its order.
pub fn check(_statements: &[Stmt], _file: &SourceFile, _language: &'static Language, _mode: Mode) -> Vec<Diagnostic> {
    Vec::new()
}
