//! Putting a value where another type is wanted: the conversions that happen silently.

use std::rc::Rc;

use super::expr::build;
use super::unit::Checker;
use crate::ast::{Name, Scalar};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::layout::NULL;
use crate::ir::{Cond, Failure, IntOp, Op, Zero};
use crate::source::Span;
use crate::typed::*;

/// Where a value is going, for the wording of an error.
#[derive(Clone, Copy)]
pub enum Goal<'a> {
    Variable(&'a Variable),
    /// The function, and its parameter.
    Argument(&'a Name, &'a Variable),
    Result(&'a Name),
    /// Such as "an element of this list".
    Part(&'a str),
}

impl Checker<'_> {
    /// Widens a slot for a value that needs no converting.
    pub fn flow(&mut self, value: &Type, slot: &Slot, at: Span) {
        if let Err(conflict) = self.program.flow(value, slot, at) {
            self.conflict(conflict, value, slot, Goal::Part("this"), at);
        }
    }

    /// The value as a slot holds it, once the slot has been widened for it.
    pub fn store(&mut self, value: Expr, slot: &Slot, into: Goal) -> Expr {
        let (held, span) = (slot.peek(), value.span);
        if held.guess.is_some() {
            held.note_meeting(&value.ty);
            return value;
        }
        let is_fixed = slot.root().state().fixed;
        let mut value = self.usable(value);
        if let Goal::Variable(variable) | Goal::Argument(_, variable) = into {
            value = self.fit_prefix(variable, value);
        }
        value.ty.note_need(&held);
        if is_fixed {
            value = self.divide_for(value, &held);
            value = self.adapt(value, &held);
        }
        match self.program.flow(&value.ty, slot, span) {
            Ok(()) => {
                self.note_store(&value, slot, into);
                self.convert(value, &self.read(slot))
            }
            Err(conflict) => self.conflict(conflict, &value.ty, slot, into, span),
        }
    }

    /// Reports a call that gives nothing, where a value is needed.
    pub fn usable(&mut self, value: Expr) -> Expr {
        if value.ty.kind != Kind::Void {
            return value;
        }
        let message = format!("`{}` gives no value, so there is nothing to use here", self.quote(value.span));
        let mut diagnostic = Diagnostic::error(Code::NotAValue, value.span, message);
        if let ExprKind::Call(callee, _) = value.kind
            && let Some(definition) = &self.program.instance(callee).definition
        {
            diagnostic =
                diagnostic.label(definition.ast.name.span, format!("declared `{}` here", self.language.words.void));
        }
        self.fail(diagnostic)
    }

    /// The conversions that this language makes to reach a type that was written down.
    pub fn adapt(&mut self, value: Expr, wanted: &Type) -> Expr {
        match (&value.ty.kind, wanted.scalar()) {
            (&CHAR, Some(Scalar::Text)) => {
                self.keeping_null(value, |_, c| build::apply(Op::TextFromChar(Zero::Empty), [c], TEXT))
            }
            (&FLOAT, Some(Scalar::Int | Scalar::Int32)) if self.may_be_whole(&value) => {
                let whole = self.keeping_null(value, Self::exactly_whole);
                self.adapt(whole, wanted)
            }
            (&INT, Some(Scalar::Int32)) => {
                self.keeping_null(value, |_, wide| build::apply(Op::NARROW, [wide], Kind::Scalar(Scalar::Int32)))
            }
            _ if wanted.is_number() && self.counts_as_number(&value.ty) => {
                let ty = Type::from(INT).or_null(value.ty.nullable);
                build::retyped(value, ty)
            }
            _ => value,
        }
    }

    /// Whether a type that is no number can be used as one.
    pub fn counts_as_number(&self, ty: &Type) -> bool {
        match ty.kind {
            BOOL => self.rules.numbers_are_truthy,
            CHAR => self.rules.characters_are_numbers,
            Kind::Member(_) => true,
            _ => false,
        }
    }

    /// The value in the form of a type that is at least as wide as its own.
    pub fn convert(&mut self, value: Expr, wider: &Type) -> Expr {
        let ty = wider.clone().never_null().or_null(value.ty.nullable);
        match (&value.ty.kind, &wider.kind) {
            (_, &FLOAT) if value.ty.is_whole() => self.keeping_null(value, |_, whole| build::to_float(whole)),
            (&INT, &INT)
                if wider.nullable && !value.ty.nullable && build::constant(&value).is_none_or(|n| n == NULL) =>
            {
                let (mut statements, span) = (Vec::new(), value.span);
                let value = self.keep(&mut statements, value);
                let is_ordinary = build::compare(Cond::NotEqual, value.clone(), build::int(NULL, span));
                statements.push(build::require(is_ordinary, Failure::ReservedInteger, Vec::new(), span));
                build::then(statements, value)
            }
            (Kind::Tuple(from), Kind::Tuple(to)) if needs_rebuilding(from, to) => {
                let to = Rc::clone(to);
                self.keeping_null(value, |checker, tuple| {
                    let (mut statements, span) = (Vec::new(), tuple.span);
                    let parts = checker.tuple_parts(&mut statements, tuple);
                    let parts = parts.into_iter().zip(&to[..]).map(|(part, ty)| checker.convert(part, ty)).collect();
                    build::then(statements, build::op(Op::New, parts, ty.never_null(), span))
                })
            }
            _ => build::retyped(value, ty),
        }
    }

    /// The value, which faults if it is null.
    pub fn present(&mut self, value: Expr) -> Expr {
        let value = self.usable(value);
        if !value.ty.nullable {
            return value;
        }
        let (ty, span) = (value.ty.clone().never_null(), value.span);
        build::op(Op::Present, vec![value], ty, span)
    }

    /// `change` of the value, or `otherwise` if the value is null.
    pub fn unless_null(&mut self, value: Expr, otherwise: Expr, change: impl FnOnce(&mut Self, Expr) -> Expr) -> Expr {
        if !value.ty.nullable {
            return change(self, value);
        }
        let mut statements = Vec::new();
        let value = self.keep(&mut statements, value);
        let known = Expr { ty: value.ty.clone().never_null(), ..value.clone() };
        let changed = change(self, build::pinned(known));
        let ty = changed.ty.clone().or_null(otherwise.ty.nullable);
        let otherwise = build::retyped(otherwise, ty.clone());
        build::then(statements, build::choose(build::is_null(value), otherwise, changed, ty))
    }

    pub fn keeping_null(&mut self, value: Expr, change: impl FnOnce(&mut Self, Expr) -> Expr) -> Expr {
        let null = build::null(value.span);
        self.unless_null(value, null, change)
    }

    /// Evaluates a value now, and gives an expression that can be used again and again.
    pub fn keep(&mut self, statements: &mut Vec<Stmt>, value: Expr) -> Expr {
        if matches!(&value.kind, ExprKind::Op(op, _) if op.is_constant()) {
            return value;
        }
        let number = self.fresh_number();
        let place = Place::Temporary(number);
        let kept = build::get(place.clone(), value.ty.clone(), value.span);
        statements.push(Stmt::Eval(build::set(place, value)));
        kept
    }

    /// The value as a scalar that an operation needs, such as an index. `what` names it.
    pub fn scalar(&mut self, value: Expr, scalar: Scalar, what: &str) -> Expr {
        let wanted = Type::from(scalar);
        value.ty.note_need(&wanted);
        if scalar == Scalar::Float {
            self.suspect_constant_quotient(&value);
        }
        let value = self.present(value);
        let value = self.adapt(value, &wanted);
        if value.ty.is_unknown() || value.ty.is(scalar) || value.ty.is_whole() && wanted.is_number() {
            return self.convert(value, &wanted);
        }
        let spoken = if scalar == Scalar::Int { Type::from(self.rules.whole_number) } else { wanted.clone() };
        let message = format!("{what} must be {}, but this is {}", self.a(&spoken), self.a(&value.ty));
        let diagnostic =
            self.with_remedy(Diagnostic::error(Code::TypeMismatch, value.span, message), &value.ty, &spoken);
        build::retyped(self.fail(diagnostic), wanted)
    }

    /// A double as an integer; it faults if that would lose anything.
    fn exactly_whole(&mut self, double: Expr) -> Expr {
        let (mut statements, span) = (Vec::new(), double.span);
        let double = self.keep(&mut statements, double);
        let whole = self.keep(&mut statements, build::apply(Op::FloatToInt, [double.clone()], INT));
        let is_exact = build::compare(Cond::Equal, build::to_float(whole.clone()), double.clone());
        statements.push(build::require(is_exact, Failure::NotWhole, vec![double], span));
        build::then(statements, whole)
    }

    /// A double without its fraction; it faults if that doesn't fit.
    pub fn truncated(&mut self, double: Expr) -> Expr {
        let (mut statements, span) = (Vec::new(), double.span);
        let double = self.keep(&mut statements, double);
        let bound = |cond, limit: f64| build::compare(cond, double.clone(), build::float(limit, span));
        let bounds = [bound(Cond::GreaterEqual, i64::MIN as f64), bound(Cond::Less, -(i64::MIN as f64))];
        let fits = build::apply(Op::Int(IntOp::And), bounds, BOOL);
        statements.push(build::require(fits, Failure::DoubleOutOfRange, vec![double.clone()], span));
        build::then(statements, build::apply(Op::FloatToInt, [double], INT))
    }
}

fn needs_rebuilding(from: &[Type], to: &[Type]) -> bool {
    from.iter().zip(to).any(|(from, to)| match (&from.kind, &to.kind) {
        (Kind::Tuple(from), Kind::Tuple(to)) => needs_rebuilding(from, to),
        _ => from.is_whole() && to.is(Scalar::Float),
    })
}
