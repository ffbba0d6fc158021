//! The intrinsics whose types depend on the kind of number.

use crate::ast::{BinaryOp, Scalar};
use crate::builtin::{Builtin, Extreme, Intrinsic};
use crate::check::body::{Arg, Checker, convert};
use crate::check::problem::{Demand, Holder, Need};
use crate::source::Span;
use crate::typed::*;

impl Checker<'_> {
    pub fn of_number(&mut self, row: &'static Builtin, which: Intrinsic, mut values: Vec<Expr>, span: Span) -> Expr {
        let value = values.remove(0);
        let call = |operands, ty: Type| Expr::new(ExprKind::Builtin(row, operands), ty, span);
        if which == Intrinsic::Sqrt {
            return call(vec![self.scalar(value, Scalar::Float, Demand::OnlyArgument(row.name))], FLOAT.into());
        }
        let rounds = !matches!(which, Intrinsic::Abs | Intrinsic::Term);
        value.ty.note(if rounds { Evidence::MeetsDecimal } else { Evidence::Arithmetic });
        let number = self.present(value);
        let number = self.numeric(number);
        let ty = number.ty.clone();
        match values.pop() {
            _ if ty.is_unknown() => number.enclosed(span),
            _ if !ty.is_number() && which == Intrinsic::Term => self.unfit(&number, Need::Term),
            _ if !ty.is_number() => self.unfit(&number, Need::Number(row.name)),
            _ if which == Intrinsic::Term => number,
            Some(places) => match self.scalar(places, Scalar::Int, Demand::Places) {
                places if which == Intrinsic::RoundToEven && ty.is_integer() => {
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
    pub fn extreme_item(&mut self, row: &Builtin, arguments: Vec<Arg>, span: Span) -> Expr {
        let (mut given, named): (Vec<_>, Vec<_>) = arguments.into_iter().partition(|own| own.name.is_none());
        if given.len() >= 2 {
            given = vec![self.list_of(given.into_iter().map(|argument| argument.value).collect(), span).into()];
        }
        self.library(&format!("op__{}", row.name), given.into_iter().chain(named).collect(), span)
    }

    /// `min` or `max` of several values.
    pub fn extreme_value(&mut self, row: &'static Builtin, which: Extreme, values: Vec<Expr>, span: Span) -> Expr {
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
        let is_named = self.view.origin.source.slice(span).starts_with(row.name);
        let sign = if is_named { Span { end: span.start + row.name.len() as u32, ..span } } else { span };
        self.ordering(if which == Extreme::Least { BinaryOp::Less } else { BinaryOp::Greater }, pair, sign, span);
        Expr::new(ExprKind::Builtin(row, values), ty, span)
    }
}
