//! Where Python's arithmetic is more exact than converting an int to a double first.

use crate::ast::Scalar;
use crate::check::expr::build;
use crate::check::unit::Checker;
use crate::ir::{Cond, Failure, FloatOp, IntOp, Op, Routine};
use crate::source::Span;
use crate::typed::*;

/// Every integer of at most this size is a double too.
const EXACT_LIMIT: i64 = 1 << f64::MANTISSA_DIGITS;

/// Whether a kept integer converts to a double without rounding.
fn converts_exactly(whole: &Expr) -> Expr {
    let span = whole.span;
    if let Some(known) = build::constant(whole) {
        return build::truth(known.unsigned_abs() <= EXACT_LIMIT as u64, span);
    }
    let shifted = build::apply(Op::Int(IntOp::Add), [whole.clone(), build::int(EXACT_LIMIT, span)], INT);
    build::compare(Cond::Below, shifted, build::int(2 * EXACT_LIMIT + 1, span))
}

/// The quotient of two kept integers, rounded once.
pub fn quotient(pair: [Expr; 2], span: Span) -> Expr {
    let of_doubles = build::op(Op::Float(FloatOp::Div), pair.clone().map(build::to_float).into(), FLOAT, span);
    // Scaling by a power of two rounds nothing.
    if build::constant(&pair[1]).is_some_and(|divisor| divisor.unsigned_abs().is_power_of_two()) {
        return of_doubles;
    }
    let nonzero = build::compare(Cond::NotEqual, pair[1].clone(), build::int(0, span));
    let [first, second] = pair.each_ref().map(converts_exactly);
    let are_small = build::choose(first, second, build::truth(false, span), BOOL);
    let of_integers = build::call(Routine::IntQuotient, pair.into(), FLOAT, span);
    let check = build::require(nonzero, Failure::DivisionByZero, Vec::new(), span);
    build::then(vec![check], build::choose(are_small, of_doubles, of_integers, FLOAT))
}

impl Checker<'_> {
    /// Whether a double is accepted where an integer is needed, and faults there unless it is whole. One that comes
    /// from `2 ^ -1` is, since that is written with ints, and a program may catch its fault.
    pub fn may_be_whole(&self, double: &Expr) -> bool {
        self.rules.whole_number == Scalar::Float
            || self.negative_powers.iter().any(|&power| double.span.contains(power))
    }

    /// A double that [may be whole](Self::may_be_whole) as an integer, and any other value as it is.
    pub fn adapt_power(&mut self, value: Expr) -> Expr {
        if value.ty.kind == FLOAT { self.adapt(value, &INT.into()) } else { value }
    }

    /// An int and a double, in either order, as two doubles that compare as they do.
    pub(super) fn exactly_comparable(&mut self, pair: [Expr; 2]) -> [Expr; 2] {
        let at = usize::from(pair[1].ty.is_whole());
        let is_small = |bits: i64| f64::from_bits(bits as u64).abs() < EXACT_LIMIT as f64;
        if build::constant(&converts_exactly(&pair[at])) == Some(1)
            || build::constant(&pair[1 - at]).is_some_and(is_small)
        {
            return pair.map(|value| self.convert(value, &FLOAT.into()));
        }
        let mut statements = Vec::new();
        let mut pair = pair.map(|value| self.keep(&mut statements, value));
        let double = pair[1 - at].clone();
        pair[at] = self.keeping_null(pair[at].clone(), |_, whole| {
            let stand_in = build::call(Routine::IntBeside, vec![whole.clone(), double], FLOAT, whole.span);
            build::choose(converts_exactly(&whole), build::to_float(whole), stand_in, FLOAT)
        });
        let [left, right] = pair;
        [build::then(statements, left), right]
    }
}
