//! The values that comparisons with literals leave possible for one variable.

use super::shape;
use crate::ast::{BinaryOp, Expr, ExprKind};

/// A variable compared with a literal, with the variable on the left.
#[derive(Clone, Copy)]
pub(super) struct LiteralTest<'a> {
    pub subject: &'a Expr,
    pub key: &'a str,
    pub op: BinaryOp,
    pub value: Comparand<'a>,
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

    pub fn compare(self, op: BinaryOp, other: Self) -> bool {
        match op {
            BinaryOp::Less => self < other,
            BinaryOp::LessEqual => self <= other,
            BinaryOp::Greater => self > other,
            BinaryOp::GreaterEqual => self >= other,
            BinaryOp::Equal => self == other,
            _ => self != other,
        }
    }
}

impl<'a> LiteralTest<'a> {
    pub fn of(condition: &'a Expr) -> Option<Self> {
        let (left, operation) = shape::comparison(condition)?;
        let (subject, op, literal) = match shape::key(left) {
            Some(_) => (left, operation.op, &operation.operand),
            None => (&operation.operand, mirrored(operation.op), left),
        };
        Some(Self { subject, key: shape::key(subject)?, op, value: Comparand::of(literal)? })
    }

    pub fn negated(self) -> Self {
        use BinaryOp::*;
        let op = match self.op {
            Less => GreaterEqual,
            LessEqual => Greater,
            Greater => LessEqual,
            GreaterEqual => Less,
            Equal => NotEqual,
            _ => Equal,
        };
        Self { op, ..self }
    }
}

/// The comparison that means the same with its sides swapped.
fn mirrored(op: BinaryOp) -> BinaryOp {
    use BinaryOp::*;
    match op {
        Less => Greater,
        LessEqual => GreaterEqual,
        Greater => Less,
        GreaterEqual => LessEqual,
        same => same,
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
    /// The values that also pass the test.
    pub fn passing(mut self, LiteralTest { op, value, .. }: LiteralTest<'a>) -> Self {
        use BinaryOp::*;
        let is_strict = matches!(op, Less | Greater);
        let tightens =
            |(bound, _): (Comparand, bool), beyond| value.compare(beyond, bound) || (value == bound && is_strict);
        if matches!(op, Greater | GreaterEqual | Equal) && self.low.is_none_or(|low| tightens(low, Greater)) {
            self.low = Some((value, is_strict));
        }
        if matches!(op, Less | LessEqual | Equal) && self.high.is_none_or(|high| tightens(high, Less)) {
            self.high = Some((value, is_strict));
        }
        if op == NotEqual {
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
