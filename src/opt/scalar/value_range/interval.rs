//! Ranges of integers, and what arithmetic does to them.

use crate::ir::{Division, IntOp, Rounding};
use crate::opt::analysis::LARGEST_EXACT;

/// Both ends are included. They are wider than a word, so that a result can show that it may overflow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    pub low: i128,
    pub high: i128,
}

impl Interval {
    pub const NONE: Interval = Interval::new(i64::MAX, i64::MIN);
    pub const WORD: Interval = Interval::new(i64::MIN, i64::MAX);
    pub const NARROW: Interval = Interval::new(i32::MIN as i64, i32::MAX as i64);
    pub const NATURAL: Interval = Interval::new(0, i64::MAX);
    pub const FLAG: Interval = Interval::new(0, 1);
    /// No machine's memory holds more elements.
    pub const LENGTH: Interval = Interval::new(0, 1 << 52);

    pub const fn new(low: i64, high: i64) -> Self {
        Self { low: low as i128, high: high as i128 }
    }

    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    pub fn is_within(self, outer: Interval) -> bool {
        outer.low <= self.low && self.high <= outer.high
    }

    /// Whether a word can hold all of it.
    pub fn fits(self) -> bool {
        self.is_within(Self::WORD)
    }

    pub fn contains(self, word: i64) -> bool {
        Self::new(word, word).is_within(self)
    }

    pub fn single(self) -> Option<i64> {
        (self.low == self.high).then_some(self.low as i64)
    }

    pub fn hull(self, other: Interval) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn meet(self, other: Interval) -> Self {
        Self { low: self.low.max(other.low), high: self.high.min(other.high) }
    }

    pub fn without(self, word: i64) -> Self {
        let word = i128::from(word);
        Self { low: self.low + i128::from(self.low == word), high: self.high - i128::from(self.high == word) }
    }

    /// Covers every number whose square is in this.
    pub fn square_roots(self) -> Self {
        let root = self.high.max(0).isqrt();
        Self { low: -root, high: root }
    }

    /// Covers `more` too, with room to spare, so that going round a loop soon stops adding to it.
    pub fn widened(self, more: Interval) -> Self {
        let exact = Self::new(-LARGEST_EXACT, LARGEST_EXACT);
        let steps = [Self::FLAG, Self::NARROW.square_roots(), Self::NARROW, exact, Self::WORD];
        let low = steps.iter().map(|step| step.low).filter(|&low| low <= more.low).max();
        let high = steps.iter().map(|step| step.high).filter(|&high| high >= more.high).min();
        Self {
            low: low.filter(|_| more.low < self.low).unwrap_or(self.low),
            high: high.filter(|_| more.high > self.high).unwrap_or(self.high),
        }
    }

    fn corners(self, other: Interval, op: impl Fn(i128, i128) -> i128) -> Self {
        let only = |end| Self { low: end, high: end };
        let from = |left| only(op(left, other.low)).hull(only(op(left, other.high)));
        from(self.low).hull(from(self.high))
    }

    /// The result without wrapping.
    pub fn apply(self, op: IntOp, other: Interval) -> Self {
        let natural = |side: Interval| (side.low >= 0).then_some(Self { low: 0, ..side });
        match op {
            IntOp::Add => self.corners(other, |left, right| left + right),
            IntOp::Sub => self.corners(other, |left, right| left - right),
            IntOp::Mul => self.corners(other, |left, right| left * right),
            IntOp::Min => self.corners(other, i128::min),
            IntOp::Max => self.corners(other, i128::max),
            IntOp::ShiftRight if other.is_within(Self::new(0, 63)) => self.corners(other, |left, right| left >> right),
            IntOp::And => [self, other].into_iter().filter_map(natural).fold(Self::WORD, Self::meet),
            IntOp::Or | IntOp::Xor if self.hull(other).is_within(Self::FLAG) => Self::FLAG,
            _ => Self::WORD,
        }
    }

    /// The result of a division that does not fault.
    pub fn divide(self, division: Division, divisor: Interval) -> Self {
        let (divisor, rounds_down) = (divisor.without(0), division.rounding == Rounding::Down);
        if divisor.low < 1 || divisor.is_empty() {
            let keeps_sign = division.remainder && !rounds_down;
            return if keeps_sign { self.hull(Self::new(0, 0)) } else { Self::WORD };
        }
        let most = divisor.high - 1;
        match (division.remainder, rounds_down) {
            (false, false) => self.corners(divisor, |left, right| left / right),
            (false, true) => self.corners(divisor, i128::div_euclid),
            (true, true) if self.low < 0 => Self { low: 0, high: most },
            (true, _) => self.hull(Self::new(0, 0)).meet(Self { low: -most, high: most }),
        }
    }
}
