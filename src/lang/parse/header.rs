//! Builds the clauses that are not simple statements: headers, labels and marks.

use super::clause::ClauseKind;
use super::parser::{Built, Parser};
use crate::ast::{BinaryOp, Block, Class, Count, Expr, ExprKind, For, ForEach, Operation, Stmt, StmtKind};
use crate::lang::problem::{Habit, Misshapen, Reported};
use crate::lang::spec::{Idea, Siblings, SyntaxKind, SyntaxNode};
use crate::source::{Span, words};

impl Parser<'_> {
    /// `is_shown` says that the clause is a prompt input's last, without a `;`.
    pub(super) fn clause(&mut self, nodes: Siblings, is_shown: bool) -> Built<ClauseKind> {
        let node = nodes.clone().pop();
        Ok(match node.kind {
            SyntaxKind::Empty => ClauseKind::Empty,
            SyntaxKind::Open => ClauseKind::Open,
            SyntaxKind::Close => ClauseKind::Close,
            SyntaxKind::Start => ClauseKind::Start,
            SyntaxKind::End => self.block_end(node),
            SyntaxKind::If => ClauseKind::If(self.condition(node)?),
            SyntaxKind::ElseIf => ClauseKind::ElseIf(self.else_if(node)?),
            SyntaxKind::Else => ClauseKind::Else,
            SyntaxKind::While => ClauseKind::While(self.condition(node)?),
            SyntaxKind::Do => ClauseKind::Do,
            SyntaxKind::For => ClauseKind::Header(self.for_loop(node)?),
            SyntaxKind::Count => ClauseKind::Header(self.counting_loop(node)?),
            SyntaxKind::Each => ClauseKind::Header(self.each_loop(node)?),
            SyntaxKind::Switch => ClauseKind::Switch(self.inner_expression(node.the(SyntaxKind::Condition))?),
            SyntaxKind::Case | SyntaxKind::Default => ClauseKind::Case(self.optional_expression(node)?),
            SyntaxKind::Function => ClauseKind::Function(Box::new(self.function(node)?)),
            SyntaxKind::Class => ClauseKind::Header(self.class(node)?),
            SyntaxKind::With => ClauseKind::Headers(self.each(node.all(SyntaxKind::Resource), Self::resource)?),
            SyntaxKind::Try => ClauseKind::Try,
            SyntaxKind::Except => ClauseKind::Except(self.caught(node)?, self.alias(node)?),
            SyntaxKind::Finally => ClauseKind::Finally,
            _ => ClauseKind::Simple(self.statement(nodes, is_shown)?),
        })
    }

    fn block_end(&mut self, node: SyntaxNode) -> ClauseKind {
        if let Some(word) = node.child(SyntaxKind::EndWord) {
            self.log.report(Habit::WordAfterEnd(self.text_of(word).into()).at(self.span_of(word)));
        }
        ClauseKind::End
    }

    fn else_if(&mut self, header: SyntaxNode) -> Built<Expr> {
        header.all(SyntaxKind::ElseIfWord).for_each(|word| self.tolerate(word));
        self.condition(header)
    }

    fn class(&mut self, header: SyntaxNode) -> Built<StmtKind> {
        let (name, base) = (self.inner_name(header)?, self.optional_expression(header)?);
        Ok(StmtKind::Class(Box::new(Class { name, base, body: self.no_body(header) })))
    }

    /// Holds the place of a header's body until the clauses are nested.
    pub(super) fn no_body(&self, header: SyntaxNode) -> Block {
        Block { statements: Vec::new(), span: self.span(header.end, header.end) }
    }

    pub(super) fn condition(&mut self, header: SyntaxNode) -> Built<Expr> {
        if let Some(bare) = header.child(SyntaxKind::BareCondition) {
            let value = self.truth_value(bare.the(SyntaxKind::Expression))?;
            self.log.report(Misshapen::BareCondition.at(value.span));
            return Ok(value);
        }
        let condition = header.the(SyntaxKind::Condition);
        let inner = condition.the(SyntaxKind::Expression);
        let value = self.truth_value(inner)?;
        Ok(if inner.start == condition.start { without_parentheses(value) } else { value })
    }

    /// An expression that decides something. Where a number can't, an assignment in it is a mistyped `==`.
    fn truth_value(&mut self, node: SyntaxNode) -> Built<Expr> {
        let sign = find_assignment(node).filter(|_| !self.language.rules.numbers_are_truthy);
        match sign.filter(|&sign| self.text_of(sign) == "=") {
            Some(sign) => Err(self.log.report(Misshapen::AssignmentAsCondition.at(self.span_of(sign)))),
            None => self.expression(node),
        }
    }

    fn for_loop(&mut self, header: SyntaxNode) -> Built<StmtKind> {
        let mut parts = header.the(SyntaxKind::ForParts).children();
        let mut init = Vec::with_capacity(1);
        for node in parts.by_ref().take_while(|node| node.kind != SyntaxKind::Semicolon) {
            let kind = match node.kind {
                SyntaxKind::Declaration => StmtKind::Declare(self.declarations(node)?),
                _ => StmtKind::Expr(self.expression(node)?),
            };
            init.push(Stmt { kind, span: self.span_of(node) });
        }
        let condition = parts.next_if(SyntaxKind::Expression).map(|node| self.truth_value(node)).transpose()?;
        let step = self.each(parts.skip(1), Self::expression)?;
        Ok(StmtKind::For(Box::new(For { init, condition, step, body: self.no_body(header) })))
    }

    /// The grammar reads `i = 1 < 5` as an expression, which is taken apart here.
    fn counting_loop(&mut self, header: SyntaxNode) -> Built<StmtKind> {
        let range = self.inner_expression(header)?;
        let span = range.span;
        let count = count(range, self.no_body(header)).ok_or_else(|| self.not_a_count(header, span))?;
        Ok(StmtKind::Count(Box::new(count)))
    }

    fn not_a_count(&mut self, header: SyntaxNode, range: Span) -> Reported {
        let rest = self.code[header.end..].lines().next().unwrap_or_default().trim_start();
        let after = |mark: &&str| rest.strip_prefix(mark).filter(|rest| *mark == ":" || rest.starts_with(' '));
        let list = Idea::ElementMark.words().iter().find_map(after).map(|rest| words(rest).next().unwrap_or("a"));
        match list.filter(|list| self.language.can_only_count_over(list)) {
            Some(list) => self.log.report(Habit::ElementLoop { list: list.into() }.at(range)),
            None => self.log.report(Misshapen::CountingLoop(self.first_word(self.span_of(header)).into()).at(range)),
        }
    }

    fn each_loop(&mut self, header: SyntaxNode) -> Built<StmtKind> {
        let mut parts = header.children();
        let target = without_parentheses(self.expression(parts.pop())?);
        parts.next_if(SyntaxKind::Within);
        let sequence = self.expression(parts.pop())?;
        Ok(StmtKind::ForEach(Box::new(ForEach { target, sequence, body: self.no_body(header) })))
    }

    fn resource(&mut self, node: SyntaxNode) -> Built<StmtKind> {
        let manager = Box::new(self.inner_expression(node)?);
        Ok(StmtKind::With { manager, name: self.alias(node)?.map(Box::new), body: self.no_body(node) })
    }

    fn caught(&mut self, header: SyntaxNode) -> Built<Vec<Expr>> {
        let Some(node) = header.child(SyntaxKind::Operand) else { return Ok(Vec::new()) };
        Ok(match self.operand(node)? {
            Expr { kind: ExprKind::Tuple(classes), .. } => classes,
            Expr { kind: ExprKind::Group(class), .. } => vec![*class],
            class => vec![class],
        })
    }
}

fn without_parentheses(value: Expr) -> Expr {
    if let ExprKind::Group(inner) = value.kind { *inner } else { value }
}

/// The sign of the assignment that an expression is, inside any parentheses.
fn find_assignment(expression: SyntaxNode) -> Option<SyntaxNode> {
    let is_alone = expression.all(SyntaxKind::Operand).count() == 1;
    expression.child(SyntaxKind::Assignment).or_else(|| {
        let group = expression.child(SyntaxKind::Operand).filter(|_| is_alone)?.child(SyntaxKind::Group)?;
        find_assignment(group.child(SyntaxKind::Expression)?)
    })
}

fn count(range: Expr, body: Block) -> Option<Count> {
    let (counter, test) = match range.kind {
        ExprKind::Group(inner) => return count(*inner, body),
        ExprKind::Assign { target, op: None, value } => (Some(*target), value.kind),
        test => (None, test),
    };
    let ExprKind::Binary(first, operations) = test else { return None };
    let [Operation { op: comparison, operand: limit, .. }] = <[Operation; 1]>::try_from(operations).ok()?;
    let (counter, start) = match counter {
        Some(counter) => (counter, Some(*first)),
        None => (*first, None),
    };
    let ExprKind::Name(counter) = counter.kind else { return None };
    matches!(comparison, BinaryOp::Less | BinaryOp::LessEqual | BinaryOp::Greater | BinaryOp::GreaterEqual)
        .then_some(Count { counter, start, comparison, limit, body })
}
