//! Knuth's 64-bit congruential generator, spelt out so that no upgrade changes the corpus.

use std::ops::RangeInclusive;

pub(super) struct Random(u64);

impl Random {
    pub(super) fn new(seed: u64) -> Self {
        Self(seed)
    }

    /// A number below `bound`, which is at most 2^32.
    pub(super) fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (((self.0 >> 32) * bound as u64) >> 32) as usize
    }

    pub(super) fn within(&mut self, range: RangeInclusive<usize>) -> usize {
        range.start() + self.below(range.end() - range.start() + 1)
    }

    /// One of the three bases that are not `base`.
    pub(super) fn other_base(&mut self, base: u8) -> u8 {
        let mut others = b"ACGT".iter().filter(|&&other| other != base);
        *others.nth(self.below(3)).expect("three are left")
    }
}
