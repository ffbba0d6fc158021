//! How the checker gets the modules that a program imports. It reads and parses nothing itself.

use std::path::Path;
use std::rc::Rc;

use crate::ast::Stmt;
use crate::lang::Language;
use crate::source::{ReadError, SourceFile, Sources};

pub trait Loader {
    /// Adds the module's text to `sources`. Its syntax errors and lints are the loader's to report, and only once: an
    /// input that is checked again asks for its modules again.
    fn load(&self, path: &Path, language: &'static Language, sources: &mut Sources) -> Result<ParsedModule, ReadError>;
}

#[derive(Clone)]
pub struct ParsedModule {
    pub source: Rc<SourceFile>,
    pub statements: Rc<[Stmt]>,
}
