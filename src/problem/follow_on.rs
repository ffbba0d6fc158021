//! Leaves one finding for each mistake. A rule knows a finding only by its code, its place and the facts that it gives.

use rustc_hash::{FxHashMap, FxHashSet};

use super::finding::Finding;
use crate::diagnostic::Code::{self, *};
use crate::diagnostic::Severity;
use crate::lang::{Doubts, FollowsFrom};
use crate::source::{FileId, Sources, Span, words};

/// Where the parser has had to guess what is inside what, the tree still shows a misspelt name or a wrong type, but
/// not what is out of place. Unlike the other rules, this one also bears on whether a text has errors at all.
pub fn drop_guesses(findings: &mut Vec<Finding>, doubts: &Doubts) {
    let is_of_place = |code| matches!(code, MisplacedStatement | AlreadyDeclared | MissingReturn | NeverAssigned);
    let depends_on_nesting = |own: &Finding| own.is_from_tree() && (!own.is_error() || is_of_place(own.code));
    let is_in_doubt = |own: &Finding| own.blamed().into_iter().chain([own.at]).any(|at| doubts.cover(at));
    findings.retain(|own| !(depends_on_nesting(own) && is_in_doubt(own)));
}

/// The findings are in the order of the text, and stay so.
pub(super) fn drop_follow_ons(findings: &mut Vec<Finding>, sources: &Sources) {
    drop_caused(findings);
    drop_moot(findings);
    drop_missed_returns(findings);
    // Of `x == (1 || 2)`, the lint knows better.
    drop_echoes(findings, [IncompleteComparison, LogicAsValue], |first, next| first == next);
    EXPLANATIONS.iter().for_each(|explanation| explanation.apply(findings));
    drop_misled(findings, sources);
    merge_repeats(findings);
    // What is wrong with a quotient's fraction may show in several ways.
    for code in [LostFraction, KeptFraction] {
        drop_echoes(findings, [code, code], |first, next| first.file == next.file && next.start < first.end);
    }
}

/// Drops what the parser has traced to another problem. A habit is one mistake, however often it shows.
pub(super) fn drop_caused(findings: &mut Vec<Finding>) {
    for caused in Vec::from_iter(findings.extract_if(.., |own| own.cause().is_some())) {
        if let Some(FollowsFrom::Repeats(at)) = caused.cause()
            && let Some(first) = findings.iter_mut().find(|own| (own.at, own.code) == (at, caused.code))
        {
            first.repeats.push(caused.at);
        }
    }
}

/// A text with errors runs nothing and changes nothing, but a misspelt `main` is a mistake of its own.
fn drop_moot(findings: &mut Vec<Finding>) {
    if findings.iter().any(Finding::is_error) {
        findings.retain(|own| own.code != BrokenFunction && (own.code != NothingToRun || own.meant().is_some()));
    }
}

/// A function does not lack a `return` that is only misspelt.
fn drop_missed_returns(findings: &mut Vec<Finding>) {
    let is_misspelt = |own: &&Finding| own.is_from_tree() && own.meant().is_some_and(|word| word == "return");
    let misspelt: Vec<Span> = findings.iter().filter(is_misspelt).map(|own| own.at).collect();
    let has_one =
        |own: &Finding| own.blamed().iter().any(|&end| misspelt.iter().any(|&at| own.at.to(end).contains(at)));
    findings.retain(|own| own.code != MissingReturn || !has_one(own));
}

/// Drops the second of two neighbours that have these codes and say the same thing.
fn drop_echoes(findings: &mut Vec<Finding>, codes: [Code; 2], are_related: fn(Span, Span) -> bool) {
    findings.dedup_by(|next, first| [first.code, next.code] == codes && are_related(first.at, next.at));
}

/// A warning that knows what was meant becomes the error, in the place of the type errors that the same slip causes.
struct Explanation {
    warnings: &'static [Code],
    errors: &'static [Code],
    are_related: fn(Span, Span) -> bool,
    /// How far apart in the list the two can be.
    reach: usize,
}

const EXPLANATIONS: &[Explanation] = &[
    // `x == 1 || 2`, where a number is no condition.
    Explanation {
        warnings: &[IncompleteComparison, AssignmentAsCondition],
        errors: &[NotACondition],
        are_related: |warning, error| (warning.file, warning.end) == (error.file, error.end),
        reach: 256,
    },
    // `x == (1 || 2)` and `x or "none"`, where the types clash.
    Explanation {
        warnings: &[IncompleteComparison, LogicAsValue],
        errors: &[TypeMismatch, ConflictingTypes, WrongOperands, NotACondition],
        are_related: |warning, error| warning.contains(error) || error.contains(warning),
        reach: 4,
    },
];

impl Explanation {
    fn apply(&self, findings: &mut Vec<Finding>) {
        let mut explained = FxHashSet::default();
        for index in 0..findings.len() {
            let Finding { at, code, .. } = findings[index];
            if self.warnings.contains(&code) {
                let near = index.saturating_sub(self.reach)..findings.len().min(index + self.reach);
                let follows = |error: &Finding| self.errors.contains(&error.code) && (self.are_related)(at, error.at);
                let known = explained.len();
                explained.extend(near.filter(|&other| follows(&findings[other])));
                if explained.len() > known {
                    findings[index].severity = Severity::Error;
                }
            }
        }
        let mut indexes = 0..;
        findings.retain(|_| indexes.next().is_some_and(|index| !explained.contains(&index)));
    }
}

/// A warning takes the code around it to be what was meant, so an error there can mislead it.
fn drop_misled(findings: &mut Vec<Finding>, sources: &Sources) {
    let line = |at: Span| Some((at.file, sources.get(at.file)?.line(at.start)));
    // Names are taken from the text, since a broken statement has no tree.
    let names = |at: Span| words(sources.get(at.file).map_or("", |file| file.slice(at))).map(str::to_lowercase);
    let (mut wrong_lines, mut blamed) = (FxHashSet::default(), FxHashSet::default());
    // A line with a wrong name may have been meant to assign to a name that it mentions.
    let mut unsure = FxHashSet::default();
    for error in findings.iter().filter(|own| own.is_error()) {
        let new_line = line(error.at).filter(|&line| wrong_lines.insert(line));
        blamed.extend(error.blamed());
        if matches!(error.code, UnknownName | ForeignHabit | MissingPrefix | MissingOperator) {
            let whole_line = new_line.and_then(|(file, line)| Some(sources.get(file)?.line_span(line)));
            unsure.extend(whole_line.into_iter().flat_map(names));
            unsure.extend(error.meant().iter().flat_map(|meant| words(meant)).map(str::to_lowercase));
        }
    }
    let blamed_lines = blamed.iter().copied().filter_map(line).collect();
    let lost_results = findings.iter().filter(|own| own.code == UnusedResult).filter_map(|own| line(own.at)).collect();
    let is_on = |lines: &FxHashSet<(FileId, usize)>, at| line(at).is_some_and(|line| lines.contains(&line));
    let is_misled = |warning: &Finding| {
        let is_beside_error = is_on(&wrong_lines, warning.at);
        let is_unsure = || is_beside_error || names(warning.at).any(|name| unsure.contains(&name));
        match warning.code {
            // A result is lost in `input(age);`.
            ReadBeforeAssigned => is_unsure() || is_on(&lost_results, warning.at),
            EndlessLoop | LikelyTypo => is_unsure(),
            LostAssignment => is_unsure() || is_on(&blamed_lines, warning.at),
            MisleadingIndentation => is_beside_error || warning.blamed().into_iter().any(|at| is_on(&wrong_lines, at)),
            EmptyBody => blamed.contains(&warning.at),
            UnusedResult | Unreachable | SkippedRounds | HiddenVariable | MisreadOperator => is_beside_error,
            CharacterAsNumber | ConstantCondition | NotAValue => is_beside_error,
            _ => false,
        }
    };
    findings.retain(|own| own.is_error() || !is_misled(own));
}

/// A wrong name is one mistake, however often it is used: its declaration may be what is misspelt.
fn merge_repeats(findings: &mut Vec<Finding>) {
    let mut firsts = FxHashMap::<(FileId, String), usize>::default();
    for finding in std::mem::take(findings) {
        let subject = finding.subject().filter(|_| finding.is_error());
        let first = subject.map(|subject| *firsts.entry((finding.at.file, subject)).or_insert(findings.len()));
        match first.and_then(|first| findings.get_mut(first)) {
            Some(first) => first.repeats.push(finding.at),
            None => findings.push(finding),
        }
    }
}
