//! Functions and types, which a top level defines before any of it runs, and types as they are written.

use std::rc::{Rc, Weak};
use std::sync::Arc;

use super::expr::build;
use super::namespace::Binding;
use super::prefix::Declared;
use super::unit::{Checker, TopLevel};
use super::unknown::Wanted;
use crate::ast::{self, ExprKind as Written, Name, StmtKind, TypeKind};
use crate::diagnostic::{Code, Diagnostic};
use crate::typed::*;

/// Whether a default can be evaluated at each call, with no one the wiser.
pub fn is_literal(value: &ast::Expr) -> bool {
    match &value.kind {
        Written::Unary(_, operand) => is_literal(operand),
        kind => {
            matches!(kind, Written::Null | Written::Bool(_) | Written::Int(_) | Written::Float(_) | Written::Text(_))
        }
    }
}

fn is_same_type(left: Option<&ast::Type>, right: Option<&ast::Type>) -> bool {
    match (left.map(|ty| &ty.kind), right.map(|ty| &ty.kind)) {
        (Some(TypeKind::List(left)), Some(TypeKind::List(right))) => is_same_type(left.as_deref(), right.as_deref()),
        (Some(TypeKind::Scalar(left)), Some(TypeKind::Scalar(right))) => left == right,
        (Some(TypeKind::Named(left)), Some(TypeKind::Named(right))) => left.key == right.key,
        (left, right) => matches!((left, right), (None, None) | (Some(TypeKind::Void), Some(TypeKind::Void))),
    }
}

impl Checker<'_> {
    /// Does its work at the top level's first check, and repeats what it found at later ones.
    pub fn define_all(&mut self, top: &TopLevel) {
        if let Some(errors) = top.definition_errors.borrow().as_ref() {
            return self.findings.diagnostics.extend(errors.iter().cloned());
        }
        let (mut classes, mut replaced) = (Vec::new(), Vec::new());
        for statement in top.statements.iter() {
            match &statement.kind {
                StmtKind::Import(_) | StmtKind::ImportFrom { .. } => self.bind_imports(statement),
                StmtKind::Function(function) => {
                    let definition = self.new_definition(function, Weak::new());
                    top.definitions.borrow_mut().push(Rc::clone(&definition));
                    self.define(&function.name, Binding::Function(definition), None);
                }
                _ => {
                    if let Some((name, binding)) = self.new_type(statement) {
                        classes.push((statement, binding.clone()));
                        if self.is_at_prompt()
                            && let Some(entry) = self.program.entry(self.origin.namespace, &name.key, self.language)
                            && let Binding::Class(old) = &entry.binding
                        {
                            replaced.push((Rc::clone(old), name));
                        }
                        self.define(name, binding, None);
                    }
                }
            }
        }
        for statement in top.statements.iter() {
            if let StmtKind::Prototype(prototype) = &statement.kind {
                self.check_prototype(prototype);
            }
        }
        replaced.iter().for_each(|(old, new)| self.warn_of_subclasses(old, new));
        self.excuse_invalid(&top.statements);
        for (statement, binding) in classes {
            top.definitions.borrow_mut().extend(self.fill_type(statement, &binding));
        }
        *top.definition_errors.borrow_mut() = Some(self.findings.diagnostics.clone());
    }

    pub fn define(&mut self, name: &Name, binding: Binding, import: Option<smol_str::SmolStr>) {
        match self.defined_here(name) {
            Some(earlier) if import.is_none() => self.already_declared(name, &earlier),
            _ => self.program.bind(self.origin.namespace, name, binding, import),
        }
    }

    pub fn new_definition(&mut self, function: &Arc<ast::Function>, class: Weak<Class>) -> Rc<Definition> {
        let default = |parameter: &ast::Parameter| {
            parameter.default.as_ref().filter(|value| !is_literal(value))?;
            Some(DefaultValue::Global(self.variable_at(&parameter.name, "default", true, None, None)))
        };
        let defaults = function.parameters.iter().map(default).collect();
        let (tag, ast, origin) = (self.program.new_tag(), Arc::clone(function), Rc::clone(&self.origin));
        Rc::new(Definition { tag, ast, origin, class, captures: Vec::new(), defaults, is_nested: false, depth: 0 })
    }

    /// What runs where a top-level function or a method stands: its defaults are evaluated.
    pub fn evaluate_defaults(&mut self, definition: &Definition) -> Vec<Stmt> {
        let pairs = definition.ast.parameters.iter().zip(&definition.defaults);
        let evaluate = |(parameter, default): (&ast::Parameter, &Option<DefaultValue>)| {
            let (Some(value), Some(DefaultValue::Global(variable))) = (&parameter.default, default) else {
                return None;
            };
            let value = self.expr(value, None);
            Some(Stmt::Eval(self.assign_variable(variable, value)))
        };
        pairs.filter_map(evaluate).collect()
    }

    fn check_prototype(&mut self, prototype: &ast::Function) {
        let entry = self.program.entry(self.origin.namespace, &prototype.name.key, self.language);
        let Some(Binding::Function(definition)) = entry.map(|entry| entry.binding.clone()) else {
            return self.program.transaction.promised.push(prototype.name.clone());
        };
        let function = &definition.ast;
        let mut parameters = prototype.parameters.iter().zip(&function.parameters);
        let agrees = is_same_type(prototype.result.as_ref(), function.result.as_ref())
            && prototype.parameters.len() == function.parameters.len()
            && parameters.all(|(left, right)| is_same_type(left.ty.as_ref(), right.ty.as_ref()));
        if !agrees && definition.origin.input == self.origin.input {
            let message = format!("this definition of `{}` disagrees with its prototype", function.name.text);
            let diagnostic = Diagnostic::error(Code::PrototypeMismatch, function.name.span, message);
            self.report(diagnostic.label(prototype.span, "the prototype declares other types"));
        }
    }

    /// A written type, in slots of its own. What is wrong with it is reported only if `origin` is `None`,
    /// which means that it stands in the code being checked.
    pub fn resolve_type(&mut self, written: &ast::Type, origin: Option<&Origin>) -> Type {
        match &written.kind {
            TypeKind::Void => Kind::Void.into(),
            TypeKind::Scalar(scalar) => (*scalar).into(),
            TypeKind::List(element) => {
                let ty = element.as_ref().map(|element| self.value_type(element, origin));
                let slot = self.program.new_slot(ty.clone().unwrap_or_default(), ty.is_some(), written.span);
                slot.state().packed = true;
                Kind::List(slot).into()
            }
            TypeKind::Named(name) => {
                let found = match origin {
                    Some(origin) => self.lookup_top_level(origin, &name.key),
                    None => self.lookup(name),
                };
                match found {
                    Some(Binding::Class(class)) => Kind::Object(class).into(),
                    Some(Binding::Enumeration(enumeration)) => Kind::Member(enumeration).into(),
                    Some(Binding::Invalid) => Type::default(),
                    _ if origin.is_some() => Type::default(),
                    _ => self.unknown_name(name, Wanted::Type).ty,
                }
            }
        }
    }

    /// A written type that a variable can have.
    pub fn value_type(&mut self, written: &ast::Type, origin: Option<&Origin>) -> Type {
        if !matches!(written.kind, TypeKind::Void) {
            return self.resolve_type(written, origin);
        }
        if origin.is_none() {
            let message =
                format!("`{}` is for functions that return nothing, so no value can have it", self.language.words.void);
            self.error(Code::UnknownType, written.span, message);
        }
        Type::default()
    }

    /// What a function's header says about each parameter.
    pub fn parameter_types(&mut self, definition: &Definition) -> Vec<Declared> {
        let declared = |parameter: &ast::Parameter| match &parameter.ty {
            Some(written) => Declared { ty: Some(self.value_type(written, Some(&definition.origin))), prefix: None },
            None => self.declared_by_name(&parameter.name, &definition.origin, definition.class.upgrade()),
        };
        definition.ast.parameters.iter().map(declared).collect()
    }

    /// Reports what is wrong with the header of the function being checked.
    pub fn check_header(&mut self, definition: &Definition) {
        let function = &definition.ast;
        function.result.iter().for_each(|written| _ = self.resolve_type(written, None));
        let mut names = rustc_hash::FxHashMap::default();
        for (position, parameter) in function.parameters.iter().enumerate() {
            if let Some(earlier) = names.insert(&parameter.name.key, &parameter.name) {
                self.already_declared(&parameter.name, earlier);
            }
            let is_receiver = position == 0 && definition.class.strong_count() > 0;
            match &parameter.ty {
                Some(written) => _ = self.value_type(written, None),
                None if is_receiver || definition.is_lambda() || self.declared_here(&parameter.name).is_given() => {}
                None => {
                    let slot = self.program.instance(self.id).parameters[position].slot.clone();
                    self.missing_prefix(&parameter.name, &slot.peek());
                }
            }
        }
    }

    /// The zero of a type, or null if it has none.
    pub fn zero(&mut self, ty: &Type, span: crate::source::Span) -> Expr {
        let ty = ty.clone().never_null();
        match &ty.kind {
            &TEXT => build::text("", span),
            &FLOAT => build::float(0.0, span),
            Kind::Scalar(_) | Kind::Member(_) => Expr { ty, ..build::int(0, span) },
            Kind::List(_) => Expr { kind: ExprKind::List(Vec::new()), ty, span },
            Kind::Dict(..) => build::call(crate::ir::Routine::NewDict, Vec::new(), ty, span),
            Kind::Object(class) if class.is_record => self.record(class, Vec::new(), span),
            _ => build::retyped(build::null(span), ty.or_null(true)),
        }
    }
}

impl Definition {
    /// A lambda has no name of its own, and a keyword can't be one.
    pub(super) fn is_lambda(&self) -> bool {
        self.is_nested && !self.origin.language.can_spell(&self.ast.name.text)
    }
}
