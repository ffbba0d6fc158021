//! What the indentation says about a text whose brackets can't be trusted.

use std::iter;
use std::ops::Range;

use crate::lang::spec::{Idea, Language, Terminator, skip_spaces};
use crate::source::indentation;

/// What a brace without a partner was meant to be.
pub(super) enum Brace {
    /// Its `}` belongs at this offset.
    ClosesAt(usize),
    /// Its `{` belongs at this offset.
    OpensAt(usize),
    /// A `}` with no body above it.
    Surplus,
}

/// A line that is not blank.
#[derive(Clone, Copy)]
struct IndentedLine<'a> {
    /// The offset of `content`.
    start: usize,
    /// Without the spaces around it.
    content: &'a str,
    indent: u32,
}

impl IndentedLine<'_> {
    fn end(&self) -> usize {
        self.start + self.content.len()
    }

    /// Whether it stops in the middle of something.
    fn awaits_more(&self) -> bool {
        let is_step = self.content.ends_with("++") || self.content.ends_with("--");
        self.content.ends_with([',', '(', '[', '=', '&', '|', '+', '-', '*']) && !is_step
    }
}

/// How many more braces a text opens than it closes.
pub(super) fn opened_braces(text: &str) -> isize {
    text.matches('{').count() as isize - text.matches('}').count() as isize
}

pub(super) struct Indentation<'a> {
    language: &'a Language,
    text: &'a str,
}

impl<'a> Indentation<'a> {
    pub fn new(language: &'a Language, text: &'a str) -> Self {
        Self { language, text }
    }

    /// The whole line around an offset.
    fn around(&self, at: usize) -> Range<usize> {
        let (before, after) = self.text.as_bytes().split_at(at.min(self.text.len()));
        let start = before.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
        start..before.len() + after.iter().position(|&byte| byte == b'\n').unwrap_or(after.len())
    }

    fn line(&self, at: usize) -> IndentedLine<'a> {
        let range = self.around(at);
        let whole = &self.text[range.clone()];
        let start = range.end - whole.trim_ascii_start().len();
        IndentedLine { start, content: whole.trim_ascii(), indent: indentation(whole) }
    }

    fn above(&self, line: IndentedLine<'a>) -> impl Iterator<Item = IndentedLine<'a>> {
        let previous = |line: &IndentedLine| self.text[..line.start].trim_ascii_end().len().checked_sub(1);
        iter::successors(Some(line), move |line| Some(self.line(previous(line)?))).skip(1)
    }

    fn below(&self, line: IndentedLine<'a>) -> impl Iterator<Item = IndentedLine<'a>> {
        let next = |line: &IndentedLine| Some(skip_spaces(self.text, line.end())).filter(|&at| at < self.text.len());
        iter::successors(Some(line), move |line| Some(self.line(next(line)?))).skip(1)
    }

    /// The spaces that start the line around an offset.
    pub fn margin(&self, at: usize) -> &'a str {
        &self.text[self.around(at).start..self.line(at).start]
    }

    /// The offset of the first thing on the line around another.
    pub fn line_start(&self, at: usize) -> usize {
        self.line(at).start.min(at)
    }

    fn starts_statement(&self, line: IndentedLine<'a>) -> bool {
        let language = self.language;
        let first_word = line.content.split(|c: char| !c.is_alphanumeric()).next().unwrap_or_default();
        let is_awaited = || self.above(line).next().is_some_and(|above| above.awaits_more());
        let goes_on =
            || language.key(first_word) == Idea::BlockEnd.usual() || language.continues(first_word) || is_awaited();
        language.syntax.terminator == Terminator::LineEnd || !(first_word.is_empty() || goes_on())
    }

    /// The nearest line, from one upwards, that starts a statement within a margin.
    fn first_line(&self, own: IndentedLine<'a>, margin: u32) -> IndentedLine<'a> {
        let is_first = |line: &IndentedLine<'a>| line.indent <= margin && self.starts_statement(*line);
        iter::once(own).chain(self.above(own)).find(is_first).unwrap_or(own)
    }

    /// The innermost statement that takes whole lines and holds some offsets.
    pub fn statement(&self, places: Range<usize>) -> Range<usize> {
        let (own, last) = (self.line(places.start), self.line(places.end));
        if self.language.syntax.terminator == Terminator::LineEnd {
            return own.start..last.end().max(own.start);
        }
        let first = self.first_line(own, own.indent.min(last.indent));
        let mut depth = opened_braces(&self.text[first.start..last.end().max(first.start)]).max(0);
        let is_part = |line: &IndentedLine<'a>| {
            let closes_outer = depth <= 0 && line.content.starts_with('}') && line.indent == first.indent;
            depth += opened_braces(line.content);
            line.indent > first.indent
                || (line.indent == first.indent && !self.starts_statement(*line) && !closes_outer)
        };
        first.start..self.below(last).take_while(is_part).last().unwrap_or(last).end().max(first.start)
    }

    /// The top-level item around some offsets, up to an unindented `}` or `end`. Where nothing is indented, that is everything.
    pub fn top_level_item(&self, places: Range<usize>) -> Range<usize> {
        let (own, last) = (self.line(places.start), self.line(places.end));
        let first = self.first_line(own, 0);
        let is_last = |line: &IndentedLine| {
            line.indent == 0 && (line.content == "}" || line.content.eq_ignore_ascii_case(Idea::BlockEnd.usual()))
        };
        let closing = iter::once(last).chain(self.below(last)).find(is_last);
        let end = closing.map_or(self.text.len(), |line| line.end());
        let is_indented = self.below(first).take_while(|line| line.start < end).any(|line| line.indent > 0);
        if is_indented { first.start..end } else { 0..self.text.len() }
    }

    pub fn lone_brace(&self, at: usize) -> Option<Brace> {
        let line = self.line(at);
        match self.text.as_bytes().get(at)? {
            b'{' if at + 1 == line.end() => self.lost_closing(line),
            b'}' if at == line.start => self.lost_opening(line),
            _ => None,
        }
    }

    /// The block that a line opens ends with the lines that are indented under it.
    fn lost_closing(&self, header: IndentedLine<'a>) -> Option<Brace> {
        let opens_values = header.content.trim_end_matches(['{', ' ']).ends_with(['=', '(', ',', '[']);
        let body = || self.below(header).take_while(|line| line.indent > header.indent);
        let is_whole = body().map(|line| opened_braces(line.content)).sum::<isize>() == 0;
        body().last().filter(|_| is_whole && !opens_values).map(|last| Brace::ClosesAt(last.end()))
    }

    /// The block that a line closes starts with the lines that are indented over it.
    fn lost_opening(&self, closing: IndentedLine<'a>) -> Option<Brace> {
        let header = self.above(closing).find(|line| line.indent <= closing.indent)?;
        if !header.content.ends_with([';', '{', '}']) {
            return Some(Brace::OpensAt(header.end()));
        }
        let is_indented = || iter::once(closing).chain(self.above(closing)).any(|line| line.indent > 0);
        (closing.content == "}" && is_indented()).then_some(Brace::Surplus)
    }
}
