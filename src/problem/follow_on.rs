//! Leaves one finding for each mistake.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Finding;
use crate::diagnostic::Code::{self, *};
use crate::diagnostic::Severity;
use crate::source::{FileId, Sources, Span, words};

/// The findings are in the order of the text, and stay so.
pub(super) fn remove(findings: &mut Vec<Finding>, sources: &Sources) {
    if findings.iter().any(Finding::is_error) {
        // A text with errors runs nothing and changes nothing, but a misspelt `main` is a mistake of its own.
        findings.retain(|own| own.code != BrokenFunction && (own.code != NothingToRun || own.meant().is_some()));
    }
    // Of `x == (1 || 2)`, the lint knows better.
    findings
        .dedup_by(|next, first| first.at == next.at && (first.code, next.code) == (IncompleteComparison, LogicAsValue));
    reword_conditions(findings);
    reword_clashes(findings);
    drop_misled_warnings(findings, sources);
    merge_repeats(findings, sources);
    // What is wrong with a quotient's fraction may show in several ways.
    findings.dedup_by(|next, first| {
        let overlap = first.at.file == next.at.file && next.at.start < first.at.end;
        overlap && first.code == next.code && matches!(next.code, LostFraction | KeptFraction)
    });
}

/// Where `x == 1 || 2` is a type error, the lint still knows best what was meant.
fn reword_conditions(findings: &mut Vec<Finding>) {
    let end = |own: &Finding| (own.at.file, own.at.end);
    let is_refusal = |own: &Finding| own.code == Code::NotACondition;
    let mut refused: FxHashMap<_, bool> =
        findings.iter().filter(|own| is_refusal(own)).map(|own| (end(own), false)).collect();
    for warning in findings.iter_mut() {
        if matches!(warning.code, IncompleteComparison | AssignmentAsCondition)
            && let Some(is_explained) = refused.get_mut(&end(warning))
        {
            (warning.severity, *is_explained) = (Severity::Error, true);
        }
    }
    findings.retain(|own| !(is_refusal(own) && refused[&end(own)]));
}

/// Where `x == (1 || 2)` or `x or "none"` is a clash of types, the warning about it becomes the error, in the place of those around it.
fn reword_clashes(findings: &mut Vec<Finding>) {
    /// How far apart in the list the findings about one expression can be.
    const NEAR: usize = 4;

    let mut explained = FxHashSet::default();
    for index in 0..findings.len() {
        let Finding { at, code: IncompleteComparison | LogicAsValue, .. } = findings[index] else { continue };
        let clashes = |&other: &usize| {
            let Finding { code, at: place, .. } = findings[other];
            matches!(code, TypeMismatch | ConflictingTypes | WrongOperands | NotACondition)
                && (place.contains(at) || at.contains(place))
        };
        let known = explained.len();
        explained.extend((index.saturating_sub(NEAR)..findings.len().min(index + NEAR)).filter(clashes));
        if explained.len() > known {
            findings[index].severity = Severity::Error;
        }
    }
    let mut indexes = 0..;
    findings.retain(|_| indexes.next().is_some_and(|index| !explained.contains(&index)));
}

/// A warning about what runs, or about what a variable holds, takes the code around it to be what was meant.
fn drop_misled_warnings(findings: &mut Vec<Finding>, sources: &Sources) {
    let line = |at: Span| sources.get(at.file).map(|file| (at.file, file.line(at.start)));
    let mut wrong_lines = FxHashSet::<(FileId, usize)>::default();
    // The names that a line with an unknown name may have been meant to assign to.
    let mut unsure = FxHashSet::<String>::default();
    for error in findings.iter().filter(|own| own.is_error()) {
        let Some((file, number)) = line(error.at) else { continue };
        let is_new = wrong_lines.insert((file, number));
        if matches!(error.code, UnknownName | ForeignHabit | MissingPrefix | MissingOperator) {
            let text = sources.get(file).filter(|_| is_new).map_or("", |file| file.slice(file.line_span(number)));
            unsure.extend(words(text).chain(words(error.meant().unwrap_or_default())).map(str::to_lowercase));
        }
    }
    let names_unsure = |at: Span| {
        sources.get(at.file).is_some_and(|file| words(file.slice(at)).any(|word| unsure.contains(&word.to_lowercase())))
    };
    let is_wrong = |at: Span| line(at).is_some_and(|line| wrong_lines.contains(&line));
    let blamed: FxHashSet<Span> = findings.iter().filter(|own| own.is_error()).flat_map(Finding::blamed).collect();
    let blamed_lines: FxHashSet<_> = blamed.iter().filter_map(|&at| line(at)).collect();
    let lost_results: FxHashSet<_> =
        findings.iter().filter(|own| own.code == UnusedResult).filter_map(|own| line(own.at)).collect();
    findings.retain(|own| match (own.code, own.at) {
        // As in `input(age);`.
        (ReadBeforeAssigned, at) if line(at).is_some_and(|line| lost_results.contains(&line)) => false,
        _ if own.is_error() || wrong_lines.is_empty() => true,
        (EndlessLoop | ReadBeforeAssigned | LikelyTypo, at) => !is_wrong(at) && !names_unsure(at),
        (MisleadingIndentation, at) => !is_wrong(at) && !own.blamed().into_iter().any(is_wrong),
        (UnusedResult | Unreachable | SkippedRounds | HiddenVariable | MisreadOperator, at) => !is_wrong(at),
        (CharacterAsNumber | ConstantCondition | NotAValue, at) => !is_wrong(at),
        (LostAssignment, at) => {
            !is_wrong(at) && !names_unsure(at) && !line(at).is_some_and(|line| blamed_lines.contains(&line))
        }
        (EmptyBody, at) => !blamed.contains(&at),
        _ => true,
    });
}

/// A wrong name is one mistake, however often it is used: its declaration may be what is misspelt.
fn merge_repeats(findings: &mut Vec<Finding>, sources: &Sources) {
    let mut firsts = FxHashMap::<(FileId, String), usize>::default();
    for finding in std::mem::take(findings) {
        let subject = finding.subject(sources).filter(|_| finding.is_error());
        let first = subject.map(|subject| *firsts.entry((finding.at.file, subject)).or_insert(findings.len()));
        match first.and_then(|first| findings.get_mut(first)) {
            Some(first) => first.repeats.push(finding.at),
            None => findings.push(finding),
        }
    }
}
