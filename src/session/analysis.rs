//! From text to a checked program: parses, lints and checks, then has the problems sifted and worded.

use std::path::Path;
use std::rc::Rc;
use std::time::Instant;

use super::front_end::FrontEnd;
use super::{Script, Timings};
use crate::check::{Checked, Input, Program, Purpose, Surveyor};
use crate::diagnostic::Diagnostic;
use crate::lang::{self, LANGUAGES, Language, Mode};
use crate::problem::{self, Finding, Rival};
use crate::source::{DecodeError, Files, MAX_SOURCE_BYTES, ReadError, SourceFile, Span};

#[derive(Clone)]
pub struct Request<'a> {
    /// For a script that names none.
    pub language: &'static Language,
    pub purpose: Purpose,
    /// Where imports come from, if not from the disk.
    pub files: Option<Rc<dyn Files>>,
    /// Whether a warning is an error.
    pub strict: bool,
    /// Whether to note every name's declaration and uses.
    pub indexing: bool,
    /// For a program whose earlier inputs have left values.
    pub surveyor: Option<Surveyor<'a>>,
}

impl Request<'_> {
    pub fn new(language: &'static Language, purpose: Purpose) -> Self {
        Self { language, purpose, files: None, strict: false, indexing: false, surveyor: None }
    }
}

pub struct InputAnalysis {
    pub checked: Checked,
    pub source: Rc<SourceFile>,
    /// Of every stage, in the order of the text.
    pub diagnostics: Vec<Diagnostic>,
    pub timings: Timings,
    pub(super) front_end: Rc<FrontEnd>,
}

impl InputAnalysis {
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

/// Needs [a large stack](crate::process::on_large_stack). A caller that keeps `program` then rolls it back or commits it.
pub fn analyse(program: &mut Program, script: Script, request: Request) -> InputAnalysis {
    if script.text.len() > MAX_SOURCE_BYTES {
        let diagnostics = vec![ReadError::undecodable(&script.name, DecodeError::TooLarge).into()];
        let (empty, _) = run_stages(program, Script { text: String::new(), ..script }, &request);
        return InputAnalysis { diagnostics, ..empty };
    }
    let is_guess = script.language.is_none();
    let (analysis, findings) = run_stages(program, script, &request);
    let is_in_doubt = is_guess && findings.iter().any(Finding::is_error);
    let rival = is_in_doubt.then(|| closest_rival(&analysis.source, &request)).flatten();
    let diagnostics = problem::diagnose(findings, &program.sources, rival, request.strict);
    InputAnalysis { diagnostics, ..analysis }
}

/// Gives an analysis without diagnostics, and everything that the stages found, in no order.
pub fn run_stages(program: &mut Program, script: Script, request: &Request) -> (InputAnalysis, Vec<Finding>) {
    let &Request { purpose, indexing, surveyor, .. } = request;
    let language = script.language.unwrap_or(request.language);
    let source = program.sources.add(script.name, script.path, script.text);
    let mode = if purpose == Purpose::Prompt { Mode::Prompt } else { Mode::File };

    let started = Instant::now();
    let mut parsed = language.parse(&source, mode);
    let parse = started.elapsed();
    let front_end = Rc::new(FrontEnd::new(request.files.clone()));
    front_end.lint(&mut parsed, &source, language, mode);
    let (statements, loader) = (parsed.statements.into(), Rc::clone(&front_end));
    let input = Input { source: Rc::clone(&source), language, statements, loader, purpose, indexing, surveyor };
    let mut checked = program.check(input);
    let findings = front_end.take_findings(checked.reports.drain(..).map(Finding::check));
    let timings = Timings { parse, check: started.elapsed() - parse, ..Timings::default() };
    (InputAnalysis { checked, source, diagnostics: Vec::new(), timings, front_end }, findings)
}

/// Checks a script as a load, and gives its file and the places of its errors.
pub fn errors_in(program: &mut Program, script: Script, language: &'static Language) -> (Rc<SourceFile>, Vec<Span>) {
    let (analysis, findings) = run_stages(program, script, &Request::new(language, Purpose::Load));
    (analysis.source, findings.iter().filter(|found| found.is_error()).map(|error| error.at).collect())
}

/// The other language that has the least to say against a text.
fn closest_rival(source: &SourceFile, request: &Request) -> Option<Rival> {
    // Notepad saves `sum.spyc` as `sum.spyc.txt`.
    let named = Path::new(&source.name).file_stem().and_then(|stem| lang::by_path(Path::new(stem)));
    let trial = |&language: &&'static Language| {
        let script = Script { path: source.path.clone(), ..Script::new(&source.name, &source.text) };
        let request = Request { files: request.files.clone(), ..Request::new(language, request.purpose) };
        let (_, found) = run_stages(&mut Program::default(), script, &request);
        let errors = found.iter().filter(|own| own.is_error()).count();
        (Rival { language, errors, is_named: Some(language) == named }, found.len())
    };
    let others = LANGUAGES.iter().filter(|&&language| language != request.language).map(trial);
    others.min_by_key(|(rival, all)| (rival.errors, !rival.is_named, *all)).map(|(rival, _)| rival)
}
