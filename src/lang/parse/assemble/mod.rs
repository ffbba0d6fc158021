//! Nests a flat row of clauses into statements.

mod recovery;

use std::iter::Peekable;
use std::sync::Arc;
use std::vec;

use super::{Clause, ClauseKind, Context, MAX_NESTING, Mode};
use crate::ast::{Block, Branch, Case, Expr, Function, Handler, Stmt, StmtKind, Try};
use crate::diagnostic::{Code, Diagnostic};
use crate::lang::spec::Idea;
use crate::lang::spec::Terminator;
use crate::source::Span;

pub(super) fn program(context: &mut Context, clauses: Vec<Clause>) -> Vec<Stmt> {
    let clauses = clauses.into_iter().peekable();
    let mut assembler = Assembler { context, clauses, last: Span::default(), depth: 0, broken: false, is_lost: false };
    let mut statements = assembler.items(|_| false);
    if let Some(last) = statements.pop_if(|last| is_shown(context, last)) {
        let StmtKind::Expr(value) = last.kind else { unreachable!("only an expression is shown") };
        statements.push(Stmt { kind: StmtKind::Show(value), span: last.span });
    }
    statements
}

fn is_shown(context: &Context, last: &Stmt) -> bool {
    context.mode == Mode::Prompt && matches!(last.kind, StmtKind::Expr(_)) && !context.slice(last.span).ends_with(';')
}

/// What a body needs to know of its header.
#[derive(Clone, Copy)]
struct Head {
    span: Span,
    line: u32,
    indent: u32,
    opens_block: bool,
}

impl Head {
    fn of(clause: &Clause) -> Self {
        Self { span: clause.span, line: clause.lines.1, indent: clause.indent, opens_block: clause.opens_block }
    }
}

struct Assembler<'c, 'a> {
    context: &'c mut Context<'a>,
    clauses: Peekable<vec::IntoIter<Clause>>,
    /// The last clause taken.
    last: Span,
    depth: usize,
    /// Whether the current item has had a mistake.
    broken: bool,
    /// Whether an item around it has, so that what belongs in it is unknown.
    is_lost: bool,
}

impl Assembler<'_, '_> {
    fn next_is(&mut self, test: impl Fn(&ClauseKind) -> bool) -> bool {
        self.clauses.peek().is_some_and(|clause| test(&clause.kind))
    }

    fn take_if(&mut self, test: impl Fn(&ClauseKind) -> bool) -> Option<Clause> {
        let clause = self.clauses.next_if(|clause| test(&clause.kind))?;
        self.last = clause.span;
        Some(clause)
    }

    fn at_end(&mut self) -> bool {
        self.clauses.peek().is_none()
    }

    /// `before` is the statements that precede it in its block.
    fn statement(&mut self, before: &[Stmt]) -> Stmt {
        crate::cancel::poll();
        let Some(clause) = self.take_if(|_| true) else { return Stmt { kind: StmtKind::Empty, span: self.last } };
        let head = Head::of(&clause);
        if self.depth > MAX_NESTING {
            self.context.too_deep(head.span);
            self.broken = true;
            self.clauses.by_ref().for_each(drop);
            return Stmt { kind: StmtKind::Empty, span: head.span };
        }
        self.depth += 1;
        let kind = match clause.kind {
            ClauseKind::Simple(kind) => kind,
            ClauseKind::Open | ClauseKind::Start => StmtKind::Block(self.rest_of_block(head.span)),
            ClauseKind::If(condition) => self.conditional(head, condition),
            ClauseKind::While(condition) => StmtKind::While(Box::new(Branch { condition, body: self.body(head) })),
            ClauseKind::Do => self.do_loop(head),
            ClauseKind::Header(kind) => self.header(head, kind),
            ClauseKind::Headers(kinds) => self.nested_headers(head, kinds),
            ClauseKind::Function(function) => self.function(head, *function),
            ClauseKind::Switch(subject) => self.switch(head, subject),
            ClauseKind::Try => self.try_statement(head),
            stray => {
                self.stray(head, &stray, before);
                StmtKind::Empty
            }
        };
        self.depth -= 1;
        Stmt { kind, span: head.span.to(self.last) }
    }

    fn rest_of_block(&mut self, opening: Span) -> Block {
        let is_sure =
            self.context.slice(opening) == "{" || self.context.language.syntax.terminator == Terminator::LineEnd;
        let statements = self.sequence(is_sure, |_| false);
        self.take_if(|next| matches!(next, ClauseKind::Close));
        Block { statements, span: opening.to(self.last) }
    }

    fn body(&mut self, head: Head) -> Block {
        if head.opens_block {
            let body = self.open_body(head, |_| false);
            self.take_if(|next| matches!(next, ClauseKind::End));
            return body;
        }
        if let Some(opening) = self.take_if(ClauseKind::opens) {
            return self.rest_of_block(opening.span);
        }
        let cannot_start = |next: &ClauseKind| {
            next.continues()
                || matches!(next, ClauseKind::Close | ClauseKind::End | ClauseKind::Until(_) | ClauseKind::Case(_))
        };
        if self.at_end() || self.next_is(cannot_start) {
            self.missing_body(head);
            return Block { statements: Vec::new(), span: head.span };
        }
        let statement = self.statement(&[]);
        Block { span: statement.span, statements: vec![statement] }
    }

    fn missing_body(&mut self, head: Head) {
        self.context.unfinished |= self.at_end();
        let keyword = self.context.first_word(head.span);
        let error = Diagnostic::error(Code::MissingBody, head.span, format!("the body of this `{keyword}` is missing"));
        self.fail(error.hint("a statement, or a block in braces, must follow it"));
    }

    /// A body that runs up to an `end`. Its span starts where its header ends.
    fn open_body(&mut self, head: Head, ends: impl Fn(&ClauseKind) -> bool) -> Block {
        let statements = self.sequence(false, |next| ends(next) || matches!(next, ClauseKind::End));
        Block { statements, span: Span { start: head.span.end, ..self.last } }
    }

    fn conditional(&mut self, mut head: Head, condition: Expr) -> StmtKind {
        let is_else = |next: &ClauseKind| matches!(next, ClauseKind::ElseIf(_) | ClauseKind::Else);
        let mut branches = Vec::with_capacity(1);
        let mut condition = Some(condition);
        let mut takes_end = false;
        let otherwise = loop {
            takes_end |= head.opens_block;
            let body = if takes_end { self.open_body(head, is_else) } else { self.body(head) };
            let Some(tested) = condition else { break Some(body) };
            branches.push(Branch { condition: tested, body });
            let Some(mut next) = self.take_if(is_else) else {
                self.context.may_continue |= self.at_end();
                break None;
            };
            // `if` on the line after `else` goes on with the chain, so that a long one stays flat.
            if !takes_end && matches!(next.kind, ClauseKind::Else) {
                next = self.take_if(|after| matches!(after, ClauseKind::If(_))).unwrap_or(next);
            }
            head = Head::of(&next);
            condition = match next.kind {
                ClauseKind::If(condition) | ClauseKind::ElseIf(condition) => Some(condition),
                _ => None,
            };
        };
        if takes_end {
            self.take_if(|next| matches!(next, ClauseKind::End));
        }
        StmtKind::If { branches, otherwise }
    }

    fn do_loop(&mut self, head: Head) -> StmtKind {
        let is_until = |next: &ClauseKind| matches!(next, ClauseKind::Until(_));
        let is_delimited = self.next_is(ClauseKind::opens);
        let body = if is_delimited { self.body(head) } else { self.open_body(head, is_until) };
        let Some(Clause { kind: ClauseKind::Until(condition), span, .. }) = self.take_if(is_until) else {
            self.context.unfinished |= self.at_end();
            // Its `while` may be the very clause that could not be read.
            self.broken |= self.take_if(|next| matches!(next, ClauseKind::Broken)).is_some();
            self.broken |= !is_delimited && body.statements.iter().any(Stmt::is_invalid);
            let error = Diagnostic::error(
                Code::InvalidSyntax,
                head.span,
                "this `do` needs `while (condition);` after its body",
            );
            let line_so_far = self.context.code[..head.span.start as usize].trim_end_matches([' ', '\t']);
            let advice = self.context.language.spelling(Idea::Then).filter(|advice| advice.contains("`do`"));
            let hint = advice.unwrap_or("after a loop's header, leave the `do` out");
            self.fail(if line_so_far.ends_with(')') { error.hint(hint) } else { error });
            return StmtKind::Empty;
        };
        if self.take_if(ClauseKind::is_empty).is_none() {
            self.context.missing_semicolon(span);
        }
        StmtKind::DoWhile(Box::new(Branch { condition, body }))
    }

    fn header(&mut self, head: Head, kind: StmtKind) -> StmtKind {
        let body = self.body(head);
        // Without one of its members, nothing that uses a class would fit.
        self.broken |= matches!(kind, StmtKind::Class(_)) && body.statements.iter().any(Stmt::is_invalid);
        with_body(kind, body)
    }

    fn nested_headers(&mut self, head: Head, mut kinds: Vec<StmtKind>) -> StmtKind {
        let extra = kinds.len() - 1;
        self.depth += extra;
        let mut body = self.body(head);
        self.depth -= extra;
        if self.depth + extra > MAX_NESTING {
            self.context.too_deep(head.span);
            return StmtKind::Empty;
        }
        let span = head.span.to(self.last);
        for kind in kinds.drain(1..).rev() {
            body = Block { statements: vec![Stmt { kind: with_body(kind, body), span }], span };
        }
        with_body(kinds.remove(0), body)
    }

    fn function(&mut self, head: Head, mut function: Function) -> StmtKind {
        let is_inside = |next: &Clause| next.lines.0 == head.line || next.indent > head.indent;
        let is_delimited = head.opens_block || self.next_is(ClauseKind::opens);
        if let Some(semicolon) = self.take_if(ClauseKind::is_empty) {
            if function.result.is_some() && !self.next_is(ClauseKind::opens) {
                return StmtKind::Prototype(Arc::new(function));
            }
            let message = "this `;` cuts the function off from its body";
            self.fail(Diagnostic::error(Code::MissingBody, semicolon.span, message).fix(semicolon.span, ""));
            return StmtKind::Empty;
        }
        if !is_delimited && !self.clauses.peek().is_some_and(is_inside) {
            self.context.unfinished |= self.at_end();
            if function.result.is_some() {
                self.context.missing_semicolon(head.span);
                return StmtKind::Prototype(Arc::new(function));
            }
        }
        if let Some(unnamed) = function.parameters.iter().find(|parameter| parameter.name.text.is_empty()) {
            self.fail(Diagnostic::error(
                Code::InvalidSyntax,
                unnamed.name.span,
                "this parameter needs a name after its type",
            ));
        }
        function.body = self.body(head);
        if !is_delimited && self.clauses.peek().is_some_and(|next| next.indent > head.indent) {
            let closing =
                if self.context.has_end() { "braces around them, or `end` after them" } else { "braces around them" };
            let message = format!("`{}` has several statements, so it needs {closing}", function.name.text);
            self.fail(Diagnostic::error(Code::MissingBody, head.span, message));
        }
        function.span = head.span.to(self.last);
        StmtKind::Function(Arc::new(function))
    }

    fn switch(&mut self, head: Head, subject: Expr) -> StmtKind {
        let is_label = |next: &ClauseKind| matches!(next, ClauseKind::Case(_));
        if self.take_if(ClauseKind::opens).is_none() {
            self.context.unfinished |= self.at_end();
            self.fail(Diagnostic::error(
                Code::MissingBody,
                head.span,
                "the cases of a `switch` go between `{` and `}`",
            ));
            return StmtKind::Empty;
        }
        if let Some(first) = self.sequence(true, is_label).first() {
            self.broken |= first.is_invalid();
            self.fail(Diagnostic::error(
                Code::MisplacedStatement,
                first.span,
                "a `case` must come before this statement",
            ));
        }
        let mut cases = Vec::new();
        let mut first_default = None;
        while self.next_is(is_label) {
            let (mut labels, mut default) = (Vec::new(), None);
            while let Some(Clause { kind: ClauseKind::Case(label), span, .. }) = self.take_if(is_label) {
                match (label, first_default) {
                    (Some(label), _) => labels.push(label),
                    (None, None) => (default, first_default) = (Some(span), Some(span)),
                    (None, Some(first)) => self.fail(
                        Diagnostic::error(Code::RepeatedCase, span, "this `switch` already has a `default`")
                            .label(first, "the first one"),
                    ),
                }
            }
            let start = self.last.end;
            let statements = self.sequence(true, is_label);
            cases.push(Case { labels, default, body: Block { statements, span: Span { start, ..self.last } } });
        }
        self.take_if(|next| matches!(next, ClauseKind::Close));
        StmtKind::Switch { subject: Box::new(subject), cases }
    }

    fn try_statement(&mut self, head: Head) -> StmtKind {
        let body = self.body(head);
        let mut handlers = Vec::new();
        while let Some(clause) = self.take_if(|next| matches!(next, ClauseKind::Except(..))) {
            let body = self.body(Head::of(&clause));
            if let ClauseKind::Except(classes, name) = clause.kind {
                handlers.push(Handler { classes, name, body });
            }
        }
        // An `otherwise` that is indented less than the `try` belongs to a `whenever` around it.
        let is_own = !handlers.is_empty() && self.clauses.peek().is_some_and(|next| next.indent >= head.indent);
        let otherwise = self.optional_body(|next| is_own && matches!(next, ClauseKind::Else));
        let finally = self.optional_body(|next| matches!(next, ClauseKind::Finally));
        self.context.may_continue |= finally.is_none() && self.at_end();
        if handlers.is_empty() && finally.is_none() {
            self.context.unfinished |= self.at_end();
            self.broken |= self.take_if(|next| matches!(next, ClauseKind::Broken)).is_some();
            self.fail(Diagnostic::error(Code::InvalidSyntax, head.span, "this `try` needs an `except` or a `finally`"));
        }
        StmtKind::Try(Box::new(Try { body, handlers, otherwise, finally }))
    }

    fn optional_body(&mut self, starts: impl Fn(&ClauseKind) -> bool) -> Option<Block> {
        let clause = self.take_if(starts)?;
        Some(self.body(Head::of(&clause)))
    }
}

/// Completes the statement that a [`ClauseKind::Header`] holds.
fn with_body(mut kind: StmtKind, block: Block) -> StmtKind {
    match &mut kind {
        StmtKind::For(header) => header.body = block,
        StmtKind::Count(header) => header.body = block,
        StmtKind::ForEach(header) => header.body = block,
        StmtKind::Class(header) => header.body = block,
        StmtKind::With { body, .. } => *body = block,
        _ => {}
    }
    kind
}
