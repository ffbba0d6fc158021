//! Calling a known function: matching arguments to parameters, and finding the instance for their types.

use std::rc::Rc;

use super::build;
use crate::ast::Name;
use crate::check::convert::Goal;
use crate::check::instance::{Instance, Key, subscribe};
use crate::check::naming::counted;
use crate::check::prefix::Declared;
use crate::check::unit::{Checker, Role};
use crate::check::{builtin, signature, survey};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::Region;
use crate::lang::{Prefix, nearest};
use crate::source::Span;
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

impl Declared {
    /// Whether the header leaves nothing for a call to decide.
    fn is_complete(&self) -> bool {
        self.ty.as_ref().is_some_and(|ty| {
            ty.slots()
                .iter()
                .all(|slot| slot.root().state().fixed && Declared { ty: Some(slot.peek()), prefix: None }.is_complete())
        })
    }
}

impl Checker<'_> {
    /// `closure` is the kept function value, for a function that is defined inside another.
    pub fn call_function(
        &mut self,
        definition: &Rc<Definition>,
        closure: Option<&Expr>,
        arguments: Vec<Arg>,
        span: Span,
    ) -> Expr {
        let mut statements = Vec::new();
        let lacks_self = definition.class.strong_count() > 0 && !definition.ast.takes_self();
        let Some(values) =
            (!lacks_self).then(|| self.arrange(definition, closure, arguments, &mut statements, span)).flatten()
        else {
            return build::never(Vec::new(), span);
        };
        let declared = self.parameter_types(definition);
        let fit = |((value, declared), parameter): ((Expr, &Declared), &crate::ast::Parameter)| match declared
            .is_complete()
        {
            true => value,
            false => self.fit_generic(value, declared, &definition.ast.name, &parameter.name),
        };
        let values: Vec<Expr> = values.into_iter().zip(&declared).zip(&definition.ast.parameters).map(fit).collect();
        let types: Vec<Type> = values.iter().map(|value| value.ty.clone()).collect();
        let Some(id) = self.instantiate(definition, declared.clone(), &types, span) else {
            return build::never(Vec::new(), span);
        };

        let parameters = self.program.instance(id).parameters.clone();
        let mut operands = Vec::from_iter(closure.filter(|_| !definition.captures.is_empty()).cloned());
        for ((value, parameter), declared) in values.into_iter().zip(&parameters).zip(&declared) {
            let goal = Goal::Argument(&definition.ast.name, parameter);
            operands.push(if declared.is_complete() {
                self.store(value, &parameter.slot, goal)
            } else {
                self.pass_generic(value, parameter, goal)
            });
        }
        self.note_call(id);
        let instance = self.program.instance(id);
        let result = instance.result.clone();
        let ty = if instance.is_generator { Kind::Generator(Rc::new([id])).into() } else { self.read(&result) };
        build::then(statements, Expr { kind: ExprKind::Call(id, operands), ty, span })
    }

    /// Records that this code runs an instance, and checks that now if its result is inferred.
    pub fn note_call(&mut self, id: InstanceId) {
        self.has_called = true;
        self.findings.callees.push(id);
        let mut callers = std::mem::take(&mut self.program.instance(id).callers);
        subscribe(&mut callers, self.id, &self.program.instances);
        let nesting = self.program.transaction.nesting;
        let instance = self.program.instance(id);
        instance.callers = callers;
        let is_inferred = instance.result.peek().any(&Type::is_unknown) || instance.is_specialised();
        let has_room =
            nesting < DEEPEST_NESTED_CHECK && stacker::remaining_stack().is_none_or(|left| left > STACK_PER_CHECK);
        if instance.stale && !instance.in_progress && is_inferred && has_room {
            Checker::check_instance(self.program, id);
        }
    }

    /// One value for each parameter, in order.
    fn arrange(
        &mut self,
        definition: &Definition,
        closure: Option<&Expr>,
        mut arguments: Vec<Arg>,
        statements: &mut Vec<Stmt>,
        span: Span,
    ) -> Option<Vec<Expr>> {
        let (parameters, given) = (&definition.ast.parameters, arguments.len());
        if arguments.iter().any(|argument| argument.name.is_some()) {
            arguments = self.keep_arguments(statements, arguments);
        }
        let mut values: Vec<Option<Expr>> = vec![None; parameters.len()];
        for (position, Arg { name, value }) in arguments.into_iter().enumerate() {
            let position = match &name {
                Some(name) => parameters.iter().position(|parameter| parameter.name.key == name.key),
                None => Some(position).filter(|&position| position < parameters.len()),
            };
            match (position, name) {
                (Some(position), _) if values[position].is_none() => values[position] = Some(value),
                (Some(position), _) => {
                    self.error(
                        Code::WrongArguments,
                        value.span,
                        format!("`{}` is given twice", parameters[position].name.text),
                    );
                    return None;
                }
                (None, Some(name)) => {
                    let message = format!(
                        "`{}` has no parameter named `{}`",
                        builtin::public_name(&definition.ast.name.text),
                        name.text
                    );
                    let near = nearest(&name.text, parameters.iter().map(|parameter| &*parameter.name.text));
                    let diagnostic = Diagnostic::error(Code::WrongArguments, name.span, message);
                    self.report(near.iter().fold(diagnostic, |all, near| all.hint(format!("did you mean `{near}`?"))));
                    return None;
                }
                (None, None) => return self.wrong_count(definition, given, span),
            }
        }
        if values.iter().zip(parameters).any(|(value, parameter)| value.is_none() && parameter.default.is_none()) {
            return self.wrong_count(definition, given, span);
        }
        let filled =
            values.into_iter().zip(parameters).zip(&definition.defaults).map(|((value, parameter), default)| {
                value.or_else(|| match default {
                    Some(DefaultValue::Global(variable)) => Some(self.read_variable(variable, span)),
                    Some(DefaultValue::Held(word, slot)) => {
                        Some(build::load(Region::Fixed(*word), closure?.clone(), self.read(slot)))
                    }
                    None => Some(Expr { span, ..self.expr(parameter.default.as_ref()?, None) }),
                })
            });
        filled.collect()
    }

    fn wrong_count(&mut self, definition: &Definition, given: usize, span: Span) -> Option<Vec<Expr>> {
        let function = &definition.ast;
        let is_method = definition.class.strong_count() > 0 || definition.origin.built_in && function.takes_self();
        let unspoken = usize::from(is_method);
        let required =
            function.parameters.iter().filter(|parameter| parameter.default.is_none()).count().saturating_sub(unspoken);
        let class = definition.class.upgrade().filter(|_| function.name.key == "init");
        let name = class.as_ref().map_or(builtin::public_name(&function.name.text), |class| &class.name.text);
        let mut diagnostic =
            wrong_count(name, required..=function.parameters.len() - unspoken, given.saturating_sub(unspoken), span);
        if !definition.origin.built_in {
            diagnostic =
                diagnostic.label(function.name.span, format!("declared as `{}`", signature(definition, self.language)));
        }
        self.report(diagnostic);
        None
    }

    /// Checks an argument against as much of its parameter's type as the header gives.
    fn fit_generic(&mut self, value: Expr, declared: &Declared, function: &Name, parameter: &Name) -> Expr {
        let slot = self.program.new_slot(Type::default(), false, parameter.span);
        let value = self.fit_prefix(&Variable::new(parameter, slot, None, declared.prefix), value);
        self.read_deeply(&value.ty);
        if declared.ty.is_none() || matches!(value.ty.kind, Kind::List(_) | Kind::Unknown) {
            return value;
        }
        let list = crate::check::naming::with_article(self.language.words.list);
        let message =
            format!("`{}` takes {list} as `{}`, but this is {}", function.text, parameter.text, self.a(&value.ty));
        self.fail(Diagnostic::error(Code::TypeMismatch, value.span, message).label(parameter.span, "declared here"))
    }

    /// The callee sees what the argument can hold, and the argument learns what the callee puts in it.
    fn pass_generic(&mut self, value: Expr, parameter: &Variable, goal: Goal) -> Expr {
        let span = value.span;
        let mut outcome = self.program.mirror_into(&value.ty, &parameter.slot, span);
        let held = self.read(&parameter.slot);
        self.read_deeply(&held);
        if outcome.is_ok() && !value.ty.is_unknown() {
            for (inner, own) in held.slots().iter().zip(&value.ty.slots()).filter(|(inner, own)| inner != own) {
                let cause = inner.root().state().cause;
                let cause = if cause.file == span.file { cause } else { span };
                outcome = outcome.and_then(|()| self.program.mirror_into(&inner.peek(), own, cause));
            }
            self.findings.aliases.push((value.ty.clone(), held.clone()));
        }
        match outcome {
            Ok(()) => self.convert(value, &held),
            Err(conflict) => self.conflict(conflict, &value.ty, &parameter.slot, goal, span),
        }
    }

    fn instantiate(
        &mut self,
        definition: &Rc<Definition>,
        declared: Vec<Declared>,
        arguments: &[Type],
        span: Span,
    ) -> Option<InstanceId> {
        let call = definition.origin.built_in.then_some((self.id, span, Role("call", self.variant)));
        let mut key = Key { function: definition.tag, call, arguments: Vec::new() };
        let generic: Vec<&Type> =
            arguments.iter().zip(&declared).filter(|(_, declared)| !declared.is_complete()).map(|(ty, _)| ty).collect();
        let depth = self.program.specialise(&mut key, &generic, self.id).max(definition.depth);
        if let Some(&id) = self.program.by_key.get(&key) {
            return Some(id);
        }
        if !self.may_specialise(definition, &generic, span) {
            return None;
        }
        let name = &definition.ast.name;
        let parameter = |((written, declared), argument): ((&crate::ast::Parameter, Declared), &Type)| {
            let is_complete = declared.is_complete();
            let ty = match declared.ty {
                Some(ty) if is_complete || argument.is_unknown() => ty,
                _ => self.program.copy_type(argument, false, written.name.span),
            };
            Variable::new(
                &written.name,
                self.program.new_slot(ty, is_complete, written.name.span),
                None,
                declared.prefix,
            )
        };
        let parameters = definition.ast.parameters.iter().zip(declared).zip(arguments).map(parameter).collect();
        let written = definition.ast.result.as_ref();
        let result = written.map(|written| self.resolve_type(written, Some(&definition.origin)));
        let result = result.or_else(|| definition.implied_result());
        let result = self.program.new_slot(
            result.clone().unwrap_or_default(),
            result.is_some(),
            written.map_or(name.span, |written| written.span),
        );
        let instance = Instance {
            definition: Some(Rc::clone(definition)),
            key: Some(key),
            parameters,
            is_generator: written.is_none() && survey::bound(&definition.ast.body.statements).yields,
            depth,
            asked_by: Some(self.id),
            ..Instance::new(Rc::clone(&definition.origin), result, self.program.input, span)
        };
        Some(self.program.add_instance(instance))
    }

    /// Counts one more instance of a function, or reports the limit that it would pass.
    fn may_specialise(&mut self, definition: &Definition, arguments: &[&Type], span: Span) -> bool {
        let name = builtin::public_name(&definition.ast.name.text);
        let made = self.program.transaction.specialisations.entry(definition.tag).or_default();
        *made += usize::from(!definition.origin.built_in);
        let is_too_deep = !arguments.iter().all(|ty| ty.is_within(DEEPEST_SPECIALISATION, &mut { usize::MAX }));
        let error = |message| Diagnostic::error(Code::TooLarge, span, message);
        let diagnostic = if is_too_deep {
            error(format!("`{name}` would have to be specialised more than {DEEPEST_SPECIALISATION} levels deep"))
                .hint("each call passes it a larger type than it was given")
        } else if *made > MOST_SPECIALISATIONS {
            error(format!("`{name}` is given too many different types: the limit is {MOST_SPECIALISATIONS}"))
                .hint("its calls may pass it ever larger types; each function or generator also counts as one")
        } else {
            return true;
        };
        self.report(diagnostic);
        false
    }

    /// The instance of a function for arguments of which only the header says anything.
    pub fn least_instance(&mut self, definition: &Rc<Definition>) -> Option<InstanceId> {
        let (declared, span) = (self.parameter_types(definition), definition.ast.name.span);
        let open = || self.program.new_slot(Type::default(), false, span);
        let argument = |declared: &Declared| match declared.prefix {
            Some(Prefix::List) => Kind::List(open()).into(),
            Some(Prefix::Dict) => Kind::Dict(open(), open()).into(),
            _ => Type::default(),
        };
        let mut arguments: Vec<Type> = declared.iter().map(argument).collect();
        if let Some((receiver, class)) = arguments.first_mut().zip(definition.class.upgrade()) {
            *receiver = Kind::Object(class).into();
        }
        self.instantiate(definition, declared, &arguments, span)
    }
}

pub fn wrong_count(name: &str, wanted: std::ops::RangeInclusive<usize>, given: usize, span: Span) -> Diagnostic {
    let takes = match wanted.into_inner() {
        (0, 0) => "no arguments".to_owned(),
        (least, most) if least == most => counted(most, "argument"),
        (least, usize::MAX) => format!("at least {}", counted(least, "argument")),
        (least, most) => format!("{least} to {most} arguments"),
    };
    Diagnostic::error(Code::WrongArguments, span, format!("`{name}` takes {takes}, but is given {given}"))
}
