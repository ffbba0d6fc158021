//! Builds expressions from the grammar's flat rows of operands and operators, by precedence climbing.

use std::borrow::Cow;
use std::sync::Arc;

use smol_str::SmolStr;

use super::parser::{Built, Parser};
use crate::ast::{Argument, BinaryOp, Expr, ExprKind, Function, Name, Operation, Stmt, StmtKind};
use crate::lang::problem::{Lexical, Slip};
use crate::lang::spec::{Precedence, Siblings, SyntaxKind, SyntaxNode, lookup};
use crate::source::Span;

// How tightly things bind. A language's own table of operators starts at `TABLE`.
const ASSIGNMENT: usize = 0;
const TUPLE: usize = 1;
const CHOICE: usize = 2;
const TABLE: usize = 3;

impl Parser<'_> {
    pub(super) fn expression(&mut self, node: SyntaxNode) -> Built<Expr> {
        crate::cancel::poll();
        self.row(node.children())
    }

    pub(super) fn inner_expression(&mut self, parent: SyntaxNode) -> Built<Expr> {
        self.expression(parent.the(SyntaxKind::Expression))
    }

    pub(super) fn optional_expression(&mut self, parent: SyntaxNode) -> Built<Option<Expr>> {
        parent.child(SyntaxKind::Expression).map(|node| self.expression(node)).transpose()
    }

    pub(super) fn expressions(&mut self, parent: SyntaxNode) -> Built<Vec<Expr>> {
        self.each(parent.all(SyntaxKind::Expression), Self::expression)
    }

    pub(super) fn row(&mut self, mut row: Siblings) -> Built<Expr> {
        self.climb(&mut row, ASSIGNMENT)
    }

    /// Takes from the row an expression whose operators bind at least as tightly as `loosest`.
    fn climb(&mut self, row: &mut Siblings, loosest: usize) -> Built<Expr> {
        let mut left = self.unary(row, loosest)?;
        while let Some(sign) = row.peek() {
            left = match sign.kind {
                SyntaxKind::Assignment if loosest == ASSIGNMENT => self.assignment(left, row)?,
                SyntaxKind::Comma if loosest <= TUPLE => self.tuple(left, row)?,
                SyntaxKind::Choice if loosest <= CHOICE => self.conditional(left, row)?,
                _ => match self.binary_operator(sign) {
                    Some((level, _)) if level >= loosest => self.operations(left, row, level)?,
                    _ => break,
                },
            };
        }
        Ok(left)
    }

    fn binary_operator(&self, sign: SyntaxNode) -> Option<(usize, BinaryOp)> {
        let syntax = &self.language.syntax;
        let (level, op) = match sign.kind {
            SyntaxKind::Operator => syntax.binary(&squeezed(self.text_of(sign)))?,
            SyntaxKind::Gap => (syntax.binary("+")?.0, BinaryOp::Join),
            _ => return None,
        };
        Some((TABLE + level, op))
    }

    /// Takes every following operator of one level, with its right operand.
    fn operations(&mut self, first: Expr, row: &mut Siblings, level: usize) -> Built<Expr> {
        let rule = &self.language.syntax.precedence[level - TABLE];
        let mut span = first.span;
        let mut operations = Vec::with_capacity(1);
        while let Some((_, op)) = row.peek().and_then(|sign| self.binary_operator(sign)).filter(|own| own.0 == level) {
            let sign = row.pop();
            if sign.kind == SyntaxKind::Gap {
                self.log.report(Slip::ToleratedGap.at(self.span(span.end as usize, sign.start)));
            }
            self.tolerate(sign);
            let operand = match rule {
                Precedence::Right(_) => self.nested(1, sign, |this| this.climb(row, level))?,
                _ => self.climb(row, level + 1)?,
            };
            span = span.to(operand.span);
            operations.push(Operation { op, op_span: self.span_of(sign), operand });
        }
        let join = if matches!(rule, Precedence::Chain(_)) { ExprKind::Comparisons } else { ExprKind::Binary };
        Ok(Expr { kind: join(Box::new(first), operations), span })
    }

    fn assignment(&mut self, target: Expr, row: &mut Siblings) -> Built<Expr> {
        let sign = row.pop();
        self.tolerate(sign);
        let op = self.language.syntax.binary(self.text_of(sign).trim_end_matches('=')).map(|(_, op)| op);
        let value = self.nested(1, sign, |this| this.climb(row, ASSIGNMENT))?;
        if let Some(comma) = self.comma_between_assignments(&value) {
            return Err(self.log.report(Slip::CommaBetweenAssignments.at(comma)));
        }
        let span = target.span.to(value.span);
        Ok(Expr { kind: ExprKind::Assign { target: Box::new(target), op, value: Box::new(value) }, span })
    }

    /// Where there are tuples, `a = 1, b = 2` would assign to `1, b`. `value` is what follows the first `=`.
    fn comma_between_assignments(&self, value: &Expr) -> Option<Span> {
        let ExprKind::Assign { target, op, .. } = &value.kind else { return None };
        let ExprKind::Tuple(parts) = &target.kind else { return None };
        let [.., last_value, next_target] = &parts[..] else { return None };
        let gap = Span { start: last_value.span.end, end: next_target.span.start, ..value.span };
        let is_part = matches!(last_value.kind, ExprKind::Index { .. } | ExprKind::Member { .. });
        let is_place = is_part || matches!(last_value.kind, ExprKind::Name(_) | ExprKind::Tuple(_));
        let comma = gap.start as usize + self.slice(gap).find(',')?;
        (!is_place || op.is_some()).then(|| self.span(comma, comma + 1))
    }

    fn tuple(&mut self, first: Expr, row: &mut Siblings) -> Built<Expr> {
        let mut items = vec![first];
        while row.next_if(SyntaxKind::Comma).is_some() {
            items.push(self.climb(row, CHOICE)?);
        }
        Ok(Expr { span: items[0].span.to(items[items.len() - 1].span), kind: ExprKind::Tuple(items) })
    }

    fn conditional(&mut self, then: Expr, row: &mut Siblings) -> Built<Expr> {
        let choice = row.pop();
        self.nested(1, choice, |this| {
            let condition = Box::new(this.condition(choice)?);
            let otherwise = Box::new(this.climb(row, CHOICE)?);
            let span = then.span.to(otherwise.span);
            Ok(Expr { kind: ExprKind::Conditional { condition, then: Box::new(then), otherwise }, span })
        })
    }

    /// Warns of a spelling that the language's users write but its specification lacks.
    pub(super) fn tolerate(&mut self, word: SyntaxNode) {
        let tolerated = self.language.syntax.tolerated;
        if tolerated.is_empty() {
            return;
        }
        let spelling = self.text_of(word).split_ascii_whitespace().collect::<Vec<_>>().join(" ");
        if let Some(advice) = lookup(tolerated, &spelling) {
            self.log.report(Lexical::NotStandard { spelling: spelling.into(), advice }.at(self.span_of(word)));
        }
    }

    fn unary(&mut self, row: &mut Siblings, loosest: usize) -> Built<Expr> {
        let node = row.pop();
        if node.kind == SyntaxKind::Operand {
            return self.operand(node);
        }
        let syntax = &self.language.syntax;
        let prefix = syntax.prefix(self.text_of(node));
        // `++`, `--` and casts bind as a sign does.
        let level = match node.kind {
            SyntaxKind::Lambda => CHOICE,
            _ => loosest.max(prefix.or_else(|| syntax.prefix("-")).map_or(0, |(level, _)| TABLE + level)),
        };
        self.nested(1, node, |this| {
            let operand = this.climb(row, level)?;
            let span = this.span_of(node).to(operand.span);
            let kind = match (node.kind, prefix) {
                (SyntaxKind::Lambda, _) => this.lambda(node, operand)?,
                (SyntaxKind::Cast, _) => ExprKind::Call {
                    callee: Box::new(this.primary(node.the(SyntaxKind::Conversion))?),
                    arguments: vec![Argument { name: None, value: operand }],
                },
                (_, Some((_, op))) => ExprKind::Unary(op, Box::new(operand)),
                (_, None) => this.step(node, operand, false),
            };
            Ok(Expr { kind, span })
        })
    }

    fn step(&self, sign: SyntaxNode, target: Expr, postfix: bool) -> ExprKind {
        let op = if self.text_of(sign) == "++" { BinaryOp::Add } else { BinaryOp::Subtract };
        ExprKind::Step { target: Box::new(target), op, postfix }
    }

    fn lambda(&mut self, header: SyntaxNode, value: Expr) -> Built<ExprKind> {
        let (header_span, span) = (self.span_of(header), value.span);
        let keyword = SmolStr::new(self.first_word(header_span));
        let name_span = self.span(header.start, header.start + keyword.len());
        Ok(ExprKind::Lambda(Arc::new(Function {
            name: Name { text: keyword.clone(), key: keyword, span: name_span },
            parameters: self.parameters(header)?,
            result: None,
            body: Stmt { kind: StmtKind::Return(Some(value)), span }.into(),
            span: header_span.to(span),
        })))
    }

    /// A primary and its postfix operators, each of which puts it one level deeper.
    pub(super) fn operand(&mut self, node: SyntaxNode) -> Built<Expr> {
        let mut parts = node.children();
        let first = parts.pop();
        self.nested(parts.clone().count(), node, |this| {
            let primary = this.primary(first)?;
            parts.try_fold(primary, |base, postfix| {
                Ok(Expr { kind: this.postfix(base, postfix)?, span: this.span(node.start, postfix.end) })
            })
        })
    }

    fn postfix(&mut self, base: Expr, node: SyntaxNode) -> Built<ExprKind> {
        Ok(match node.kind {
            SyntaxKind::Arguments if is_arithmetic(&base) => {
                return Err(self.log.report(Slip::CalledNumber.at(self.span_of(node))));
            }
            SyntaxKind::Arguments => ExprKind::Call { callee: Box::new(base), arguments: self.arguments(node)? },
            SyntaxKind::Member => {
                ExprKind::Member { base: Box::new(base), name: Box::new(self.name(node.the(SyntaxKind::Word))?) }
            }
            SyntaxKind::Step => self.step(node, base, true),
            _ if node.child(SyntaxKind::Colon).is_some() => {
                ExprKind::Slice { base: Box::new(base), bounds: self.bounds(node)? }
            }
            _ => ExprKind::Index { base: Box::new(base), index: Box::new(self.inner_expression(node)?) },
        })
    }

    fn bounds(&mut self, slice: SyntaxNode) -> Built<Box<[Option<Expr>; 3]>> {
        let (mut bounds, mut colons) = (Box::new([None, None, None]), 0);
        for part in slice.children() {
            match part.kind {
                SyntaxKind::Colon => colons += 1,
                _ => bounds[colons] = Some(self.expression(part)?),
            }
        }
        Ok(bounds)
    }

    fn arguments(&mut self, node: SyntaxNode) -> Built<Vec<Argument>> {
        let mut arguments = Vec::with_capacity(node.all(SyntaxKind::Expression).count());
        let mut parts = node.children();
        while parts.peek().is_some() {
            let name = parts.next_if(SyntaxKind::Label).map(|label| self.inner_name(label)).transpose()?;
            arguments.push(Argument { name: name.map(Box::new), value: self.expression(parts.pop())? });
        }
        Ok(arguments)
    }

    fn primary(&mut self, node: SyntaxNode) -> Built<Expr> {
        let kind = match node.kind {
            SyntaxKind::Name => ExprKind::Name(self.name(node)?),
            SyntaxKind::Group | SyntaxKind::List | SyntaxKind::Dict => {
                self.nested(1, node, |this| this.bracketed(node))?
            }
            _ => self.literal(node)?,
        };
        Ok(Expr { kind, span: self.span_of(node) })
    }

    fn bracketed(&mut self, node: SyntaxNode) -> Built<ExprKind> {
        if node.kind == SyntaxKind::Group && node.children().count() == 1 {
            return Ok(ExprKind::Group(Box::new(self.inner_expression(node)?)));
        }
        let items = self.expressions(node)?;
        Ok(match node.kind {
            SyntaxKind::Group => ExprKind::Tuple(items),
            SyntaxKind::List => ExprKind::List(items),
            _ => {
                let mut items = items.into_iter();
                ExprKind::Dict(std::iter::from_fn(|| items.next().zip(items.next())).collect())
            }
        })
    }
}

/// Whether a value is plainly a number, which nobody means to call.
fn is_arithmetic(value: &Expr) -> bool {
    match &value.ungrouped().kind {
        ExprKind::Binary(_, operations) => !matches!(operations[0].op, BinaryOp::And | BinaryOp::Or),
        kind => matches!(kind, ExprKind::Int(_) | ExprKind::Float(_)),
    }
}

/// An operator without the spaces inside it, as in `not in`.
fn squeezed(spelling: &str) -> Cow<'_, str> {
    let has_spaces = spelling.bytes().any(|byte| byte.is_ascii_whitespace());
    if has_spaces { spelling.split_ascii_whitespace().collect() } else { Cow::Borrowed(spelling) }
}
