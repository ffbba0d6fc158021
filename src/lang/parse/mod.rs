//! The parser that every language shares. It works in four linear steps:
//!
//! 1. `scan` checks quotes, comments and brackets, and blanks what the grammar need not see.
//!    If they don't pair up, `salvage` mends the text by its `layout`.
//! 2. `read` has pest parse one clause at a time: a simple statement, a header, or a mark such as `{`.
//!    Where pest gets stuck, `explain` names the mistake, and reading goes on with the next clause.
//! 3. The language's `arrange`, usually `pairing`, settles which words open and close blocks.
//! 4. `assemble` nests the clauses into statements.
//!
//! After a syntax error, `respell` runs them again to see whether a misspelt keyword was its cause, and
//! `comment` to see whether a comment ended too soon.

mod assemble;
mod brackets;
mod clause;
mod comment;
mod context;
mod declaration;
mod doubt;
mod explain;
mod expression;
mod header;
mod invalid;
mod layout;
mod literal;
mod outer;
mod pairing;
mod prompt;
mod read;
mod respell;
mod salvage;
mod scan;
mod statement;

pub(super) use clause::{Clause, ClauseKind};
pub(super) use context::Context;
pub use doubt::Doubts;
pub use prompt::Completeness;

use super::spec::{BlockStyle, Language};
use crate::ast::Stmt;
use crate::cancel;
use crate::diagnostic::Diagnostic;
use crate::source::{FileId, SourceFile};

/// How deep brackets, operators and bodies may nest. Every later walk of the tree relies on this limit.
pub const MAX_NESTING: usize = 256;

/// Ctrl-C can't reach pest inside a clause. A clause of this many bytes takes a few hundredths of a second.
const LONGEST_UNINTERRUPTED: usize = 64 << 10;

/// Where the text comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    File,
    /// The last `;` is optional, a last expression without one is shown, and `_` is a name.
    Prompt,
    /// The built-ins' own source, whose names need not follow the language's rules.
    Library,
}

#[derive(Debug)]
pub struct Parsed {
    /// Empty where the text is past a limit, or too damaged to guess its shape.
    pub statements: Vec<Stmt>,
    /// In the order of the text.
    pub diagnostics: Vec<Diagnostic>,
    pub doubts: Doubts,
}

impl Language {
    pub(crate) fn parse(&'static self, file: &SourceFile, mode: Mode) -> Parsed {
        let detached = (file.text.len() > LONGEST_UNINTERRUPTED).then(|| file.clone());
        let parsed = detached.and_then(|file| cancel::detachably(move || self.parse_here(&file, mode)));
        parsed.unwrap_or_else(|| self.parse_here(file, mode))
    }

    fn parse_here(&self, file: &SourceFile, mode: Mode) -> Parsed {
        let mut parsed = self.parse_as_written(file.id, &file.text, mode);
        comment::reconsider(self, file, mode, &mut parsed);
        respell::reconsider(self, file, mode, &mut parsed);
        parsed
    }

    fn parse_as_written(&self, file: FileId, text: &str, mode: Mode) -> Parsed {
        let mut context = Context::new(self, file, text, mode);
        let scan::Scanned { mut code, ending } = scan::scan(&mut context);
        if ending != scan::Ending::Closed {
            salvage::mend(&mut context, code.to_mut());
        }
        let mut context = context.with_code(&code);
        let statements = if context.is_abandoned() { Vec::new() } else { statements(&mut context) };
        let doubts = std::mem::take(&mut context.doubts);
        Parsed { statements, diagnostics: context.into_diagnostics(), doubts }
    }
}

/// Steps 2 to 4.
fn statements(context: &mut Context) -> Vec<Stmt> {
    let mut clauses = read::clauses(context);
    if !context.is_abandoned() {
        match context.language.syntax.blocks {
            BlockStyle::Braces => pairing::pair_blocks(context, &mut clauses),
            BlockStyle::Keywords => outer::arrange(context, &mut clauses),
        }
    }
    let mut statements = if context.is_abandoned() { Vec::new() } else { assemble::program(context, clauses) };
    statements.extend(invalid::doubtful_names(context));
    if context.is_abandoned() { Vec::new() } else { statements }
}
