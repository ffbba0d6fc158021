//! Putting a value where a type is wanted: the constraint on the place, and the conversions that happen silently.

use std::rc::Rc;

use super::Checker;
use crate::ast::{Name, Scalar};
use crate::builtin::RESERVED_INTEGER;
use crate::check::infer::Conflict;
use crate::check::problem::{
    Demand, Goal, Holder, Mismatch, MismatchClue, NameProblem, NonValue, Suspicion, TypeProblem,
};
use crate::check::program::ElementStore;
use crate::check::resolve::Declared;
use crate::lang::Prefix;
use crate::source::Span;
use crate::typed::*;

/// The value as a place of a type that is at least as wide as its own holds it.
pub fn convert(value: Expr, wider: &Type) -> Expr {
    let may_pass_for_null = wider.nullable && !value.ty.nullable && value.ty.kind == INT && wider.kind == INT;
    if may_pass_for_null && value.integer().is_none_or(|known| known == RESERVED_INTEGER) {
        return value.requiring(Requirement::NotReserved);
    }
    let ty = wider.clone().never_null().or_null(value.ty.nullable);
    value.widened(ty)
}

/// A conversion that leaves null as it is.
fn narrowed(value: Expr, kind: Kind) -> Expr {
    let ty = Type::from(kind).or_null(value.ty.nullable);
    value.converted(Conversion::Narrow, ty)
}

impl Checker<'_> {
    /// For a value that needs no converting.
    pub fn constrain(&mut self, value: &Type, variable: &TypeVar, at: Span) {
        if let Err(conflict) = self.program.solver.constrain(value, variable, at) {
            self.conflict(conflict, value, variable, Goal::Other(Holder::Unnamed), at);
        }
    }

    /// The value as a place holds it, once the place's type variable has been widened for it.
    pub fn coerce(&mut self, value: Expr, place: &TypeVar, into: Goal) -> Expr {
        let (held, span) = (place.peek(), value.span);
        if held.pending.is_some() {
            held.note_meeting(&value.ty);
            return value;
        }
        let is_rigid = place.is_rigid();
        let mut value = self.usable(value);
        if let Goal::Variable(variable) | Goal::Argument(_, variable) = &into {
            value = self.fit_prefix(&variable.name, variable.prefix, value);
        }
        value.ty.note_need(&held);
        if is_rigid {
            value = self.fit_quotient(value, &held);
            value = self.adapt(value, &held);
        }
        if let Err(conflict) = self.program.solver.constrain(&value.ty, place, span) {
            return self.conflict(conflict, &value.ty, place, into, span);
        }
        let held = self.read(place);
        if matches!(into, Goal::Other(_)) && self.rules.warns_widening && value.ty.is_number() && held.kind == FLOAT {
            let store = ElementStore { at: value.span, is_integer: value.ty.is_integer(), cause: place.cause() };
            self.findings.element_stores.push(store);
        }
        convert(value, &held)
    }

    pub fn coerce_to(&mut self, value: Expr, variable: &Rc<Variable>) -> Expr {
        self.coerce(value, &variable.type_var, Goal::Variable(Rc::clone(variable)))
    }

    /// Into a type variable of the node's own.
    pub fn coerce_at(&mut self, value: Expr, span: Span, holder: Holder) -> (Expr, TypeVar) {
        let place = self.type_var_at(span, holder);
        (self.coerce(value, &place, Goal::Other(holder)), place)
    }

    /// Alternatives, converted to the one type that holds them all.
    pub fn unite(&mut self, mut values: Vec<Expr>, span: Span, holder: Holder) -> (Vec<Expr>, Type) {
        if let [only] = &values[..] {
            let ty = only.ty.clone();
            return (values, ty);
        }
        let place = self.type_var_at(span, holder);
        // Widening it for all of them first spares a second check.
        let is_refused = |value: &&Expr| self.program.solver.constrain(&value.ty, &place, value.span).is_err();
        let agree = values.iter().filter(is_refused).count() == 0;
        if place.peek().kind != Kind::Void || !agree {
            values = values.into_iter().map(|value| self.coerce(value, &place, Goal::Other(holder))).collect();
        }
        let ty = self.read(&place);
        (values, if agree { ty } else { Type::default() })
    }

    /// Reports a call that gives nothing, where a value is needed.
    pub fn usable(&mut self, value: Expr) -> Expr {
        if value.ty.kind != Kind::Void {
            return value;
        }
        let callee = if let ExprKind::Call(id, _) = value.kind { Some(self.program.instance(id)) } else { None };
        let declared = callee.and_then(|callee| Some(callee.definition.as_ref()?.ast.name.span));
        self.fail(value.span, TypeProblem::NotAValue(NonValue::Void(declared)))
    }

    /// The value, which faults if it is null.
    pub fn present(&mut self, value: Expr) -> Expr {
        let value = self.usable(value);
        if !value.ty.nullable {
            return value;
        }
        let ty = value.ty.clone().never_null();
        value.converted(Conversion::Require(Requirement::NotNull), ty)
    }

    /// The conversions that this language makes to reach a type that was written down.
    pub fn adapt(&self, value: Expr, wanted: &Type) -> Expr {
        match (&value.ty.kind, &wanted.kind) {
            (&CHAR, &TEXT) => convert(value, &TEXT.into()),
            (&FLOAT, &INT | &INT32) if self.may_be_whole(&value) => self.adapt(narrowed(value, INT), wanted),
            (&INT, &INT32) => narrowed(value, INT32),
            _ if wanted.is_number() && self.rules.counts_as_number(&value.ty) => convert(value, &INT.into()),
            _ => value,
        }
    }

    /// Whether a decimal is accepted where an integer is needed, and faults there unless it is whole. One that comes
    /// from `2 ^ -1` is, since that is written with integers, and a program may catch its fault.
    fn may_be_whole(&self, decimal: &Expr) -> bool {
        self.rules.whole_number == Scalar::Float
            || self.negative_powers.iter().any(|&power| decimal.span.contains(power))
    }

    /// A decimal that [may be whole](Self::may_be_whole) as an integer, and any other value as it is.
    pub fn adapt_decimal(&self, value: Expr) -> Expr {
        if value.ty.kind == FLOAT { self.adapt(value, &INT.into()) } else { value }
    }

    /// The value as a scalar that an operation needs, such as an index.
    pub fn scalar(&mut self, value: Expr, scalar: Scalar, demand: Demand) -> Expr {
        self.scalar_or(value, scalar, demand, Self::present)
    }

    pub fn scalar_or_null(&mut self, value: Expr, scalar: Scalar, demand: Demand) -> Expr {
        self.scalar_or(value, scalar, demand, Self::usable)
    }

    fn scalar_or(&mut self, value: Expr, scalar: Scalar, demand: Demand, require: fn(&mut Self, Expr) -> Expr) -> Expr {
        let wanted = Type::from(scalar);
        value.ty.note_need(&wanted);
        if scalar == Scalar::Float {
            self.review().constant_quotient(&value);
        }
        let is_quotient = self.rules.quotients_fit_integers && value.is_exact_quotient();
        let value = require(self, value);
        let value = self.adapt(value, &wanted);
        if value.ty.is_unknown() || value.ty.is(scalar) || value.ty.is_integer() && wanted.is_number() {
            return convert(value, &wanted);
        }
        let found = self.read_deeply(&value.ty);
        self.fail(value.span, TypeProblem::WrongScalar { demand, wanted: scalar, found, is_quotient }).widened(wanted)
    }

    /// Looks at a quotient of integers that goes straight into a place of a written type.
    pub fn fit_quotient(&mut self, value: Expr, place: &Type) -> Expr {
        if place.kind == FLOAT {
            self.review().quotient_into_decimal(&value);
        } else if place.is_integer() && value.ty.kind == FLOAT && self.rules.quotients_fit_integers {
            if !value.is_exact_quotient() {
                return self.adapt(value, place);
            }
            self.report(value.span, Suspicion::DroppedFraction);
            return value.without_fraction();
        }
        value
    }

    /// Checks a value against the kind that a variable's prefix promises.
    pub fn fit_prefix(&mut self, name: &Name, prefix: Option<Prefix>, value: Expr) -> Expr {
        match (prefix, &value.ty.kind) {
            (None, _) => value,
            (Some(Prefix::Scalar(_)), _) => self.one_character(value),
            _ if (Declared { ty: None, prefix }).admits(&value.ty) => value,
            (Some(Prefix::Generator), Kind::List(_) | Kind::Tuple(_) | Kind::Dict(..) | &TEXT) => {
                let span = value.span;
                self.call_library("iter", vec![value], span)
            }
            _ => {
                let (found, better) = (self.read_deeply(&value.ty), self.names().renamed(name, &value.ty));
                self.fail(value.span, NameProblem::WrongPrefix { name: name.text.clone(), found, better })
            }
        }
    }

    /// A text that must have one character.
    pub fn one_character(&mut self, value: Expr) -> Expr {
        match value.literal() {
            Some(Literal::Text(text)) if let length @ 2.. = text.chars().count() => {
                self.fail(value.span, TypeProblem::NotOneCharacter { length })
            }
            _ if value.ty.kind == TEXT => value.requiring(Requirement::OneCharacter),
            _ => value,
        }
    }

    /// Reports that a value of the type `given` can't go into a place.
    pub fn conflict(&mut self, conflict: Conflict, given: &Type, place: &TypeVar, into: Goal, at: Span) -> Expr {
        let is_written = place.is_rigid();
        let variable = if let Goal::Variable(variable) = &into { Some(variable) } else { None };
        let (held, cause, found) = match conflict {
            Conflict::Endless => return self.fail(at, TypeProblem::EndlessType),
            // It is reported only if reopening can't help.
            Conflict::Stored { held, found } => {
                variable.inspect(|variable| self.note_outgrown(variable));
                self.findings.needs_reopening = true;
                let [held, found] = [held, found].map(|ty| self.read_deeply(&ty));
                return self.fail(at, TypeProblem::AlreadyStored { held, found });
            }
            Conflict::Mismatch { held, found, .. } if self.is_orphan(&held) || self.is_orphan(&found) => {
                return Expr::invalid(at);
            }
            // A written type is named whole, wherever inside it the two differ.
            Conflict::Mismatch { .. } if is_written => (place.peek(), Some(place.cause()), given.clone()),
            Conflict::Mismatch { held, cause, found } => (held, cause, found),
        };
        // A class's name may have been given to a new one since the variable was declared.
        if !is_written || held.class().is_some() {
            variable.inspect(|variable| self.note_outgrown(variable));
        }
        let [held, found] = [held, found].map(|ty| self.read_deeply(&ty));
        let are_namesakes = type_name(&held, self.language) == type_name(&found, self.language);
        let clue = match variable {
            _ if are_namesakes && self.program.is_superseded(&held) => MismatchClue::Superseded,
            _ if are_namesakes => MismatchClue::Namesakes,
            Some(variable) if self.rules.prefixes.is_some() && is_written => {
                MismatchClue::Rename(self.names().renamed(&variable.name, &found))
            }
            _ => MismatchClue::None,
        };
        let is_superseded = matches!(clue, MismatchClue::Superseded);
        self.findings.needs_reopening |= is_superseded;
        let cause = cause.filter(|cause| *cause != at && !self.program.namespaces.is_in_library(*cause));
        let is_whole = place.peek().kind == held.kind;
        let mismatch = Box::new(Mismatch { into, is_whole, held, found, cause, clue });
        let problem = if is_written { TypeProblem::Mismatch(mismatch) } else { TypeProblem::Conflict(mismatch) };
        self.fail_for_now(at, problem, is_superseded && self.view.origin.input != self.program.input())
    }
}
