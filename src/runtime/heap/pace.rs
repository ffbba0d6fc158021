//! When the next collection is due, and how far it goes.
//!
//! Young collections come often enough that new objects stay in the processor's cache, but more
//! seldom when they have much to look at. The heap may double between full ones.

/// About a second-level cache.
const SMALLEST_NURSERY: usize = 512 << 10;
const SMALLEST_HEADROOM: usize = 8 << 20;
const ALLOCATED_PER_READ: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// Whatever has survived a collection is taken to be alive.
    Young,
    Full,
}

/// What a collection found, in bytes.
pub struct CollectionStats {
    /// Since the collection before.
    pub allocated: usize,
    pub freed: usize,
    pub alive: usize,
    /// The roots and the written cards, which the next collection is likely to read too.
    pub scanned: usize,
}

pub struct Pace {
    /// How much may be allocated before the next collection.
    pub budget: usize,
    pub extent: Extent,
    /// A running average of the bytes that a young collection reads.
    work: usize,
    /// What the last full collection found alive.
    settled: usize,
}

impl Pace {
    pub fn new() -> Self {
        Self { budget: SMALLEST_NURSERY, extent: Extent::Young, work: 0, settled: 0 }
    }

    pub fn plan(&mut self, done: Extent, CollectionStats { allocated, freed, alive, scanned }: CollectionStats) {
        match done {
            Extent::Young => self.work = (3 * self.work + allocated.saturating_sub(freed) + scanned) / 4,
            // The average fades, so that young collections get another try.
            Extent::Full => (self.settled, self.work) = (alive, self.work - self.work / 8),
        }
        let headroom = self.settled.max(SMALLEST_HEADROOM);
        let room = (self.settled + headroom).saturating_sub(alive).max(SMALLEST_NURSERY);
        let nursery = (ALLOCATED_PER_READ * self.work).max(alive / 16).max(SMALLEST_NURSERY);
        let is_growing = freed < allocated / 4 && allocated >= SMALLEST_HEADROOM / 2;
        let would_save_little = nursery >= room && 4 * self.work >= self.settled;
        (self.extent, self.budget) = match is_growing || would_save_little || room < headroom / 3 {
            true => (Extent::Full, room),
            false => (Extent::Young, room.min(nursery)),
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The full collections among a hundred, and the largest size, when so many bytes of each hundred stay for good.
    fn simulate(kept_in_100: usize, dying_old: bool) -> (usize, usize) {
        let (mut pace, mut alive, mut full, mut largest) = (Pace::new(), 0, 0, 0);
        for _ in 0..if dying_old { 100 } else { 12 } {
            let (allocated, before) = (pace.budget, alive + pace.budget);
            alive = if dying_old && pace.extent == Extent::Full { 0 } else { alive + allocated * kept_in_100 / 100 };
            (full, largest) = (full + usize::from(pace.extent == Extent::Full), largest.max(before));
            pace.plan(pace.extent, CollectionStats { allocated, freed: before - alive, alive, scanned: 0 });
        }
        (full, largest)
    }

    #[test]
    fn short_lived_objects_stay_in_a_small_nursery() {
        assert_eq!(simulate(0, true), (0, SMALLEST_NURSERY));
    }

    #[test]
    fn what_dies_old_is_collected_before_the_heap_outgrows_its_headroom() {
        let (full, largest) = simulate(30, true);
        assert!(full > 0 && largest <= SMALLEST_HEADROOM + SMALLEST_NURSERY, "{full}, {largest}");
    }

    #[test]
    fn a_growing_heap_is_collected_a_few_times_for_each_doubling() {
        let (_, largest) = simulate(100, false);
        assert!(largest >= SMALLEST_HEADROOM << 4, "{largest}");
    }
}
