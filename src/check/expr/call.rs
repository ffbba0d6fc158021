//! Calls as they are written: finding out what is being called.

use super::{Arg, build};
use crate::ast::{self, ExprKind as Written, Name};
use crate::check::namespace::Binding;
use crate::check::unit::Checker;
use crate::check::unknown::Wanted;
use crate::diagnostic::{Code, Diagnostic};
use crate::lang::Prefix;
use crate::source::Span;
use crate::typed::*;

pub(super) fn is_super(written: &ast::Expr) -> bool {
    let Written::Call { callee, .. } = &written.kind else { return false };
    matches!(&callee.kind, Written::Name(name) if name.key == "super")
}

impl Checker<'_> {
    pub(super) fn call(
        &mut self,
        callee: &ast::Expr,
        arguments: &[ast::Argument],
        expected: Option<&Type>,
        span: Span,
    ) -> Expr {
        let call = match (&callee.kind, self.binding_of(callee)) {
            (Written::Type(scalar), _) => {
                let arguments = self.arguments(arguments);
                self.conversion_call(*scalar, arguments, span)
            }
            (_, Some(Binding::Function(definition))) => {
                let arguments = self.arguments_for(&definition, 0, arguments);
                self.call_function(&definition, None, arguments, span)
            }
            (_, Some(Binding::Class(class))) => {
                let arguments = match class.method("init") {
                    Some(init) => self.arguments_for(&init, 1, arguments),
                    None => self.arguments(arguments),
                };
                self.construct(&class, arguments, span)
            }
            (_, Some(Binding::Builtin(name))) => self.written_builtin(&name, arguments, expected, span),
            // A variable hides a built-in's name, but can't be what a call means.
            (Written::Name(name), None | Some(Binding::Invalid)) if self.is_builtin(&name.key) => {
                self.written_builtin(&name.key, arguments, expected, span)
            }
            (Written::Name(name), Some(Binding::Variable(_))) if !self.has_prefixes() && self.is_builtin(&name.key) => {
                self.written_builtin(&name.key, arguments, expected, span)
            }
            (Written::Name(name), None) => {
                // What a foreign function is given follows its own rules, so it is not looked at.
                if self.language.equivalent(&name.text).is_none() {
                    self.arguments(arguments);
                }
                self.unknown_name(name, Wanted::Function)
            }
            (Written::Member { base, name }, None) => match self.foreign_path(callee) {
                Some(habit) => habit,
                None => self.method_call(base, name, arguments, span),
            },
            _ => {
                let mut statements = Vec::new();
                let function = self.value(callee, None);
                let function = self.keep(&mut statements, function);
                let arguments = self.arguments(arguments);
                let call = self.call_value(function, arguments, span);
                build::then(statements, call)
            }
        };
        Expr { span, ..call }
    }

    fn method_call(&mut self, base: &ast::Expr, name: &Name, arguments: &[ast::Argument], span: Span) -> Expr {
        if let Some(Binding::Class(class)) = self.binding_of(base) {
            let arguments = self.arguments(arguments);
            if self.is_restoring(&class, name) {
                return self.restore_object(&class, arguments, span);
            }
            return self.call_inherited(&class, name, arguments, span);
        }
        if is_super(base) && self.has_prefixes() {
            return self.super_call(base.span, name, arguments, span);
        }
        let mut statements = Vec::new();
        let object = self.operand(base);
        object.ty.note(Evidence::Text);
        let object = self.keep(&mut statements, object);
        let arguments = match &object.ty.kind {
            Kind::Object(class) if let Some(method) = class.method(&name.key) => {
                self.arguments_for(&method, 1, arguments)
            }
            _ => self.arguments(arguments),
        };
        let call = self.call_method(object, name, arguments, span);
        build::then(statements, call)
    }

    /// Whether what stands before the `.` of a call is a value, and not a class, a module or `super()`.
    pub(super) fn is_receiver(&mut self, base: &ast::Expr) -> bool {
        !is_super(base) && matches!(self.binding_of(base), None | Some(Binding::Variable(_)))
    }

    fn super_call(&mut self, word: Span, name: &Name, arguments: &[ast::Argument], span: Span) -> Expr {
        let base = self.own_class().and_then(|class| class.base.clone());
        if self.own_class().is_some_and(|class| self.is_orphan(&class)) {
            return build::never(Vec::new(), span);
        }
        let (Some(base), Some(Binding::Variable(receiver))) = (base, self.lookup_key(&"self".into())) else {
            return self.error(
                Code::MisplacedStatement,
                word,
                "`super()` belongs in a method of a class that extends another",
            );
        };
        let receiver = Arg::from(self.read_variable(&receiver, word));
        let arguments = [receiver].into_iter().chain(self.arguments(arguments)).collect();
        self.call_inherited(&base, name, arguments, span)
    }

    pub fn arguments(&mut self, written: &[ast::Argument]) -> Vec<Arg> {
        written
            .iter()
            .map(|argument| Arg { name: argument.name.as_deref().cloned(), value: self.value(&argument.value, None) })
            .collect()
    }

    /// Arguments, helped by what the header says of the parameters after the first `skipped`.
    fn arguments_for(&mut self, definition: &Definition, skipped: usize, written: &[ast::Argument]) -> Vec<Arg> {
        let declared = self.parameter_types(definition);
        let argument = |(position, argument): (usize, &ast::Argument)| {
            let named = |name: &Name| definition.ast.parameters.iter().position(|own| own.name.key == name.key);
            let position = argument.name.as_deref().map_or(Some(position + skipped), named);
            let declared = position.and_then(|position| declared.get(position)).cloned().unwrap_or_default();
            let value = match declared.prefix {
                Some(Prefix::Generator) => self.sequence(&argument.value),
                _ => self.value(&argument.value, declared.ty.as_ref()),
            };
            Arg {
                name: argument.name.as_deref().cloned(),
                value: declared.ty.iter().fold(value, |value, ty| self.divide_for(value, ty)),
            }
        };
        written.iter().enumerate().map(argument).collect()
    }

    pub fn keep_arguments(&mut self, statements: &mut Vec<Stmt>, arguments: Vec<Arg>) -> Vec<Arg> {
        arguments.into_iter().map(|Arg { name, value }| Arg { name, value: self.keep(statements, value) }).collect()
    }

    pub(super) fn not_callable(&mut self, value: &Expr) -> Expr {
        let text = self.quote(value.span);
        let diagnostic = Diagnostic::error(
            Code::NotCallable,
            value.span,
            format!("`{text}` is {}, not a function", self.a(&value.ty)),
        );
        self.fail(match value.ty.kind {
            TEXT if text.starts_with(['"', '\'']) => {
                diagnostic.hint("to join it with what follows, put a `+` between them")
            }
            Kind::List(_) | Kind::Dict(..) | TEXT => {
                diagnostic.hint(format!("an index goes in square brackets: `{text}[…]`"))
            }
            _ if value.ty.is_number() => diagnostic.hint(format!("to multiply, write `{text} * (…)`")),
            _ => diagnostic,
        })
    }
}
