//! Builds simple statements: those without a body.

use super::Context;
use super::context::Built;
use crate::ast::{Alias, Block, Branch, Declaration, Expr, ExprKind, Name, Stmt, StmtKind};
use crate::diagnostic::Code;
use crate::lang::Output;
use crate::lang::grammar::{Kind, Node, Nodes};

/// One of the things that `a whenever (c) otherwise b` chooses between.
enum Action<'t> {
    Keyword(Node<'t>),
    Row(Nodes<'t>),
}

impl Context<'_> {
    /// Builds a row of actions with a choice between each two. Nearly always there is just one.
    pub(super) fn statement(&mut self, nodes: Nodes, is_shown: bool) -> Built<StmtKind> {
        let mut branches = Vec::new();
        let mut pending = None;
        for node in nodes.filter(|node| !matches!(node.kind, Kind::Semicolon | Kind::LineEnd)) {
            match (node.kind, pending.take()) {
                (Kind::Choice, Some(action)) => branches.push(self.branch(action, node)?),
                (Kind::Evaluate, _) => {
                    let mut row = node.the(Kind::Expression).children();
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
        Ok(StmtKind::If { branches, otherwise: Some(self.action_as_body(last)?) })
    }

    /// Takes the front of a row up to a choice between statements, as opposed to a choice between values.
    fn split_action<'t>(&self, row: &mut Nodes<'t>, is_shown: bool) -> Option<(Nodes<'t>, Node<'t>)> {
        let mut rest = row.clone();
        let mut wants_value = is_shown && !self.starts_with_output(row);
        loop {
            let action = row.before(&rest);
            let node = rest.next()?;
            match node.kind {
                Kind::Assignment | Kind::Comma | Kind::Lambda => wants_value = true,
                Kind::Choice => {
                    let mut next = rest.clone().take_while(|node| node.kind != Kind::Choice);
                    if !wants_value || self.starts_with_output(&rest) || next.any(|node| node.kind == Kind::Assignment)
                    {
                        *row = rest;
                        return Some((action, node));
                    }
                }
                _ => {}
            }
        }
    }

    fn starts_with_output(&self, row: &Nodes) -> bool {
        let first = row.peek().and_then(|operand| operand.children().next());
        first.is_some_and(|name| self.text_of(name) == self.language.words.output)
    }

    fn branch(&mut self, action: Action, choice: Node) -> Built<Branch> {
        let body = self.action_as_body(action)?;
        Ok(Branch { condition: self.condition(choice)?, body })
    }

    fn action_as_body(&mut self, action: Action) -> Built<Block> {
        let statement = self.action(action, false)?;
        Ok(Block { span: statement.span, statements: vec![statement] })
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
                if language.rules.output == Output::Sentence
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

    fn keyword_statement(&mut self, node: Node) -> Built<StmtKind> {
        Ok(match node.kind {
            Kind::Declaration => StmtKind::Declare(self.declarations(node)?),
            Kind::InputDeclaration => StmtKind::Declare(vec![self.input_declaration(node)?]),
            Kind::Record => self.record(node)?,
            Kind::Enumeration => self.enumeration(node)?,
            Kind::Write => StmtKind::Write(self.expressions(node.child(Kind::Arguments).unwrap_or(node))?),
            Kind::Read => StmtKind::Read(self.read_targets(node)?),
            Kind::Return => StmtKind::Return(self.optional_expression(node)?),
            Kind::Yield => StmtKind::Yield(self.expression(node.the(Kind::Expression))?),
            Kind::Break => StmtKind::Break,
            Kind::Continue => StmtKind::Continue,
            Kind::Raise => StmtKind::Raise(self.optional_expression(node)?),
            Kind::Assert => {
                let mut parts = node.children();
                let condition = Box::new(self.expression(parts.pop())?);
                let message = parts.next().map(|message| self.expression(message)).transpose()?.map(Box::new);
                StmtKind::Assert { condition, message }
            }
            Kind::Delete => StmtKind::Delete(self.expressions(node)?),
            Kind::Global => StmtKind::Global(self.each(node.children(), Self::name)?),
            Kind::Nonlocal => StmtKind::Nonlocal(self.each(node.children(), Self::name)?),
            Kind::Import => StmtKind::Import(self.each(node.children(), Self::imported)?),
            Kind::From => StmtKind::ImportFrom {
                module: Box::new(self.name(node.the(Kind::Name))?),
                names: self.each(node.all(Kind::Imported), Self::imported)?,
            },
            _ => StmtKind::Empty,
        })
    }

    fn read_targets(&mut self, node: Node) -> Built<Vec<Expr>> {
        let Some(arguments) = node.child(Kind::Arguments) else {
            return self.each(node.all(Kind::Operand), Self::operand);
        };
        if arguments.children().next().is_none() {
            let keyword = self.first_word(self.span_of(node));
            let message = format!("`{keyword}` needs the variable to read into, as in `{keyword}(x);`");
            return Err(self.error(Code::MissingValue, self.span_of(node), message));
        }
        self.expressions(arguments)
    }

    fn imported(&mut self, node: Node) -> Built<Alias> {
        Ok(Alias { name: self.name(node.the(Kind::Name))?, alias: self.alias(node)? })
    }

    /// The name after `as`.
    pub(super) fn alias(&mut self, parent: Node) -> Built<Option<Name>> {
        parent.child(Kind::Alias).map(|alias| self.name(alias.the(Kind::Name))).transpose()
    }
}
