//! Random numbers. A seed gives the same sequence in every release, so the algorithm is fixed here, not by a crate.

use std::hash::{BuildHasher, RandomState};

/// The wyrand generator, with the constants of wyhash 4.2: a counter, scrambled by a folded multiplication.
pub struct Wyrand {
    counter: u64,
}

const STEP: u64 = 0x2D35_8DCC_AA6C_78A5;
const SCRAMBLE: u64 = 0x8BB8_4B93_962E_ACC9;

/// The high and the low half of the whole product.
fn multiply(left: u64, right: u64) -> (u64, u64) {
    let product = u128::from(left) * u128::from(right);
    ((product >> 64) as u64, product as u64)
}

impl Wyrand {
    /// Without a seed, the system's randomness gives one.
    pub fn new(seed: Option<u64>) -> Self {
        Self { counter: seed.unwrap_or_else(|| RandomState::new().hash_one(())) }
    }

    fn word(&mut self) -> u64 {
        self.counter = self.counter.wrapping_add(STEP);
        let (high, low) = multiply(self.counter, self.counter ^ SCRAMBLE);
        high ^ low
    }

    /// From `low` to `high`, both included, by Lemire's multiply-and-reject method.
    pub fn between(&mut self, low: i64, high: i64) -> i64 {
        let Some(count) = high.abs_diff(low).checked_add(1) else { return self.word() as i64 };
        loop {
            let (offset, fraction) = multiply(self.word(), count);
            // Rejecting the lowest 2^64 mod `count` fractions removes the bias. The first test spares the division.
            if fraction >= count || fraction >= count.wrapping_neg() % count {
                return low.wrapping_add_unsigned(offset);
            }
        }
    }

    /// At least 0, and less than 1.
    pub fn fraction(&mut self) -> f64 {
        loop {
            // The conversion can round up to 1.
            let fraction = (self.word() >> 1) as f64 / (1u64 << 63) as f64;
            if fraction < 1.0 {
                return fraction;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Wyrand;

    fn draws<const N: usize>(seed: i64, low: i64, high: i64) -> [i64; N] {
        let mut generator = Wyrand::new(Some(seed as u64));
        std::array::from_fn(|_| generator.between(low, high))
    }

    #[test]
    fn a_seed_gives_the_released_integers() {
        assert_eq!(draws(7, 1, 1000), [774, 223, 719, 482]);
        assert_eq!(draws(0, i64::MIN, i64::MAX), [-7330226832104886058]);
    }

    /// Just over half of all words are in this range, so nearly every other draw is rejected.
    #[test]
    fn rejected_draws_are_the_released_ones() {
        let expected = [-3445292890735277997, -2884913112860286519, 587586463764048261, 3277024594300297030];
        assert_eq!(draws(-1, -(1 << 62) - 1, 1 << 62), expected);
    }

    #[test]
    fn a_seed_gives_the_released_fractions() {
        let mut generator = Wyrand::new(Some(42));
        assert_eq!([generator.fraction(), generator.fraction()], [0.790799646746195, 0.49358594913977205]);
    }

    #[test]
    fn unseeded_generators_differ() {
        assert_ne!(Wyrand::new(None).word(), Wyrand::new(None).word());
    }
}
