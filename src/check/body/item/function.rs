//! Functions: their definitions, their headers and their bodies.

use std::rc::{Rc, Weak};
use std::sync::Arc;

use crate::ast::{self, TypeKind};
use crate::check::body::Checker;
use crate::check::problem::{StatementProblem, Stray};
use crate::check::program::Birth;
use crate::check::resolve::{Binding, Declared, survey};
use crate::source::Span;
use crate::typed::*;

fn is_same_type(left: Option<&ast::Type>, right: Option<&ast::Type>) -> bool {
    match (left.map(|ty| &ty.kind), right.map(|ty| &ty.kind)) {
        (Some(TypeKind::List(left)), Some(TypeKind::List(right))) => is_same_type(left.as_deref(), right.as_deref()),
        (Some(TypeKind::Scalar(left)), Some(TypeKind::Scalar(right))) => left == right,
        (Some(TypeKind::Named(left)), Some(TypeKind::Named(right))) => left.key == right.key,
        (left, right) => matches!((left, right), (None, None) | (Some(TypeKind::Void), Some(TypeKind::Void))),
    }
}

impl Checker<'_> {
    pub fn new_definition(&mut self, function: &Arc<ast::Function>, class: Weak<Class>) -> Rc<Definition> {
        let default = |parameter: &ast::Parameter| {
            parameter.default.as_ref().filter(|value| !survey::is_literal(value))?;
            Some(DefaultValue::Global(self.variable_at(&parameter.name, Birth::Default, true, Declared::default())))
        };
        let defaults = function.parameters.iter().map(default).collect();
        let tag = self.program.namespaces.new_tag();
        let (ast, origin) = (Arc::clone(function), Rc::clone(&self.view.origin));
        Rc::new(Definition { tag, ast, origin, class, captures: Vec::new(), defaults, is_nested: false, depth: 0 })
    }

    /// What runs where a function stands.
    pub fn function_statement(&mut self, function: &Arc<ast::Function>) -> Vec<Expr> {
        let name = &function.name;
        if self.is_hoisted_statement(function.span) {
            let Some(Binding::Function(definition)) = self.hoisted(name) else { return Vec::new() };
            return self.evaluate_defaults(&definition);
        }
        if !self.rules.closures {
            self.report(name.span, Stray::Function(name.text.clone()));
            self.scopes.add(name, Binding::Invalid, false);
            return Vec::new();
        }
        if !self.view.has_function_scope() {
            self.declare(name, Type::default(), false, false);
        }
        let Some(Binding::Variable(variable)) = self.names().lookup(name) else { return Vec::new() };
        let closure = self.closure(function);
        let closure = self.coerce_to(closure, &variable);
        vec![self.initialise(&variable, closure)]
    }

    /// Of a top-level function or a method.
    pub fn evaluate_defaults(&mut self, definition: &Definition) -> Vec<Expr> {
        let evaluate = |(parameter, default): (&ast::Parameter, &Option<DefaultValue>)| {
            let Some(DefaultValue::Global(variable)) = default else { return None };
            let value = self.expr(parameter.default.as_ref()?, None);
            Some(self.assign_variable(variable, value, None))
        };
        definition.ast.parameters.iter().zip(&definition.defaults).filter_map(evaluate).collect()
    }

    pub fn check_prototype(&mut self, prototype: &ast::Function) {
        let defined = self.names().entry(&prototype.name.key).map(|entry| entry.binding.clone());
        let Some(Binding::Function(definition)) = defined else {
            return self.program.namespaces.current.promised.push(prototype.name.clone());
        };
        let function = &definition.ast;
        let mut parameters = prototype.parameters.iter().zip(&function.parameters);
        let agrees = is_same_type(prototype.result.as_ref(), function.result.as_ref())
            && prototype.parameters.len() == function.parameters.len()
            && parameters.all(|(left, right)| is_same_type(left.ty.as_ref(), right.ty.as_ref()));
        if !agrees && definition.origin.input == self.view.origin.input {
            let name = function.name.text.clone();
            self.report(function.name.span, StatementProblem::PrototypeMismatch { name, prototype: prototype.span });
        }
    }

    /// What a function's header says about each parameter.
    pub fn parameter_types(&mut self, definition: &Definition) -> Vec<Declared> {
        let declared = |parameter: &ast::Parameter| match &parameter.ty {
            Some(written) => Declared::whole(self.value_type(written, Some(&definition.origin))),
            None => self.names().declared_by(&parameter.name, &definition.origin, definition.class.upgrade()),
        };
        definition.ast.parameters.iter().map(declared).collect()
    }

    pub fn function_body(&mut self, definition: &Rc<Definition>, parameters: &[Rc<Variable>]) -> Block {
        let function = &definition.ast;
        self.check_header(definition, parameters);
        for local in self.program.enclosed_imports.get(&definition.tag).into_iter().flatten() {
            self.scopes.add(&local.name, local.binding.clone(), false);
        }
        for variable in definition.captures.iter().chain(parameters) {
            self.scopes.add(&variable.name, Binding::Variable(Rc::clone(variable)), false);
            if self.view.has_function_scope() {
                self.paths.note_assigned(&variable.name.key);
            }
        }
        self.declare_assigned(&function.body.statements);
        let mut statements = self.statements(&function.body.statements);
        self.review().unread_variables();
        if can_finish(&statements) && !self.is_incomplete {
            let (body, result) = (function.body.span, self.result.peek());
            let end = Span { start: body.end.saturating_sub(1).max(body.start), ..body };
            let gives_status = definition.is_main() && result.kind == INT;
            if function.result.is_some() && result.kind != Kind::Void && !result.is_unknown() && !gives_status {
                let (name, result) = (function.name.text.clone(), self.read_deeply(&result));
                self.report(function.name.span, StatementProblem::MissingReturn { name, result, end });
            } else {
                statements.push(Stmt { kind: self.return_statement(None, end), span: end });
            }
        }
        self.check_override(definition);
        statements
    }

    fn check_header(&mut self, definition: &Definition, parameters: &[Rc<Variable>]) {
        let function = &definition.ast;
        function.result.iter().for_each(|written| _ = self.written_type(written, None));
        self.require_distinct(function.parameters.iter().map(|parameter| &parameter.name));
        for (position, (parameter, variable)) in function.parameters.iter().zip(parameters).enumerate() {
            let is_receiver = position == 0 && definition.is_method();
            match &parameter.ty {
                Some(written) => _ = self.value_type(written, None),
                None if is_receiver || definition.is_lambda() || self.names().declared(&parameter.name).is_given() => {}
                None => self.missing_prefix(&parameter.name, &variable.type_var.peek()),
            }
        }
    }
}
