//! Reads, parses and lints the modules that the checker asks for.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::check::{Loader, ParsedModule};
use crate::lang::{Language, Mode, Parsed};
use crate::lint;
use crate::problem::Finding;
use crate::source::{Files, ReadError, SourceFile, Sources};

/// Serves one input, so each of its modules is read once.
pub struct ModuleLoader {
    files: Rc<dyn Files>,
    loaded: RefCell<FxHashMap<PathBuf, ParsedModule>>,
    findings: RefCell<Vec<Finding>>,
}

impl ModuleLoader {
    pub fn new(files: Rc<dyn Files>) -> Self {
        Self { files, loaded: RefCell::default(), findings: RefCell::default() }
    }

    /// What the parser and the lints have found in modules since the last call.
    pub fn take_findings(&self) -> Vec<Finding> {
        self.findings.take()
    }
}

impl Loader for ModuleLoader {
    fn load(&self, path: &Path, language: &'static Language, sources: &mut Sources) -> Result<ParsedModule, ReadError> {
        if let Some(module) = self.loaded.borrow().get(path) {
            return Ok(module.clone());
        }
        let source = sources.add(path.display().to_string(), Some(path.to_owned()), self.files.read_module(path)?);
        let mut parsed = language.parse(&source, Mode::File);
        self.findings.borrow_mut().extend(lint(&mut parsed, &source, language, Mode::File));
        let module = ParsedModule { source, statements: parsed.statements.into(), doubts: parsed.doubts };
        self.loaded.borrow_mut().insert(path.to_owned(), module.clone());
        Ok(module)
    }
}

/// Takes the parser's problems, and adds those of the lints.
pub fn lint(parsed: &mut Parsed, source: &SourceFile, language: &'static Language, mode: Mode) -> Vec<Finding> {
    let warnings = lint::check(parsed, source, language, mode);
    parsed.diagnostics.drain(..).chain(warnings).map(|found| Finding::worded(found, language)).collect()
}
