//! A set of ranks that grows, and is searched meanwhile.

use std::iter;

use succinct_bits::Bits;

/// A bit for each rank, and above each level a bit for each of its words that is not zero. Each operation
/// takes O(log₆₄ `n`) steps.
pub(super) struct RankSet(Vec<Bits>);

impl RankSet {
    /// An empty set of the ranks below `len`.
    pub(super) fn new(len: usize) -> Self {
        let lens = iter::successors(Some(len), |&len| (len > 64).then_some(len.div_ceil(64)));
        Self(lens.map(Bits::zeroed).collect())
    }

    pub(super) fn insert(&mut self, mut rank: usize) {
        for level in &mut self.0 {
            level.set(rank);
            rank /= 64;
        }
    }

    /// The greatest member up to `rank`.
    pub(super) fn previous(&self, rank: usize) -> Option<usize> {
        self.nearest::<false>(0, rank)
    }

    /// The least member from `rank` on.
    pub(super) fn next(&self, rank: usize) -> Option<usize> {
        self.nearest::<true>(0, rank)
    }

    fn nearest<const UP: bool>(&self, level: usize, from: usize) -> Option<usize> {
        let (words, mut word) = (self.0.get(level)?.words(), from / 64);
        let side = if UP { u64::MAX << (from % 64) } else { u64::MAX >> (63 - from % 64) };
        let mut bits = words.get(word)? & side;
        if bits == 0 {
            word =
                self.nearest::<UP>(level + 1, if UP { word + 1 } else { word.checked_sub(1)? })?;
            bits = words[word];
        }
        Some(64 * word + if UP { bits.trailing_zeros() } else { bits.ilog2() } as usize)
    }
}
