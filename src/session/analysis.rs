//! From text to a checked program: parses, lints and checks, and puts the diagnostics in order.

use std::path::Path;
use std::rc::Rc;
use std::time::Instant;

use super::{Script, Timings, follow_on};
use crate::check::{Checked, Input, Program, Purpose, Surveyor};
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::lang::{self, LANGUAGES, Language, Mode, Parsed};
use crate::lint;
use crate::source::{DecodeError, MAX_SOURCE_BYTES, SourceFile};

const MOST_DIAGNOSTICS: usize = 20;

#[derive(Clone, Copy)]
pub struct Request<'a> {
    /// For a script that names none.
    pub language: &'static Language,
    pub purpose: Purpose,
    /// Whether a warning is an error.
    pub strict: bool,
    /// Whether to note every name's declaration and uses.
    pub indexing: bool,
    /// For a program whose earlier inputs have left values.
    pub surveyor: Option<Surveyor<'a>>,
}

pub struct Analysis {
    /// With the diagnostics of every stage, in the order of the text.
    pub checked: Checked,
    pub source: Rc<SourceFile>,
    pub timings: Timings,
}

impl Analysis {
    pub fn has_errors(&self) -> bool {
        self.checked.diagnostics.iter().any(Diagnostic::is_error)
    }
}

/// Needs [a large stack](crate::process::on_large_stack). A caller that keeps `program` then rolls it back or commits it.
pub fn analyse(program: &mut Program, script: Script, request: Request) -> Analysis {
    let is_guess = script.language.is_none();
    let request = Request { language: script.language.unwrap_or(request.language), ..request };
    let mut analysis = run_stages(program, script, request);
    let has_errors = analysis.has_errors();
    let diagnostics = &mut analysis.checked.diagnostics;
    // A file with errors runs nothing anyway, but a misspelt `main` is a mistake of its own.
    diagnostics.retain(|diagnostic| !has_errors || diagnostic.code != Code::NothingToRun || diagnostic.fix.is_some());
    // Nor does it change anything, so it breaks nothing.
    diagnostics.retain(|diagnostic| !has_errors || diagnostic.code != Code::BrokenFunction);
    diagnostics.sort_by_key(|diagnostic| diagnostic.at.map(|at| (at.file, at.start)));
    follow_on::remove(diagnostics, &program.sources);
    if is_guess {
        suggest_language(diagnostics, &analysis.source, request);
    }
    if request.strict {
        diagnostics.iter_mut().filter(|diagnostic| !diagnostic.is_error()).for_each(make_error);
    }
    cap(diagnostics);
    analysis
}

/// Gives every diagnostic, in no order.
pub(super) fn run_stages(program: &mut Program, script: Script, request: Request) -> Analysis {
    let Request { language, purpose, indexing, surveyor, .. } = request;
    let refusal = (script.text.len() > MAX_SOURCE_BYTES).then(|| DecodeError::TooLarge.diagnostic(&script.name));
    let text = if refusal.is_some() { String::new() } else { script.text };
    let source = program.sources.add(script.name, script.path, text);
    let mode = if purpose == Purpose::Prompt { Mode::Prompt } else { Mode::File };

    let started = Instant::now();
    let parsed = language.parse(&source, mode);
    let parse = started.elapsed();
    let warnings = lint::check(&parsed, &source, language, mode);
    let Parsed { statements, diagnostics, doubts } = parsed;
    let input = Input { source: Rc::clone(&source), language, statements, doubts, purpose, indexing, surveyor };
    let mut checked = program.check(input);
    checked.diagnostics.splice(0..0, refusal.into_iter().chain(diagnostics).chain(warnings));
    Analysis { checked, source, timings: Timings { parse, check: started.elapsed() - parse, ..Timings::default() } }
}

/// Names another language that accepts the text, or that has far less to say against it.
fn suggest_language(diagnostics: &mut Vec<Diagnostic>, source: &SourceFile, request: Request) {
    /// How many times fewer errors another language must find.
    const FAR_FEWER: usize = 3;

    let count_errors = |all: &[Diagnostic]| all.iter().filter(|own| own.is_error()).count();
    let Some(first) = diagnostics.iter().position(Diagnostic::is_error) else { return };
    // Notepad saves `sum.spyc` as `sum.spyc.txt`.
    let named = Path::new(&source.name).file_stem().and_then(|stem| lang::by_path(Path::new(stem)));
    let trial = |&language: &&'static Language| {
        let script = Script { path: source.path.clone(), ..Script::new(&source.name, &source.text) };
        let analysis = run_stages(
            &mut Program::default(),
            script,
            Request { language, indexing: false, surveyor: None, ..request },
        );
        let found = analysis.checked.diagnostics;
        (language, count_errors(&found), found.len())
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
    } else if Some(language) == named || errors * FAR_FEWER <= count_errors(diagnostics) {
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
