//! Calling a known function: matching arguments to parameters, and finding the instance for their types.

use std::rc::Rc;

use crate::ast::{self, Name};
use crate::check::body::{Checker, check_instance, convert};
use crate::check::problem::{Goal, Need, OperationProblem, WrongArgument};
use crate::check::program::{Instance, InstanceKey};
use crate::check::resolve::{Declared, survey};
use crate::lang::Prefix;
use crate::source::Span;
use crate::spelling::nearest;
use crate::typed::*;

/// How deep the types that a function is specialised on may nest, and how many instances an input may make.
const DEEPEST_SPECIALISATION: usize = 64;
const MOST_SPECIALISATIONS: usize = 2000;

/// A callee is checked at once, to learn its result, unless this many checks are already in progress.
const DEEPEST_NESTED_CHECK: usize = 24;
/// Or unless less stack is left than the most deeply nested body may need, as happens where memory is scarce.
const STACK_PER_CHECK: usize = 4 << 20;

#[derive(Clone)]
pub struct Arg {
    pub name: Option<Name>,
    pub value: Expr,
}

impl From<Expr> for Arg {
    fn from(value: Expr) -> Self {
        Arg { name: None, value }
    }
}

impl Arg {
    pub fn new(written: &ast::Argument, value: Expr) -> Self {
        Arg { name: written.name.as_deref().cloned(), value }
    }

    pub fn share_all(arguments: Vec<Arg>, operands: &mut Operands) -> Vec<Arg> {
        arguments.into_iter().map(|Arg { name, value }| Arg { name, value: operands.share(value) }).collect()
    }
}

/// A `main` without a type gives an exit status only if it says one.
fn implied_result(definition: &Definition) -> Option<Type> {
    let returns_value = |kind: &_| matches!(kind, ast::StmtKind::Return(Some(_)));
    let result = || if survey::has_statement(&definition.ast.body, returns_value) { INT } else { Kind::Void };
    definition.is_main().then(|| result().into())
}

impl Checker<'_> {
    pub fn call_function(&mut self, definition: &Rc<Definition>, arguments: Vec<Arg>, span: Span) -> Expr {
        self.call_closure(definition, None, arguments, span).unwrap_or(Expr::invalid(span))
    }

    /// `closure` is the shared function value, for a function that is defined inside another. `None` after an error.
    pub fn call_closure(
        &mut self,
        definition: &Rc<Definition>,
        closure: Option<&Expr>,
        mut arguments: Vec<Arg>,
        span: Span,
    ) -> Option<Expr> {
        let (function, mut written_order) = (&definition.ast, Operands::default());
        if arguments.iter().any(|argument| argument.name.is_some()) {
            arguments = Arg::share_all(arguments, &mut written_order);
        }
        if definition.is_method() && !definition.takes_self() {
            return None;
        }
        let values = self.arrange(definition, closure, arguments, span)?;
        let declared = self.parameter_types(definition);
        let fit = |((value, declared), parameter): ((Expr, &Declared), &ast::Parameter)| {
            self.fit_generic(value, declared, &function.name, &parameter.name)
        };
        let values: Vec<Expr> = values.into_iter().zip(&declared).zip(&function.parameters).map(fit).collect();
        let types: Vec<Type> = values.iter().map(|value| value.ty.clone()).collect();
        let id = self.instantiate(definition, &declared, &types, span)?;
        let parameters = self.program.instance(id).parameters.clone();
        let mut operands = Vec::from_iter(closure.filter(|_| !definition.captures.is_empty()).cloned());
        for ((value, parameter), declared) in values.into_iter().zip(&parameters).zip(&declared) {
            let pass = if declared.is_complete() { Self::coerce } else { Self::pass_generic };
            let into = Goal::Argument(Rc::clone(definition), Rc::clone(parameter));
            operands.push(pass(self, value, &parameter.type_var, into));
        }
        self.note_call(id);
        let instance = &self.program.instances[&id];
        let ty = if instance.is_generator { Kind::Generator([id].into()).into() } else { self.read(&instance.result) };
        Some(written_order.before(Expr::new(ExprKind::Call(id, operands), ty, span)))
    }

    /// Records that this code runs an instance, and checks that now if its result is inferred.
    pub fn note_call(&mut self, id: InstanceId) {
        self.has_called = true;
        self.findings.callees.push(id);
        let (solver, instance) = (&self.program.solver, self.program.instances.get_mut(&id).expect("it is in use"));
        solver.subscribe(&mut instance.callers, self.view.id);
        if solver.is_stale(id)
            && !instance.in_progress
            && (instance.result.peek().any(&Type::is_unknown) || instance.is_specialised())
            && self.program.scratch.nesting < DEEPEST_NESTED_CHECK
            && stacker::remaining_stack().is_none_or(|left| left > STACK_PER_CHECK)
        {
            check_instance(self.program, id);
        }
    }

    /// One value for each parameter, in order.
    fn arrange(
        &mut self,
        definition: &Rc<Definition>,
        closure: Option<&Expr>,
        arguments: Vec<Arg>,
        span: Span,
    ) -> Option<Vec<Expr>> {
        let (parameters, given) = (&definition.ast.parameters, arguments.len());
        let mut values: Vec<Option<Expr>> = vec![None; parameters.len()];
        for (position, Arg { name, value }) in arguments.into_iter().enumerate() {
            let position = match &name {
                Some(name) => parameters.iter().position(|parameter| parameter.name.key == name.key),
                None => Some(position).filter(|&position| position < parameters.len()),
            };
            let (at, problem) = match (position, name) {
                (Some(position), _) if values[position].is_none() => {
                    values[position] = Some(value);
                    continue;
                }
                (Some(position), _) => (value.span, WrongArgument::Repeated(parameters[position].name.text.clone())),
                (None, Some(Name { text: name, span, .. })) => {
                    let near = nearest(&name, parameters.iter().map(|parameter| &*parameter.name.text)).map(Into::into);
                    (span, WrongArgument::NoSuchParameter { function: definition.public_name(), name, near })
                }
                (None, None) => return self.miscounted(definition, given, span),
            };
            self.report(at, problem);
            return None;
        }
        if values.iter().zip(parameters).any(|(value, parameter)| value.is_none() && parameter.default.is_none()) {
            return self.miscounted(definition, given, span);
        }
        for ((value, parameter), default) in values.iter_mut().zip(parameters).zip(&definition.defaults) {
            *value = Some(match (value.take(), default) {
                (Some(given), _) => given,
                (None, Some(DefaultValue::Global(variable))) => self.read_variable(variable, span),
                (None, Some(DefaultValue::Held(position, held))) => closure?.held(*position, self.read(held)),
                (None, None) => Expr { span, ..self.expr(parameter.default.as_ref()?, None) },
            });
        }
        values.into_iter().collect()
    }

    fn miscounted(&mut self, definition: &Rc<Definition>, given: usize, span: Span) -> Option<Vec<Expr>> {
        let unspoken = usize::from(definition.is_method() || definition.origin.built_in && definition.takes_self());
        let class = definition.class.upgrade().filter(|_| definition.ast.name.key == "init");
        let name = class.map_or_else(|| definition.public_name(), |class| class.name.text.clone());
        let wanted = definition.required().saturating_sub(unspoken)..=definition.ast.parameters.len() - unspoken;
        let declared = (!definition.origin.built_in).then(|| Rc::clone(definition));
        self.report(span, WrongArgument::Count(name, wanted, given.saturating_sub(unspoken), declared));
        None
    }

    /// Checks an argument against as much of its parameter's type as the header gives, if that is not all of it.
    fn fit_generic(&mut self, value: Expr, declared: &Declared, function: &Name, parameter: &Name) -> Expr {
        if declared.is_complete() {
            return value;
        }
        let value = self.fit_prefix(parameter, declared.prefix, value);
        match self.read_deeply(&value.ty).kind {
            Kind::List(_) | Kind::Unknown => value,
            _ if declared.ty.is_none() => value,
            _ => self.unfit(&value, Need::ListParameter(function.text.clone(), parameter.clone())),
        }
    }

    /// The callee sees what the argument can hold, and the argument learns what the callee puts in it.
    fn pass_generic(&mut self, value: Expr, parameter: &TypeVar, goal: Goal) -> Expr {
        let span = value.span;
        let mut outcome = self.program.solver.mirror(&value.ty, parameter, span);
        let held = self.read_deeply(&self.read(parameter));
        if outcome.is_ok() && !value.ty.is_unknown() {
            for (inner, own) in held.type_vars().iter().zip(&value.ty.type_vars()).filter(|(inner, own)| inner != own) {
                let cause = Some(inner.cause()).filter(|cause| cause.file == span.file).unwrap_or(span);
                outcome = outcome.and_then(|()| self.program.solver.mirror(&inner.peek(), own, cause));
            }
            self.findings.aliases.push((value.ty.clone(), held.clone()));
        }
        match outcome {
            Ok(()) => convert(value, &held),
            Err(conflict) => self.conflict(conflict, &value.ty, parameter, goal, span),
        }
    }

    fn instantiate(
        &mut self,
        definition: &Rc<Definition>,
        declared: &[Declared],
        arguments: &[Type],
        span: Span,
    ) -> Option<InstanceId> {
        let (function, call) = (&definition.ast, definition.origin.built_in.then(|| (self.view.id, self.node(span))));
        let mut key = InstanceKey { function: definition.tag, call, arguments: Vec::new() };
        let generic = arguments.iter().zip(declared).filter(|(_, own)| !own.is_complete());
        let generic: Vec<&Type> = generic.map(|(ty, _)| ty).collect();
        let depth = self.program.specialise(&mut key, &generic, self.view.id).max(definition.depth);
        if let Some(&id) = self.program.by_key.get(&key) {
            return Some(id);
        }
        if let Some(problem) = self.count_specialisation(definition, &generic) {
            self.report(span, problem);
            return None;
        }
        let parameter = |((ast::Parameter { name, .. }, declared), argument): ((&ast::Parameter, &Declared), &Type)| {
            let (solver, is_complete) = (&self.program.solver, declared.is_complete());
            let written = declared.ty.clone().filter(|_| is_complete || argument.is_unknown());
            let ty = written.unwrap_or_else(|| solver.copy_type(argument, false, name.span));
            Variable::new(name, solver.fresh(ty, is_complete, name.span), None, declared.prefix)
        };
        let parameters = function.parameters.iter().zip(declared).zip(arguments).map(parameter).collect();
        let written = function.result.as_ref();
        let result = written.map(|written| self.written_type(written, Some(&definition.origin)));
        let cause = written.map_or(function.name.span, |written| written.span);
        let result = self.program.solver.declared(result.or_else(|| implied_result(definition)), cause);
        Some(self.program.add_instance(Instance {
            definition: Some(Rc::clone(definition)),
            key: Some(key),
            parameters,
            is_generator: written.is_none() && survey::bound(&function.body.statements).yields,
            depth,
            asked_by: Some(self.view.id),
            ..Instance::new(Rc::clone(&definition.origin), result, self.program.input(), span)
        }))
    }

    /// Counts one more instance of a function, and gives the limit that it would pass.
    fn count_specialisation(&mut self, definition: &Definition, arguments: &[&Type]) -> Option<OperationProblem> {
        let name = definition.public_name();
        let made = self.program.scratch.specialisations.entry(definition.tag).or_default();
        *made += usize::from(!definition.origin.built_in);
        if !arguments.iter().all(|ty| ty.is_within(DEEPEST_SPECIALISATION, &mut { usize::MAX })) {
            return Some(OperationProblem::DeepSpecialisation { name, limit: DEEPEST_SPECIALISATION });
        }
        (*made > MOST_SPECIALISATIONS)
            .then_some(OperationProblem::ManySpecialisations { name, limit: MOST_SPECIALISATIONS })
    }

    /// The instance of a function for arguments of which only the header says anything.
    pub fn least_instance(&mut self, definition: &Rc<Definition>) -> Option<InstanceId> {
        let (declared, span) = (self.parameter_types(definition), definition.ast.name.span);
        let open = || self.program.solver.declared(None, span);
        let argument = |declared: &Declared| match declared.prefix {
            Some(Prefix::List) => Kind::List(open()).into(),
            Some(Prefix::Dict) => Kind::Dict(open(), open()).into(),
            _ => Type::default(),
        };
        let mut arguments: Vec<Type> = declared.iter().map(argument).collect();
        if let Some((receiver, class)) = arguments.first_mut().zip(definition.class.upgrade()) {
            *receiver = Kind::Object(class).into();
        }
        self.instantiate(definition, &declared, &arguments, span)
    }
}
