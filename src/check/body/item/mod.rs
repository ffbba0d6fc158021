//! Top levels, and the items that they define. A top level first *hoists* its functions, types and imports, so that each
//! can be named from anywhere in the file, and then has its statements checked. A function's body is checked only for an
//! instance of it.

mod class;
mod function;
mod import;

use std::rc::{Rc, Weak};

use smol_str::SmolStr;

use super::Checker;
use crate::ast::{self, Name, Part, Scalar, StmtKind as Written, TypeKind};
use crate::check::problem::{NameProblem, StatementProblem, Wanted};
use crate::check::program::{Purpose, TopLevel};
use crate::check::resolve::{Binding, survey};
use crate::source::Span;
use crate::spelling::nearest;
use crate::typed::*;

impl Checker<'_> {
    pub fn top_level_body(&mut self, top: &TopLevel) -> Block {
        // The items are made at the first check, and what was wrong with them is repeated at later ones.
        if top.definition_problems.borrow().is_none() {
            self.hoist(top);
            top.definition_problems.replace(Some(std::mem::take(&mut self.findings.problems.found)));
        }
        self.findings.problems.found.extend(top.definition_problems.borrow().iter().flatten().cloned());
        self.findings.defined.extend(top.definitions.borrow().iter().cloned());
        self.declare_assigned(&top.statements);
        let mut statements = self.statements(&top.statements);
        if self.view.is_at_prompt {
            self.restore_uncovered();
        }
        self.review().unread_variables();
        let main = if self.view.is_at_prompt { None } else { self.call_main(top) };
        let gives_status = main.as_ref().is_some_and(|call| call.ty.is(Scalar::Int));
        let (status, effect) = if gives_status { (main, None) } else { (None, main) };
        let end = effect.map(StmtKind::Expr).into_iter().chain([StmtKind::Return(status)]);
        statements.extend(end.map(|kind| Stmt { kind, span: self.view.origin.source.span(0, 0) }));
        top.results.set(std::mem::take(&mut self.results));
        statements
    }

    /// Where the language has one.
    fn call_main(&mut self, top: &TopLevel) -> Option<Expr> {
        let definitions = top.definitions.borrow();
        let Some(main) = definitions.iter().find(|definition| definition.is_main()) else {
            self.review_idleness(top, &definitions);
            return None;
        };
        if let Some(parameter) = main.ast.parameters.first() {
            self.report(parameter.name.span, StatementProblem::MainWithParameters);
            return None;
        }
        // Nothing in the source calls it, so the call stays out of a fault's chain.
        Some(Expr { span: Span::default(), ..self.call_function(main, Vec::new(), main.ast.name.span) })
    }

    fn review_idleness(&mut self, top: &TopLevel, definitions: &[Rc<Definition>]) {
        let defines = |statement: &ast::Stmt| match statement.kind {
            Written::Function(_) | Written::Prototype(_) | Written::Declare(_) | Written::Empty => true,
            ref kind => matches!(kind, Written::Record { .. } | Written::Enumeration { .. } | Written::Class(_)),
        };
        if top.purpose == Purpose::Run && !top.is_module && !self.has_called && top.statements.iter().all(defines) {
            let mut names = definitions.iter().map(|definition| &definition.ast.name);
            let slip = names.clone().find(|name| self.rules.runs_main && nearest(&name.text, ["main"]).is_some());
            if let Some(name) = slip.or(names.next()) {
                self.report(name.span, StatementProblem::NothingToRun { is_near_main: slip.is_some() });
            }
        }
    }

    fn hoist(&mut self, top: &TopLevel) {
        let (mut types, mut replaced) = (Vec::new(), Vec::new());
        for statement in top.statements.iter() {
            match &statement.kind {
                Written::Import(_) | Written::ImportFrom { .. } => self.bind_imports(statement, true),
                Written::Function(function) => {
                    let definition = self.new_definition(function, Weak::new());
                    top.definitions.borrow_mut().push(Rc::clone(&definition));
                    self.define(&function.name, Binding::Function(definition), None);
                }
                _ if let Some((name, binding)) = self.new_type(statement) => {
                    types.push((statement, binding.clone()));
                    let old = self.view.is_at_prompt.then(|| self.names().class_entry(&name.key)).flatten();
                    replaced.extend(old.map(|old| (old, name)));
                    self.define(name, binding, None);
                }
                _ => {}
            }
        }
        for statement in top.statements.iter() {
            if let Written::Prototype(prototype) = &statement.kind {
                self.check_prototype(prototype);
            }
        }
        replaced.iter().for_each(|(old, new)| self.review_subclasses(old, new));
        self.excuse_invalid(&top.statements);
        for (statement, binding) in types {
            top.definitions.borrow_mut().extend(self.fill_type(statement, &binding));
        }
    }

    fn define(&mut self, name: &Name, binding: Binding, import: Option<SmolStr>) {
        match self.names().defined_here(name) {
            Some(earlier) if import.is_none() => self.already_declared(name, &earlier),
            _ => self.program.bind(self.view.origin.namespace, name, binding, import),
        }
    }

    /// A statement with a syntax error may have been meant to declare any of its names, so none of them is unknown.
    fn excuse_invalid(&mut self, program: &[ast::Stmt]) {
        survey::walk(program, &mut |part| {
            if let Part::Stmt(ast::Stmt { kind: Written::Invalid(names), .. }) = part {
                for name in names {
                    self.program.namespaces.current.excused.insert(name.key.clone());
                    if self.names().entry(&name.key).is_none() {
                        self.program.bind(self.view.origin.namespace, name, Binding::Invalid, None);
                    }
                }
            }
            !matches!(part, Part::Expr(_))
        });
    }

    /// Whether the top level defined this statement's item before any of it ran.
    fn is_hoisted_statement(&self, span: Span) -> bool {
        let statements = self.view.top_level.as_deref().unwrap_or_default();
        statements.binary_search_by_key(&span.start, |statement| statement.span.start).is_ok()
    }

    /// The item that a top-level statement defined, unless its name was taken.
    fn hoisted(&mut self, name: &Name) -> Option<Binding> {
        self.names().defined_here(name).filter(|defined| defined.span == name.span)?;
        self.names().lookup(name)
    }

    fn require_distinct<'a>(&mut self, names: impl IntoIterator<Item = &'a Name>) {
        let mut seen = rustc_hash::FxHashMap::default();
        for name in names {
            seen.insert(&name.key, name).inspect(|earlier| self.already_declared(name, earlier));
        }
    }

    /// A written type, in type variables of its own. What is wrong with it is reported only if `origin` is `None`,
    /// which means that it stands in the code being checked.
    pub fn written_type(&mut self, written: &ast::Type, origin: Option<&Origin>) -> Type {
        match &written.kind {
            TypeKind::Void => Kind::Void.into(),
            TypeKind::Scalar(scalar) => (*scalar).into(),
            TypeKind::List(element) => {
                let ty = element.as_ref().map(|element| self.value_type(element, origin));
                let element = self.program.solver.declared(ty, written.span);
                element.state().packed = true;
                Kind::List(element).into()
            }
            TypeKind::Named(name) => {
                let found = match origin {
                    Some(origin) => self.names().lookup_in(origin, &name.key),
                    None => self.names().lookup(name),
                };
                match found {
                    Some(Binding::Class(class)) => Kind::Object(class).into(),
                    Some(Binding::Enumeration(enumeration)) => Kind::Member(enumeration).into(),
                    _ if origin.is_some() || matches!(found, Some(Binding::Invalid)) => Type::default(),
                    _ => self.unknown_name(name, Wanted::Type, None).ty,
                }
            }
        }
    }

    /// A written type that a variable can have.
    pub fn value_type(&mut self, written: &ast::Type, origin: Option<&Origin>) -> Type {
        match written.kind {
            TypeKind::Void if origin.is_none() => self.fail(written.span, NameProblem::VoidVariable).ty,
            TypeKind::Void => Type::default(),
            _ => self.written_type(written, origin),
        }
    }
}
