//! Indentation that suggests another grouping than the real one.

use super::LintProblem::{DanglingElse, LeftOutOfBody, TakenIntoBody};
use super::{Lint, Linter, shape};
use crate::ast::{Block, Stmt, StmtKind};
use crate::source::{Span, indentation, words};

pub(super) fn check(linter: &mut Linter, statement: &Stmt, next: Option<&Stmt>) {
    if shape::bodies(statement).all(|body| is_delimited(linter, body)) {
        return;
    }
    let Some(indent) = own_line(linter, statement.span) else { return };
    let warning = next
        .and_then(|next| left_out(linter, statement, indent, next))
        .or_else(|| shape::bodies(statement).find_map(|body| taken_in(linter, statement, indent, body)))
        .or_else(|| shape::bodies(statement).find_map(|body| captured_else(linter, statement, indent, body)));
    linter.warnings.extend(warning);
}

/// The indentation of the line where a span starts.
pub(super) fn of_line(linter: &Linter, span: Span) -> u32 {
    indentation(linter.file.slice(linter.file.line_span(linter.file.line(span.start))))
}

/// The same, if nothing comes before the span on its line.
fn own_line(linter: &Linter, span: Span) -> Option<u32> {
    let before = linter.file.text[..span.start as usize].trim_end_matches([' ', '\t']);
    (before.is_empty() || before.ends_with('\n')).then(|| of_line(linter, span))
}

/// Whether a body starts with a mark of its own, such as `{`. One that runs up to an `end` starts with a space.
fn is_delimited(linter: &Linter, body: &Block) -> bool {
    shape::bare_statement(body).is_none() && !linter.file.slice(body.span).starts_with(char::is_whitespace)
}

/// A statement indented like a body of one statement that ended before it.
fn left_out(linter: &Linter, statement: &Stmt, indent: u32, next: &Stmt) -> Option<Lint> {
    let next_indent = own_line(linter, next.span).filter(|&own| own > indent)?;
    let inner = |outer: &Stmt| shape::last_body(outer).and_then(shape::bare_statement).is_some();
    let mut bodies = std::iter::successors(Some(statement), |outer| shape::bare_statement(shape::last_body(outer)?));
    let owner = bodies.find(|&outer| {
        let body = shape::last_body(outer).map(|body| own_line(linter, body.span));
        inner(outer) && body.is_some_and(|own| own.is_none_or(|own| own == next_indent))
    })?;
    let header = Span { end: shape::last_body(owner)?.span.start, ..owner.span };
    let last_word = words(linter.file.slice(header)).last().unwrap_or_default();
    let opens_block = linter.language.prompt.block_starts.contains(&&*linter.language.key(last_word));
    let (keyword, opener) = (linter.keyword(owner).into(), opens_block.then(|| last_word.into()));
    Some(LeftOutOfBody { owner: owner.span, keyword, opener }.at(next.span))
}

/// A statement that is no longer indented, but comes before the `end` of a block.
fn taken_in(linter: &Linter, statement: &Stmt, indent: u32, body: &Block) -> Option<Lint> {
    let (first, rest) = body.statements.split_first().filter(|_| !is_delimited(linter, body))?;
    own_line(linter, first.span).filter(|&own| own > indent)?;
    let outdented = rest.iter().find(|inner| own_line(linter, inner.span).is_some_and(|own| own <= indent))?;
    Some(TakenIntoBody { owner: statement.span, keyword: linter.keyword(statement).into() }.at(outdented.span))
}

/// An `else` under an outer `if`, which an inner one takes.
fn captured_else(linter: &Linter, statement: &Stmt, indent: u32, body: &Block) -> Option<Lint> {
    let is_conditional = |statement: &Stmt| matches!(statement.kind, StmtKind::If { .. });
    let last = body.statements.last().filter(|_| is_conditional(statement) && !is_delimited(linter, body))?;
    let mut nested = std::iter::successors(Some(last), |outer| shape::bare_statement(shape::last_body(outer)?));
    let inner = nested.find(|inner| is_conditional(inner))?;
    own_line(linter, inner.span).filter(|&own| own > indent)?;
    let word = shape::bodies(inner).zip(shape::bodies(inner).skip(1)).find_map(|(before, after)| {
        let gap = Span { start: before.span.end, end: after.span.start.max(before.span.end), ..inner.span };
        first_word_on_a_line(linter, gap).filter(|&word| of_line(linter, word) == indent)
    })?;
    Some(DanglingElse { owner: inner.span, keyword: linter.keyword(inner).into() }.at(word))
}

fn first_word_on_a_line(linter: &Linter, gap: Span) -> Option<Span> {
    let text = linter.file.slice(gap);
    text.match_indices('\n').find_map(|(at, _)| {
        let line = text[at + 1..].trim_start_matches([' ', '\t']);
        let length = line.find(|c: char| !c.is_alphabetic()).unwrap_or(line.len());
        let start = gap.end - line.len() as u32;
        linter.language.continues(&line[..length]).then_some(Span { start, end: start + length as u32, ..gap })
    })
}
