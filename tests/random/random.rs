//! SplitMix64, so that a seed names the same program whatever the version of any crate.

use std::ops::Range;

pub struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    pub fn below(&mut self, end: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((mixed ^ mixed >> 31) % end as u64) as usize
    }

    pub fn within(&mut self, range: Range<i64>) -> i64 {
        range.start + self.below((range.end - range.start) as usize) as i64
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    /// Favours the later choices, of which there may be none.
    pub fn recent<T: Clone>(&mut self, choices: &[T]) -> Option<T> {
        let from_end = (!choices.is_empty()).then(|| self.below(choices.len()))?;
        let from_end = if self.one_in(4) { from_end } else { self.below(from_end + 1) };
        Some(choices[choices.len() - 1 - from_end].clone())
    }
}
