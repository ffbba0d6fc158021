//! Equality, order and membership.

use super::arithmetic::promoted;
use crate::ast::{self, BinaryOp, ExprKind as Written, Name, Scalar, UnaryOp, shape};
use crate::check::body::Checker;
use crate::check::problem::{Demand, OperationProblem};
use crate::source::Span;
use crate::typed::*;

/// Every integer of at most this size is a decimal too.
const EXACT_LIMIT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;

pub(super) fn is_order(op: BinaryOp) -> bool {
    matches!(op, BinaryOp::Less | BinaryOp::LessEqual | BinaryOp::Greater | BinaryOp::GreaterEqual)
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

impl Checker<'_> {
    /// `a < b < c` where comparisons don't chain, and `not a == b` where "not" binds tightly.
    pub fn misread_comparison(&mut self, first: &ast::Expr, rest: &[ast::Operation]) -> Option<Expr> {
        use Written::{Call, Index, Int, Member, Name};
        let (step, last) = (rest.first()?, rest.last()?);
        let problem = if let Some(second) = rest.get(1).filter(|_| is_order(step.op)) {
            let middle = step.operand.span;
            OperationProblem::ChainedComparison([first.span.to(middle), middle.to(second.operand.span)])
        } else if let Written::Unary(UnaryOp::Not, inner) = &first.kind
            && shape::is_comparison(step.op)
            && !self.rules.numbers_are_truthy
            && matches!(inner.kind, Name(_) | Int(_) | Index { .. } | Call { .. } | Member { .. })
            && !matches!(self.expr(inner, None).ty.kind, BOOL | Kind::Unknown)
        {
            OperationProblem::NotBeforeComparison { operand: inner.span }
        } else {
            return None;
        };
        Some(self.fail(first.span.to(last.operand.span), problem).widened(BOOL))
    }

    /// Each operand is evaluated once, and none after the first comparison that fails.
    pub fn comparisons(&mut self, first: &ast::Expr, rest: &[ast::Operation], span: Span) -> Expr {
        if let [only] = rest {
            return self.compared_views(first, only, span).unwrap_or_else(|| self.chain(first, rest, false));
        }
        let mut operands = Operands::default();
        let mut left = operands.share(self.value(first, None));
        let link = |(position, step): (usize, &ast::Operation)| {
            let span = left.span.to(step.operand.span);
            let holds = if position == rest.len() - 1 && matches!(step.op, BinaryOp::In | BinaryOp::NotIn) {
                self.written_membership(left.clone(), step, span)
            } else {
                let right = operands.share(self.value(&step.operand, None));
                self.binary(step.op, [std::mem::replace(&mut left, right.clone()), right], step.op_span, span)
            };
            std::mem::take(&mut operands).before(holds.widened(BOOL))
        };
        Expr::new(ExprKind::Comparisons(rest.iter().enumerate().map(link).collect()), BOOL, span)
    }

    /// An enumeration's members are compared by number, which means nothing once a new definition has moved them.
    pub fn renumbered(&mut self, [left, right]: &[Expr; 2], span: Span) -> Option<Expr> {
        let (Kind::Member(one), Kind::Member(other)) = (&left.ty.kind, &right.ty.kind) else { return None };
        let has_moved = |(number, member): (usize, &Name)| {
            other.members.iter().position(|own| own.key == member.key).is_some_and(|own| own != number)
        };
        let are_namesakes = one != other && one.name.key == other.name.key;
        (are_namesakes && one.members.iter().enumerate().any(has_moved))
            .then(|| self.fail(span, OperationProblem::Renumbered(left.ty.clone(), right.ty.clone())).widened(BOOL))
    }

    pub fn equality(&mut self, op: BinaryOp, pair: [Expr; 2], sign: Span, span: Span) -> Expr {
        if let Some(mistake) = self.renumbered(&pair, span) {
            return mistake;
        }
        let [left, right] = pair.each_ref().map(|value| &value.ty);
        self.program.solver.note_operands(left, right, false);
        let asks_identity = matches!(op, BinaryOp::Is | BinaryOp::IsNot);
        let are_unlike_numbers = pair.iter().all(|value| self.is_numeric(value)) && left.kind != right.kind;
        if asks_identity && (left.is_container() && right.is_container() || are_unlike_numbers) {
            return Expr::binary(op, pair, BOOL, sign, span);
        }
        // Other values are the same one whenever they are equal.
        let op = if matches!(op, BinaryOp::Equal | BinaryOp::Is) { BinaryOp::Equal } else { BinaryOp::NotEqual };
        let has_no_parts = match &left.kind {
            Kind::Object(class) => !class.is_record,
            kind => matches!(*kind, BOOL | CHAR | Kind::Member(_) | Kind::Function(_) | Kind::Generator(_)),
        };
        if left.is_unknown() || right.is_unknown() || has_no_parts && are_comparable(left, right, false) {
            return Expr::binary(op, pair, BOOL, sign, span);
        }
        self.comparison(op, pair, sign, span)
    }

    pub fn ordering(&mut self, op: BinaryOp, pair: [Expr; 2], sign: Span, span: Span) -> Expr {
        self.program.solver.note_operands(&pair[0].ty, &pair[1].ty, true);
        match pair.map(|value| self.present(value)) {
            pair if pair.iter().any(|value| value.ty.is_unknown()) => Expr::never(pair.into(), span).widened(BOOL),
            pair if pair.iter().all(|value| value.ty.kind == CHAR) => Expr::binary(op, pair, BOOL, sign, span),
            pair => self.comparison(op, pair, sign, span),
        }
    }

    /// Of numbers, of texts, or part by part.
    fn comparison(&mut self, op: BinaryOp, pair: [Expr; 2], sign: Span, span: Span) -> Expr {
        let [left, right] = pair.each_ref().map(|value| &value.ty);
        let pair = if pair.iter().all(|value| self.is_numeric(value)) {
            self.comparable_numbers(pair)
        } else if matches!((&left.kind, &right.kind), (&TEXT, &TEXT | &CHAR) | (&CHAR, &TEXT)) {
            pair.map(|value| self.adapt(value, &TEXT.into()))
        } else {
            [left, right].into_iter().for_each(|ty| self.observe(ty));
            let is_ordered = self.rules.python_sequences && matches!(left.kind, Kind::List(_) | Kind::Tuple(_));
            if !are_comparable(left, right, true) || is_order(op) && !is_ordered {
                return self.wrong_operands(&pair, sign, span).widened(BOOL);
            }
            pair
        };
        Expr::binary(op, pair, BOOL, sign, span)
    }

    /// Where integers are exact, one is not converted to meet a decimal if that could change how the two compare.
    fn comparable_numbers(&self, pair: [Expr; 2]) -> [Expr; 2] {
        let pair = pair.map(|value| self.numeric(value));
        let is_small = |value: &Expr| match value.literal() {
            Some(Literal::Float(number)) => number.abs() < EXACT_LIMIT,
            _ => value.integer().is_some_and(|number| number.unsigned_abs() <= EXACT_LIMIT as u64),
        };
        let are_mixed = pair[0].ty.is_integer() != pair[1].ty.is_integer();
        if are_mixed && self.rules.exact_integers && !pair.iter().any(is_small) { pair } else { promoted(pair) }
    }

    pub fn membership(&mut self, op: BinaryOp, [item, container]: [Expr; 2], sign: Span, span: Span) -> Expr {
        let container = self.present(container);
        let item = match &container.ty.kind {
            &TEXT => self.scalar(item, Scalar::Text, Demand::SoughtText),
            Kind::Dict(..) => self.sought_key(&container.ty, item),
            Kind::List(_) | Kind::Tuple(_) | Kind::Generator(_) => {
                return self.searched(op, "op__in", vec![container], item, span);
            }
            Kind::Unknown => return item.before(Expr::never(vec![container], span)).widened(BOOL),
            _ => return self.wrong_operands(&[item, container], sign, span).widened(BOOL),
        };
        Expr::binary(op, [item, container], BOOL, sign, span)
    }

    /// `in` or `not in`, by a function of the library. That takes the item last, which is still evaluated first.
    pub fn searched(&mut self, op: BinaryOp, function: &str, mut within: Vec<Expr>, item: Expr, span: Span) -> Expr {
        item.shared_in(|item| {
            within.push(item);
            let holds = self.call_library(function, within, span).widened(BOOL);
            if op == BinaryOp::In { holds } else { holds.not() }
        })
    }
}
