//! What is said of a text's diagnostics as a whole: that it is in another language, and where their list stops.

use crate::diagnostic::{Diagnostic, Severity};
use crate::lang::Language;

const MOST_DIAGNOSTICS: usize = 20;

/// Another language that a text with errors may be written in.
pub struct Rival {
    pub language: &'static Language,
    /// How many the text has in that language.
    pub errors: usize,
    /// Whether the file's name hints at it.
    pub is_named: bool,
}

pub fn finish(diagnostics: &mut Vec<Diagnostic>, rival: Option<Rival>, is_strict: bool) {
    rival.into_iter().for_each(|rival| suggest(diagnostics, rival));
    for warning in diagnostics.iter_mut().filter(|own| is_strict && !own.is_error()) {
        warning.severity = Severity::Error;
        warning.notes.push("`--strict` makes this warning an error".to_owned());
    }
    cap(diagnostics);
}

fn suggest(diagnostics: &mut Vec<Diagnostic>, Rival { language, errors, is_named }: Rival) {
    /// How many times fewer errors another language must find.
    const FAR_FEWER: usize = 3;

    let Some(first) = diagnostics.iter().position(Diagnostic::is_error) else { return };
    let advice = format!("pass `--lang {}`, or end its name in `.{}`", language.name, language.extensions[0]);
    if errors == 0 {
        let hint = format!("this file is valid {}: {advice}", language.title);
        *diagnostics = vec![Diagnostic { hints: vec![hint], fix: None, ..diagnostics.swap_remove(first) }];
    } else if is_named || errors * FAR_FEWER <= diagnostics.iter().filter(|own| own.is_error()).count() {
        diagnostics[first].hints.push(format!("this file looks like {}: {advice}", language.title));
    }
}

/// Warnings only get the room that the errors leave.
fn cap(diagnostics: &mut Vec<Diagnostic>) {
    let total = diagnostics.len();
    let errors = diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count();
    let mut room_for_warnings = errors..MOST_DIAGNOSTICS;
    diagnostics.retain(|diagnostic| diagnostic.is_error() || room_for_warnings.next().is_some());
    diagnostics.truncate(MOST_DIAGNOSTICS);
    let hidden = total - diagnostics.len();
    if let Some(last) = diagnostics.last_mut().filter(|_| hidden > 0) {
        last.notes.push(format!("the list stops here, with {hidden} more to come"));
    }
}
