//! Assignments, updates and deletions: of variables, elements, fields and entries, plain, chained and unpacking.

use std::rc::Rc;

use crate::ast::{self, BinaryOp, ExprKind as Written, Name, Scalar};
use crate::check::body::Checker;
use crate::check::problem::{Demand, Goal, Holder, OperationProblem, StatementProblem, Unchangeable, Wanted};
use crate::check::program::Once;
use crate::check::resolve::{Binding, survey};
use crate::lang::{Declaring, Prefix};
use crate::source::Span;
use crate::typed::*;

/// What an update changes its target by.
#[derive(Clone, Copy)]
pub enum Amount<'a> {
    Operand(&'a ast::Expr),
    /// By one, as in `++target`,
    Prefix,
    /// and `target++`, which gives the old value.
    Postfix,
}

/// A target that has been checked, but has yet to meet its value.
pub enum Destination {
    Variable(Rc<Variable>),
    /// Of a list or a dict.
    Element([Expr; 2]),
    Field(Expr, Field, Name),
    /// Has an error, or lies in something that can only be null.
    Invalid(Expr),
}

impl Destination {
    fn type_var(&self) -> Option<TypeVar> {
        match self {
            Destination::Variable(variable) => Some(variable.type_var.clone()),
            Destination::Element([container, _]) => container.ty.type_vars().pop(),
            Destination::Field(_, field, _) => Some(field.variable().type_var.clone()),
            Destination::Invalid(_) => None,
        }
    }

    /// What a literal or a read that goes here should be.
    pub fn expected(&self) -> Option<Type> {
        self.type_var().map(|place| place.peek())
    }

    /// So that it can be read and then written.
    fn shared(self, operands: &mut Operands) -> Self {
        match self {
            Destination::Variable(_) => self,
            Destination::Element(pair) => Destination::Element(pair.map(|operand| operands.share(operand))),
            Destination::Field(object, field, name) => Destination::Field(operands.share(object), field, name),
            Destination::Invalid(mistake) => Destination::Invalid(operands.share(mistake)),
        }
    }

    /// Evaluates its operands, and stores nothing.
    pub fn abandoned(self, span: Span) -> Expr {
        let mut operands = Operands::default();
        self.shared(&mut operands);
        operands.before(Expr::null(span))
    }
}

impl Checker<'_> {
    pub fn destination(&mut self, target: &ast::Expr) -> Destination {
        let (target, span) = (target.ungrouped(), target.span);
        if let Written::Member { base, name } = &target.kind
            && let Some(Binding::Class(class)) = self.binding_of(base)
        {
            self.provide_static(&class, name);
        }
        let reason = match (&target.kind, self.binding_of(target)) {
            (_, Some(Binding::Variable(variable))) if !variable.constant.get() => {
                return Destination::Variable(variable);
            }
            (_, Some(Binding::Variable(constant))) => Unchangeable::Constant(constant.name.clone()),
            (_, Some(Binding::Invalid)) => return Destination::Invalid(Expr::invalid(span)),
            (_, Some(_)) => Unchangeable::NoVariable,
            (Written::Name(name), None) => {
                return Destination::Invalid(self.unknown_name(name, Wanted::Variable, None));
            }
            (Written::Constant(_), _) => Unchangeable::NamedConstant,
            (Written::Index { base, index }, _) => return self.indexed_destination(base, index, span),
            (Written::Member { base, name }, _) => return self.field_destination(base, name),
            (Written::Call { callee, .. }, _) if let Some(Binding::Variable(variable)) = self.binding_of(callee) => {
                Unchangeable::Expression(Some(variable.name.text.clone()))
            }
            _ => Unchangeable::Expression(None),
        };
        Destination::Invalid(self.fail(span, reason))
    }

    fn indexed_destination(&mut self, written: &ast::Expr, index: &ast::Expr, span: Span) -> Destination {
        let (base, index) = (self.operand(written), self.value(index, None));
        match base.ty.kind {
            _ if matches!(written.kind, Written::Constant(_)) => self.destination(written),
            Kind::List(_) => Destination::Element([base, self.scalar(index, Scalar::Int, Demand::Index)]),
            Kind::Dict(..) => Destination::Element([base, index]),
            Kind::Unknown => Destination::Invalid(Expr::never(vec![base, index], span)),
            TEXT | Kind::Tuple(_) => {
                let ty = self.read_deeply(&base.ty);
                Destination::Invalid(self.fail(span, Unchangeable::Immutable { ty, is_element: true }))
            }
            _ => Destination::Invalid(self.not_indexable(&base, span)),
        }
    }

    fn field_destination(&mut self, base: &ast::Expr, name: &Name) -> Destination {
        let object = self.operand(base);
        match object.ty.class().and_then(|class| self.assigned_field(class, name)) {
            Some(field) => Destination::Field(object, field, name.clone()),
            None if object.ty.is_unknown() => Destination::Invalid(Expr::never(vec![object], name.span)),
            None => Destination::Invalid(self.no_such_member(&object, name)),
        }
    }

    /// The store of a value. `span` is the target's.
    pub fn put(&mut self, destination: Destination, value: Expr, span: Span) -> Expr {
        match destination {
            Destination::Variable(variable) => self.assign_variable(&variable, value, Some(span)),
            Destination::Element([container, index]) => {
                let [index, value] = match &container.ty.kind {
                    Kind::List(element) => [index, self.coerce(value, element, Goal::Other(Holder::Element))],
                    _ => self.entry(&container.ty, index, value),
                };
                Expr { span, ..Place::Element(Box::new([container, index])).store(value) }
            }
            Destination::Field(object, field, _) => self.assign_field(object, field, value),
            Destination::Invalid(mistake) => mistake.before(value),
        }
    }

    pub fn assignment(&mut self, target: &ast::Expr, value: &ast::Expr) -> Expr {
        if let Written::Name(name) = &target.ungrouped().kind
            && !self.view.has_function_scope()
            && self.names().lookup_key(&name.key).is_none()
        {
            if matches!(self.rules.declaring, Declaring::ByAssignment) {
                return self.declare_by_value(name, value, false, true);
            }
            let value = self.value(value, None);
            return self.unknown_name(name, Wanted::Variable, Some(&value));
        }
        if !self.rules.value_before_target {
            let destination = self.destination(target);
            let value = self.expr(value, destination.expected().as_ref());
            return self.put(destination, value, target.span);
        }
        let (targets, value) = survey::chained(target, value);
        if let ([_], Written::Tuple(targets)) = (&targets[..], &target.ungrouped().kind)
            && let Written::Tuple(values) = &value.ungrouped().kind
            && targets.len() == values.len()
        {
            return self.assign_each(targets, values, value.span);
        }
        let value = self.value_for(targets[targets.len() - 1], value);
        let mut store = |target, value: &Expr| self.assign_to(target, value.clone(), Self::put_at);
        Assignment::new(value, |value, _| targets.iter().map(|target| store(target, &value)).collect()).into()
    }

    /// Checks a value with the type that its target's name promises.
    fn value_for(&mut self, target: &ast::Expr, written: &ast::Expr) -> Expr {
        let declared = match &target.ungrouped().kind {
            Written::Name(name) => self.names().declared(name),
            Written::Member { name, .. } => self.names().declared(name),
            _ => Default::default(),
        };
        if declared.prefix == Some(Prefix::Generator) {
            return self.sequence(written);
        }
        let value = self.value(written, declared.ty.as_ref());
        self.review().stored_result(written, &value.ty);
        declared.ty.iter().fold(value, |value, ty| self.fit_quotient(value, ty))
    }

    /// `a, b = c, d`, where each value is checked for its own target.
    fn assign_each(&mut self, targets: &[ast::Expr], values: &[ast::Expr], span: Span) -> Expr {
        let mut operands = Operands::default();
        let value = |(target, written)| operands.share(self.value_for(target, written));
        let values: Vec<Expr> = targets.iter().zip(values).map(value).collect();
        let store = |(target, value): (_, &Expr)| self.assign_to(target, value.clone(), Self::put_at);
        let stores = targets.iter().zip(&values).map(store).collect();
        operands.before(Assignment::new(self.tuple(values, span), |_, _| stores).into())
    }

    pub fn put_at(&mut self, target: &ast::Expr, value: Expr) -> Expr {
        match &target.kind {
            Written::Name(name) => self.uncover(name, self.paths.depth),
            Written::Slice { base, bounds } => return self.splice(base, bounds, Some(value), target.span),
            _ => {}
        }
        let destination = self.destination(target);
        self.put(destination, value, target.span)
    }

    /// Hands a shared value, or each of its parts where the target unpacks, to `put`.
    pub fn assign_to(&mut self, target: &ast::Expr, value: Expr, put: fn(&mut Self, &ast::Expr, Expr) -> Expr) -> Expr {
        let (Written::Tuple(targets) | Written::List(targets)) = &target.ungrouped().kind else {
            return put(self, target.ungrouped(), value);
        };
        let (whole, span) = (self.unpackable(value, targets.len(), target.span), target.span);
        let stores = |whole: Expr, shared: &mut Operands| {
            let part = |at| match whole.ty.kind {
                Kind::Unknown => whole.clone(),
                _ => self.item([whole.clone(), Expr::int(at, span)], span),
            };
            let parts: Vec<Expr> = (0..targets.len() as i64).map(part).map(|part| shared.share(part)).collect();
            let store = |(own, part): (&ast::Expr, _)| self.assign_to(own, Expr { span: own.span, ..part }, put);
            targets.iter().zip(parts).map(store).collect()
        };
        Assignment::new(whole, stores).into()
    }

    /// The value as a tuple, a list or a text of so many parts.
    fn unpackable(&mut self, value: Expr, count: usize, span: Span) -> Expr {
        let mut value = self.present(value);
        if matches!(value.ty.kind, Kind::Generator(_) | Kind::Dict(..)) {
            value = self.call_library("op__unpack", vec![value, Expr::int(count as i64, span)], span);
        }
        match &value.ty.kind {
            Kind::Tuple(parts) if parts.len() == count => value,
            Kind::List(_) | &TEXT => Expr { span, ..value.requiring(Requirement::Length(count as u32)) },
            Kind::Unknown => Expr::never(vec![value], span),
            _ => self.fail(span, StatementProblem::NotUnpackable { found: self.read_deeply(&value.ty), count }),
        }
    }

    /// Replaces a slice of a list, or removes it.
    fn splice(&mut self, base: &ast::Expr, bounds: &[Option<ast::Expr>; 3], new: Option<Expr>, span: Span) -> Expr {
        let (list, bounds) = (self.operand(base), self.slice_bounds(bounds));
        match &list.ty.kind {
            Kind::Unknown => Expr::never(vec![list], span),
            Kind::List(_) if bounds[2].is_none() => {
                let replacement = self.type_var_at(span, Holder::Replacement);
                self.constrain(&list.ty, &replacement, span);
                let new = match new.map(|new| self.present(new)) {
                    Some(new) if new.ty.is_unknown() => new,
                    Some(new) if matches!(new.ty.kind, Kind::List(_)) => self.own_copy(new, span),
                    Some(new) => self.call_library("list", vec![new], span),
                    None => self.zero(&list.ty, span),
                };
                let new = self.coerce(new, &replacement, Goal::Other(Holder::Replacement));
                self.read_elements(&list.ty);
                Expr { ty: Kind::Void.into(), span, ..Place::Slice(Box::new((list, bounds))).store(new) }
            }
            Kind::List(_) => {
                let change = if new.is_some() { "list__assign" } else { "list__delete" };
                let bounds = bounds.map(|bound| bound.unwrap_or(Expr::null(span)));
                self.call_library(change, [list].into_iter().chain(bounds).chain(new).collect(), span)
            }
            _ => self.fail(span, Unchangeable::Immutable { ty: self.read_deeply(&list.ty), is_element: false }),
        }
    }

    /// `target += operand`, or `target++`.
    pub fn update(&mut self, target: &ast::Expr, op: BinaryOp, by: Amount, span: Span) -> Expr {
        let (gives_old, mut operands) = (matches!(by, Amount::Postfix), Operands::default());
        let destination = self.destination(target).shared(&mut operands);
        let old = match &destination {
            Destination::Variable(variable) => self.read_variable(variable, target.span),
            Destination::Element(pair) => self.item(pair.clone(), target.span),
            Destination::Field(object, _, name) => self.attribute(object.clone(), name, target.span),
            Destination::Invalid(_) => Expr::invalid(target.span),
        };
        let old = if gives_old { operands.share(old) } else { old };
        let (held, result) = (old.ty.clone(), gives_old.then(|| old.clone()));
        let (sign, operand) = match by {
            Amount::Operand(operand) => {
                // In `total += read()`, the target is what says that the input is a number.
                let expected = Some(&held).filter(|ty| ty.is_number() && self.rules.input_is_text);
                (Span { start: target.span.end, end: operand.span.start, ..span }, self.value(operand, expected))
            }
            _ if held.kind == TEXT => return self.fail(span, OperationProblem::NotSteppable(held)),
            Amount::Postfix => (Span { start: target.span.end, ..span }, self.whole_literal(1, span)),
            Amount::Prefix => (Span { end: target.span.start, ..span }, self.whole_literal(1, span)),
        };
        let parts = [target.span, sign, operand.span];
        let new = match &held.kind {
            // Python's `+=` and `*=` change the list itself, which other names may share.
            Kind::List(_) if matches!(op, BinaryOp::Add | BinaryOp::Multiply) && self.rules.python_sequences => {
                let list = operands.share(self.present(old));
                let change = if op == BinaryOp::Add { "list__extend" } else { "list__repeat" };
                operands.share(self.call_library(change, vec![list.clone(), operand], span));
                list
            }
            _ => self.binary(op, [old, operand], sign, span),
        };
        let new = match &held.kind {
            &CHAR if new.ty.is_integer() => new.converted(Conversion::Narrow, CHAR),
            Kind::Member(enumeration) if new.ty.is_number() => self.member_numbered(enumeration, new),
            _ if !destination.type_var().is_some_and(|place| place.is_rigid()) => new,
            &INT if new.ty.kind == FLOAT && op == BinaryOp::TrueDivide && !self.rules.quotients_fit_integers => {
                new.without_fraction()
            }
            _ => self.fit_update(new, held, parts, span),
        };
        let store = self.put(destination, new, target.span);
        let Expr { ref ty, span, .. } = *result.as_ref().unwrap_or(&store);
        let ty = ty.clone();
        Expr::new(ExprKind::Update(Box::new(Update { store, old: result, operands })), ty, span)
    }

    /// An update can't make a place of a written type hold another scalar.
    fn fit_update(&mut self, new: Expr, held: Type, parts: [Span; 3], span: Span) -> Expr {
        let new = self.fit_quotient(new, &held);
        let differs = held.scalar().zip(new.ty.scalar()).is_some_and(|(held, new)| held != new);
        if differs && !(new.ty.is_integer() && held.is_number()) {
            return self.fail(span, OperationProblem::UpdateChangesType { held, new: new.ty, parts });
        }
        new
    }

    pub fn delete(&mut self, target: &ast::Expr) -> Expr {
        let span = target.span;
        if let Written::Slice { base, bounds } = &target.kind {
            return self.splice(base, bounds, None, span);
        }
        match self.destination(target) {
            Destination::Variable(variable) => {
                self.read_variable(&variable, span).before(self.delete_variable(&variable, span))
            }
            Destination::Element([container, index]) => {
                let is_key = matches!(container.ty.kind, Kind::Dict(..));
                let index = if is_key { self.sought_key(&container.ty, index) } else { index };
                self.read_elements(&container.ty);
                Expr::new(ExprKind::Delete(Box::new(Place::Element(Box::new([container, index])))), Kind::Void, span)
            }
            Destination::Field(..) => self.fail(span, Unchangeable::DeletedField),
            Destination::Invalid(mistake) => mistake,
        }
    }

    fn delete_variable(&mut self, variable: &Rc<Variable>, span: Span) -> Expr {
        // A function may give it a value again.
        if !self.scopes.global.contains(&variable.name.key) {
            self.paths.note_deleted(&variable.name.key, span);
        }
        let Some(global) = &variable.global else {
            // Where only some paths delete it, a later use finds null.
            let null = self.coerce_to(Expr::null(span), variable);
            return Place::variable(variable).store(null);
        };
        if !global.deletable.replace(true) {
            self.program.solver.touch(&variable.type_var);
        }
        self.set_ready(variable, false);
        if global.owner != self.view.id && self.view.is_at_prompt && self.is_first_time(span, Once::Delete) {
            self.program.namespaces.note_declared(variable, None);
        }
        Expr::new(ExprKind::Delete(Box::new(Place::variable(variable))), Kind::Void, span)
    }
}
