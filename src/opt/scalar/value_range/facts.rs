//! What is known of values at one point of a walk down the dominator tree.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::interval::Interval;
use crate::ir::{Cond, Value};

enum Retraction {
    Range(Value, Interval),
    Gap((Value, Value), Option<i128>),
}

pub struct RangeFacts {
    ranges: SecondaryMap<Value, Interval>,
    /// A value that is exactly another plus a constant. Differences are kept between such bases.
    offsets: SecondaryMap<Value, Option<(Value, i128)>>,
    /// The most by which the first can exceed the second.
    gaps: FxHashMap<(Value, Value), i128>,
    undo: Vec<Retraction>,
}

impl RangeFacts {
    pub fn new() -> Self {
        let ranges = SecondaryMap::with_default(Interval::WORD);
        Self { ranges, offsets: SecondaryMap::new(), gaps: FxHashMap::default(), undo: Vec::new() }
    }

    pub fn mark(&self) -> usize {
        self.undo.len()
    }

    /// Forgets what has been assumed since the mark.
    pub fn go_back(&mut self, mark: usize) {
        for undo in self.undo.drain(mark..).rev() {
            match undo {
                Retraction::Range(value, range) => self.ranges[value] = range,
                Retraction::Gap(pair, Some(gap)) => _ = self.gaps.insert(pair, gap),
                Retraction::Gap(pair, None) => _ = self.gaps.remove(&pair),
            }
        }
    }

    pub fn range(&self, value: Value) -> Interval {
        let Some((base, offset)) = self.offsets[value] else { return self.ranges[value] };
        self.ranges[value].meet(Interval { low: self.ranges[base].low + offset, high: self.ranges[base].high + offset })
    }

    fn split(&self, value: Value) -> (Value, i128) {
        self.offsets[value].unwrap_or((value, 0))
    }

    pub fn define(&mut self, value: Value, range: Interval, offset_from: Option<(Value, i64)>) {
        self.ranges[value] = range;
        self.offsets[value] =
            offset_from.map(|(other, more)| (self.split(other).0, self.split(other).1 + i128::from(more)));
    }

    /// False if that is impossible.
    pub fn assume_within(&mut self, value: Value, range: Interval) -> bool {
        let (base, offset) = self.split(value);
        let of_base = Interval { low: range.low - offset, high: range.high - offset };
        for (value, range) in [(value, range), (base, of_base)] {
            self.undo.push(Retraction::Range(value, self.ranges[value]));
            self.ranges[value] = self.ranges[value].meet(range);
        }
        !self.range(value).is_empty()
    }

    /// The most by which `left` can exceed `right`.
    fn gap(&self, left: Value, right: Value) -> i128 {
        let ((left_base, left_offset), (right_base, right_offset)) = (self.split(left), self.split(right));
        let between_bases = if left_base == right_base { Some(&0) } else { self.gaps.get(&(left_base, right_base)) };
        let by_ranges = self.range(left).high - self.range(right).low;
        between_bases.map_or(by_ranges, |gap| by_ranges.min(gap + left_offset - right_offset))
    }

    fn assume_gap(&mut self, left: Value, right: Value, gap: i128) -> bool {
        if self.gap(right, left) < -gap {
            return false;
        }
        if gap < self.gap(left, right) {
            let ((left_base, left_offset), (right_base, right_offset)) = (self.split(left), self.split(right));
            let pair = (left_base, right_base);
            self.undo.push(Retraction::Gap(pair, self.gaps.insert(pair, gap - left_offset + right_offset)));
        }
        self.assume_within(left, Interval { high: self.range(right).high + gap, ..Interval::WORD })
            && self.assume_within(right, Interval { low: self.range(left).low - gap, ..Interval::WORD })
    }

    /// False if the comparison can't hold.
    pub fn assume(&mut self, cond: Cond, left: Value, right: Value) -> bool {
        match cond {
            Cond::Less => self.assume_gap(left, right, -1),
            Cond::LessEqual => self.assume_gap(left, right, 0),
            Cond::Greater => self.assume_gap(right, left, -1),
            Cond::GreaterEqual => self.assume_gap(right, left, 0),
            Cond::Equal => self.assume_gap(left, right, 0) && self.assume_gap(right, left, 0),
            Cond::NotEqual if let Some(word) = self.range(right).single() => {
                self.assume_within(left, self.range(left).without(word))
            }
            Cond::Below if self.range(right).low >= 0 => {
                self.assume_within(left, Interval::NATURAL) && self.assume_gap(left, right, -1)
            }
            Cond::NotBelow if self.range(left).low.min(self.range(right).low) >= 0 => self.assume_gap(right, left, 0),
            Cond::NotEqual | Cond::Below | Cond::NotBelow => true,
        }
    }

    pub fn proves(&mut self, cond: Cond, left: Value, right: Value) -> bool {
        let mark = self.mark();
        let may_fail = self.assume(cond.negated(), left, right);
        self.go_back(mark);
        !may_fail
    }
}
