//! The intrinsics of texts, lists and dicts.

use crate::ast::Scalar;
use crate::builtin::{Builtin, Intrinsic};
use crate::check::body::Checker;
use crate::check::body::coerce::Goal;
use crate::check::problem::{Demand, Holder, Need};
use crate::source::Span;
use crate::typed::*;

impl Checker<'_> {
    pub(super) fn length(&mut self, builtin: &'static Builtin, value: Expr, span: Span) -> Expr {
        let value = self.present(value);
        value.ty.note(Evidence::Text);
        let length = match value.ty.kind {
            Kind::List(_) | Kind::Dict(..) | Kind::Tuple(_) | TEXT | CHAR => {
                Expr::new(ExprKind::Builtin(builtin, vec![self.adapt(value, &TEXT.into())]), INT, span)
            }
            Kind::Unknown => Expr::never(vec![value], span).widened(INT),
            _ => return self.unfit(&value, Need::Length(builtin.name)),
        };
        self.as_own_number(length)
    }

    pub(super) fn join(&mut self, builtin: &'static Builtin, mut values: Vec<Expr>, span: Span) -> Expr {
        let mut items = self.present(values.remove(1));
        if !matches!(items.ty.kind, Kind::List(_) | Kind::Unknown) {
            items = self.call_library("list", vec![items], span);
        }
        if !matches!(self.element_type(&items.ty).kind, TEXT | Kind::Unknown) {
            return self.unfit(&items, Need::Texts);
        }
        values.push(if items.ty.is_unknown() { Expr::never(vec![items], span) } else { items });
        Expr::new(ExprKind::Builtin(builtin, values), TEXT, span)
    }

    pub(super) fn of_list(
        &mut self,
        builtin: &'static Builtin,
        intrinsic: Intrinsic,
        mut values: Vec<Expr>,
        span: Span,
    ) -> Expr {
        let list = self.present(values.remove(0));
        let place = match &list.ty.kind {
            Kind::List(place) => place.clone(),
            Kind::Unknown => return Expr::never(vec![list], span),
            _ => return self.unfit(&list, Need::List(builtin.name)),
        };
        let takes_index = matches!(intrinsic, Intrinsic::Insert | Intrinsic::RemoveAt | Intrinsic::Pop);
        let operand = |(position, value)| match position {
            0 if takes_index => self.scalar(value, Scalar::Int, Demand::Index),
            _ => self.coerce(value, &place, Goal::Other(Holder::Element)),
        };
        let call =
            ExprKind::Builtin(builtin, [list].into_iter().chain(values.into_iter().enumerate().map(operand)).collect());
        match (intrinsic, self.read(&place)) {
            (Intrinsic::Copy, element) => self.new_list(call, &element, span),
            (Intrinsic::Pop, element) => Expr::new(call, element, span),
            _ => Expr::new(call, if builtin.is_method() { Type::null() } else { Kind::Void.into() }, span),
        }
    }

    pub(super) fn of_dict(
        &mut self,
        builtin: &'static Builtin,
        intrinsic: Intrinsic,
        mut values: Vec<Expr>,
        span: Span,
    ) -> Expr {
        let (dict, at) = (values[0].ty.clone(), values[0].span);
        if matches!(intrinsic, Intrinsic::Keys | Intrinsic::Values) {
            let element = self.read(&dict.type_vars()[usize::from(intrinsic == Intrinsic::Values)]);
            return self.new_list(ExprKind::Builtin(builtin, values), &element, span);
        }
        let default = values.drain(2..).next().or((intrinsic == Intrinsic::Get).then(|| Expr::null(span)));
        let key = self.sought_key(&dict, values.remove(1));
        let found = Expr::new(ExprKind::Supplied, self.element_type(&dict), at);
        let (mut results, ty) = self.unite([found].into_iter().chain(default).collect(), span, Holder::Default);
        values.extend([key].into_iter().chain(results.drain(1..)));
        Expr::new(ExprKind::Builtin(builtin, values), ty, span)
    }
}
