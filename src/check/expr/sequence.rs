//! Ranges and the views of a dict. Neither is a type: each is a list, except where it is written as the operand of
//! something that can use it as it is, such as a loop, `in` or `len`.

use super::comparison::order_of;
use super::{Arg, build, wrong_count};
use crate::ast::{self, BinaryOp, ExprKind as Written, Scalar};
use crate::check::unit::Checker;
use crate::ir::{Cond, Failure};
use crate::source::Span;
use crate::typed::*;

pub enum Sequence {
    /// One to three bounds, as they were written. The step is not zero.
    Range(Vec<Expr>),
    View(Expr, View),
    Value(Expr),
}

#[derive(Clone, Copy, PartialEq)]
pub enum View {
    Keys,
    Values,
    Items,
}

impl View {
    fn method(self) -> &'static str {
        match self {
            View::Keys => "keys",
            View::Values => "values",
            View::Items => "items",
        }
    }
}

/// A range's start, stop and step.
pub fn full_bounds(mut bounds: Vec<Expr>) -> [Expr; 3] {
    let span = bounds[0].span;
    if bounds.len() == 1 {
        bounds.insert(0, build::int(0, span));
    }
    let mut bounds = bounds.into_iter();
    [(); 3].map(|()| bounds.next().unwrap_or_else(|| build::int(1, span)))
}

impl Checker<'_> {
    /// An expression, without making a list of it if it is a range or a view.
    pub fn unlisted(&mut self, written: &ast::Expr) -> Sequence {
        if let Some(range) = self.written_range(written) {
            return range;
        }
        if let Some((base, name, view)) = self.written_view(written) {
            let (mut statements, object) = (Vec::new(), self.operand(base));
            if matches!(object.ty.kind, Kind::Dict(..)) {
                return Sequence::View(object, view);
            }
            let object = self.keep(&mut statements, object);
            let call = self.call_method(object, name, Vec::new(), written.span);
            return Sequence::Value(self.usable(Expr { span: written.span, ..build::then(statements, call) }));
        }
        Sequence::Value(self.value(written, None))
    }

    /// The receiver and the method of a call that gives a view, should the receiver be a dict.
    fn written_view<'a>(&mut self, written: &'a ast::Expr) -> Option<(&'a ast::Expr, &'a ast::Name, View)> {
        let Written::Call { callee, arguments } = &written.ungrouped().kind else { return None };
        let (Written::Member { base, name }, []) = (&callee.kind, &arguments[..]) else { return None };
        let view = [View::Keys, View::Values, View::Items].into_iter().find(|view| name.key == view.method())?;
        (self.has_prefixes() && self.is_receiver(base)).then_some((base, name, view))
    }

    /// The keys of two dicts, or their items, compare as sets do.
    pub(super) fn compared_views(&mut self, first: &ast::Expr, step: &ast::Operation, span: Span) -> Option<Expr> {
        let ((.., view), (.., other)) = (self.written_view(first)?, self.written_view(&step.operand)?);
        let is_equality = matches!(step.op, BinaryOp::Equal | BinaryOp::NotEqual);
        let sizes = order_of(step.op).or(is_equality.then_some(Cond::Equal))?;
        if view != other || view == View::Values {
            return None;
        }
        let mut statements = Vec::new();
        let (left, right) = match [first, &step.operand].map(|written| self.unlisted(written)) {
            [Sequence::View(left, _), Sequence::View(right, _)] => (left, right),
            pair => {
                let [left, right] = pair.map(|side| match side {
                    Sequence::Value(value) => value,
                    view => {
                        let generator = self.walkable(view, span);
                        self.call_library("list", vec![generator], span)
                    }
                });
                return Some(self.binary(step.op, left, right, step.op_span, span));
            }
        };
        let mut dicts = [left, right].map(|dict| self.keep(&mut statements, dict));
        let fits = build::compare(sizes, build::length(dicts[0].clone()), build::length(dicts[1].clone()));
        if matches!(sizes, Cond::Greater | Cond::GreaterEqual) {
            dicts.reverse();
        }
        let is_subset = self.call_library(&format!("op__{}_among", view.method()), dicts.into(), span);
        let holds = build::choose(fits, is_subset, build::truth(false, span), BOOL);
        let holds = if step.op == BinaryOp::NotEqual { build::not(holds) } else { holds };
        Some(Expr { span, ..build::then(statements, holds) })
    }

    /// The range that an expression is, if it is a call of the built-in `scope`.
    pub(super) fn written_range(&mut self, written: &ast::Expr) -> Option<Sequence> {
        let Written::Call { callee, arguments } = &written.ungrouped().kind else { return None };
        let Written::Name(name) = &callee.kind else { return None };
        (name.key == "scope" && self.has_prefixes() && self.lookup_key(&name.key).is_none()).then(|| {
            let arguments = self.arguments(arguments);
            self.range(arguments, written.span)
        })
    }

    pub fn range(&mut self, arguments: Vec<Arg>, span: Span) -> Sequence {
        let Some(values) = self.positional("scope", arguments) else {
            return Sequence::Value(build::never(Vec::new(), span));
        };
        if !(1..=3).contains(&values.len()) {
            return Sequence::Value(self.fail(wrong_count("scope", 1..=3, values.len(), span)));
        }
        let mut bounds: Vec<Expr> =
            values.into_iter().map(|value| self.scalar(value, Scalar::Int, "each bound of `scope`")).collect();
        if let Some(step) = bounds.get_mut(2).filter(|step| build::constant(step).is_none_or(|known| known == 0)) {
            let mut statements = Vec::new();
            let kept = self.keep(&mut statements, step.clone());
            let moves = build::compare(Cond::NotEqual, kept.clone(), build::int(0, span));
            statements.push(build::require(moves, Failure::ZeroStep, Vec::new(), kept.span));
            *step = build::then(statements, kept);
        }
        Sequence::Range(bounds)
    }

    /// An expression that will only be walked, so that a range or a view can be a generator.
    pub fn sequence(&mut self, written: &ast::Expr) -> Expr {
        let sequence = self.unlisted(written);
        self.walkable(sequence, written.span)
    }

    pub fn walkable(&mut self, sequence: Sequence, span: Span) -> Expr {
        match sequence {
            Sequence::Range(bounds) => self.call_library("op__scope", bounds, span),
            Sequence::View(dict, view) => self.call_library(&format!("op__{}", view.method()), vec![dict], span),
            Sequence::Value(value) => value,
        }
    }

    /// As [`Self::sequence`], for a lazy built-in. Its loop over a dict begins now, and not when it is first resumed.
    pub fn begun_sequence(&mut self, written: &ast::Expr) -> Expr {
        let (dict, view) = match self.unlisted(written) {
            Sequence::View(dict, view) => (dict, view),
            Sequence::Value(dict) if matches!(dict.ty.kind, Kind::Dict(..)) => (self.present(dict), View::Keys),
            other => return self.walkable(other, written.span),
        };
        let mut statements = Vec::new();
        let dict = self.keep(&mut statements, dict);
        let (name, size) = (format!("op__{}", view.method()), build::length(dict.clone()));
        let generator = self.call_library(&name, vec![dict, size], written.span);
        build::then(statements, generator)
    }

    pub fn reversed(&mut self, sequence: Sequence, span: Span) -> Expr {
        match sequence {
            Sequence::Range(bounds) => self.call_library("op__reversed_scope", full_bounds(bounds).into(), span),
            Sequence::View(dict, view) => {
                self.call_library(&format!("op__reversed_{}", view.method()), vec![dict], span)
            }
            Sequence::Value(value) => match value.ty.kind {
                Kind::Dict(..) => self.reversed(Sequence::View(value, View::Keys), span),
                Kind::List(_) | TEXT => self.call_library("reversed", vec![value], span),
                _ => self.call_library("op__reversed_copy", vec![value], span),
            },
        }
    }

    /// `item in sequence` or `item not in sequence`, as it is written.
    pub(super) fn written_membership(&mut self, item: Expr, step: &ast::Operation, span: Span) -> Expr {
        let holds = self.is_among(item, &step.operand, step.op_span, span);
        if step.op == BinaryOp::In { holds } else { build::not(holds) }
    }

    fn is_among(&mut self, item: Expr, written: &ast::Expr, sign: Span, span: Span) -> Expr {
        let container = match self.unlisted(written) {
            Sequence::View(dict, View::Keys) => dict,
            Sequence::Range(bounds) if matches!(item.ty.kind, INT | BOOL | FLOAT | Kind::Unknown) => {
                let name = if item.ty.kind == FLOAT { "op__in_scope_double" } else { "op__in_scope" };
                let mut statements = Vec::new();
                let item = self.keep(&mut statements, item);
                let holds = self.call_library(name, full_bounds(bounds).into_iter().chain([item]).collect(), span);
                return build::then(statements, holds);
            }
            other => self.walkable(other, written.span),
        };
        self.membership(item, container, sign, span)
    }
}
