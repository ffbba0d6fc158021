//! What the front end makes of one text on its own, for tools that run nothing. All of it needs a large stack.

use std::rc::Rc;

use super::analysis::{Request, analyse};
use super::{Options, Script};
use crate::ast::{self, ExprKind, Part, Stmt, StmtKind};
use crate::check::{Index, Program, Purpose};
use crate::diagnostic::Diagnostic;
use crate::lang::{Language, Mode};
use crate::source::{Files, SourceFile, Sources};

/// A text that has been parsed and no more, so its names need not exist.
pub struct ParsedText {
    pub source: Rc<SourceFile>,
    /// The parser's, in the order of the text.
    pub diagnostics: Vec<Diagnostic>,
    pub(super) statements: Vec<Stmt>,
}

impl Script {
    /// `language` is for a script that names none.
    pub(crate) fn parse(self, language: &'static Language, sources: &mut Sources) -> ParsedText {
        self.parse_as(Mode::File, language, sources)
    }

    pub(super) fn parse_as(self, mode: Mode, language: &'static Language, sources: &mut Sources) -> ParsedText {
        let (language, source) = (self.language.unwrap_or(language), sources.add(self.name, self.path, self.text));
        let parsed = language.parse(&source, mode);
        let diagnostics = crate::problem::diagnose_syntax(parsed.problems, language, sources);
        ParsedText { source, diagnostics, statements: parsed.statements }
    }
}

impl ParsedText {
    pub fn outline(&self) -> ast::Node {
        ast::outline(&self.statements, &self.source)
    }

    /// The names of the modules that it imports, anywhere.
    pub fn imports(&self) -> Vec<String> {
        let mut names = Vec::new();
        let mut note = |part| match part {
            Part::Stmt(Stmt { kind: StmtKind::Import(modules), .. }) => {
                names.extend(modules.iter().map(|module| module.name.text.to_string()));
            }
            Part::Stmt(Stmt { kind: StmtKind::ImportFrom { module, .. }, .. }) => names.push(module.text.to_string()),
            _ => {}
        };
        self.statements.iter().for_each(|statement| Part::Stmt(statement).walk(&mut note));
        names
    }

    /// Whether its top level does nothing but define. A statement with a syntax error gets the benefit of the doubt.
    pub fn only_defines(&self) -> bool {
        use StmtKind::*;
        self.statements.iter().all(|statement| match &statement.kind {
            Expr(value) => matches!(value.kind, ExprKind::Assign { .. }),
            Function(_) | Class(_) | Declare(_) | Import(_) | ImportFrom { .. } | Empty | Invalid(_) => true,
            _ => false,
        })
    }
}

/// A whole program that has been checked, with the declaration and the uses of each name.
pub struct IndexedText {
    pub source: Rc<SourceFile>,
    /// With the files that it imports.
    pub sources: Sources,
    /// Of every stage, in the order of the text.
    pub diagnostics: Vec<Diagnostic>,
    /// In the order of their declarations. A program with errors has those that the checker could work out.
    pub index: Index,
}

impl IndexedText {
    /// Without `files`, imports are read from the disk.
    pub fn new(script: Script, options: Options, files: Option<Rc<dyn Files>>) -> Self {
        let request = Request::new(options.language, Purpose::Run);
        let mut program = Program::default();
        let analysis =
            analyse(&mut program, script, Request { files, strict: options.strict, indexing: true, ..request });
        let sources = std::mem::take(&mut program.sources);
        Self { source: analysis.source, sources, diagnostics: analysis.diagnostics, index: analysis.checked.index }
    }
}
