//! Leaves one diagnostic for each mistake. The parser, the lints and the checker don't hear each other, and one slip
//! can trouble them all.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::source::{FileId, Sources, Span, words};

/// The diagnostics are in the order of the text, and stay so.
pub(super) fn remove(diagnostics: &mut Vec<Diagnostic>, sources: &Sources) {
    // Of `x == (1 || 2)`, the lint knows better.
    diagnostics.dedup_by(|next, first| {
        first.at == next.at && (first.code, next.code) == (Code::IncompleteComparison, Code::LogicAsValue)
    });
    reword_conditions(diagnostics);
    reword_clashes(diagnostics);
    drop_misled_warnings(diagnostics, sources);
    merge_repeats(diagnostics, sources);
    // What is wrong with a quotient's fraction may show in several ways.
    diagnostics.dedup_by(|next, first| {
        let overlap = first.at.zip(next.at).is_some_and(|(one, other)| one.file == other.file && other.start < one.end);
        overlap && first.code == next.code && matches!(next.code, Code::LostFraction | Code::KeptFraction)
    });
}

/// Where `x == 1 || 2` is a type error, the lint still knows best what was meant.
fn reword_conditions(diagnostics: &mut Vec<Diagnostic>) {
    let end = |own: &Diagnostic| own.at.map(|at| (at.file, at.end));
    let is_refusal = |own: &Diagnostic| own.code == Code::NotACondition;
    let mut refused: FxHashMap<_, bool> =
        diagnostics.iter().filter(|own| is_refusal(own)).map(|own| (end(own), false)).collect();
    for warning in diagnostics.iter_mut() {
        if matches!(warning.code, Code::IncompleteComparison | Code::AssignmentAsCondition)
            && let Some(is_explained) = refused.get_mut(&end(warning))
        {
            (warning.severity, *is_explained) = (Severity::Error, true);
        }
    }
    diagnostics.retain(|own| !(is_refusal(own) && refused[&end(own)]));
}

/// Where `x == (1 || 2)` or `x or "none"` is a clash of types, the warning about it becomes the error, in the place of those around it.
fn reword_clashes(diagnostics: &mut Vec<Diagnostic>) {
    use Code::*;
    /// How far apart in the list the diagnostics about one expression can be.
    const NEAR: usize = 4;

    let mut explained = FxHashSet::default();
    for index in 0..diagnostics.len() {
        let warning = &diagnostics[index];
        let Some(at) = warning.at.filter(|_| matches!(warning.code, IncompleteComparison | LogicAsValue)) else {
            continue;
        };
        let clashes = |&other: &usize| {
            let Diagnostic { code, at: place, .. } = diagnostics[other];
            matches!(code, TypeMismatch | ConflictingTypes | WrongOperands | NotACondition)
                && place.is_some_and(|place| place.contains(at) || at.contains(place))
        };
        let known = explained.len();
        explained.extend((index.saturating_sub(NEAR)..diagnostics.len().min(index + NEAR)).filter(clashes));
        if explained.len() > known {
            diagnostics[index].severity = Severity::Error;
        }
    }
    let mut indexes = 0..;
    diagnostics.retain(|_| indexes.next().is_some_and(|index| !explained.contains(&index)));
}

/// A warning about what runs, or about what a variable holds, takes the code around it to be what was meant.
fn drop_misled_warnings(diagnostics: &mut Vec<Diagnostic>, sources: &Sources) {
    use Code::*;
    let line = |at: Span| sources.get(at.file).map(|file| (at.file, file.line(at.start)));
    let mut wrong_lines = FxHashSet::<(FileId, usize)>::default();
    // The names that a line with an unknown name may have been meant to assign to.
    let mut unsure = FxHashSet::<String>::default();
    for error in diagnostics.iter().filter(|own| own.is_error()) {
        let Some((file, number)) = error.at.and_then(line) else { continue };
        let is_new = wrong_lines.insert((file, number));
        if matches!(error.code, UnknownName | ForeignHabit | MissingPrefix | MissingOperator) {
            let text = sources.get(file).filter(|_| is_new).map_or("", |file| file.slice(file.line_span(number)));
            let meant = error.fix.as_ref().map_or("", |fix| &fix.replacement);
            unsure.extend(words(text).chain(words(meant)).map(str::to_lowercase));
        }
    }
    let names_unsure = |at: Span| {
        sources.get(at.file).is_some_and(|file| words(file.slice(at)).any(|word| unsure.contains(&word.to_lowercase())))
    };
    let is_wrong = |at: Span| line(at).is_some_and(|line| wrong_lines.contains(&line));
    let errors = diagnostics.iter().filter(|own| own.is_error());
    let blamed: FxHashSet<Span> = errors.flat_map(|error| &error.labels).map(|label| label.span).collect();
    let blamed_lines: FxHashSet<_> = blamed.iter().filter_map(|&at| line(at)).collect();
    let lost_results: FxHashSet<_> =
        diagnostics.iter().filter(|own| own.code == UnusedResult).filter_map(|own| line(own.at?)).collect();
    diagnostics.retain(|own| match (own.code, own.at) {
        // As in `input(age);`.
        (ReadBeforeAssigned, Some(at)) if line(at).is_some_and(|line| lost_results.contains(&line)) => false,
        _ if own.is_error() || wrong_lines.is_empty() => true,
        (EndlessLoop | ReadBeforeAssigned | LikelyTypo, Some(at)) => !is_wrong(at) && !names_unsure(at),
        (MisleadingIndentation, Some(at)) => !is_wrong(at) && !own.labels.iter().any(|label| is_wrong(label.span)),
        (UnusedResult | Unreachable | SkippedRounds | HiddenVariable | MisreadOperator, Some(at)) => !is_wrong(at),
        (CharacterAsNumber | ConstantCondition | NotAValue, Some(at)) => !is_wrong(at),
        (LostAssignment, Some(at)) => {
            !is_wrong(at) && !names_unsure(at) && !line(at).is_some_and(|line| blamed_lines.contains(&line))
        }
        (EmptyBody, Some(at)) => !blamed.contains(&at),
        _ => true,
    });
}

/// A wrong name is one mistake, however often it is used: its declaration may be what is misspelt.
fn merge_repeats(diagnostics: &mut Vec<Diagnostic>, sources: &Sources) {
    let subject = |own: &Diagnostic| {
        let at = own.at.filter(|_| own.is_error())?;
        match own.code {
            Code::UnknownName | Code::UnknownType => Some((at, sources.get(at.file)?.slice(at).to_owned())),
            Code::UnknownMember | Code::ForeignHabit => Some((at, own.message.clone())),
            _ => None,
        }
    };
    let mut firsts = FxHashMap::<(FileId, String), usize>::default();
    for diagnostic in std::mem::take(diagnostics) {
        if let Some((at, subject)) = subject(&diagnostic) {
            let first = *firsts.entry((at.file, subject)).or_insert(diagnostics.len());
            if let Some(first) = diagnostics.get_mut(first) {
                first.repeat_at(at);
                continue;
            }
        }
        diagnostics.push(diagnostic);
    }
}
