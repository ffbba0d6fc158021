//! Equality, order and membership.

use super::build;
use crate::ast::{self, BinaryOp, ExprKind as Written, UnaryOp};
use crate::check::unit::Checker;
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{Cond, IntOp, Op, Routine};
use crate::source::Span;
use crate::typed::*;

pub(super) fn order_of(op: BinaryOp) -> Option<Cond> {
    match op {
        BinaryOp::Less => Some(Cond::Less),
        BinaryOp::LessEqual => Some(Cond::LessEqual),
        BinaryOp::Greater => Some(Cond::Greater),
        BinaryOp::GreaterEqual => Some(Cond::GreaterEqual),
        _ => None,
    }
}

/// Whether values of two types can be equal. Keys are found by their hashes, so their numbers don't mix.
fn are_comparable(left: &Type, right: &Type, numbers_mix: bool) -> bool {
    let (lefts, rights) = (left.parts(), right.parts());
    match (&left.kind, &right.kind) {
        (Kind::Unknown, _) | (_, Kind::Unknown) => true,
        (Kind::List(_), Kind::List(_)) | (Kind::Tuple(_), Kind::Tuple(_)) => {
            (numbers_mix || lefts.len() == rights.len())
                && lefts.iter().zip(&rights).all(|(left, right)| are_comparable(left, right, numbers_mix))
        }
        (Kind::Dict(..), Kind::Dict(..)) => {
            are_comparable(&lefts[0], &rights[0], false) && are_comparable(&lefts[1], &rights[1], numbers_mix)
        }
        (Kind::Object(left), Kind::Object(right)) => left == right || !(left.is_record || right.is_record),
        (Kind::Function(_), Kind::Function(_)) | (Kind::Generator(_), Kind::Generator(_)) => true,
        _ => left.kind == right.kind || numbers_mix && left.is_number() && right.is_number(),
    }
}

/// Whether one operand is a text, and the other a text or a character.
fn are_texts(left: &Expr, right: &Expr) -> bool {
    matches!((&left.ty.kind, &right.ty.kind), (&TEXT, &TEXT | &CHAR) | (&CHAR, &TEXT))
}

impl Checker<'_> {
    /// `a < b < c` where comparisons don't chain, and `not a == b` where "not" binds tightly.
    pub(super) fn misread_comparison(&mut self, first: &ast::Expr, rest: &[ast::Operation]) -> Option<Expr> {
        let (step, last) = (rest.first()?, rest.last()?);
        let span = first.span.to(last.operand.span);
        let diagnostic = if let ([_, second, ..], Some(_)) = (rest, order_of(step.op)) {
            let (left, right) =
                (self.quote(first.span.to(step.operand.span)), self.quote(step.operand.span.to(second.operand.span)));
            let both = format!("{left} {} {right}", self.language.words.and);
            Diagnostic::error(Code::WrongOperands, span, "comparisons can't be chained").hint(format!("write `{both}`"))
        } else if let Written::Unary(UnaryOp::Not, inner) = &first.kind
            && (order_of(step.op).is_some() || matches!(step.op, BinaryOp::Equal | BinaryOp::NotEqual))
            && !self.rules.numbers_are_truthy
            && matches!(
                &inner.kind,
                Written::Name(_)
                    | Written::Int(_)
                    | Written::Index { .. }
                    | Written::Call { .. }
                    | Written::Member { .. }
            )
            && !matches!(self.expr(inner, None).ty.kind, BOOL | Kind::Unknown)
        {
            let word = self.quote(Span { end: inner.span.start, ..first.span });
            let better = format!("{word}({})", self.quote(inner.span.to(last.operand.span)));
            let message = format!(
                "`{}` applies to `{}` alone, so the comparison needs parentheses",
                word.trim(),
                self.quote(inner.span)
            );
            Diagnostic::error(Code::WrongOperands, span, message).hint(format!("write `{better}`"))
        } else {
            return None;
        };
        Some(build::retyped(self.fail(diagnostic), BOOL.into()))
    }

    /// Each operand is evaluated once, and none after the first comparison that fails.
    pub(super) fn comparisons(&mut self, first: &ast::Expr, rest: &[ast::Operation], span: Span) -> Expr {
        if let [only] = rest {
            return self.compared_views(first, only, span).unwrap_or_else(|| self.chain(first, rest, false));
        }
        let (done, result) = (Label(self.fresh_number()), Place::Temporary(self.fresh_number()));
        let mut statements = vec![Stmt::Eval(build::set(result.clone(), build::truth(false, span)))];
        let first = self.value(first, None);
        let mut left = self.keep(&mut statements, first);
        for (position, step) in rest.iter().enumerate() {
            let pair = left.span.to(step.operand.span);
            let holds = if position == rest.len() - 1 && matches!(step.op, BinaryOp::In | BinaryOp::NotIn) {
                self.written_membership(left.clone(), step, pair)
            } else {
                let right = self.value(&step.operand, None);
                let right = self.keep(&mut statements, right);
                self.binary(step.op, std::mem::replace(&mut left, right.clone()), right, step.op_span, pair)
            };
            statements.extend(build::leave_unless(build::retyped(holds, BOOL.into()), done));
        }
        statements.push(Stmt::Eval(build::set(result.clone(), build::truth(true, span))));
        build::then(vec![Stmt::Block(done, statements)], build::get(result, BOOL.into(), span))
    }

    fn text_pair(&mut self, left: Expr, right: Expr) -> [Expr; 2] {
        [left, right].map(|value| self.adapt(value, &TEXT.into()))
    }

    /// Calls a routine that compares two values part by part. Its descriptor is that of the two as a tuple.
    fn compare_parts(&mut self, routine: Routine, pair: [Expr; 2], result: Kind, sign: Span, span: Span) -> Expr {
        let [left, right] = pair;
        let descriptor = self.describe(&Kind::Tuple([left.ty.clone(), right.ty.clone()].into()).into(), span);
        let is_ordered = self.rules.python_sequences && matches!(left.ty.kind, Kind::List(_) | Kind::Tuple(_));
        if !are_comparable(&left.ty, &right.ty, true) || routine == Routine::Compare && !is_ordered {
            return build::retyped(self.wrong_operands(&left, &right, sign, span), result.into());
        }
        build::call(routine, vec![left, right, descriptor], result, span)
    }

    pub fn equality(&mut self, op: BinaryOp, left: Expr, right: Expr, sign: Span, span: Span) -> Expr {
        if let Some(mistake) = self.renumbered(&left, &right, span) {
            return mistake;
        }
        self.note_operands(&left, &right, false);
        let is_container =
            |value: &Expr| matches!(value.ty.kind, Kind::List(_) | Kind::Dict(..) | Kind::Tuple(_) | Kind::Object(_));
        let equal = if left.ty.is_unknown() || right.ty.is_unknown() {
            let mut statements = Vec::new();
            let [left, right] = [left, right].map(|value| self.keep(&mut statements, value));
            build::then(statements, build::is_null(if left.ty.is_unknown() { right } else { left }))
        } else if matches!(op, BinaryOp::Is | BinaryOp::IsNot) && is_container(&left) && is_container(&right) {
            build::compare(Cond::Equal, left, right)
        } else if matches!(op, BinaryOp::Is | BinaryOp::IsNot)
            && self.are_numeric(&left, &right)
            && left.ty.kind != right.ty.kind
        {
            // A number is never one of another type, however equal the two are.
            build::apply(Op::Int(IntOp::And), [left, right].map(build::is_null), BOOL)
        } else {
            self.same_value(left, right, sign, span)
        };
        if matches!(op, BinaryOp::Equal | BinaryOp::Is) { equal } else { build::not(equal) }
    }

    fn same_value(&mut self, left: Expr, right: Expr, sign: Span, span: Span) -> Expr {
        let is_word = |kind: &Kind| match kind {
            Kind::Object(class) => !class.is_record,
            _ => matches!(*kind, BOOL | CHAR | Kind::Member(_) | Kind::Function(_) | Kind::Generator(_)),
        };
        if is_word(&left.ty.kind) && are_comparable(&left.ty, &right.ty, false) {
            return build::compare(Cond::Equal, left, right);
        }
        if self.are_numeric(&left, &right) {
            return self.same_number(left, right);
        }
        if are_texts(&left, &right) {
            return build::apply(Op::TextEqual, self.text_pair(left, right), BOOL);
        }
        self.compare_parts(Routine::Equal, [left, right], BOOL, sign, span)
    }

    fn same_number(&mut self, left: Expr, right: Expr) -> Expr {
        let [left, right] = self.numeric_pair(left, right);
        if !(left.ty.kind == FLOAT && left.ty.nullable && right.ty.nullable) {
            return build::compare(Cond::Equal, left, right);
        }
        // As a double, null is a NaN, which equals nothing.
        let mut statements = Vec::new();
        let [left, right] = [left, right].map(|value| self.keep(&mut statements, value));
        let both_null = build::apply(Op::Int(IntOp::And), [left.clone(), right.clone()].map(build::is_null), BOOL);
        let either = [build::compare(Cond::Equal, left, right), both_null];
        build::then(statements, build::apply(Op::Int(IntOp::Or), either, BOOL))
    }

    pub fn ordering(&mut self, op: BinaryOp, left: Expr, right: Expr, sign: Span, span: Span) -> Expr {
        let cond = order_of(op).expect("the operator orders");
        self.note_operands(&left, &right, true);
        let (left, right) = (self.present(left), self.present(right));
        if left.ty.is_unknown() || right.ty.is_unknown() {
            return build::retyped(build::never(vec![left, right], span), BOOL.into());
        }
        if left.ty.kind == CHAR && right.ty.kind == CHAR {
            return build::compare(cond, left, right);
        }
        if self.are_numeric(&left, &right) {
            let [left, right] = self.numeric_pair(left, right);
            return build::compare(cond, left, right);
        }
        if are_texts(&left, &right) {
            let order = build::call(Routine::TextCompare, self.text_pair(left, right).into(), INT, span);
            return build::compare(cond, order, build::int(0, span));
        }
        let order = self.compare_parts(Routine::Compare, [left, right], FLOAT, sign, span);
        build::compare(cond, order, build::float(0.0, span))
    }

    pub(super) fn membership(&mut self, item: Expr, container: Expr, sign: Span, span: Span) -> Expr {
        let mut statements = Vec::new();
        let item = self.keep(&mut statements, item);
        let container = self.present(container);
        let position = match &container.ty.kind {
            Kind::Unknown => build::never(vec![container], span),
            &TEXT => {
                let part = self.scalar(item, ast::Scalar::Text, "what is looked for in a text");
                build::call(Routine::TextFind, vec![container, part, build::null(span), build::null(span)], INT, span)
            }
            Kind::Dict(..) => self.dict_position(Routine::DictFind, container, item, span),
            Kind::List(_) | Kind::Tuple(_) | Kind::Generator(_) => {
                self.call_library("op__in", vec![container, item], span)
            }
            _ => self.wrong_operands(&item, &container, sign, span),
        };
        build::then(
            statements,
            build::compare(Cond::GreaterEqual, build::retyped(position, INT.into()), build::int(0, span)),
        )
    }
}
