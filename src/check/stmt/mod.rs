//! Statements: the simple ones here, and each larger kind in a file of its own.

mod branch;
mod declaration;
mod exception;
mod input;
mod loops;
mod output;
mod unused;
mod walk;

use std::rc::Rc;
use std::sync::Arc;

use super::convert::Goal;
use super::expr::{Destination, build};
use super::namespace::Binding;
use super::unit::{Checker, Fact, Role};
use crate::ast::{self, ExprKind as Written, Name, Scalar, StmtKind};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::Routine;
use crate::source::Span;
use crate::typed::*;

impl Checker<'_> {
    pub fn statements(&mut self, written: &[ast::Stmt]) -> Vec<Stmt> {
        let mut statements = Vec::with_capacity(written.len());
        for statement in written {
            self.step = self.record_step(statement);
            self.statement(statement, &mut statements);
        }
        self.step = None;
        statements
    }

    /// `kind` is what a message calls it.
    pub fn block(&mut self, block: &ast::Block, kind: &'static str) -> Vec<Stmt> {
        self.in_scope(kind, |checker| checker.statements(&block.statements))
    }

    pub(super) fn statement(&mut self, statement: &ast::Stmt, out: &mut Vec<Stmt>) {
        let span = statement.span;
        self.review_statement(statement);
        match &statement.kind {
            StmtKind::Empty | StmtKind::Prototype(_) | StmtKind::Global(_) | StmtKind::Nonlocal(_) => {}
            StmtKind::Invalid(names) => self.invalid_statement(names),
            StmtKind::Expr(written) => out.push(Stmt::Eval(self.for_effect(written))),
            StmtKind::Show(written) => self.show(written, out),
            StmtKind::Declare(declarations) => {
                for declaration in declarations {
                    let hidden = self.hidden_by(&declaration.name);
                    out.push(Stmt::Eval(self.declaration(declaration)));
                    hidden.inspect(|outer| self.review_hiding(declaration, outer));
                }
            }
            StmtKind::Block(block) => out.extend(self.block(block, "block")),
            StmtKind::If { branches, otherwise } => out.push(self.if_statement(branches, otherwise.as_ref())),
            StmtKind::Switch { subject, cases } => self.switch(subject, cases, out),
            StmtKind::While(round) => out.push(self.while_loop(Some(&round.condition), &[], &round.body, span)),
            StmtKind::DoWhile(round) => out.push(self.do_while(round, span)),
            StmtKind::For(header) => self.in_scope("loop", |checker| {
                out.extend(checker.statements(&header.init));
                out.push(checker.while_loop(header.condition.as_ref(), &header.step, &header.body, span));
            }),
            StmtKind::Count(header) => self.in_scope("loop", |checker| checker.count(header, span, out)),
            StmtKind::ForEach(header) => self.for_each(header, span, out),
            StmtKind::Break | StmtKind::Continue => {
                out.push(self.jump(matches!(statement.kind, StmtKind::Break), span))
            }
            StmtKind::Return(value) => out.push(self.return_statement(value.as_ref(), span)),
            StmtKind::Yield(value) => out.push(self.yield_statement(value, span)),
            StmtKind::Read(targets) => self.read_statement(targets, out),
            StmtKind::Write(items) => self.write_statement(items, span, out),
            StmtKind::Function(function) => self.function_statement(function, out),
            StmtKind::Record { name, .. } | StmtKind::Enumeration { name, .. } => {
                _ = self.type_statement(statement, name)
            }
            StmtKind::Class(class) => {
                if let Some(defined) = self.type_statement(statement, &class.name) {
                    out.extend(self.evaluate_class(&defined, class));
                }
            }
            StmtKind::Try(attempt) => self.try_statement(attempt, span, out),
            StmtKind::Raise(value) => self.raise(value.as_ref(), span, out),
            StmtKind::Assert { condition, message } => out.push(self.assert(condition, message.as_deref(), span)),
            StmtKind::With { manager, name, body } => self.with(manager, name.as_deref(), body, out),
            StmtKind::Delete(targets) => targets.iter().for_each(|target| self.delete(target.ungrouped(), out)),
            StmtKind::Import(_) | StmtKind::ImportFrom { .. } => out.extend(self.import_statement(statement)),
        }
    }

    /// Whether the top level defined this statement's item before any of it ran.
    pub fn is_hoisted_statement(&self, span: Span) -> bool {
        self.top_level.as_ref().is_some_and(|top| {
            top.statements.binary_search_by_key(&span.start, |statement| statement.span.start).is_ok()
        })
    }

    /// The item that a top-level statement defined, unless its name was taken.
    fn hoisted(&mut self, name: &Name) -> Option<Binding> {
        self.defined_here(name).filter(|defined| defined.span == name.span).and_then(|_| self.lookup(name))
    }

    fn function_statement(&mut self, function: &Arc<ast::Function>, out: &mut Vec<Stmt>) {
        if self.is_hoisted_statement(function.span) {
            if let Some(Binding::Function(definition)) = self.hoisted(&function.name) {
                out.extend(self.evaluate_defaults(&definition));
            }
        } else if !self.has_prefixes() {
            let message = format!(
                "`{}` is defined inside other code, but a function belongs at the top level",
                function.name.text
            );
            self.report(
                Diagnostic::error(Code::MisplacedStatement, function.name.span, message)
                    .hint("move it out, or look for a missing `}` above it"),
            );
            self.add_to_scope(&function.name, Binding::Invalid, false);
        } else if let Some(Binding::Variable(variable)) = self.lookup(&function.name) {
            let closure = self.closure(function);
            let closure = self.store(closure, &variable.slot, Goal::Variable(&variable));
            out.push(Stmt::Eval(self.initialise(&variable, closure)));
        }
    }

    fn type_statement(&mut self, statement: &ast::Stmt, name: &Name) -> Option<Rc<Class>> {
        let binding = if self.is_hoisted_statement(statement.span) {
            self.hoisted(name)?
        } else if self.has_prefixes() {
            self.error(
                Code::MisplacedStatement,
                name.span,
                "a class belongs at the top level of its file, so move it there",
            );
            self.add_to_scope(name, Binding::Invalid, false);
            return None;
        } else {
            self.local_type(statement, name)
        };
        let Binding::Class(class) = binding else { return None };
        self.review_fields(&class);
        Some(class)
    }

    /// A record or an enumeration inside a block.
    fn local_type(&mut self, statement: &ast::Stmt, name: &Name) -> Binding {
        let fact = self.fact(statement.span, "type", |checker| {
            let known = checker.findings.diagnostics.len();
            let binding = checker.new_type(statement).map_or(Binding::Invalid, |(_, binding)| binding);
            checker.add_to_scope(name, binding.clone(), false);
            checker.fill_type(statement, &binding);
            Fact::Type(binding, checker.findings.diagnostics.split_off(known))
        });
        let Fact::Type(binding, errors) = fact else { unreachable!("a role has one kind of fact") };
        self.findings.diagnostics.extend(errors);
        self.add_to_scope(name, binding.clone(), false);
        binding
    }

    pub fn return_statement(&mut self, value: Option<&ast::Expr>, span: Span) -> Stmt {
        let result = self.result.clone();
        let Some(definition) = self.definition.clone() else {
            return self.top_level_return(value, span);
        };
        let (name, declared) = (&definition.ast.name, result.peek());
        let gives_nothing = declared.kind == Kind::Void || self.is_generator;
        let value = match value {
            Some(value) if gives_nothing && !matches!(value.kind, Written::Null) => {
                let reason = if self.is_generator {
                    "yields".to_owned()
                } else {
                    format!("is declared `{}`", self.language.words.void)
                };
                let diagnostic = Diagnostic::error(
                    Code::TypeMismatch,
                    value.span,
                    format!("`{}` {reason}, so it can't return a value", name.text),
                );
                self.fail(diagnostic.label(name.span, "declared here"))
            }
            _ if gives_nothing => build::int(0, span),
            Some(value) => {
                let value = self.expr(value, Some(&declared).filter(|_| definition.ast.result.is_some()));
                let is_nothing = value.ty.kind == Kind::Void && self.has_prefixes();
                let value = if is_nothing { build::then(vec![Stmt::Eval(value)], build::null(span)) } else { value };
                self.store(value, &result, Goal::Result(name))
            }
            None if self.rules.runs_main && definition.is_main() && declared.is(Scalar::Int) => build::int(0, span),
            None if definition.ast.result.is_some() && !declared.is_unknown() => {
                self.error(Code::MissingReturn, span, format!("`{}` must return {} here", name.text, self.a(&declared)))
            }
            None => self.store(build::null(span), &result, Goal::Result(name)),
        };
        Stmt::Return(value)
    }

    fn top_level_return(&mut self, value: Option<&ast::Expr>, span: Span) -> Stmt {
        let mut statements = Vec::new();
        if !self.rules.continue_returns {
            self.error(Code::MisplacedStatement, span, "`return` leaves a function, but this is outside of any");
        } else if let Some(value) = value {
            statements.push(Stmt::Eval(self.expr(value, None)));
            let message = "outside a function, `return` ends the program, and this value is ignored";
            self.report(Diagnostic::warning(Code::UnusedResult, value.span, message).hint("write `return;` alone"));
        }
        Stmt::Return(build::then(statements, build::int(0, span)))
    }

    fn yield_statement(&mut self, value: &ast::Expr, span: Span) -> Stmt {
        let value = self.expr(value, None);
        let Some(definition) = self.definition.clone().filter(|_| self.is_generator) else {
            return Stmt::Eval(self.error(
                Code::MisplacedStatement,
                span,
                "`yield` belongs in a function, but this is outside of any",
            ));
        };
        self.yields += 1;
        Stmt::Yield(self.yields, self.store(value, &self.result.clone(), Goal::Result(&definition.ast.name)))
    }

    /// A prompt input's last expression goes into `_`, for the session to show.
    fn show(&mut self, written: &ast::Expr, out: &mut Vec<Stmt>) {
        let (value, span) = (self.expr(written, None), written.span);
        self.read_deeply(&value.ty);
        self.results.last_type = Some(value.ty.clone());
        let hides_null = self.has_prefixes();
        let is_silent = matches!(written.ungrouped().kind, Written::Assign { .. } | Written::Step { .. })
            || value.ty.kind == Kind::Void
            || value.ty.is_unknown() && (hides_null || !value.ty.nullable);
        if is_silent {
            return out.push(Stmt::Eval(value));
        }
        let name = Name { text: "_".into(), key: self.language.key("_"), span: Span { end: span.start, ..span } };
        let variable = self.variable_at(&name, "shown", true, None, None);
        self.publish(&variable, true);
        let value = self.store(value, &variable.slot, Goal::Variable(&variable));
        let value = self.keep(out, value);
        let mut showing = Vec::new();
        if self.prints_itself(&value.ty) {
            let (holder, text) = (
                self.variable_at(&name, "shown text", true, Some(TEXT.into()), None),
                self.as_text(value.clone(), true),
            );
            showing.push(Stmt::Eval(self.initialise(&holder, text)));
            self.results.shown_text = Some(holder);
        }
        showing.push(Stmt::Eval(self.conditionally(|checker| checker.initialise(&variable, value.clone()))));
        self.results.shown = Some(variable);
        out.push(Stmt::If(Vec::from_iter(hides_null.then(|| (build::is_null(value), Vec::new()))), showing));
    }

    fn delete(&mut self, target: &ast::Expr, out: &mut Vec<Stmt>) {
        let span = target.span;
        if let Written::Slice { base, bounds } = &target.kind {
            return out.push(Stmt::Eval(self.splice(base, bounds, None, span)));
        }
        let removal = match self.destination(target, out) {
            Destination::Element(Place::Element { list, index, .. }, _) => self.remove_element(*list, *index, span),
            Destination::Entry(dict, key) => {
                let position = self.dict_position(Routine::DictLocate, dict.clone(), key, span);
                build::call(Routine::DictRemove, vec![dict, position], Kind::Void, span)
            }
            Destination::Variable(variable) => {
                out.push(Stmt::Eval(self.read_variable(&variable, span)));
                // A function may give it a value again.
                if !self.scopes.global.contains(&variable.name.key) {
                    self.scopes.note_deleted(&variable.name.key, span);
                }
                let Some(global) = &variable.global else {
                    // Where only some paths delete it, a later use finds null.
                    let null = self.store(build::null(span), &variable.slot, Goal::Variable(&variable));
                    return out.push(Stmt::Eval(build::set(Place::Variable(variable), null)));
                };
                if !global.deletable.replace(true) {
                    self.program.touch(&variable.slot);
                }
                self.set_ready(&variable, false);
                if global.owner != self.id && self.is_at_prompt() && self.is_first_check(span, Role("deleted", 0)) {
                    self.program.transaction.note_declared(&variable, None);
                }
                build::set(Place::Ready(variable), build::truth(false, span))
            }
            Destination::Nowhere => return,
            _ => {
                self.error(Code::NotAssignable, span, "an object's field can't be deleted, but it can be set to `None`")
            }
        };
        out.push(Stmt::Eval(removal));
    }
}
