//! A text that is open in the editor, and what the front end makes of it.

use std::cell::OnceCell;
use std::rc::Rc;

use lsp_types::{Location, TextDocumentContentChangeEvent, TextDocumentItem, Uri};

use super::names::Names;
use super::position::{self, Positions};
use super::{mend, uri};
use crate::check::{Index, Program, Purpose};
use crate::diagnostic::Diagnostic;
use crate::lang::{self, Language};
use crate::session::{Options, Request, Script, analyse, catch_bugs};
use crate::source::{SourceFile, Sources, Span, normalise_line_ends};

pub struct Document {
    pub uri: Uri,
    pub version: i32,
    pub language: &'static Language,
    script: Script,
    strict: bool,
    /// Each is worked out when it is first needed after an edit.
    analysis: OnceCell<Analysis>,
    names: OnceCell<Names>,
}

pub struct Analysis {
    pub source: Rc<SourceFile>,
    /// With the files that it imports.
    pub sources: Sources,
    pub diagnostics: Vec<Diagnostic>,
    pub index: Index,
}

impl Document {
    /// The language is the extension's, or else the one that the editor names, or else the default.
    pub fn open(item: TextDocumentItem, options: Options) -> Self {
        let path = uri::to_path(&item.uri);
        let language = path.as_deref().and_then(lang::by_path).or_else(|| lang::by_name(&item.language_id));
        let name = path.as_ref().map_or_else(|| item.uri.to_string(), |path| path.display().to_string());
        Self {
            script: Script { path, language, ..Script::new(name, item.text) },
            uri: item.uri,
            version: item.version,
            language: language.unwrap_or(options.language),
            strict: options.strict,
            analysis: OnceCell::new(),
            names: OnceCell::new(),
        }
    }

    pub fn edit(&mut self, version: i32, changes: Vec<TextDocumentContentChangeEvent>) {
        let text = &mut self.script.text;
        for change in changes {
            let ends = change.range.map(|range| [range.start, range.end].map(|end| position::offset(text, end)));
            let [start, end] = ends.unwrap_or([0, text.len()]);
            text.replace_range(start.min(end)..start.max(end), &normalise_line_ends(change.text));
        }
        self.version = version;
        self.forget_analysis();
    }

    pub fn forget_analysis(&mut self) {
        (self.analysis, self.names) = Default::default();
    }

    pub fn is_analysed(&self) -> bool {
        self.analysis.get().is_some()
    }

    pub fn analysis(&self) -> &Analysis {
        self.analysis.get_or_init(|| self.analyse(self.script.clone()))
    }

    pub fn source(&self) -> &SourceFile {
        &self.analysis().source
    }

    /// A syntax error hides the names of its whole function, so they are looked for in a mended copy too.
    pub fn names(&self) -> &Names {
        self.names.get_or_init(|| {
            let written = self.analysis();
            let has_errors = written.diagnostics.iter().any(Diagnostic::is_error);
            let mended = has_errors.then(|| mend::without_syntax_errors(&written.source.text, self.language)).flatten();
            let mended = mended.map(|text| self.analyse(Script { text, ..self.script.clone() }));
            let richest = mended.as_ref().filter(|mended| mended.index.len() >= written.index.len()).unwrap_or(written);
            Names::new(Rc::clone(&written.source), self.language, richest, has_errors)
        })
    }

    /// `file` is the one that the span is in.
    pub fn location(&self, file: &SourceFile, span: Span) -> Option<Location> {
        let uri = if file.id == self.source().id { self.uri.clone() } else { uri::from_path(file.path.as_ref()?)? };
        Some(Location::new(uri, Positions::new(file).range(span)))
    }

    fn analyse(&self, script: Script) -> Analysis {
        let request = Request { language: self.language, purpose: Purpose::Run, strict: self.strict, indexing: true };
        let analysis = catch_bugs(|| {
            let mut program = Program::default();
            let found = analyse(&mut program, script, request);
            let (diagnostics, index) = (found.checked.diagnostics, found.checked.index);
            Analysis { source: found.source, sources: std::mem::take(&mut program.sources), diagnostics, index }
        });
        analysis.unwrap_or_else(|bug| {
            let mut sources = Sources::default();
            let source = sources.add(&self.script.name, None, self.script.text.clone());
            Analysis { source, sources, diagnostics: vec![bug], index: Index::new() }
        })
    }
}
