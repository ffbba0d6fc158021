//! The intrinsics whose types depend on the kind of number.

use crate::ast::{BinaryOp, Scalar};
use crate::builtin::{Builtin, Extreme, Intrinsic};
use crate::check::body::Checker;
use crate::check::body::coerce::convert;
use crate::check::body::expr::Arg;
use crate::check::problem::{Demand, Holder, Need};
use crate::source::Span;
use crate::typed::*;

impl Checker<'_> {
    pub(super) fn of_number(
        &mut self,
        builtin: &'static Builtin,
        intrinsic: Intrinsic,
        mut values: Vec<Expr>,
        span: Span,
    ) -> Expr {
        let (value, call) =
            (values.remove(0), |operands, ty: Type| Expr::new(ExprKind::Builtin(builtin, operands), ty, span));
        if intrinsic == Intrinsic::Sqrt {
            return call(vec![self.scalar(value, Scalar::Float, Demand::OnlyArgument(builtin.name))], FLOAT.into());
        }
        let rounds = !matches!(intrinsic, Intrinsic::Abs | Intrinsic::Term);
        value.ty.note(if rounds { Evidence::MeetsDecimal } else { Evidence::Arithmetic });
        let number = self.present(value);
        let number = self.numeric(number);
        let ty = number.ty.clone();
        match values.pop() {
            _ if ty.is_unknown() => number.enclosed(span),
            _ if !ty.is_number() => {
                self.unfit(&number, if intrinsic == Intrinsic::Term { Need::Term } else { Need::Number(builtin.name) })
            }
            _ if intrinsic == Intrinsic::Term => number,
            Some(places) => match self.scalar(places, Scalar::Int, Demand::Places) {
                places if intrinsic == Intrinsic::RoundToEven && ty.is_integer() => {
                    self.call_library("op__round", vec![number, places], span)
                }
                places => call(vec![convert(number, &FLOAT.into()), places], FLOAT.into()),
            },
            None if rounds && ty.is_integer() => number.enclosed(span),
            None if rounds && self.rules.whole_number != Scalar::Float => {
                call(vec![number], ty).converted(Conversion::Truncate, INT)
            }
            None => call(vec![number], ty),
        }
    }

    /// `min` or `max` of a sequence, or by a key.
    pub(super) fn extreme_item(&mut self, builtin: &Builtin, arguments: Vec<Arg>, span: Span) -> Expr {
        let (mut given, named): (Vec<Arg>, Vec<Arg>) =
            arguments.into_iter().partition(|argument| argument.name.is_none());
        if given.len() >= 2 {
            given = vec![self.list_of(given.into_iter().map(|argument| argument.value).collect(), span).into()];
        }
        self.library(&format!("op__{}", builtin.name), given.into_iter().chain(named).collect(), span)
    }

    /// `min` or `max` of several values.
    pub(super) fn extreme_value(
        &mut self,
        builtin: &'static Builtin,
        which: Extreme,
        values: Vec<Expr>,
        span: Span,
    ) -> Expr {
        values.windows(2).for_each(|pair| _ = self.program.solver.note_operands(&pair[0].ty, &pair[1].ty, true));
        let mut values: Vec<Expr> = values.into_iter().map(|value| self.present(value)).collect();
        if values.iter().any(|value| value.ty.is_unknown()) {
            return Expr::never(values, span);
        }
        if values.iter().any(|value| value.ty.is_number()) {
            values = values.into_iter().map(|value| self.numeric(value)).collect();
        }
        let (values, ty) = self.unite(values, span, Holder::Compared);
        // They must be values that can be put in order.
        let pair = [&values[1], &values[0]].map(|value| Expr::new(ExprKind::Supplied, value.ty.clone(), value.span));
        let is_named = self.view.origin.source.slice(span).starts_with(builtin.name);
        let sign = if is_named { Span { end: span.start + builtin.name.len() as u32, ..span } } else { span };
        self.ordering(if which == Extreme::Least { BinaryOp::Less } else { BinaryOp::Greater }, pair, sign, span);
        Expr::new(ExprKind::Builtin(builtin, values), ty, span)
    }
}
