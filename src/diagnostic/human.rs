//! Draws a diagnostic for a person: the source lines, with carets under the place.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Element, Group, Level, Origin, Patch, Renderer, Snippet};
use anstream::adapter::strip_str;

use super::escape::{escape_controls, is_control};
use super::{Diagnostic, Severity};
use crate::source::{SourceFile, Sources, Span};

/// A longer line is cut to this many bytes around its marks.
const LONGEST_LINE: usize = 400;
/// Marks further apart than this many lines are drawn separately, so that the lines between are never copied.
const FURTHEST_LINES: usize = 2000;
const LONGEST_MESSAGE: usize = 1000;

impl Diagnostic {
    /// Several lines, without a line end after the last.
    pub fn human(&self, sources: &Sources, colour: bool) -> String {
        let level = match self.severity {
            Severity::Warning => Level::WARNING,
            Severity::Error => Level::ERROR,
            Severity::Fault => Level::ERROR.with_name(self.severity.name()),
        };
        let excerpts = self.excerpts(sources);
        let mut report = vec![
            Group::with_title(level.primary_title(printable(&self.message)).id(self.code.name()))
                .elements(excerpts.iter().flat_map(Excerpt::elements))
                .elements(self.hints.iter().map(|hint| Level::HELP.with_name("hint").message(printable(hint))))
                .elements(self.notes.iter().map(|note| Level::NOTE.no_name().message(printable(note)))),
        ];
        let mended = self.fix.as_ref().filter(|fix| !fix.replacement.contains(is_control)).and_then(|fix| {
            let file = sources.get(fix.span.file)?;
            let line = file.line_span(file.line(fix.span.start));
            let is_small = line.contains(fix.span) && ((line.end - line.start) as usize) < LONGEST_LINE;
            is_small.then(|| (Excerpt::new(file, vec![Mark::new(file, fix.span, "")]), &fix.replacement))
        });
        if let Some((excerpt, replacement)) = &mended {
            let patch = Patch::new(excerpt.marks[0].range.clone(), *replacement);
            let snippet = Snippet::source(&excerpt.text).line_start(excerpt.first_line).patch(patch);
            report.push(Level::HELP.with_name("fix").secondary_title("write it like this").element(snippet));
        }
        let drawn = if colour { Renderer::styled() } else { Renderer::plain() }.render(&report);
        // Below an origin of its own, an excerpt gets a heading with nothing in it.
        let is_empty_heading = |line: &&str| strip_str(line).to_string().trim() == ":::";
        drawn.lines().filter(|line| !is_empty_heading(line)).collect::<Vec<_>>().join("\n")
    }

    /// The stretches of source to show, the one with the caret first.
    fn excerpts(&self, sources: &Sources) -> Vec<Excerpt> {
        let has_own_label = self.labels.iter().any(|label| Some(label.span) == self.at);
        let bare_caret = self.at.filter(|_| !has_own_label).map(|span| (span, ""));
        let places = bare_caret.into_iter().chain(self.labels.iter().map(|label| (label.span, label.text.as_str())));
        let mut groups: Vec<(&SourceFile, Vec<Mark>)> = Vec::new();
        for (span, text) in places {
            let Some(file) = sources.get(span.file) else { continue };
            let mark = Mark { is_primary: Some(span) == self.at, ..Mark::new(file, span, text) };
            let is_near = |(own, marks): &&mut (&SourceFile, Vec<Mark>)| {
                own.id == file.id && marks[0].line.abs_diff(mark.line) <= FURTHEST_LINES
            };
            match groups.iter_mut().find(is_near) {
                Some((_, marks)) => marks.push(mark),
                None => groups.push((file, vec![mark])),
            }
        }
        groups.sort_by_key(|(_, marks)| !marks.iter().any(|mark| mark.is_primary));
        groups.into_iter().map(|(file, marks)| Excerpt::new(file, marks)).collect()
    }
}

fn printable(text: &str) -> String {
    match text.char_indices().nth(LONGEST_MESSAGE) {
        Some((end, _)) => format!("{}…", escape_controls(&text[..end])),
        None => escape_controls(text).into_owned(),
    }
}

struct Mark {
    line: usize,
    range: Range<usize>,
    label: String,
    is_primary: bool,
}

impl Mark {
    /// Of a span over several lines, only the first is marked.
    fn new(file: &SourceFile, span: Span, label: &str) -> Self {
        let line = file.line(span.start);
        let end = file.text.floor_char_boundary(span.end.min(file.line_span(line).end) as usize);
        let start = file.text.floor_char_boundary(span.start as usize).min(end);
        Self { line, range: start..end, label: printable(label), is_primary: false }
    }
}

/// Lines of a file made safe to print, with marks moved to match.
struct Excerpt {
    path: String,
    first_line: usize,
    text: String,
    marks: Vec<Mark>,
    /// The caret's line and column in the file, where cutting or escaping has moved it in `text`.
    moved_caret: Option<(usize, usize)>,
}

impl Excerpt {
    fn new(file: &SourceFile, mut marks: Vec<Mark>) -> Self {
        let lines = marks.iter().map(|mark| mark.line);
        let (first_line, last_line) = (lines.clone().min().unwrap_or(1), lines.max().unwrap_or(1));
        let caret = marks.iter().find(|mark| mark.is_primary).unwrap_or(&marks[0]);
        let (caret_line, caret_start) = (caret.line, caret.range.start);
        let mut text = String::new();
        let mut is_faithful = true;
        for line in first_line..=last_line {
            let whole = file.line_span(line);
            let whole = whole.start as usize..whole.end as usize;
            let own = marks.iter().find(|mark| mark.line == line).map_or(whole.start, |mark| mark.range.start);
            let shown = window(&file.text, whole.clone(), if line == caret_line { caret_start } else { own });
            let prefix = if shown.start > whole.start { "…" } else { "" };
            let moved = |offset: usize| {
                prefix.len() + visible(&file.text[shown.start..offset.clamp(shown.start, shown.end)]).len()
            };
            is_faithful &= line != caret_line || moved(caret_start) == caret_start - whole.start;
            for mark in marks.iter_mut().filter(|mark| mark.line == line) {
                mark.range = text.len() + moved(mark.range.start)..text.len() + moved(mark.range.end);
            }
            let suffix = if shown.end < whole.end { "…" } else { "" };
            text.extend([prefix, &visible(&file.text[shown]), suffix, "\n"]);
        }
        let moved_caret = (!is_faithful).then(|| (caret_line, file.column(caret_start as u32)));
        Self { path: printable(&file.name), first_line, text, marks, moved_caret }
    }

    fn elements(&self) -> Vec<Element<'_>> {
        let annotations = self.marks.iter().map(|mark| {
            let kind = if mark.is_primary { AnnotationKind::Primary } else { AnnotationKind::Context };
            kind.span(mark.range.clone()).label(Some(mark.label.as_str()).filter(|label| !label.is_empty()))
        });
        let snippet = Snippet::source(&self.text).line_start(self.first_line).annotations(annotations);
        let Some((line, column)) = self.moved_caret else { return vec![snippet.path(&self.path).into()] };
        vec![Origin::path(&self.path).line(line).char_column(column).into(), snippet.into()]
    }
}

/// The part of a line to show.
fn window(text: &str, line: Range<usize>, focus: usize) -> Range<usize> {
    if line.len() <= LONGEST_LINE {
        return line;
    }
    let start = focus.saturating_sub(LONGEST_LINE / 8).max(line.start);
    text.floor_char_boundary(start)..text.floor_char_boundary((start + LONGEST_LINE / 4).min(line.end))
}

/// Source text with its control characters spelt out. Tabs stay: the renderer lines carets up under them.
fn visible(source: &str) -> String {
    source.split('\t').map(escape_controls).collect::<Vec<_>>().join("\t")
}
