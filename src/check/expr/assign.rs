//! Assignments: to variables, elements, fields and entries, plain, chained and unpacking.

use std::rc::Rc;

use super::build;
use crate::ast::{self, ExprKind as Written, Name, Scalar};
use crate::check::convert::Goal;
use crate::check::namespace::Binding;
use crate::check::naming::counted;
use crate::check::survey;
use crate::check::unit::Checker;
use crate::check::unknown::Wanted;
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{Cond, Failure, Routine};
use crate::lang::Declaring;
use crate::source::Span;
use crate::typed::*;

/// Where an assignment goes. Its parts have been evaluated, so it can be read and then written.
pub enum Destination {
    Variable(Rc<Variable>),
    Element(Place, Slot),
    Field(Expr, Field, Name),
    Entry(Expr, Expr),
    /// Has an error, or lies in something that can only be null.
    Nowhere,
}

impl Destination {
    fn slot(&self) -> Option<Slot> {
        match self {
            Destination::Variable(variable) => Some(variable.slot.clone()),
            Destination::Element(_, slot) => Some(slot.clone()),
            Destination::Field(_, field, _) => Some(field.variable().slot.clone()),
            Destination::Entry(dict, _) => dict.ty.slots().pop(),
            Destination::Nowhere => None,
        }
    }

    /// What a literal or a read that goes here should be.
    pub fn expected(&self) -> Option<Type> {
        self.slot().map(|slot| slot.peek())
    }

    pub(super) fn is_fixed(&self) -> bool {
        self.slot().is_some_and(|slot| slot.root().state().fixed)
    }
}

impl Checker<'_> {
    pub fn destination(&mut self, target: &ast::Expr, statements: &mut Vec<Stmt>) -> Destination {
        let (target, span) = (target.ungrouped(), target.span);
        if let Written::Member { base, name } = &target.kind
            && let Some(Binding::Class(class)) = self.binding_of(base)
        {
            self.provide_static(&class, name);
        }
        match (&target.kind, self.binding_of(target)) {
            (_, Some(Binding::Variable(variable))) if variable.constant.get() => {
                let message = format!("`{}` is a constant, so it can't be changed", variable.name.text);
                self.report(
                    Diagnostic::error(Code::NotAssignable, span, message).label(variable.name.span, "declared here"),
                );
            }
            (_, Some(Binding::Variable(variable))) => return Destination::Variable(variable),
            (_, Some(Binding::Invalid)) => {}
            (_, Some(_)) => {
                _ = self.error(
                    Code::NotAssignable,
                    span,
                    format!("`{}` is not a variable, so it can't be changed", self.quote(span)),
                )
            }
            (Written::Name(name), None) => _ = self.unknown_name(name, Wanted::Variable),
            (Written::Constant(_), _) => {
                _ = self.error(
                    Code::NotAssignable,
                    span,
                    format!("`{}` is a constant, so it can't be changed", self.quote(span)),
                )
            }
            (Written::Index { base, index }, _) => return self.indexed_destination(base, index, statements, span),
            (Written::Member { base, name }, _) => return self.field_destination(base, name, statements),
            _ => {
                let message = "only a variable, an element or a field can be given a value, and this is none of them";
                let mut diagnostic = Diagnostic::error(Code::NotAssignable, span, message);
                if let Written::Call { callee, .. } = &target.kind
                    && let Some(Binding::Variable(variable)) = self.binding_of(callee)
                {
                    diagnostic =
                        diagnostic.hint(format!("an index goes in square brackets: `{}[…]`", variable.name.text));
                }
                self.report(diagnostic);
            }
        }
        Destination::Nowhere
    }

    fn indexed_destination(
        &mut self,
        written: &ast::Expr,
        index: &ast::Expr,
        statements: &mut Vec<Stmt>,
        span: Span,
    ) -> Destination {
        let base = self.operand(written);
        let base = self.keep(statements, base);
        let index = self.value(index, None);
        match base.ty.kind.clone() {
            _ if matches!(written.kind, Written::Constant(_)) => return self.destination(written, statements),
            Kind::List(slot) => {
                let index = self.scalar(index, Scalar::Int, "an index");
                let index = self.keep(statements, index);
                return Destination::Element(self.element(base, index), slot);
            }
            Kind::Dict(..) => return Destination::Entry(base, self.keep(statements, index)),
            Kind::Unknown => statements.push(Stmt::Eval(build::never(vec![base, index], span))),
            TEXT | Kind::Tuple(_) => {
                let diagnostic = Diagnostic::error(
                    Code::NotAssignable,
                    span,
                    format!("{} can't be changed in place", self.a(&base.ty)),
                );
                self.report(diagnostic.hint("build a new one from its parts, and assign that"));
            }
            _ => _ = self.not_indexable(&base, span),
        }
        Destination::Nowhere
    }

    pub fn fetch(&mut self, destination: &Destination, span: Span) -> Expr {
        match destination {
            Destination::Variable(variable) => self.read_variable(variable, span),
            Destination::Element(place, slot) => build::get(place.clone(), self.read(slot), span),
            Destination::Field(object, _, name) => self.attribute(object.clone(), name, span),
            Destination::Entry(dict, key) => self.item(dict.clone(), key.clone(), span),
            Destination::Nowhere => build::never(Vec::new(), span),
        }
    }

    /// Gives the value that was stored.
    pub fn put(&mut self, destination: Destination, value: Expr, span: Span) -> Expr {
        match destination {
            Destination::Variable(variable) => {
                let check = self.readiness(&variable, span, false);
                build::then(Vec::from_iter(check), self.assign_variable(&variable, value))
            }
            Destination::Element(place, slot) => {
                Expr { span, ..build::set(place, self.store(value, &slot, Goal::Part(&self.element_words()))) }
            }
            Destination::Field(object, field, _) => self.assign_field(object, field, value),
            Destination::Entry(dict, key) => {
                let mut statements = Vec::new();
                let value = self.keep(&mut statements, value);
                statements.push(Stmt::Eval(self.dict_store(dict, key, value.clone(), span)));
                build::then(statements, value)
            }
            Destination::Nowhere => value,
        }
    }

    pub fn assign_variable(&mut self, variable: &Rc<Variable>, value: Expr) -> Expr {
        self.note_replacement(variable, &value.ty);
        let value = self.store(value, &variable.slot, Goal::Variable(variable));
        self.require_one_signature(variable, value.span);
        self.scopes.narrowed.iter_mut().for_each(|narrowed| _ = narrowed.take_if(|(known, _)| known == variable));
        if self.has_prefixes() {
            self.initialise(variable, value)
        } else {
            build::set(Place::Variable(Rc::clone(variable)), value)
        }
    }

    pub fn assignment(&mut self, target: &ast::Expr, value: &ast::Expr) -> Expr {
        let mut statements = Vec::new();
        let stored = match (&target.ungrouped().kind, self.rules.declaring) {
            (Written::Name(name), Declaring::ByAssignment) if self.lookup_key(&name.key).is_none() => {
                return self.declare_by_value(name, value, false, true);
            }
            (Written::Name(name), Declaring::Explicitly) if self.lookup_key(&name.key).is_none() => {
                let value = self.value(value, None);
                return self.undeclared(name, Wanted::Variable, Some(&value));
            }
            // As in Python, the value is evaluated before the target's parts.
            (_, Declaring::FunctionWide) => {
                let (targets, value) = survey::chained(target, value);
                let value = match (&targets[..], &target.ungrouped().kind, &value.ungrouped().kind) {
                    ([_], Written::Tuple(targets), Written::Tuple(values)) if targets.len() == values.len() => {
                        return self.assign_each(targets, values, value.span);
                    }
                    _ => self.value_for(targets[targets.len() - 1], value),
                };
                let value = self.keep(&mut statements, value);
                for target in targets {
                    let stored = self.assign_to(target, value.clone(), &mut statements, &mut Self::put_at);
                    statements.push(Stmt::Eval(stored));
                }
                value
            }
            _ => {
                let destination = self.destination(target, &mut statements);
                let value = self.expr(value, destination.expected().as_ref());
                self.put(destination, value, target.span)
            }
        };
        build::then(statements, stored)
    }

    /// Checks a value with the type that its target's name promises.
    fn value_for(&mut self, target: &ast::Expr, value: &ast::Expr) -> Expr {
        let declared = match &target.ungrouped().kind {
            Written::Name(name) => self.declared_here(name),
            Written::Member { name, .. } => self.declared_here(name),
            _ => Default::default(),
        };
        if declared.prefix == Some(crate::lang::Prefix::Generator) {
            return self.sequence(value);
        }
        let (written, value) = (value, self.value(value, declared.ty.as_ref()));
        self.suspect_lost_list(written, &value);
        declared.ty.iter().fold(value, |value, ty| self.divide_for(value, ty))
    }

    fn assign_each(&mut self, targets: &[ast::Expr], values: &[ast::Expr], span: Span) -> Expr {
        let mut statements = Vec::new();
        let evaluate = |(target, value)| {
            let value = self.value_for(target, value);
            self.keep(&mut statements, value)
        };
        let values: Vec<Expr> = targets.iter().zip(values).map(evaluate).collect();
        for (target, value) in targets.iter().zip(&values) {
            let stored = self.assign_to(target, value.clone(), &mut statements, &mut Self::put_at);
            statements.push(Stmt::Eval(stored));
        }
        let whole = self.tuple(values, span);
        build::then(statements, whole)
    }

    pub fn put_at(&mut self, target: &ast::Expr, value: Expr, statements: &mut Vec<Stmt>) -> Expr {
        match &target.kind {
            Written::Name(name) => self.uncover(name, self.scopes.conditional_depth),
            Written::Slice { base, bounds } => return self.splice(base, bounds, Some(value), target.span),
            _ => {}
        }
        let destination = self.destination(target, statements);
        self.put(destination, value, target.span)
    }

    /// Hands a kept value, or each of its parts where the target unpacks, to `put`.
    pub fn assign_to(
        &mut self,
        target: &ast::Expr,
        value: Expr,
        statements: &mut Vec<Stmt>,
        put: &mut impl FnMut(&mut Self, &ast::Expr, Expr, &mut Vec<Stmt>) -> Expr,
    ) -> Expr {
        let (Written::Tuple(targets) | Written::List(targets)) = &target.ungrouped().kind else {
            return put(self, target.ungrouped(), value, statements);
        };
        for (target, part) in targets.iter().zip(self.unpack(value.clone(), targets.len(), statements, target.span)) {
            let stored = self.assign_to(target, Expr { span: target.span, ..part }, statements, put);
            statements.push(Stmt::Eval(stored));
        }
        value
    }

    fn unpack(&mut self, value: Expr, count: usize, statements: &mut Vec<Stmt>, span: Span) -> Vec<Expr> {
        let mut value = self.present(value);
        if matches!(value.ty.kind, Kind::Generator(_) | Kind::Dict(..)) {
            value = self.call_library("op__unpack", vec![value, build::int(count as i64, span)], span);
        }
        let mistake = match &value.ty.kind {
            Kind::Tuple(parts) if parts.len() == count => return self.tuple_parts(statements, value),
            Kind::List(_) | &TEXT => {
                let sequence = self.keep(statements, value);
                let lengths = vec![build::length(sequence.clone()), build::int(count as i64, span)];
                statements.push(build::require(
                    build::compare(Cond::Equal, lengths[0].clone(), lengths[1].clone()),
                    Failure::Unpacking,
                    lengths,
                    span,
                ));
                let part = |at| {
                    let part = self.item(sequence.clone(), build::int(at, span), span);
                    self.keep(statements, part)
                };
                return (0..count as i64).map(part).collect();
            }
            Kind::Unknown => build::never(vec![value], span),
            _ => self.error(
                Code::WrongInitialiser,
                span,
                format!("{} can't be unpacked into {}", self.a(&value.ty), counted(count, "variable")),
            ),
        };
        vec![self.keep(statements, mistake); count]
    }

    /// Replaces a slice of a list, or removes it.
    pub fn splice(&mut self, base: &ast::Expr, bounds: &[Option<ast::Expr>; 3], new: Option<Expr>, span: Span) -> Expr {
        let list = self.operand(base);
        let [start, stop, step] = self.slice_bounds(bounds, span);
        match &list.ty.kind {
            Kind::Unknown => build::never(vec![list], span),
            Kind::List(_) if bounds[2].is_none() => {
                let slot = self.slot_at(span, "replacement");
                self.flow(&list.ty, &slot, span);
                let new = match new.map(|new| self.present(new)) {
                    Some(new) if new.ty.is_unknown() => new,
                    Some(new) if matches!(new.ty.kind, Kind::List(_)) => self.own_copy(new, span),
                    Some(new) => self.call_library("list", vec![new], span),
                    None => Expr { kind: ExprKind::List(Vec::new()), ty: list.ty.clone(), span },
                };
                let (new, storage) =
                    (self.store(new, &slot, Goal::Part("what replaces a slice")), self.storage(&list.ty, span));
                build::call(Routine::Splice, vec![list, start, stop, new, storage], Kind::Void, span)
            }
            Kind::List(_) => {
                let change = if new.is_some() { "list__assign" } else { "list__delete" };
                self.call_library(change, [list, start, stop, step].into_iter().chain(new).collect(), span)
            }
            _ => self.error(Code::NotAssignable, span, format!("{} can't be changed in place", self.a(&list.ty))),
        }
    }

    /// Declares a variable with the type of its first value.
    pub fn declare_by_value(&mut self, name: &Name, written: &ast::Expr, constant: bool, implicit: bool) -> Expr {
        let known = self.findings.diagnostics.len();
        // Where an assignment reads its own new name, the name is more likely a slip.
        let value = if implicit { self.value(written, None) } else { self.initialiser(name, written, None) };
        if !self.rules.growable_lists {
            self.program.seal(&value.ty);
        }
        let variable = self.declare(name, value.ty.clone(), constant, implicit);
        if self.findings.diagnostics.len() > known {
            // One complaint about an assignment is enough.
            variable.read.set(true);
        }
        if self.is_text_by_default(value.span) {
            self.scopes.unconverted_inputs.insert(variable.name.span);
            self.results.typed_in.extend((self.is_at_prompt() && self.is_at_top()).then(|| Rc::clone(&variable)));
        }
        self.first_value(&variable, value)
    }
}
