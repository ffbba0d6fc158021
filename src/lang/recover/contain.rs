//! Keeps a mistake to the statement that it is in, so that the statements around it are still checked.

use super::invalid;
use super::state::Recovery;
use crate::ast::{Stmt, StmtKind};
use crate::diagnostic::Problem;
use crate::lang::parse::{Clause, ClauseKind, ErrorStrategy, Head, Nester, Parser};
use crate::lang::problem::{ElseGap, FollowsFrom, Mistake, Nesting, Slip};
use crate::lang::spec::Terminator;
use crate::source::Span;

/// An *item* is a statement of a block, with all that is inside it.
#[derive(Clone, Copy)]
pub struct Containment {
    blocks_are_doubtful: bool,
    /// Whether the current item has had a mistake.
    broken: bool,
    /// Whether an item around it has, so that what belongs in it is unknown.
    is_lost: bool,
}

impl Containment {
    pub fn new(recovery: &Recovery) -> Self {
        Self { blocks_are_doubtful: recovery.blocks_are_doubtful, broken: false, is_lost: false }
    }
}

impl ErrorStrategy for Containment {
    /// A mistake spoils only the item that it is in, unless it may have moved the end of the row.
    fn statements(nester: &mut Nester<Self>, is_sure: bool, ends: &dyn Fn(&ClauseKind) -> bool) -> Vec<Stmt> {
        let outer = nester.strategy;
        nester.strategy.is_lost |= outer.broken;
        let mut statements = Vec::new();
        while let Some(indent) = nester.clauses.peek().filter(|next| !ends(&next.kind)).map(|next| next.indent) {
            let mut item = item(nester, indent, &statements, ends);
            if let Some(start) = statements.pop_if(|previous| is_rest_of(nester.parser, &item, previous)) {
                item = invalid::item(nester.parser, start.span.to(item.span));
            }
            statements.push(item);
        }
        nester.strategy = outer;
        invalid::spread(nester.parser, &mut statements);
        if !is_sure && outer.blocks_are_doubtful {
            nester.strategy.relies_on(&statements);
        }
        statements.shrink_to_fit();
        statements
    }

    fn relies_on(&mut self, statements: &[Stmt]) {
        self.broken |= statements.iter().any(Stmt::is_invalid);
    }

    fn misfit(nester: &mut Nester<Self>, problem: Problem<Nesting>) {
        // The part that it lacks may be the very clause that could not be read.
        if matches!(problem.kind, Nesting::DoWithoutTest { .. } | Nesting::TryWithoutHandler) {
            nester.strategy.broken |= nester.take_if(|next| matches!(next, ClauseKind::Broken)).is_some();
        }
        let Self { blocks_are_doubtful, broken, is_lost } = nester.strategy;
        let cause = (broken || is_lost).then_some(FollowsFrom::BrokenStatement);
        nester.parser.log.report_with(cause.or(blocks_are_doubtful.then_some(FollowsFrom::Damage)), problem);
        nester.strategy.broken = true;
    }

    fn stray(nester: &mut Nester<Self>, head: Head, kind: &ClauseKind, before: &[Stmt]) {
        /// Looking further back would make a text that is full of `else` quadratic.
        const MOST_BLAMED: usize = 20;

        let before = &before[before.len().saturating_sub(MOST_BLAMED)..];
        let keyword = nester.parser.first_word(head.span).into();
        // What it belongs to may be what could not be read, or have been cut short by that.
        let mut since_conditional = before.iter().rev().take_while(|own| !matches!(own.kind, StmtKind::If { .. }));
        nester.strategy.broken |= kind.continues() && since_conditional.any(Stmt::is_invalid);
        let problem = match kind {
            ClauseKind::Broken => return nester.strategy.broken = true,
            ClauseKind::Else | ClauseKind::ElseIf(_) => {
                Nesting::StrayElse { keyword, gap: else_gap(nester.parser, before) }
            }
            ClauseKind::Except(..) | ClauseKind::Finally => Nesting::StrayHandler(keyword),
            ClauseKind::Case(_) => Nesting::StrayCase(keyword),
            _ => Nesting::StrayClose(keyword),
        };
        Self::misfit(nester, problem.at(head.span));
        if kind.continues() {
            nester.body(head);
        }
    }
}

/// A statement with a mistake takes along whatever seems to belong to it.
fn item(nester: &mut Nester<Containment>, indent: u32, before: &[Stmt], ends: &dyn Fn(&ClauseKind) -> bool) -> Stmt {
    nester.strategy.broken = false;
    let statement = nester.statement(before);
    if !nester.strategy.broken {
        return statement;
    }
    while let Some(next) = nester.clauses.peek()
        && !ends(&next.kind)
        && belongs_to_item(nester.parser, next, indent, nester.last)
    {
        nester.statement(&[]);
    }
    let (span, unterminated) = (statement.span.to(nester.last), Mistake::Slip(Slip::Unterminated));
    let problems = &mut nester.parser.log.problems;
    problems.attribute(FollowsFrom::BrokenStatement, |own| own.kind.mistake == unterminated && span.contains(own.at));
    invalid::item(nester.parser, span)
}

/// Whether a clause seems to be part of the broken item that starts at an indentation and has reached `last`.
fn belongs_to_item(parser: &Parser, next: &Clause, indent: u32, last: Span) -> bool {
    let gap = parser.slice(Span { start: last.end.min(next.span.start), end: next.span.start, ..last });
    let follows_brace = parser.slice(last) == "}" && !gap.contains('\n');
    let goes_on = next.kind.opens() || next.kind.continues() || matches!(next.kind, ClauseKind::End);
    next.indent > indent || follows_brace || goes_on
}

/// Whether a stray `;` seems to have cut a broken item off the statement before it.
fn is_rest_of(parser: &Parser, item: &Stmt, previous: &Stmt) -> bool {
    let gap = || parser.slice(Span { start: previous.span.end, end: item.span.start, ..item.span });
    let starts_anew = |c: char| c.is_alphabetic() || c == '@';
    item.is_invalid()
        && parser.language.syntax.terminator == Terminator::Semicolon
        && matches!(previous.kind, StmtKind::Expr(_) | StmtKind::Declare(_))
        && !gap().contains('\n')
        && !parser.slice(item.span).starts_with(starts_anew)
}

fn else_gap(parser: &Parser, before: &[Stmt]) -> Option<(ElseGap, Span)> {
    let index = before.iter().rposition(|statement| matches!(statement.kind, StmtKind::If { .. }))?;
    let StmtKind::If { branches, otherwise } = &before[index].kind else { return None };
    let next = before.get(index + 1);
    let body = branches.last().and_then(|last| last.body.statements.first());
    let semicolon = [body, next].into_iter().flatten().find(|statement| parser.slice(statement.span) == ";");
    match (otherwise, semicolon) {
        (Some(last), _) => Some((ElseGap::LastAlternative, last.span)),
        (None, Some(semicolon)) => Some((ElseGap::Semicolon, semicolon.span)),
        (None, None) => next.map(|next| (ElseGap::Statement, next.span)),
    }
}
