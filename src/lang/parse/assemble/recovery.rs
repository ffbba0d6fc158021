//! Keeps a mistake to the statement that it is in, so that the statements around it are still checked.

use super::{Assembler, Head};
use crate::ast::{Stmt, StmtKind};
use crate::diagnostic::{Code, Diagnostic};
use crate::lang::parse::{Clause, ClauseKind, Context, invalid};
use crate::lang::spec::Idea;
use crate::lang::spec::Terminator;
use crate::source::Span;

impl Assembler<'_, '_> {
    /// Reports a mistake in the nesting, unless an earlier one in the same item may have caused it.
    pub(super) fn fail(&mut self, error: Diagnostic) {
        if !std::mem::replace(&mut self.broken, true) && !self.is_lost && !self.context.blocks_are_doubtful {
            self.context.report(error);
        }
    }

    /// The statements up to a clause that ends them. A mistake spoils only the one that it is in.
    pub(super) fn items(&mut self, ends: impl Fn(&ClauseKind) -> bool) -> Vec<Stmt> {
        let outer = (self.broken, self.is_lost);
        self.is_lost |= self.broken;
        let mut statements = Vec::new();
        while let Some(indent) = self.clauses.peek().filter(|next| !ends(&next.kind)).map(|next| next.indent) {
            let mut item = self.item(indent, &statements, &ends);
            if let Some(start) = statements.pop_if(|previous| is_rest_of(self.context, &item, previous)) {
                item = invalid::item(self.context, start.span.to(item.span));
            }
            statements.push(item);
        }
        (self.broken, self.is_lost) = outer;
        invalid::spread(self.context, &mut statements);
        statements.shrink_to_fit();
        statements
    }

    /// A statement with a mistake takes along whatever seems to belong to it.
    fn item(&mut self, indent: u32, before: &[Stmt], ends: impl Fn(&ClauseKind) -> bool) -> Stmt {
        self.broken = false;
        let statement = self.statement(before);
        if !self.broken {
            return statement;
        }
        let belongs =
            |next: &Clause, context: &Context, last| !ends(&next.kind) && belongs_to_item(context, next, indent, last);
        while self.clauses.peek().is_some_and(|next| belongs(next, self.context, self.last)) {
            self.statement(&[]);
        }
        let span = statement.span.to(self.last);
        self.context.withdraw_warnings(span);
        invalid::item(self.context, span)
    }

    /// The statements up to a clause that ends them, or that ends any block. `is_sure` says that no mistake among them
    /// can have moved that end; otherwise one spoils the statement around them.
    pub(super) fn sequence(&mut self, is_sure: bool, ends: impl Fn(&ClauseKind) -> bool) -> Vec<Stmt> {
        let statements = self.items(|next| ends(next) || matches!(next, ClauseKind::Close));
        self.broken |= !is_sure && self.context.blocks_are_doubtful && statements.iter().any(Stmt::is_invalid);
        statements
    }

    /// Reports a clause that only makes sense as part of a statement that is not there.
    pub(super) fn stray(&mut self, head: Head, kind: &ClauseKind, before: &[Stmt]) {
        /// Looking further back would make a text that is full of `else` quadratic.
        const MOST_BLAMED: usize = 20;

        let before = &before[before.len().saturating_sub(MOST_BLAMED)..];
        let keyword = self.context.first_word(head.span);
        let error = |code, owner: &str| {
            Diagnostic::error(code, head.span, format!("this `{keyword}` has no `{owner}` to belong to"))
        };
        // What it belongs to may be what could not be read, or have been cut short by that.
        let mut since_conditional = before.iter().rev().take_while(|own| !matches!(own.kind, StmtKind::If { .. }));
        self.broken |= kind.continues() && since_conditional.any(Stmt::is_invalid);
        match kind {
            ClauseKind::Else | ClauseKind::ElseIf(_) => {
                let conditional = self.context.language.spelling(Idea::If).unwrap_or_default();
                self.fail(blame_gap(self.context, error(Code::UnmatchedElse, conditional), before));
            }
            ClauseKind::Except(..) | ClauseKind::Finally => self.fail(error(Code::UnmatchedElse, "try")),
            ClauseKind::Case(_) => self.fail(error(Code::MisplacedStatement, "switch")),
            ClauseKind::Broken => self.broken = true,
            _ => self.fail(Diagnostic::error(
                Code::UnmatchedBracket,
                head.span,
                format!("this `{keyword}` closes nothing"),
            )),
        }
        if kind.continues() {
            self.body(head);
        }
    }
}

/// Whether a clause seems to be part of the broken item that starts at an indentation and has reached `last`.
fn belongs_to_item(context: &Context, next: &Clause, indent: u32, last: Span) -> bool {
    let gap = context.slice(Span { start: last.end.min(next.span.start), end: next.span.start, ..last });
    let follows_brace = context.slice(last) == "}" && !gap.contains('\n');
    let goes_on = next.kind.opens() || next.kind.continues() || matches!(next.kind, ClauseKind::End);
    next.indent > indent || follows_brace || goes_on
}

/// Whether a stray `;` seems to have cut a broken item off the statement before it.
fn is_rest_of(context: &Context, item: &Stmt, previous: &Stmt) -> bool {
    let gap = || context.slice(Span { start: previous.span.end, end: item.span.start, ..item.span });
    let starts_anew = |c: char| c.is_alphabetic() || c == '@';
    item.is_invalid()
        && context.language.syntax.terminator == Terminator::Semicolon
        && matches!(previous.kind, StmtKind::Expr(_) | StmtKind::Declare(_))
        && !gap().contains('\n')
        && !context.slice(item.span).starts_with(starts_anew)
}

/// Says what separates an `else` from the `if` that it was probably meant for.
fn blame_gap(context: &Context, error: Diagnostic, before: &[Stmt]) -> Diagnostic {
    let Some(index) = before.iter().rposition(|statement| matches!(statement.kind, StmtKind::If { .. })) else {
        return error;
    };
    let StmtKind::If { branches, otherwise } = &before[index].kind else { return error };
    let is_semicolon = |statement: &Stmt| context.slice(statement.span) == ";";
    let stray = branches.last().and_then(|last| last.body.statements.first()).filter(|first| is_semicolon(first));
    let stray = stray.or(before.get(index + 1).filter(|next| is_semicolon(next)));
    match (stray, otherwise, before.get(index + 1)) {
        (Some(semicolon), None, _) => error.label(semicolon.span, "this `;` ends it too early").fix(semicolon.span, ""),
        (_, Some(last), _) => error.label(last.span, "the one above has already had its last alternative"),
        (_, None, Some(next)) if context.language.syntax.terminator == Terminator::Semicolon => error
            .label(next.span, "the one above ended before this statement")
            .hint("put braces, `{` and `}`, around a body of several statements"),
        (_, None, Some(next)) => error.label(next.span, "the one above ended before this statement"),
        (_, None, None) => error,
    }
}
