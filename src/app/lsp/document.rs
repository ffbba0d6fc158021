//! A text that is open in the editor, and what the front end makes of it.

use std::cell::{OnceCell, RefCell};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use lsp_types::{Range, TextDocumentContentChangeEvent};
use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use super::client::Client;
use super::names::Names;
use super::position::{EditorView, without_mark};
use super::uri;
use crate::diagnostic::Diagnostic;
use crate::session::{IndexedText, Language, Options, Script, catch_bugs, language_named, language_of};
use crate::source::{self, Disk, Files, ReadError, SourceFile, Sources, Span, normalise_line_ends};

pub struct Document {
    /// As the editor spells it.
    pub uri: String,
    pub version: Option<i64>,
    pub language: &'static Language,
    pub client: Rc<Client>,
    /// With the editor's text.
    script: Script,
    options: Options,
    imports: Rc<Imports>,
    /// Each is worked out when it is first needed after an edit.
    analysis: OnceCell<IndexedText>,
    names: OnceCell<Names>,
    view: OnceCell<EditorView>,
}

/// Serves one document's imports as the editor has them: an open file's text wins over what is saved.
struct Imports {
    client: Rc<Client>,
    /// With those that were missing.
    asked_for: RefCell<FxHashSet<PathBuf>>,
}

impl Files for Imports {
    fn read_module(&self, path: &Path) -> Result<String, ReadError> {
        self.asked_for.borrow_mut().insert(path.to_owned());
        let buffers = self.client.buffers.borrow();
        let Some(text) = buffers.get(path) else { return Disk.read_module(path) };
        source::refuse_link_out(path)?;
        source::as_source(without_mark(text)).map_err(|error| ReadError::undecodable(path.display(), error))
    }
}

impl Document {
    /// The language is the extension's, or else the one that the editor names, or else the default.
    pub fn open(uri: String, language_id: &str, text: String, options: Options, client: Rc<Client>) -> Self {
        let path = uri::to_path(&uri);
        let language = path.as_deref().and_then(language_of).or_else(|| language_named(language_id));
        let name = path.as_ref().map_or_else(|| uri.clone(), |path| path.display().to_string());
        let script = Script { name, path, text: normalise_line_ends(text), language };
        let language = language.unwrap_or(options.language);
        let imports = Rc::new(Imports { client: Rc::clone(&client), asked_for: RefCell::default() });
        let (analysis, names, view) = Default::default();
        Self { uri, version: None, language, client, script, options, imports, analysis, names, view }
    }

    pub fn edit(&mut self, changes: Vec<TextDocumentContentChangeEvent>) {
        let (text, encoding) = (&mut self.script.text, self.client.encoding());
        for change in changes {
            let ends = change.range.map(|range| [range.start, range.end].map(|end| encoding.offset(text, end)));
            let [start, end] = ends.unwrap_or([0, text.len()]);
            text.replace_range(start.min(end)..start.max(end), &normalise_line_ends(change.text));
        }
        self.forget_analysis();
    }

    pub fn forget_analysis(&mut self) {
        (self.analysis, self.names, self.view) = Default::default();
        self.imports.asked_for.take();
    }

    pub fn text(&self) -> &str {
        &self.script.text
    }

    /// Whether its analysis has imported a file or tried to, even through another.
    pub fn depends_on(&self, path: &Path) -> bool {
        self.imports.asked_for.borrow().contains(path)
    }

    pub fn is_analysed(&self) -> bool {
        self.analysis.get().is_some()
    }

    pub fn analysis(&self) -> &IndexedText {
        let text = without_mark(&self.script.text);
        self.analysis.get_or_init(|| match source::as_source(text) {
            Ok(text) => self.analyse(text),
            Err(refusal) => self.unchecked(ReadError::undecodable(&self.script.name, refusal).into(), text),
        })
    }

    pub fn view(&self) -> &EditorView {
        self.view.get_or_init(|| EditorView::new(self.script.text.clone(), &self.source().text, self.client.encoding()))
    }

    pub fn source(&self) -> &SourceFile {
        &self.analysis().source
    }

    /// A syntax error hides the names of its whole function, so they are looked for in a mended copy too.
    pub fn names(&self) -> &Names {
        self.names.get_or_init(|| {
            let written = self.analysis();
            let has_errors = written.diagnostics.iter().any(Diagnostic::is_error);
            let mended = has_errors.then(|| without_syntax_errors(&written.source.text, self.language)).flatten();
            let mended = mended.map(|text| self.analyse(text));
            let richest = mended.as_ref().filter(|mended| mended.index.len() >= written.index.len()).unwrap_or(written);
            Names::new(Rc::clone(&written.source), self.language, richest, has_errors)
        })
    }

    /// `file` is the one that the span is in: this one, or one that it imports.
    pub fn range_in(&self, file: &SourceFile, span: Span) -> Range {
        if file.id == self.source().id {
            return self.view().range(span);
        }
        let saved = |path| Some(normalise_line_ends(source::decode_verbatim(&std::fs::read(path).ok()?).into_owned()));
        let buffers = self.client.buffers.borrow();
        let shown = file.path.as_ref().and_then(|path| buffers.get(path).cloned().or_else(|| saved(path)));
        EditorView::new(shown.unwrap_or_else(|| file.text.clone()), &file.text, self.client.encoding()).range(span)
    }

    /// As [`Self::range_in`], with the file's URI.
    pub fn location(&self, file: &SourceFile, span: Span) -> Option<Value> {
        let is_own = file.id == self.source().id;
        let uri = if is_own { self.uri.clone() } else { self.client.uri_of(file.path.as_ref()?)? };
        Some(json!({ "uri": uri, "range": self.range_in(file, span) }))
    }

    fn analyse(&self, text: String) -> IndexedText {
        let script = Script { text: text.clone(), ..self.script.clone() };
        catch_bugs(|| IndexedText::new(script, self.options, Some(self.imports.clone())))
            .unwrap_or_else(|bug| self.unchecked(bug, &text))
    }

    fn unchecked(&self, reason: Diagnostic, text: &str) -> IndexedText {
        let mut sources = Sources::default();
        let source = sources.add(&self.script.name, None, text.to_owned());
        IndexedText { source, sources, diagnostics: vec![reason], index: Vec::new() }
    }
}

/// Blanks the lines that have syntax errors, if any do. Every byte keeps its offset.
fn without_syntax_errors(text: &str, language: &'static Language) -> Option<String> {
    /// Blanking a line can leave another without its partner, as an `if` does its `end`.
    const MOST_ROUNDS: usize = 6;

    let mut mended = text.to_owned();
    for _ in 0..MOST_ROUNDS {
        let parsed = Script::new("", &mended).parse(language, &mut Sources::default());
        let (file, errors) = (parsed.source, parsed.diagnostics.into_iter().filter(Diagnostic::is_error));
        for line in errors.filter_map(|error| error.at).map(|at| file.line_span(file.line(at.start))) {
            mended.replace_range(line.start as usize..line.end as usize, &blanked(file.slice(line)));
        }
        if mended == file.text {
            break;
        }
    }
    (mended != text).then_some(mended)
}

/// Braces stay, to keep the blocks paired, unless they are all that is left to blame.
fn blanked(line: &str) -> String {
    let keeps_braces = line.contains(|character| !matches!(character, '{' | '}' | ' '));
    line.bytes().map(|byte| if keeps_braces && matches!(byte, b'{' | b'}') { char::from(byte) } else { ' ' }).collect()
}
