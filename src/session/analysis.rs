//! From text to a checked program: parses, lints and checks, then has the problems sifted and worded.

use std::path::Path;
use std::rc::Rc;
use std::time::Instant;

use super::front_end::FrontEnd;
use super::{Script, Timings};
use crate::check::{Checked, Input, Program, Purpose, Surveyor};
use crate::diagnostic::{Diagnostic, Severity};
use crate::lang::{self, LANGUAGES, Language, Mode};
use crate::problem::{self, Finding};
use crate::source::{DecodeError, Files, MAX_SOURCE_BYTES, ReadError, SourceFile};

const MOST_DIAGNOSTICS: usize = 20;

#[derive(Clone)]
pub struct Request<'a> {
    /// For a script that names none.
    pub language: &'static Language,
    pub purpose: Purpose,
    pub files: Rc<dyn Files>,
    /// Whether a warning is an error.
    pub strict: bool,
    /// Whether to note every name's declaration and uses.
    pub indexing: bool,
    /// For a program whose earlier inputs have left values.
    pub surveyor: Option<Surveyor<'a>>,
}

impl Request<'_> {
    pub fn new(language: &'static Language, purpose: Purpose, files: Rc<dyn Files>) -> Self {
        Self { language, purpose, files, strict: false, indexing: false, surveyor: None }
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
        return InputAnalysis {
            diagnostics,
            ..run_stages(program, Script { text: String::new(), ..script }, &request).0
        };
    }
    let is_guess = script.language.is_none();
    let (analysis, findings) = run_stages(program, script, &request);
    let mut diagnostics = problem::diagnose(findings, &program.sources);
    if is_guess {
        suggest_language(&mut diagnostics, &analysis.source, &request);
    }
    if request.strict {
        diagnostics.iter_mut().filter(|diagnostic| !diagnostic.is_error()).for_each(make_error);
    }
    cap(&mut diagnostics);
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
    let front_end = Rc::new(FrontEnd::new(Rc::clone(&request.files)));
    front_end.lint(&mut parsed, &source, language, mode);
    let mut checked = program.check(Input {
        source: Rc::clone(&source),
        language,
        statements: parsed.statements,
        doubts: parsed.doubts,
        loader: front_end.clone(),
        purpose,
        indexing,
        surveyor,
    });
    let findings = front_end.take_findings(checked.diagnostics.drain(..).map(|found| Finding::worded(found, language)));
    let timings = Timings { parse, check: started.elapsed() - parse, ..Timings::default() };
    (InputAnalysis { checked, source, diagnostics: Vec::new(), timings, front_end }, findings)
}

/// Names another language that accepts the text, or that has far less to say against it.
fn suggest_language(diagnostics: &mut Vec<Diagnostic>, source: &SourceFile, request: &Request) {
    /// How many times fewer errors another language must find.
    const FAR_FEWER: usize = 3;

    let Some(first) = diagnostics.iter().position(Diagnostic::is_error) else { return };
    // Notepad saves `sum.spyc` as `sum.spyc.txt`.
    let named = Path::new(&source.name).file_stem().and_then(|stem| lang::by_path(Path::new(stem)));
    let trial = |&language: &&'static Language| {
        let script = Script { path: source.path.clone(), ..Script::new(&source.name, &source.text) };
        let request = Request::new(language, request.purpose, Rc::clone(&request.files));
        let (_, found) = run_stages(&mut Program::default(), script, &request);
        (language, found.iter().filter(|own| own.is_error()).count(), found.len())
    };
    let others = LANGUAGES.iter().filter(|&&language| language != request.language).map(trial);
    let Some((language, errors, _)) =
        others.min_by_key(|&(language, errors, all)| (errors, Some(language) != named, all))
    else {
        return;
    };
    let advice = format!("pass `--lang {}`, or end its name in `.{}`", language.name, language.extensions[0]);
    if errors == 0 {
        let hint = format!("this file is valid {}: {advice}", language.title);
        *diagnostics = vec![Diagnostic { hints: vec![hint], fix: None, ..diagnostics.swap_remove(first) }];
    } else if Some(language) == named || errors * FAR_FEWER <= diagnostics.iter().filter(|own| own.is_error()).count() {
        diagnostics[first].hints.push(format!("this file looks like {}: {advice}", language.title));
    }
}

fn make_error(warning: &mut Diagnostic) {
    warning.severity = Severity::Error;
    warning.notes.push("`--strict` makes this warning an error".to_owned());
}

/// Warnings only get the room that the errors leave.
fn cap(diagnostics: &mut Vec<Diagnostic>) {
    let total = diagnostics.len();
    let errors = diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count();
    let mut room_for_warnings = MOST_DIAGNOSTICS.saturating_sub(errors);
    diagnostics.retain(|diagnostic| {
        let fits = diagnostic.is_error() || room_for_warnings > 0;
        room_for_warnings = room_for_warnings.saturating_sub(usize::from(!diagnostic.is_error()));
        fits
    });
    diagnostics.truncate(MOST_DIAGNOSTICS);
    let hidden = total - diagnostics.len();
    if let Some(last) = diagnostics.last_mut().filter(|_| hidden > 0) {
        last.notes.push(format!("the list stops here, with {hidden} more to come"));
    }
}
