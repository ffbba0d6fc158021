//! Calls as they are written: finding out what is being called.

use crate::ast::{self, ExprKind as Written, Name, shape};
use crate::check::body::{Arg, Checker};
use crate::check::problem::{Stray, Wanted};
use crate::check::resolve::Binding;
use crate::lang::Prefix;
use crate::source::Span;
use crate::typed::*;

pub(super) fn is_super(written: &ast::Expr) -> bool {
    matches!(&written.kind, Written::Call { callee, .. } if shape::key(callee) == Some("super"))
}

impl Checker<'_> {
    pub fn call(&mut self, callee: &ast::Expr, written: &[ast::Argument], expected: Option<&Type>, span: Span) -> Expr {
        let binding = self.binding_of(callee);
        // Where no variable holds a function, one may hide a built-in's name, but can't be what a call means.
        let may_be_builtin = match binding {
            Some(Binding::Variable(_)) => !self.rules.closures,
            _ => matches!(binding, None | Some(Binding::Invalid)),
        };
        match (&callee.kind, binding) {
            (Written::Type(scalar), _) => {
                let arguments = self.arguments(written);
                self.conversion(*scalar, arguments, false, span)
            }
            (_, Some(Binding::Function(mut definition))) => {
                if definition.origin.built_in {
                    let named: Vec<&str> = written.iter().filter_map(|own| Some(&*own.name.as_ref()?.key)).collect();
                    definition = self.overload(&definition.ast.name.key, &named, written.len());
                }
                let arguments = self.arguments_for(Some(&definition), 0, written);
                self.call_function(&definition, arguments, span)
            }
            (_, Some(Binding::Class(class))) => {
                let arguments = self.arguments_for(class.method("init").as_deref(), 1, written);
                self.construct(&class, arguments, span)
            }
            (_, Some(Binding::Builtin(builtin))) => self.builtin_call(builtin, written, expected, span),
            (Written::Name(name), _) if may_be_builtin && let Some(builtin) = self.names().builtin(&name.key) => {
                self.builtin_call(builtin, written, expected, span)
            }
            (Written::Name(name), None) => {
                // What a foreign function is given follows its own rules, so it is not looked at.
                if self.language.equivalent(&name.text).is_none() {
                    self.arguments(written);
                }
                self.unknown_name(name, Wanted::Function, None)
            }
            (Written::Member { base, name }, None) => {
                self.foreign_path(callee).unwrap_or_else(|| self.method_call(base, name, written, span))
            }
            _ => {
                let (function, arguments) = (self.value(callee, None), self.arguments(written));
                self.call_value(function, arguments, span)
            }
        }
    }

    fn method_call(&mut self, base: &ast::Expr, name: &Name, written: &[ast::Argument], span: Span) -> Expr {
        if let Some(Binding::Class(class)) = self.binding_of(base) {
            let arguments = self.arguments(written);
            // A class's own method of that name comes first.
            return match name.key == "new" && !class.is_record && class.method(&name.key).is_none() {
                true => self.restore_object(&class, arguments, span),
                false => self.call_inherited(&class, name, arguments, span),
            };
        }
        if is_super(base) && self.rules.methods {
            return self.super_call(base.span, name, written, span);
        }
        let object = self.operand(base);
        object.ty.note(Evidence::Text);
        let method = object.ty.class().and_then(|class| class.method(&name.key));
        let arguments = self.arguments_for(method.as_deref(), 1, written);
        self.call_method(object, name, arguments, span)
    }

    fn super_call(&mut self, word: Span, name: &Name, written: &[ast::Argument], span: Span) -> Expr {
        let class = self.view.class();
        if class.clone().is_some_and(|class| self.is_orphan(&Kind::Object(class).into())) {
            return Expr::invalid(span);
        }
        let receiver = self.names().lookup_key(&"self".into()).and_then(|own| own.variable());
        let Some((base, receiver)) = class.and_then(|own| own.base.clone()).zip(receiver) else {
            return self.fail(word, Stray::Super);
        };
        let receiver = Arg::from(self.read_variable(&receiver, word));
        let arguments = [receiver].into_iter().chain(self.arguments(written)).collect();
        self.call_inherited(&base, name, arguments, span)
    }

    pub fn arguments(&mut self, written: &[ast::Argument]) -> Vec<Arg> {
        self.arguments_for(None, 0, written)
    }

    /// Arguments, helped by what a header says of the parameters after the first `skipped`.
    fn arguments_for(&mut self, callee: Option<&Definition>, skipped: usize, written: &[ast::Argument]) -> Vec<Arg> {
        let declared = callee.map(|definition| self.parameter_types(definition)).unwrap_or_default();
        let argument = |(position, argument): (usize, &ast::Argument)| {
            let named = |name: &Name| callee?.ast.parameters.iter().position(|own| own.name.key == name.key);
            let position = argument.name.as_deref().map_or(Some(position + skipped), named);
            let declared = position.and_then(|position| declared.get(position));
            let expected = declared.and_then(|declared| declared.ty.as_ref());
            let value = match declared.and_then(|declared| declared.prefix) {
                Some(Prefix::Generator) => self.sequence(&argument.value),
                _ => self.value(&argument.value, expected),
            };
            Arg::new(argument, expected.into_iter().fold(value, |own, ty| self.fit_quotient(own, ty)))
        };
        written.iter().enumerate().map(argument).collect()
    }
}
