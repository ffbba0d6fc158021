//! Parses and lints an input and each module that the checker asks for, and gathers what is wrong with them.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::check::{Loader, ParsedModule};
use crate::lang::{Doubts, Language, Mode, Parsed};
use crate::lint;
use crate::problem::{self, Finding};
use crate::source::{Disk, Files, ReadError, SourceFile, Sources};

/// Serves one input, so each of its modules is read once.
pub struct FrontEnd {
    files: Option<Rc<dyn Files>>,
    modules: RefCell<FxHashMap<PathBuf, ParsedModule>>,
    findings: RefCell<Vec<Finding>>,
    doubts: RefCell<Doubts>,
}

impl FrontEnd {
    pub fn new(files: Option<Rc<dyn Files>>) -> Self {
        let (modules, findings, doubts) = Default::default();
        Self { files, modules, findings, doubts }
    }

    /// Takes the parser's problems, and adds those of the lints.
    pub fn lint(&self, parsed: &mut Parsed, source: &SourceFile, language: &'static Language, mode: Mode) {
        let mut findings = self.findings.borrow_mut();
        findings.extend(parsed.problems.drain(..).map(|found| Finding::syntax(found, language)));
        let lints = lint::check(&parsed.statements, source, language, mode);
        findings.extend(lints.into_iter().map(|lint| Finding::lint(lint, language)));
        self.doubts.borrow_mut().add(std::mem::take(&mut parsed.doubts));
    }

    /// What has been found since the last call, and then the checker's own findings.
    pub fn take_findings(&self, checked: impl IntoIterator<Item = Finding>) -> Vec<Finding> {
        let mut findings = self.findings.take();
        findings.extend(checked);
        problem::drop_guesses(&mut findings, &self.doubts.borrow());
        findings
    }
}

impl Loader for FrontEnd {
    fn load(&self, path: &Path, language: &'static Language, sources: &mut Sources) -> Result<ParsedModule, ReadError> {
        if let Some(module) = self.modules.borrow().get(path) {
            return Ok(module.clone());
        }
        let text = self.files.as_deref().unwrap_or(&Disk).read_module(path)?;
        let source = sources.add(path.display().to_string(), Some(path.to_owned()), text);
        let mut parsed = language.parse(&source, Mode::File);
        self.lint(&mut parsed, &source, language, Mode::File);
        let module = ParsedModule { source, statements: parsed.statements.into() };
        self.modules.borrow_mut().insert(path.to_owned(), module.clone());
        Ok(module)
    }
}
