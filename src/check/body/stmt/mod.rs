//! Statements: the simple ones here, and each larger kind in a file of its own.

mod branch;
mod declaration;
mod exception;
mod input;
mod loops;
mod output;
mod unused;

use std::rc::Rc;

use super::Checker;
use crate::ast::{self, ExprKind as WrittenExpr, Name, Part, StmtKind as Written};
use crate::check::problem::{BlockKind, Goal, StatementProblem, Stray};
use crate::check::program::{Birth, Step};
use crate::check::resolve::{Binding, Declared};
use crate::source::Span;
use crate::typed::*;

/// Whether it moves values, and needs nothing from its scope but the names in its expressions.
fn stands_alone(statement: &ast::Stmt) -> bool {
    fn names_type(written: &ast::Type) -> bool {
        match &written.kind {
            ast::TypeKind::List(element) => element.as_deref().is_some_and(names_type),
            kind => matches!(kind, ast::TypeKind::Named(_)),
        }
    }
    match &statement.kind {
        Written::Expr(_) | Written::Return(_) | Written::Yield(_) => true,
        Written::Declare(variables) => variables.iter().all(|one| !one.ty.as_ref().is_some_and(names_type)),
        _ => false,
    }
}

impl Checker<'_> {
    pub fn statements(&mut self, written: &[ast::Stmt]) -> Block {
        let check = |statement: &ast::Stmt| {
            self.step = self.record_step(statement);
            Stmt { kind: self.statement(statement), span: statement.span }
        };
        let statements = written.iter().map(check).collect();
        self.step = None;
        statements
    }

    /// Puts a statement on the solver's agenda, if there is one and it can be, and gives its number there.
    fn record_step(&mut self, statement: &ast::Stmt) -> Option<usize> {
        self.program.solver.agenda.as_ref().filter(|_| stands_alone(statement))?;
        // `super()` uses it without saying so.
        let mut keys = vec!["self".into()];
        Part::Stmt(statement).walk(&mut |part| {
            if let Part::Expr(ast::Expr { kind: WrittenExpr::Name(name), .. }) = part {
                keys.push(name.key.clone());
            }
        });
        let step = Rc::new(Step::new(statement, &keys, &self.scopes, &self.paths, self.around));
        Some(self.program.scratch.steps.insert_full((self.view.id, statement.span), step).0)
    }

    fn block(&mut self, block: &ast::Block, kind: BlockKind) -> Block {
        self.in_scope(kind, |checker| checker.statements(&block.statements))
    }

    pub fn statement(&mut self, statement: &ast::Stmt) -> StmtKind {
        let span = statement.span;
        self.review().statement(statement);
        match &statement.kind {
            Written::Empty | Written::Prototype(_) | Written::Global(_) | Written::Nonlocal(_) => StmtKind::Empty,
            Written::Invalid(names) => self.invalid_statement(names),
            Written::Expr(written) => StmtKind::Expr(self.for_effect(written)),
            Written::Show(written) => self.show(written),
            Written::Declare(all) => StmtKind::Declare(all.iter().map(|one| self.declaration(one)).collect()),
            Written::Block(block) => StmtKind::Block(self.block(block, BlockKind::Block)),
            Written::If { branches, otherwise } => self.if_statement(branches, otherwise.as_ref()),
            Written::Switch { subject, cases } => self.switch(subject, cases),
            Written::While(round) => self.for_loop(Vec::new(), Some(&round.condition), &[], &round.body),
            Written::DoWhile(round) => self.do_while(round),
            Written::For(header) => self.in_scope(BlockKind::Loop, |checker| {
                let init = checker.statements(&header.init);
                checker.for_loop(init, header.condition.as_ref(), &header.step, &header.body)
            }),
            Written::Count(header) => self.in_scope(BlockKind::Loop, |checker| checker.count(header)),
            Written::ForEach(header) => self.for_each(header, span),
            Written::Break if self.around.in_loop || self.around.in_switch => StmtKind::Break,
            Written::Continue if self.around.in_loop => StmtKind::Continue,
            Written::Continue if self.rules.continue_returns => self.return_statement(None, span),
            Written::Break | Written::Continue => StmtKind::Expr(self.fail(span, Stray::Jump)),
            Written::Return(value) => self.return_statement(value.as_ref(), span),
            Written::Yield(value) => self.yield_statement(value, span),
            Written::Read(targets) => self.read_statement(targets),
            Written::Write(items) => StmtKind::Expr(self.output(items, span)),
            Written::Function(function) => StmtKind::Define(self.function_statement(function)),
            Written::Record { name, .. } | Written::Enumeration { name, .. } => {
                StmtKind::Define(self.type_statement(statement, name))
            }
            Written::Class(class) => StmtKind::Define(self.type_statement(statement, &class.name)),
            Written::Try(attempt) => self.try_statement(attempt),
            Written::Raise(value) => self.raise(value.as_ref(), span),
            Written::Assert { condition, message } => self.assert(condition, message.as_deref(), span),
            Written::With { manager, name, body } => self.with(manager, name.as_deref(), body),
            Written::Delete(all) => StmtKind::Delete(all.iter().map(|one| self.delete(one.ungrouped())).collect()),
            Written::Import(_) | Written::ImportFrom { .. } => StmtKind::Import(self.import_statement(statement)),
        }
    }

    /// It may have been meant to do anything with its names, so what it would have assigned or returned is not missed.
    fn invalid_statement(&mut self, names: &[Name]) -> StmtKind {
        self.is_incomplete = true;
        for name in names {
            self.paths.maybe_assigned.insert(name.key.clone());
            let Some(Binding::Variable(variable)) = self.names().lookup_key(&name.key) else { continue };
            variable.read.set(true);
            // It may have declared a variable of another type, which hides the outer one.
            if self.names().would_hide(name) {
                self.scopes.add(name, Binding::Invalid, false);
            }
        }
        StmtKind::Empty
    }

    pub fn return_statement(&mut self, value: Option<&ast::Expr>, span: Span) -> StmtKind {
        let Some(definition) = self.view.definition.clone() else { return self.top_level_return(value, span) };
        let (name, result, is_generator) = (&definition.ast.name, self.result.clone(), self.is_generator);
        let (declared, is_written) = (result.peek(), definition.ast.result.is_some());
        let gives_nothing = declared.kind == Kind::Void || is_generator;
        StmtKind::Return(Some(match value {
            Some(value) if gives_nothing && !matches!(value.kind, WrittenExpr::Null) => {
                self.fail(value.span, StatementProblem::ReturnWithValue { name: name.clone(), is_generator })
            }
            _ if gives_nothing => return StmtKind::Return(None),
            Some(value) => {
                let value = self.expr(value, is_written.then_some(&declared));
                let value = if self.rules.calls_give_null { value.or_null() } else { value };
                self.coerce(value, &result, Goal::Result(definition))
            }
            None if definition.is_main() && declared.kind == INT => return StmtKind::Return(None),
            None if is_written && !declared.is_unknown() => {
                let result = self.read_deeply(&declared);
                self.fail(span, StatementProblem::ReturnWithoutValue { name: name.text.clone(), result })
            }
            None => self.coerce(Expr::null(span), &result, Goal::Result(definition)),
        }))
    }

    fn top_level_return(&mut self, value: Option<&ast::Expr>, span: Span) -> StmtKind {
        if !self.rules.top_level_returns {
            self.report(span, Stray::Return);
        } else if let Some(written) = value {
            let ignored = self.expr(written, None);
            self.report(written.span, StatementProblem::IgnoredReturnValue);
            return StmtKind::Return(Some(ignored.before(Expr::int(0, span))));
        }
        StmtKind::Return(None)
    }

    fn yield_statement(&mut self, value: &ast::Expr, span: Span) -> StmtKind {
        let value = self.expr(value, None);
        match self.view.definition.clone().filter(|_| self.is_generator) {
            Some(own) => StmtKind::Yield(self.coerce(value, &self.result.clone(), Goal::Result(own))),
            None => StmtKind::Expr(self.fail(span, Stray::Yield)),
        }
    }

    /// A prompt input's last expression goes into `_`, for the session to show.
    fn show(&mut self, written: &ast::Expr) -> StmtKind {
        let (value, span) = (self.expr(written, None), written.span);
        self.results.last_type = Some(self.read_deeply(&value.ty));
        let is_silent = matches!(written.ungrouped().kind, WrittenExpr::Assign { .. } | WrittenExpr::Step { .. })
            || value.ty.kind == Kind::Void
            || value.ty.is_unknown() && (self.rules.calls_give_null || !value.ty.nullable);
        if is_silent {
            return StmtKind::Expr(value);
        }
        let name = Name { text: "_".into(), key: self.language.key("_"), span: Span { end: span.start, ..span } };
        let variable = self.variable_at(&name, Birth::Shown, true, Declared::default());
        self.publish(&variable, true);
        let value = self.coerce_to(value, &variable);
        self.results.shown = Some(Rc::clone(&variable));
        StmtKind::Show(Assignment::new(value, |value, _| {
            let mut stores = Vec::new();
            if self.prints_itself(&value.ty) {
                let holder = self.variable_at(&name, Birth::ShownText, true, Declared::whole(TEXT));
                let text = self.as_text(value.clone(), Conversion::Quote);
                stores.push(self.initialise(&holder, text));
                self.results.shown_text = Some(holder);
            }
            stores.push(self.conditionally(|checker| checker.initialise(&variable, value)));
            stores
        }))
    }
}
