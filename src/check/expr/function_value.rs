//! Functions as values: closures, and calling what a value holds. A value is an object with a tag and
//! the cells that it captures; its type lists the tags that it can have. A function of which there is only one, such as
//! a built-in, is [its tag alone](Callable::word), and so is equal to itself wherever it is named.

use std::rc::{Rc, Weak};
use std::sync::Arc;

use super::{Arg, build};
use crate::ast::{self, Name};
use crate::check::convert::Goal;
use crate::check::define::is_literal;
use crate::check::namespace::Binding;
use crate::check::unit::{Checker, Fact, Role};
use crate::check::{signature, survey};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::layout::TAG;
use crate::ir::{Cond, Op, Region};
use crate::source::Span;
use crate::typed::*;

fn holding(callable: Rc<Callable>, words: Vec<Expr>, span: Span) -> Expr {
    let words = [build::int(callable.tag.into(), span)].into_iter().chain(words).collect();
    build::op(Op::New, words, Kind::Function(Rc::new([callable])), span)
}

impl Checker<'_> {
    fn callable_at(&mut self, span: Span, target: impl FnOnce(&mut Self, u32) -> Target) -> Rc<Callable> {
        let fact = self.fact(span, "function", |checker| {
            let tag = checker.program.new_tag();
            Fact::Callable(Rc::new(Callable { tag, target: target(checker, tag) }))
        });
        let Fact::Callable(callable) = fact else { unreachable!("a role has one kind of fact") };
        callable
    }

    /// A top-level function, a class or a built-in as a value.
    pub(super) fn function_value(&mut self, target: Target, span: Span) -> Expr {
        let callable = match &target {
            Target::Function(definition) => Rc::new(Callable { tag: definition.tag, target }),
            Target::Class(class) => Rc::new(Callable { tag: class.tag, target }),
            Target::Builtin(name) => Rc::new(Callable { tag: self.program.builtin_tag(name), target }),
            Target::Method(..) => unreachable!("a method is bound to an object"),
        };
        let word = callable.word().expect("it holds nothing");
        Expr { ty: Kind::Function(Rc::new([callable])).into(), ..build::int(word, span) }
    }

    pub(super) fn bound_method(&mut self, object: Expr, name: &Name, span: Span) -> Expr {
        let slot = self.slot_at(span, "receiver");
        let object = self.store(object, &slot, Goal::Part("the object"));
        holding(self.callable_at(span, |_, _| Target::Method(name.key.clone(), slot)), vec![object], span)
    }

    /// A lambda, or a function that is defined inside another.
    pub fn closure(&mut self, function: &Arc<ast::Function>) -> Expr {
        let span = function.span;
        let captured = |key: &smol_str::SmolStr| match &self.scopes.get(key)?.binding {
            Binding::Variable(variable) if variable.global.is_none() => Some(Rc::clone(variable)),
            _ => None,
        };
        let names = survey::free_names(function);
        let captures: Vec<Rc<Variable>> = names.iter().filter_map(captured).collect();
        // A loop's variable can turn out to be another one than the last check took it for.
        let site = (span, Role("function", self.variant));
        if let Some(Fact::Callable(known)) = self.facts.by_site.get(&site)
            && matches!(&known.target, Target::Function(definition) if definition.captures != captures)
        {
            self.facts.by_site.remove(&site);
        }
        let callable =
            self.callable_at(span, |checker, tag| Target::Function(checker.nested_definition(function, captures, tag)));
        let Target::Function(definition) = &callable.target else { unreachable!("a closure is a function") };
        self.findings.defined.push(Rc::clone(definition));
        if self.definition.is_none() {
            self.program.transaction.used_by_closures.extend(names.iter().cloned());
        }
        let locals = names.iter().filter_map(|key| self.scopes.get(key));
        let imports: Vec<_> = locals.filter(|local| !matches!(local.binding, Binding::Variable(_))).cloned().collect();
        if !imports.is_empty() {
            self.program.enclosed_imports.insert(definition.tag, imports);
        }

        let mut words = Vec::new();
        for variable in &definition.captures {
            variable.captured.set(true);
            variable.in_generator.update(|is_already| is_already || self.is_generator);
            if !self.scopes.surely_assigned.contains(&variable.name.key) && variable.name.key != function.name.key {
                variable.zeroed.set(true);
            }
            words.push(Expr { kind: ExprKind::Cell(Rc::clone(variable)), ty: INT.into(), span });
        }
        for (parameter, default) in function.parameters.iter().zip(&definition.defaults) {
            if let (Some(value), Some(DefaultValue::Held(_, slot))) = (&parameter.default, default) {
                let value = self.expr(value, None);
                words.push(self.store(value, slot, Goal::Part("the default")));
            }
        }
        holding(Rc::clone(&callable), words, span)
    }

    fn nested_definition(
        &mut self,
        function: &Arc<ast::Function>,
        captures: Vec<Rc<Variable>>,
        tag: u32,
    ) -> Rc<Definition> {
        let mut word = TAG + captures.len() as u32;
        let default = |parameter: &ast::Parameter| {
            let value = parameter.default.as_ref().filter(|value| !is_literal(value))?;
            word += 1;
            Some(DefaultValue::Held(word, self.slot_at(value.span, "default")))
        };
        let defaults = function.parameters.iter().map(default).collect();
        let (ast, origin, depth) =
            (Arc::clone(function), Rc::clone(&self.origin), self.program.instance(self.id).depth);
        Rc::new(Definition { tag, ast, origin, class: Weak::new(), captures, defaults, is_nested: true, depth })
    }

    /// Calls whichever function a value holds.
    pub fn call_value(&mut self, function: Expr, arguments: Vec<Arg>, span: Span) -> Expr {
        let mut statements = Vec::new();
        let function = self.present(function);
        let function = self.keep(&mut statements, function);
        let arguments = self.keep_arguments(&mut statements, arguments);
        let callables = match &function.ty.kind {
            Kind::Function(callables) => Rc::clone(callables),
            Kind::Unknown => return build::then(statements, build::never(vec![function], span)),
            _ => return self.not_callable(&function),
        };
        let known = if callables.len() == 1 { function.clone() } else { build::pinned(function.clone()) };
        let case = |callable: &Rc<Callable>| {
            let (variant, arguments) = (self.fresh_variant(callable.tag as usize), arguments.clone());
            let call = match &callable.target {
                Target::Function(definition) => self.call_function(definition, Some(&known), arguments, span),
                Target::Class(class) => self.construct(class, arguments, span),
                Target::Builtin(name) => self.builtin(name, arguments, span),
                Target::Method(name, receiver) => {
                    let object = build::load(Region::Fixed(TAG + 1), known.clone(), self.read(receiver));
                    self.call_method(object, &Name { text: name.clone(), key: name.clone(), span }, arguments, span)
                }
            };
            self.variant = variant;
            let is_this = match callable.word() {
                Some(word) => build::compare(Cond::Equal, function.clone(), build::int(word, span)),
                None => build::has_tag(&known, [callable.tag]),
            };
            (
                is_this,
                if call.ty.kind == Kind::Void { build::then(vec![Stmt::Eval(call)], build::null(span)) } else { call },
            )
        };
        // Only what is none of the plain words is an object, with a tag to load.
        let (words, objects): (Vec<_>, Vec<_>) = callables.iter().partition(|callable| callable.word().is_some());
        let cases = words.into_iter().chain(objects).map(case).collect();
        let call = self.first_case(cases, span, "what each function that can be called here returns");
        build::then(statements, call)
    }

    /// The functions in one variable must take the same parameters, and its generators yield one type.
    pub(super) fn require_one_signature(&mut self, variable: &Variable, at: Span) {
        if self.origin.built_in {
            return;
        }
        match self.read(&variable.slot).kind {
            Kind::Generator(generators) if generators.len() > 1 => _ = self.yielded_by(&generators, at),
            Kind::Function(callables) => {
                let mut definitions = callables.iter().filter_map(|callable| match &callable.target {
                    Target::Function(definition) => Some(definition),
                    _ => None,
                });
                let Some(first) = definitions.next() else { return };
                if let Some(other) = definitions.find(|other| !self.take_the_same(first, other)) {
                    self.note_outgrown(variable);
                    let [one, two] =
                        [first, other].map(|definition| signature(definition, self.language).replacen("def ", "", 1));
                    let message = format!(
                        "`{}` has one signature, so it can't hold both `{one}` and `{two}`",
                        variable.name.text
                    );
                    let diagnostic = Diagnostic::error(Code::ConflictingTypes, other.ast.span, message);
                    self.report(diagnostic.label(first.ast.name.span, "the first function"));
                }
            }
            _ => {}
        }
    }

    fn take_the_same(&mut self, left: &Definition, right: &Definition) -> bool {
        let required = |definition: &Definition| {
            definition.ast.parameters.iter().filter(|parameter| parameter.default.is_none()).count()
        };
        let (lefts, rights) = (self.parameter_types(left), self.parameter_types(right));
        let agree = lefts.iter().zip(&rights).all(|(left, right)| match (&left.ty, &right.ty) {
            (Some(left), Some(right)) => left.scalar() == right.scalar() || left.is_number() && right.is_number(),
            _ => true,
        });
        agree && required(left).max(required(right)) <= lefts.len().min(rights.len())
    }
}
