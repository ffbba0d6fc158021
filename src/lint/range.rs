//! The values that comparisons with literals leave possible for one variable.

use super::shape;
use crate::ast::{BinaryOp, Expr, ExprKind};

/// A variable compared with a literal, with the variable on the left.
#[derive(Clone, Copy)]
pub(super) struct LiteralTest<'a> {
    pub subject: &'a Expr,
    pub key: &'a str,
    pub relation: Relation,
    pub value: Comparand<'a>,
}

/// A comparison, as the orders of its two sides for which it holds.
#[derive(Clone, Copy)]
pub(super) struct Relation {
    pub less: bool,
    pub equal: bool,
    pub greater: bool,
}

impl Relation {
    pub fn of(op: BinaryOp) -> Self {
        Self {
            less: matches!(op, BinaryOp::Less | BinaryOp::LessEqual | BinaryOp::NotEqual),
            equal: matches!(op, BinaryOp::LessEqual | BinaryOp::Equal | BinaryOp::GreaterEqual),
            greater: matches!(op, BinaryOp::Greater | BinaryOp::GreaterEqual | BinaryOp::NotEqual),
        }
    }

    pub fn holds(self, left: Comparand, right: Comparand) -> bool {
        self.less && left < right || self.equal && left == right || self.greater && left > right
    }
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Comparand<'a> {
    Number(f64),
    Text(&'a str),
}

impl<'a> Comparand<'a> {
    pub fn of(literal: &'a Expr) -> Option<Self> {
        match &literal.ungrouped().kind {
            ExprKind::Text(text) => Some(Self::Text(text)),
            ExprKind::Char(character) => Some(Self::Number(u32::from(*character).into())),
            _ => shape::number(literal).map(Self::Number),
        }
    }
}

impl<'a> LiteralTest<'a> {
    pub fn of(condition: &'a Expr) -> Option<Self> {
        let (left, operation) = shape::comparison(condition)?;
        let relation = Relation::of(operation.op);
        let (subject, relation, literal) = match shape::key(left) {
            Some(_) => (left, relation, &operation.operand),
            None => (&operation.operand, Relation { less: relation.greater, greater: relation.less, ..relation }, left),
        };
        Some(Self { subject, key: shape::key(subject)?, relation, value: Comparand::of(literal)? })
    }
}

/// Each bound is a value, and whether that value itself is left out. Only the latest `!=` is remembered, which
/// can only make the range seem larger.
#[derive(Clone, Copy, Default)]
pub(super) struct PossibleValues<'a> {
    low: Option<(Comparand<'a>, bool)>,
    high: Option<(Comparand<'a>, bool)>,
    hole: Option<Comparand<'a>>,
}

impl<'a> PossibleValues<'a> {
    /// The values for which the test also has this outcome.
    pub fn giving(mut self, outcome: bool, LiteralTest { relation, value, .. }: LiteralTest<'a>) -> Self {
        let [less, equal, greater] = [relation.less, relation.equal, relation.greater].map(|holds| holds == outcome);
        if !less && self.low.is_none_or(|(low, _)| value > low || value == low && !equal) {
            self.low = Some((value, !equal));
        }
        if !greater && self.high.is_none_or(|(high, _)| value < high || value == high && !equal) {
            self.high = Some((value, !equal));
        }
        if less && greater {
            self.hole = Some(value);
        }
        self
    }

    pub fn is_empty(self) -> bool {
        let Some(((low, low_is_out), (high, high_is_out))) = self.low.zip(self.high) else { return false };
        // A character can be compared with both texts and numbers, which have no order between them.
        std::mem::discriminant(&low) == std::mem::discriminant(&high) && low > high
            || (low == high && (low_is_out || high_is_out || self.hole == Some(low)))
    }
}
