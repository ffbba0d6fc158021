//! Functions as values: closures, and calling what a value holds. A value's type lists every function that it can be.

use std::rc::{Rc, Weak};
use std::sync::Arc;

use smol_str::SmolStr;

use crate::ast::{self, Name};
use crate::check::body::{Arg, Checker};
use crate::check::problem::{Goal, Holder, OperationProblem, TypeProblem};
use crate::check::resolve::{Binding, implied_name, survey};
use crate::source::Span;
use crate::typed::*;

fn holding(callable: Rc<Callable>, held: Vec<Expr>, span: Span) -> Expr {
    Expr::new(ExprKind::Function(Rc::clone(&callable), held), Kind::Function(Rc::new([callable])), span)
}

fn definition_of(callable: &Callable) -> Option<&Rc<Definition>> {
    if let Target::Function(definition) = &callable.target { Some(definition) } else { None }
}

impl Checker<'_> {
    /// A top-level function, a class or a built-in as a value.
    pub fn function_value(&mut self, target: Target, span: Span) -> Expr {
        let tag = match &target {
            Target::Function(definition) => definition.tag,
            Target::Class(class) => class.tag,
            Target::Builtin(builtin) => self.program.namespaces.builtin_tag(builtin),
            Target::Method(..) => unreachable!("a method is bound to an object"),
        };
        holding(Rc::new(Callable { tag, target }), Vec::new(), span)
    }

    pub fn bound_method(&mut self, object: Expr, name: &Name, span: Span) -> Expr {
        let ((object, receiver), node) = (self.coerce_at(object, span, Holder::Receiver), self.node(span));
        let target = Target::Method(name.key.clone(), receiver);
        let new = || Rc::new(Callable { tag: self.program.namespaces.new_tag(), target });
        holding(Rc::clone(self.memo.callables.entry(node).or_insert_with(new)), vec![object], span)
    }

    /// A lambda, or a function that is defined inside another.
    pub fn closure(&mut self, function: &Arc<ast::Function>) -> Expr {
        let (node, names) = (self.node(function.span), survey::free_names(function, self.view.has_function_scope()));
        let captured = |key: &SmolStr| self.scopes.get(key)?.binding.variable().filter(|own| own.global.is_none());
        let captures: Vec<Rc<Variable>> = names.iter().filter_map(captured).collect();
        // A loop's variable can turn out to be another one than the last check took it for.
        let known = self.memo.callables.get(&node).and_then(|known| definition_of(known));
        let known = known.filter(|definition| definition.captures == captures);
        let definition = known.cloned().unwrap_or_else(|| self.nested_definition(function, captures));
        let callable = Rc::new(Callable { tag: definition.tag, target: Target::Function(Rc::clone(&definition)) });
        self.memo.callables.insert(node, Rc::clone(&callable));
        self.findings.defined.push(Rc::clone(&definition));
        if self.top_level.is_some() {
            self.program.journal.used_by_closures.extend(names.iter().cloned());
        }
        let locals = names.iter().filter_map(|key| self.scopes.get(key));
        let imports: Vec<_> = locals.filter(|local| !matches!(local.binding, Binding::Variable(_))).cloned().collect();
        if !imports.is_empty() {
            self.program.enclosed_imports.insert(definition.tag, imports);
        }
        for variable in &definition.captures {
            variable.captured.set(true);
            variable.in_generator.update(|is_already| is_already || self.is_generator);
            if !self.paths.surely_assigned.contains(&variable.name.key) && variable.name.key != function.name.key {
                variable.zeroed.set(true);
            }
        }
        let default = |(parameter, default): (&ast::Parameter, &Option<DefaultValue>)| {
            let (Some(value), Some(DefaultValue::Held(_, held))) = (&parameter.default, default) else { return None };
            let value = self.expr(value, None);
            Some(self.coerce(value, held, Goal::Other(Holder::Default)))
        };
        let held = function.parameters.iter().zip(&definition.defaults).filter_map(default).collect();
        holding(callable, held, function.span)
    }

    fn nested_definition(&mut self, function: &Arc<ast::Function>, captures: Vec<Rc<Variable>>) -> Rc<Definition> {
        let mut positions = captures.len() as u32..;
        let default = |parameter: &ast::Parameter| {
            let value = parameter.default.as_ref().filter(|value| !survey::is_literal(value))?;
            Some(DefaultValue::Held(positions.next()?, self.type_var_at(value.span, Holder::Default)))
        };
        Rc::new(Definition {
            defaults: function.parameters.iter().map(default).collect(),
            tag: self.program.namespaces.new_tag(),
            ast: Arc::clone(function),
            origin: Rc::clone(&self.view.origin),
            class: Weak::new(),
            captures,
            is_nested: true,
            depth: self.program.instance(self.view.id).depth,
        })
    }

    /// Calls whichever function a value holds.
    pub fn call_value(&mut self, function: Expr, arguments: Vec<Arg>, span: Span) -> Expr {
        let mut operands = Operands::default();
        let function = operands.share(self.present(function));
        let arguments = Arg::share_all(arguments, &mut operands);
        let callables = match &function.ty.kind {
            Kind::Function(callables) => Rc::clone(callables),
            Kind::Unknown => return operands.before(Expr::never(vec![function], span)),
            _ => return self.fail(function.span, OperationProblem::NotCallable(self.read_deeply(&function.ty))),
        };
        let known = if callables.len() == 1 { function.clone() } else { function.clone().assumed() };
        let case = |callable: &Rc<Callable>| {
            let arguments = arguments.clone();
            let call = self.in_case(callable.tag as usize, |checker| match &callable.target {
                Target::Function(definition) => {
                    checker.call_closure(definition, Some(&known), arguments, span).unwrap_or(Expr::invalid(span))
                }
                Target::Class(class) => checker.construct(class, arguments, span),
                Target::Builtin(builtin) => checker.builtin(builtin, arguments, span),
                Target::Method(key, receiver) => {
                    let object = known.held(0, checker.read(receiver));
                    checker.call_method(object, &implied_name(key, span), arguments, span)
                }
            });
            (vec![callable.tag], call.or_null())
        };
        let (unique, others): (Vec<_>, Vec<_>) = callables.iter().partition(|callable| callable.is_unique());
        let cases = unique.into_iter().chain(others).map(case).collect();
        operands.before(self.dispatch(function, cases, span, Holder::CalleeResult))
    }

    /// The functions in one variable must take the same parameters, and its generators yield one type.
    pub fn require_one_signature(&mut self, variable: &Variable, at: Span) {
        if self.view.origin.built_in {
            return;
        }
        match self.read(&variable.type_var).kind {
            Kind::Generator(generators) if generators.len() > 1 => _ = self.yielded_by(&generators, at),
            Kind::Function(callables) => {
                let mut definitions = callables.iter().filter_map(|callable| definition_of(callable));
                let Some(first) = definitions.next() else { return };
                if let Some(other) = definitions.find(|other| !self.take_the_same(first, other)) {
                    self.note_outgrown(variable);
                    let (name, functions) = (variable.name.text.clone(), [first, other].map(Rc::clone));
                    self.report(other.ast.span, TypeProblem::TwoSignatures { name, functions });
                }
            }
            _ => {}
        }
    }

    fn take_the_same(&mut self, left: &Definition, right: &Definition) -> bool {
        let (lefts, rights) = (self.parameter_types(left), self.parameter_types(right));
        let agree = lefts.iter().zip(&rights).all(|(left, right)| match (&left.ty, &right.ty) {
            (Some(left), Some(right)) => left.scalar() == right.scalar() || left.is_number() && right.is_number(),
            _ => true,
        });
        agree && left.required().max(right.required()) <= lefts.len().min(rights.len())
    }
}
