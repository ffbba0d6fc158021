//! Conditionals and loops whose body is not the one that the layout suggests.

use super::LintProblem::*;
use super::effects::{self, SideEffects};
use super::{Lint, Linter, shape};
use crate::ast::{Block, Part, Stmt, StmtKind};
use crate::source::{Span, indentation, words};

/// `if (x > 0); { … }`, where a stray `;` becomes the whole body, and a conditional with nothing in its braces.
pub(super) fn empty(linter: &Linter, statement: &Stmt, next: Option<&Stmt>) -> Option<Lint> {
    let Some(body) = bare_body(statement) else { return empty_braces(linter, statement) };
    if linter.file.slice(body.span) != ";" {
        return None;
    }
    let is_indented = |next: &Stmt| indentation_at(linter, next.span) > indentation_at(linter, statement.span);
    let meant = next.filter(|next| matches!(next.kind, StmtKind::Block(_)) || is_indented(next));
    let is_idiom = meant.is_none() && effects::is_loop(statement) && works_in_its_header(statement);
    let keyword = match &statement.kind {
        StmtKind::If { otherwise: Some(_), .. } => words(linter.file.slice(statement.span)).last().unwrap_or_default(),
        _ => linter.keyword(statement),
    };
    let meant_body = meant.map(|next| next.span);
    (!is_idiom).then(|| SemicolonAsBody { keyword: keyword.into(), meant_body }.at(body.span))
}

/// The statement that is the whole of a conditional's or a loop's last body.
fn bare_body(statement: &Stmt) -> Option<&Stmt> {
    shape::bare_statement(shape::last_body(statement)?)
}

/// A comment between the braces, or the words that stand for them, says that it is meant.
fn empty_braces(linter: &Linter, statement: &Stmt) -> Option<Lint> {
    let is_blank = |body: &Block| {
        // A body that runs up to an `end` has no extent of its own.
        let end = if body.span.start == body.span.end { statement.span.end } else { body.span.end };
        let marks = linter.file.slice(Span { end, ..body.span }).replace(char::is_whitespace, "");
        ["{}", "startstop", "startend", "end"].iter().any(|blank| blank.eq_ignore_ascii_case(&marks))
    };
    let is_conditional = matches!(statement.kind, StmtKind::If { .. });
    (is_conditional && shape::bodies(statement).all(|body| body.statements.is_empty() && is_blank(body)))
        .then(|| EmptyConditional { keyword: linter.keyword(statement).into() }.at(statement.span))
}

/// As in `while (a[i++] != 0);`. A counter that lives only for its loop is no work.
fn works_in_its_header(statement: &Stmt) -> bool {
    let SideEffects { assigned, declared, calls, stores, .. } = SideEffects::of([Part::Stmt(statement)]);
    !matches!(statement.kind, StmtKind::ForEach(_)) && (calls || stores || !assigned.is_subset(&declared))
}

/// Indentation that suggests another grouping than the real one.
pub(super) fn misleading_indentation(linter: &Linter, statement: &Stmt, next: Option<&Stmt>) -> Option<Lint> {
    shape::bodies(statement).find(|body| !is_delimited(linter, body))?;
    let indent = own_line(linter, statement.span)?;
    next.and_then(|next| left_out(linter, statement, indent, next))
        .or_else(|| shape::bodies(statement).find_map(|body| taken_in(linter, statement, indent, body)))
        .or_else(|| shape::bodies(statement).find_map(|body| captured_else(linter, statement, indent, body)))
}

/// The indentation of the line where a span starts.
pub(super) fn indentation_at(linter: &Linter, span: Span) -> u32 {
    indentation(linter.file.slice(linter.file.line_span(linter.file.line(span.start))))
}

/// The same, if nothing comes before the span on its line.
fn own_line(linter: &Linter, span: Span) -> Option<u32> {
    let before = linter.file.text[..span.start as usize].trim_end_matches([' ', '\t']);
    (before.is_empty() || before.ends_with('\n')).then(|| indentation_at(linter, span))
}

/// Whether a body starts with a mark of its own, such as `{`. One that runs up to an `end` starts with a space.
fn is_delimited(linter: &Linter, body: &Block) -> bool {
    shape::bare_statement(body).is_none() && !linter.file.slice(body.span).starts_with(char::is_whitespace)
}

/// A statement indented like a body of one statement that ended before it.
fn left_out(linter: &Linter, statement: &Stmt, indent: u32, next: &Stmt) -> Option<Lint> {
    let next_indent = own_line(linter, next.span).filter(|&own| own > indent)?;
    let nested = std::iter::successors(Some(statement), |outer| bare_body(outer));
    let mut bodies = nested.map_while(|outer| Some((outer, bare_body(outer)?)));
    let (owner, body) = bodies.find(|(_, body)| own_line(linter, body.span).is_none_or(|own| own == next_indent))?;
    let header = Span { end: body.span.start, ..owner.span };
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
    let inner = std::iter::successors(Some(last), |outer| bare_body(outer)).find(|inner| is_conditional(inner))?;
    own_line(linter, inner.span).filter(|&own| own > indent)?;
    let word = shape::bodies(inner).zip(shape::bodies(inner).skip(1)).find_map(|(before, after)| {
        let gap = Span { start: before.span.end, end: after.span.start.max(before.span.end), ..inner.span };
        first_word_on_a_line(linter, gap).filter(|&word| indentation_at(linter, word) == indent)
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
