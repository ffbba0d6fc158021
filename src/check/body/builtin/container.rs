//! The intrinsics of texts, lists and dicts.

use crate::ast::Scalar;
use crate::builtin::{Builtin, Intrinsic};
use crate::check::body::Checker;
use crate::check::problem::{Demand, Goal, Holder, Need};
use crate::source::Span;
use crate::typed::*;

impl Checker<'_> {
    pub fn length(&mut self, row: &'static Builtin, value: Expr, span: Span) -> Expr {
        let value = self.present(value);
        value.ty.note(Evidence::Text);
        let length = match value.ty.kind {
            Kind::List(_) | Kind::Dict(..) | Kind::Tuple(_) | TEXT | CHAR => {
                Expr::new(ExprKind::Builtin(row, vec![self.adapt(value, &TEXT.into())]), INT, span)
            }
            Kind::Unknown => Expr::never(vec![value], span).widened(INT),
            _ => return self.unfit(&value, Need::Length(row.name)),
        };
        self.as_own_number(length)
    }

    pub fn join(&mut self, row: &'static Builtin, mut values: Vec<Expr>, span: Span) -> Expr {
        let mut items = self.present(values.remove(1));
        if !matches!(items.ty.kind, Kind::List(_) | Kind::Unknown) {
            items = self.call_library("list", vec![items], span);
        }
        if !matches!(self.element_type(&items.ty).kind, TEXT | Kind::Unknown) {
            return self.unfit(&items, Need::Texts);
        }
        values.push(if items.ty.is_unknown() { Expr::never(vec![items], span) } else { items });
        Expr::new(ExprKind::Builtin(row, values), TEXT, span)
    }

    pub fn of_list(&mut self, row: &'static Builtin, which: Intrinsic, mut values: Vec<Expr>, span: Span) -> Expr {
        let list = self.present(values.remove(0));
        let place = match &list.ty.kind {
            Kind::List(place) => place.clone(),
            Kind::Unknown => return Expr::never(vec![list], span),
            _ => return self.unfit(&list, Need::List(row.name)),
        };
        let takes_index = matches!(which, Intrinsic::Insert | Intrinsic::RemoveAt | Intrinsic::Pop);
        let operand = |(position, value)| match position {
            0 if takes_index => self.scalar(value, Scalar::Int, Demand::Index),
            _ => self.coerce(value, &place, Goal::Other(Holder::Element)),
        };
        let operands = [list].into_iter().chain(values.into_iter().enumerate().map(operand)).collect();
        let call = ExprKind::Builtin(row, operands);
        match (which, self.read(&place)) {
            (Intrinsic::Copy, element) => self.new_list(call, &element, span),
            (Intrinsic::Pop, element) => Expr::new(call, element, span),
            _ => Expr::new(call, if row.is_method() { Type::null() } else { Kind::Void.into() }, span),
        }
    }

    pub fn of_dict(&mut self, row: &'static Builtin, which: Intrinsic, mut values: Vec<Expr>, span: Span) -> Expr {
        let (dict, at) = (values[0].ty.clone(), values[0].span);
        if matches!(which, Intrinsic::Keys | Intrinsic::Values) {
            let element = self.read(&dict.type_vars()[usize::from(which == Intrinsic::Values)]);
            return self.new_list(ExprKind::Builtin(row, values), &element, span);
        }
        let default = values.drain(2..).next().or((which == Intrinsic::Get).then(|| Expr::null(span)));
        let key = self.sought_key(&dict, values.remove(1));
        let found = Expr::new(ExprKind::Supplied, self.element_type(&dict), at);
        let (mut results, ty) = self.unite([found].into_iter().chain(default).collect(), span, Holder::Default);
        values.extend([key].into_iter().chain(results.drain(1..)));
        Expr::new(ExprKind::Builtin(row, values), ty, span)
    }
}
