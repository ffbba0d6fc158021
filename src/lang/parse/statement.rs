//! Builds simple statements: those without a body.

use super::parser::{Built, Parser};
use crate::ast::{Alias, Branch, Declaration, Expr, ExprKind, Name, Stmt, StmtKind};
use crate::lang::problem::Misshapen;
use crate::lang::spec::{Siblings, SyntaxKind, SyntaxNode};

/// One of the things that `a whenever (c) otherwise b` chooses between.
enum Action<'t> {
    Keyword(SyntaxNode<'t>),
    Row(Siblings<'t>),
}

impl Parser<'_> {
    /// Builds a row of actions with a choice between each two. Nearly always there is just one.
    pub(super) fn statement(&mut self, nodes: Siblings, is_shown: bool) -> Built<StmtKind> {
        let mut branches = Vec::new();
        let mut pending = None;
        for node in nodes.filter(|node| !matches!(node.kind, SyntaxKind::Semicolon | SyntaxKind::LineEnd)) {
            match (node.kind, pending.take()) {
                (SyntaxKind::Choice, Some(action)) => branches.push(self.branch(action, node)?),
                (SyntaxKind::Evaluate, _) => {
                    let mut row = node.the(SyntaxKind::Expression).children();
                    while let Some((action, choice)) = self.split_action(&mut row, is_shown) {
                        branches.push(self.branch(Action::Row(action), choice)?);
                    }
                    pending = Some(Action::Row(row));
                }
                _ => pending = Some(Action::Keyword(node)),
            }
        }
        let Some(last) = pending else { return Ok(StmtKind::Empty) };
        if branches.is_empty() {
            return Ok(self.action(last, is_shown)?.kind);
        }
        Ok(StmtKind::If { branches, otherwise: Some(self.action(last, false)?.into()) })
    }

    /// Takes the front of a row up to a choice between statements, as opposed to a choice between values.
    fn split_action<'t>(&self, row: &mut Siblings<'t>, is_shown: bool) -> Option<(Siblings<'t>, SyntaxNode<'t>)> {
        let mut rest = row.clone();
        let mut wants_value = is_shown && !self.starts_with_output(row);
        loop {
            let action = row.before(&rest);
            let node = rest.next()?;
            match node.kind {
                SyntaxKind::Assignment | SyntaxKind::Comma | SyntaxKind::Lambda => wants_value = true,
                SyntaxKind::Choice => {
                    let mut next = rest.clone().take_while(|node| node.kind != SyntaxKind::Choice);
                    let mut is_assignment = || next.any(|node| node.kind == SyntaxKind::Assignment);
                    if !wants_value || self.starts_with_output(&rest) || is_assignment() {
                        *row = rest;
                        return Some((action, node));
                    }
                }
                _ => {}
            }
        }
    }

    fn starts_with_output(&self, row: &Siblings) -> bool {
        let first = row.peek().and_then(|operand| operand.children().next());
        first.is_some_and(|name| self.text_of(name) == self.language.words.output)
    }

    fn branch(&mut self, action: Action, choice: SyntaxNode) -> Built<Branch> {
        Ok(Branch { body: self.action(action, false)?.into(), condition: self.condition(choice)? })
    }

    fn action(&mut self, action: Action, is_shown: bool) -> Built<Stmt> {
        Ok(match action {
            Action::Keyword(node) => Stmt { kind: self.keyword_statement(node)?, span: self.span_of(node) },
            Action::Row(row) => {
                let value = self.row(row)?;
                Stmt { span: value.span, kind: self.expression_statement(value, is_shown) }
            }
        })
    }

    /// Where output is a function and names carry their types, some expressions are statements in disguise.
    fn expression_statement(&self, value: Expr, is_shown: bool) -> StmtKind {
        let language = self.language;
        match value.kind {
            ExprKind::Call { callee, arguments }
                if !language.has(SyntaxKind::Write)
                    && matches!(&callee.kind, ExprKind::Name(name) if name.key == language.words.output)
                    && arguments.iter().all(|argument| argument.name.is_none()) =>
            {
                StmtKind::Write(arguments.into_iter().map(|argument| argument.value).collect())
            }
            ExprKind::Name(name) if !is_shown && self.names_its_type(&name) => {
                StmtKind::Declare(vec![Declaration { name, ty: None, sizes: Vec::new(), value: None, constant: false }])
            }
            _ => StmtKind::Expr(value),
        }
    }

    fn names_its_type(&self, name: &Name) -> bool {
        let Some(prefix) = self.language.rules.prefixes else { return false };
        let could_start_with_class =
            name.key.starts_with(char::is_uppercase) && name.key.chars().skip(1).any(char::is_uppercase);
        prefix(&name.key).is_some() || could_start_with_class
    }

    fn keyword_statement(&mut self, node: SyntaxNode) -> Built<StmtKind> {
        Ok(match node.kind {
            SyntaxKind::Declaration => StmtKind::Declare(self.declarations(node)?),
            SyntaxKind::InputDeclaration => StmtKind::Declare(vec![self.input_declaration(node)?]),
            SyntaxKind::Record => self.record(node)?,
            SyntaxKind::Enumeration => self.enumeration(node)?,
            SyntaxKind::Write => StmtKind::Write(self.expressions(node.child(SyntaxKind::Arguments).unwrap_or(node))?),
            SyntaxKind::Read => StmtKind::Read(self.read_targets(node)?),
            SyntaxKind::Return => StmtKind::Return(self.optional_expression(node)?),
            SyntaxKind::Yield => StmtKind::Yield(self.inner_expression(node)?),
            SyntaxKind::Break => StmtKind::Break,
            SyntaxKind::Continue => StmtKind::Continue,
            SyntaxKind::Raise => StmtKind::Raise(self.optional_expression(node)?),
            SyntaxKind::Assert => self.assertion(node)?,
            SyntaxKind::Delete => StmtKind::Delete(self.expressions(node)?),
            SyntaxKind::Global => StmtKind::Global(self.each(node.children(), Self::name)?),
            SyntaxKind::Nonlocal => StmtKind::Nonlocal(self.each(node.children(), Self::name)?),
            SyntaxKind::Import => StmtKind::Import(self.each(node.children(), Self::imported)?),
            SyntaxKind::From => StmtKind::ImportFrom {
                module: Box::new(self.inner_name(node)?),
                names: self.each(node.all(SyntaxKind::Imported), Self::imported)?,
            },
            _ => StmtKind::Empty,
        })
    }

    fn assertion(&mut self, node: SyntaxNode) -> Built<StmtKind> {
        let mut parts = node.children();
        let condition = Box::new(self.expression(parts.pop())?);
        let message = parts.next().map(|message| self.expression(message)).transpose()?.map(Box::new);
        Ok(StmtKind::Assert { condition, message })
    }

    fn read_targets(&mut self, node: SyntaxNode) -> Built<Vec<Expr>> {
        let Some(arguments) = node.child(SyntaxKind::Arguments) else {
            return self.each(node.all(SyntaxKind::Operand), Self::operand);
        };
        if arguments.children().next().is_none() {
            let span = self.span_of(node);
            return Err(self.log.report(Misshapen::NothingToRead(self.first_word(span).into()).at(span)));
        }
        self.expressions(arguments)
    }

    fn imported(&mut self, node: SyntaxNode) -> Built<Alias> {
        Ok(Alias { name: self.inner_name(node)?, alias: self.alias(node)? })
    }

    /// The name after `as`.
    pub(super) fn alias(&mut self, parent: SyntaxNode) -> Built<Option<Name>> {
        parent.child(SyntaxKind::Alias).map(|alias| self.inner_name(alias)).transpose()
    }
}
