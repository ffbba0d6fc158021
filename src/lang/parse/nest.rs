//! Nests a flat row of clauses into statements.

use std::iter::Peekable;
use std::sync::Arc;
use std::vec;

use super::clause::{Clause, ClauseKind};
use super::parser::{MAX_NESTING, Mode, Parser};
use crate::ast::{Block, Branch, Case, Expr, Function, Handler, Stmt, StmtKind, Try};
use crate::diagnostic::Problem;
use crate::lang::problem::Nesting;
use crate::lang::spec::{BlockStyle, SyntaxKind};
use crate::source::Span;

/// What to do where clauses do not fit. Nesting recurses, so it has to call this rather than return.
pub trait ErrorStrategy: Sized {
    /// Calls [`Nester::statement`] up to a clause that `ends` the row. `is_sure` says that no mistake in the row can
    /// have moved that end.
    fn statements(nester: &mut Nester<Self>, is_sure: bool, ends: &dyn Fn(&ClauseKind) -> bool) -> Vec<Stmt>;

    /// The current statement makes no sense if one of these has a mistake.
    fn relies_on(&mut self, statements: &[Stmt]);

    /// The current statement lacks a part, or has one too many.
    fn misfit(nester: &mut Nester<Self>, problem: Problem<Nesting>);

    /// A clause that starts no statement has come after these.
    fn stray(nester: &mut Nester<Self>, head: Head, kind: &ClauseKind, before: &[Stmt]);
}

/// Removes the block around a program's statements, so that its variables are the top level's.
pub fn unwrap_outer_block(clauses: &mut Vec<Clause>) {
    let first_statement = clauses.iter().position(|clause| !clause.is_declaration() && !clause.is_broken());
    let Some(start) = first_statement.filter(|&start| matches!(clauses[start].kind, ClauseKind::Open)) else { return };
    let mut depth = 0;
    let stop = clauses[start..].iter().position(|clause| {
        depth += clause.kind.depth_change();
        depth == 0
    });
    if let Some(length) = stop {
        clauses.remove(start + length);
    }
    clauses.remove(start);
}

pub fn nest(parser: &mut Parser, clauses: Vec<Clause>, strategy: impl ErrorStrategy) -> Vec<Stmt> {
    let clauses = clauses.into_iter().peekable();
    let mut nester = Nester { parser, strategy, clauses, last: Span::default(), depth: 0 };
    let mut statements = ErrorStrategy::statements(&mut nester, true, &|_| false);
    if let Some(last) = statements.pop_if(|last| is_shown(parser, last)) {
        let StmtKind::Expr(value) = last.kind else { unreachable!("only an expression is shown") };
        statements.push(Stmt { kind: StmtKind::Show(value), span: last.span });
    }
    statements
}

fn is_shown(parser: &Parser, last: &Stmt) -> bool {
    parser.mode == Mode::Prompt && matches!(last.kind, StmtKind::Expr(_)) && !parser.slice(last.span).ends_with(';')
}

/// What a body needs to know of its header.
#[derive(Clone, Copy)]
pub struct Head {
    pub span: Span,
    line: u32,
    indent: u32,
    opens_block: bool,
}

impl Head {
    fn of(clause: &Clause) -> Self {
        Self { span: clause.span, line: clause.lines.1, indent: clause.indent, opens_block: clause.opens_block }
    }
}

pub struct Nester<'p, 'a, S> {
    pub parser: &'p mut Parser<'a>,
    pub strategy: S,
    pub clauses: Peekable<vec::IntoIter<Clause>>,
    /// The last clause taken.
    pub last: Span,
    depth: usize,
}

impl<S: ErrorStrategy> Nester<'_, '_, S> {
    fn next_is(&mut self, test: impl Fn(&ClauseKind) -> bool) -> bool {
        self.clauses.peek().is_some_and(|clause| test(&clause.kind))
    }

    pub fn take_if(&mut self, test: impl Fn(&ClauseKind) -> bool) -> Option<Clause> {
        let clause = self.clauses.next_if(|clause| test(&clause.kind))?;
        self.last = clause.span;
        Some(clause)
    }

    fn at_end(&mut self) -> bool {
        self.clauses.peek().is_none()
    }

    /// `before` is the statements that precede it in its block.
    pub fn statement(&mut self, before: &[Stmt]) -> Stmt {
        crate::cancel::poll();
        let Some(clause) = self.take_if(|_| true) else { return Stmt { kind: StmtKind::Empty, span: self.last } };
        let head = Head::of(&clause);
        if self.depth > MAX_NESTING {
            self.parser.too_deep(head.span);
            S::stray(self, head, &ClauseKind::Broken, before);
            self.clauses.by_ref().for_each(drop);
            return Stmt { kind: StmtKind::Empty, span: head.span };
        }
        self.depth += 1;
        let kind = match clause.kind {
            ClauseKind::Simple(kind) => kind,
            ClauseKind::Empty => StmtKind::Empty,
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
                S::stray(self, head, &stray, before);
                StmtKind::Empty
            }
        };
        self.depth -= 1;
        Stmt { kind, span: head.span.to(self.last) }
    }

    /// The statements up to a clause that ends them, or that ends any block.
    fn sequence(&mut self, is_sure: bool, ends: impl Fn(&ClauseKind) -> bool) -> Vec<Stmt> {
        S::statements(self, is_sure, &|next| ends(next) || matches!(next, ClauseKind::Close))
    }

    fn rest_of_block(&mut self, opening: Span) -> Block {
        let is_sure = self.parser.slice(opening) == "{" || self.parser.language.syntax.blocks == BlockStyle::Keywords;
        let statements = self.sequence(is_sure, |_| false);
        self.take_if(|next| matches!(next, ClauseKind::Close));
        Block { statements, span: opening.to(self.last) }
    }

    pub fn body(&mut self, head: Head) -> Block {
        if head.opens_block {
            let body = self.open_body(head, |_| false);
            self.take_if(|next| matches!(next, ClauseKind::End));
            return body;
        }
        if let Some(opening) = self.take_if(ClauseKind::opens) {
            return self.rest_of_block(opening.span);
        }
        if !self.next_is(ClauseKind::can_start_body) {
            self.lacks(head, Nesting::NoBody(self.parser.first_word(head.span).into()));
            return Block { statements: Vec::new(), span: head.span };
        }
        self.statement(&[]).into()
    }

    /// Reports a part that is missing, which at the prompt may be still to come.
    fn lacks(&mut self, head: Head, problem: Nesting) {
        self.parser.unfinished |= self.at_end();
        S::misfit(self, problem.at(head.span));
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
                self.parser.may_continue |= self.at_end();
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
            if !is_delimited {
                self.strategy.relies_on(&body.statements);
            }
            let line_so_far = self.parser.code[..head.span.start as usize].trim_end_matches([' ', '\t']);
            self.lacks(head, Nesting::DoWithoutTest { follows_header: line_so_far.ends_with(')') });
            return StmtKind::Empty;
        };
        if self.take_if(ClauseKind::is_empty).is_none() {
            self.parser.missing_semicolon(span, None);
        }
        StmtKind::DoWhile(Box::new(Branch { condition, body }))
    }

    fn header(&mut self, head: Head, kind: StmtKind) -> StmtKind {
        let body = self.body(head);
        // Without one of its members, nothing that uses a class would fit.
        if matches!(kind, StmtKind::Class(_)) {
            self.strategy.relies_on(&body.statements);
        }
        with_body(kind, body)
    }

    fn nested_headers(&mut self, head: Head, mut kinds: Vec<StmtKind>) -> StmtKind {
        let extra = kinds.len() - 1;
        self.depth += extra;
        let mut body = self.body(head);
        self.depth -= extra;
        if self.depth + extra > MAX_NESTING {
            self.parser.too_deep(head.span);
            return StmtKind::Empty;
        }
        let span = head.span.to(self.last);
        for kind in kinds.drain(1..).rev() {
            body = Stmt { kind: with_body(kind, body), span }.into();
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
            S::misfit(self, Nesting::CutOffBody.at(semicolon.span));
            return StmtKind::Empty;
        }
        if !is_delimited && !self.clauses.peek().is_some_and(is_inside) {
            self.parser.unfinished |= self.at_end();
            if function.result.is_some() {
                self.parser.missing_semicolon(head.span, None);
                return StmtKind::Prototype(Arc::new(function));
            }
        }
        if let Some(unnamed) = function.parameters.iter().find(|parameter| parameter.name.text.is_empty()) {
            S::misfit(self, Nesting::UnnamedParameter.at(unnamed.name.span));
        }
        function.body = self.body(head);
        if !is_delimited && self.clauses.peek().is_some_and(|next| next.indent > head.indent) {
            let (name, may_end) = (function.name.text.clone(), self.parser.language.has(SyntaxKind::End));
            S::misfit(self, Nesting::UndelimitedFunction { name, may_end }.at(head.span));
        }
        function.span = head.span.to(self.last);
        StmtKind::Function(Arc::new(function))
    }

    fn switch(&mut self, head: Head, subject: Expr) -> StmtKind {
        let is_label = |next: &ClauseKind| matches!(next, ClauseKind::Case(_));
        if self.take_if(ClauseKind::opens).is_none() {
            self.lacks(head, Nesting::UndelimitedSwitch);
            return StmtKind::Empty;
        }
        if let Some(first) = self.sequence(true, is_label).first() {
            self.strategy.relies_on(std::slice::from_ref(first));
            S::misfit(self, Nesting::BeforeFirstCase.at(first.span));
        }
        let mut cases = Vec::new();
        let mut first_default = None;
        while self.next_is(is_label) {
            let (mut labels, mut default) = (Vec::new(), None);
            while let Some(Clause { kind: ClauseKind::Case(label), span, .. }) = self.take_if(is_label) {
                match (label, first_default) {
                    (Some(label), _) => labels.push(label),
                    (None, None) => (default, first_default) = (Some(span), Some(span)),
                    (None, Some(first)) => S::misfit(self, Nesting::SecondDefault { first }.at(span)),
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
        // An `else` that is indented less than the `try` belongs to an `if` around it.
        let is_own = !handlers.is_empty() && self.clauses.peek().is_some_and(|next| next.indent >= head.indent);
        let otherwise = self.optional_body(|next| is_own && matches!(next, ClauseKind::Else));
        let finally = self.optional_body(|next| matches!(next, ClauseKind::Finally));
        self.parser.may_continue |= finally.is_none() && self.at_end();
        if handlers.is_empty() && finally.is_none() {
            self.lacks(head, Nesting::TryWithoutHandler);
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
