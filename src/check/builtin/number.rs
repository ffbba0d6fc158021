//! The built-ins whose code depends on the kind of number.

use crate::ast::{BinaryOp, Scalar};
use crate::check::expr::{Arg, build, wrong_count};
use crate::check::unit::Checker;
use crate::diagnostic::Code;
use crate::ir::{Cond, Failure, FloatUnary, IntOp, Op, Routine};
use crate::source::Span;
use crate::typed::*;

impl Checker<'_> {
    /// The value as a number of either kind, or else what stands for the whole call.
    fn number_for(&mut self, name: &str, value: Expr) -> Result<Expr, Expr> {
        value.ty.note(Evidence::Arithmetic);
        let value = self.present(value);
        self.numeric(value).map_err(|other| match other.ty.kind {
            Kind::Unknown => other,
            _ => self.error(
                Code::TypeMismatch,
                other.span,
                format!("`{name}` needs a number, but this is {}", self.a(&other.ty)),
            ),
        })
    }

    pub(super) fn term_of_sum(&mut self, value: Expr) -> Expr {
        let value = self.present(value);
        self.numeric(value).unwrap_or_else(|other| match other.ty.kind {
            Kind::Unknown => other,
            _ => self.error(Code::TypeMismatch, other.span, format!("{} is not a number", self.a(&other.ty))),
        })
    }

    pub(super) fn absolute(&mut self, value: Expr, span: Span) -> Expr {
        match self.number_for("abs", value) {
            Ok(number) if number.ty.is_whole() => {
                let mut statements = Vec::new();
                let number = self.keep(&mut statements, number);
                let (negated, ty) = (self.signed(true, number.clone(), span), number.ty.clone());
                build::then(statements, build::op(Op::Int(IntOp::Max), vec![number, negated], ty, span))
            }
            Ok(number) => build::op(Op::FloatUnary(FloatUnary::Abs), vec![number], FLOAT, span),
            Err(other) => other,
        }
    }

    pub(super) fn square_root(&mut self, value: Expr, span: Span) -> Expr {
        let mut statements = Vec::new();
        let number = self.scalar(value, Scalar::Float, "the argument of `sqrt`");
        let number = self.keep(&mut statements, number);
        let is_negative = build::compare(Cond::Less, number.clone(), build::float(0.0, span));
        statements.push(build::require(build::not(is_negative), Failure::NegativeRoot, vec![number.clone()], span));
        build::then(statements, build::op(Op::FloatUnary(FloatUnary::Sqrt), vec![number], FLOAT, span))
    }

    /// Python refuses an infinite angle, for which C gives a NaN.
    pub(super) fn of_finite_angle(&mut self, routine: Routine, mut operands: Vec<Expr>, span: Span) -> Expr {
        let mut statements = Vec::new();
        let angle = self.keep(&mut statements, operands.remove(0));
        let size = build::apply(Op::FloatUnary(FloatUnary::Abs), [angle.clone()], FLOAT);
        let is_usable = build::compare(Cond::NotEqual, size, build::float(f64::INFINITY, span));
        statements.push(build::require(is_usable, Failure::InfiniteAngle, vec![angle.clone()], span));
        build::then(statements, build::call(routine, vec![angle], FLOAT, span))
    }

    /// `floor`, `ceil` or `round`. Python's `round` takes halves to the even neighbour.
    pub(super) fn rounding(&mut self, name: &str, mut values: Vec<Expr>, is_python: bool, span: Span) -> Expr {
        let most = if name == "round" { 2 } else { 1 };
        if !(1..=most).contains(&values.len()) {
            return self.fail(wrong_count(name, 1..=most, values.len(), span));
        }
        values[0].ty.note(Evidence::MeetsDecimal);
        let number = match self.number_for(name, values.remove(0)) {
            Ok(number) => number,
            Err(other) => return other,
        };
        if let Some(places) = values.pop() {
            let places = self.scalar(places, Scalar::Int, "the number of places");
            if is_python && number.ty.is_whole() {
                return self.call_library("op__round", vec![number, places], span);
            }
            let routine = if is_python { Routine::RoundPlacesEven } else { Routine::RoundPlacesAway };
            return build::call(routine, vec![self.convert(number, &FLOAT.into()), places], FLOAT, span);
        }
        if number.ty.is_whole() {
            return number;
        }
        let operation = match name {
            "floor" => Op::FloatUnary(FloatUnary::Floor),
            "ceil" => Op::FloatUnary(FloatUnary::Ceil),
            _ if is_python => Op::FloatUnary(FloatUnary::Nearest),
            _ => Op::Runtime(Routine::RoundHalfAway),
        };
        let rounded = build::op(operation, vec![number], FLOAT, span);
        if self.rules.whole_number == Scalar::Float { rounded } else { self.truncated(rounded) }
    }

    /// `min` or `max`, of several values or, in Python's manner, of a sequence.
    pub(super) fn extreme(&mut self, name: &str, arguments: Vec<Arg>, span: Span) -> Expr {
        let (given, named): (Vec<Arg>, Vec<Arg>) = arguments.into_iter().partition(|argument| argument.name.is_none());
        let mut values: Vec<Expr> = given.into_iter().map(|argument| argument.value).collect();
        if self.has_prefixes() && (values.len() < 2 || !named.is_empty()) {
            if values.len() >= 2 {
                let slot = self.element_slot_at(span, "candidates");
                values = vec![self.list_in(values, slot, span)];
            }
            let has_default = named.iter().flat_map(|argument| &argument.name).any(|name| name.key == "default");
            return self.library(
                &format!("op__{name}{}", if has_default { "_or" } else { "" }),
                values.into_iter().map(Arg::from).chain(named).collect(),
                span,
            );
        }
        if values.len() < 2 {
            return self.fail(wrong_count(name, 2..=usize::MAX, values.len(), span));
        }
        values.windows(2).for_each(|pair| _ = self.note_operands(&pair[0], &pair[1], true));
        let mut statements = Vec::new();
        let mut values: Vec<Expr> = values.into_iter().map(|value| self.present(value)).collect();
        if values.iter().any(|value| value.ty.is_unknown()) {
            return build::never(values, span);
        }
        if values.iter().any(|value| value.ty.is_number()) {
            values = values.into_iter().map(|value| self.numeric(value).unwrap_or_else(|other| other)).collect();
        }
        let (values, ty) = self.unite(values, span, "each value that is compared");
        let values: Vec<Expr> = values.into_iter().map(|value| self.keep(&mut statements, value)).collect();
        let better = |best: Expr, other: Expr| {
            let chosen = if ty.is_whole() {
                build::op(
                    Op::Int(if name == "min" { IntOp::Min } else { IntOp::Max }),
                    vec![best, other],
                    ty.clone(),
                    span,
                )
            } else {
                let op = if name == "min" { BinaryOp::Less } else { BinaryOp::Greater };
                let sign = Span { end: span.start + name.len() as u32, ..span };
                let wins = self.ordering(
                    op,
                    other.clone(),
                    best.clone(),
                    if span.contains(sign) && self.quote(span).starts_with(name) { sign } else { span },
                    span,
                );
                build::choose(wins, other, best, ty.clone())
            };
            self.keep(&mut statements, chosen)
        };
        let best = values.into_iter().reduce(better).expect("there are at least two");
        build::then(statements, best)
    }
}
