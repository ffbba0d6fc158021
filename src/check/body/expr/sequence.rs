//! Ranges and the views of a dict. Neither is a type: each is a list, except where it is written as the operand of
//! something that can use it as it is, such as a loop, `in` or `len`.

use super::call::is_super;
use super::comparison::is_order;
use crate::ast::{self, BinaryOp, ExprKind as Written, Scalar, shape};
use crate::builtin::{Builtin, Home, Intrinsic};
use crate::check::body::{Arg, Checker};
use crate::check::problem::Demand;
use crate::check::resolve::Binding;
use crate::source::Span;
use crate::typed::*;

const VIEWS: [(&str, View); 3] = [("keys", View::Keys), ("values", View::Values), ("items", View::Items)];

fn name_of(view: View) -> &'static str {
    VIEWS[view as usize].0
}

fn size_of(dict: &Expr) -> Expr {
    Expr::builtin(Home::Python, "len", vec![dict.clone()], INT, dict.span)
}

impl Checker<'_> {
    /// An expression, without making a list of it if it is a range or a view.
    pub fn unlisted(&mut self, written: &ast::Expr) -> Sequence {
        if let Some(range) = self.written_range(written) {
            return range;
        }
        let Some((base, name, view)) = self.written_view(written) else {
            return Sequence::Value(self.value(written, None));
        };
        let object = self.operand(base);
        if matches!(object.ty.kind, Kind::Dict(..)) {
            return Sequence::View(object, view);
        }
        let call = self.call_method(object, name, Vec::new(), written.span);
        Sequence::Value(self.usable(Expr { span: written.span, ..call }))
    }

    /// The receiver and the method of a call that gives a view, should the receiver be a dict.
    fn written_view<'a>(&mut self, written: &'a ast::Expr) -> Option<(&'a ast::Expr, &'a ast::Name, View)> {
        let Written::Call { callee, arguments } = &written.ungrouped().kind else { return None };
        let (Written::Member { base, name }, []) = (&callee.kind, &arguments[..]) else { return None };
        let (_, view) = VIEWS.into_iter().find(|(method, _)| name.key == *method)?;
        let is_value =
            self.rules.methods && !is_super(base) && matches!(self.binding_of(base), None | Some(Binding::Variable(_)));
        is_value.then_some((base, name, view))
    }

    /// The keys of two dicts, or their items, compare as sets do.
    pub fn compared_views(&mut self, first: &ast::Expr, step: &ast::Operation, span: Span) -> Option<Expr> {
        let ((.., view), (.., other)) = (self.written_view(first)?, self.written_view(&step.operand)?);
        if view != other || view == View::Values || !shape::is_comparison(step.op) {
            return None;
        }
        let (sign, mut operands) = (step.op_span, Operands::default());
        let mut dicts = match [first, &step.operand].map(|written| self.unlisted(written)) {
            [Sequence::View(left, _), Sequence::View(right, _)] => [left, right].map(|dict| operands.share(dict)),
            pair => {
                let pair =
                    pair.map(|side| if let Sequence::Value(value) = side { value } else { self.listed(side, span) });
                return Some(self.binary(step.op, pair, sign, span));
            }
        };
        let sizes = if is_order(step.op) { step.op } else { BinaryOp::Equal };
        let fits = Expr::binary(sizes, dicts.each_ref().map(size_of), BOOL, sign, span);
        if matches!(sizes, BinaryOp::Greater | BinaryOp::GreaterEqual) {
            dicts.reverse();
        }
        let is_subset = self.call_library(&format!("among__{}", name_of(view)), dicts.into(), span);
        let holds = Expr::binary(BinaryOp::And, [fits, is_subset], BOOL, sign, span);
        Some(operands.before(if step.op == BinaryOp::NotEqual { holds.not() } else { holds }))
    }

    /// The range that an expression is, if it is a call of the built-in for those.
    pub fn written_range(&mut self, written: &ast::Expr) -> Option<Sequence> {
        let Written::Call { callee, arguments } = &written.ungrouped().kind else { return None };
        let Written::Name(name) = &callee.kind else { return None };
        let builtin = self.names().builtin(&name.key).filter(|row| row.intrinsic() == Some(Intrinsic::Range))?;
        self.names().lookup_key(&name.key).is_none().then(|| {
            let arguments = self.arguments(arguments);
            self.range(builtin, arguments, written.span)
        })
    }

    pub fn range(&mut self, row: &Builtin, arguments: Vec<Arg>, span: Span) -> Sequence {
        let Some(values) = self.counted(row, arguments, span) else {
            return Sequence::Value(Expr::invalid(span));
        };
        let bound = |(position, value)| match self.scalar(value, Scalar::Int, Demand::RangeBound) {
            step if position == 2 && matches!(step.integer(), None | Some(0)) => step.requiring(Requirement::NonZero),
            bound => bound,
        };
        Sequence::Range(values.into_iter().enumerate().map(bound).collect())
    }

    /// An expression that will only be walked, so that a range or a view can be a generator.
    pub fn sequence(&mut self, written: &ast::Expr) -> Expr {
        let sequence = self.unlisted(written);
        self.walkable(sequence, written.span)
    }

    pub fn walkable(&mut self, sequence: Sequence, span: Span) -> Expr {
        match sequence {
            Sequence::Range(bounds) => self.call_library("op__scope", bounds, span),
            Sequence::View(dict, view) => self.call_library(&format!("op__{}", name_of(view)), vec![dict], span),
            Sequence::Value(value) => value,
        }
    }

    pub fn listed(&mut self, sequence: Sequence, span: Span) -> Expr {
        let items = self.walkable(sequence, span);
        self.call_library("list", vec![items], span)
    }

    /// As [`Self::sequence`], for a lazy built-in. Its loop over a dict begins now, and not when it is first resumed.
    pub fn begun_sequence(&mut self, written: &ast::Expr) -> Expr {
        let (dict, view) = match self.unlisted(written) {
            Sequence::View(dict, view) => (dict, view),
            Sequence::Value(dict) if matches!(dict.ty.kind, Kind::Dict(..)) => (self.present(dict), View::Keys),
            other => return self.walkable(other, written.span),
        };
        let function = format!("op__{}", name_of(view));
        dict.shared_in(|dict| self.call_library(&function, vec![dict.clone(), size_of(&dict)], written.span))
    }

    pub fn reversed(&mut self, sequence: Sequence, span: Span) -> Expr {
        match sequence {
            Sequence::Range(bounds) => self.call_library("scope__reversed", full_bounds(bounds).into(), span),
            Sequence::View(dict, view) => self.call_library(&format!("{}__reversed", name_of(view)), vec![dict], span),
            Sequence::Value(value) => match value.ty.kind {
                Kind::Dict(..) => self.reversed(Sequence::View(value, View::Keys), span),
                Kind::List(_) | TEXT => self.call_library("reversed", vec![value], span),
                _ => self.call_library("copy__reversed", vec![value], span),
            },
        }
    }

    /// `item in sequence` or `item not in sequence`, as it is written.
    pub fn written_membership(&mut self, item: Expr, step: &ast::Operation, span: Span) -> Expr {
        let container = match self.unlisted(&step.operand) {
            Sequence::View(dict, View::Keys) => dict,
            Sequence::Range(bounds) if matches!(item.ty.kind, INT | BOOL | FLOAT | Kind::Unknown) => {
                let function = if item.ty.kind == FLOAT { "double__in" } else { "scope__in" };
                return self.searched(step.op, function, full_bounds(bounds).into(), item, span);
            }
            other => self.walkable(other, step.operand.span),
        };
        self.membership(step.op, [item, container], step.op_span, span)
    }
}
