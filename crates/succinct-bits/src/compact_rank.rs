//! Rank by `sux`, whose types are kept out of sight.

use sux::bits::BitVec;
use sux::rank_sel::Rank9;
use sux::traits::{Rank, RankUnchecked};

use crate::{Bits, steps};

/// Rank in constant time by `sux`'s Rank9: 1.25 bits a bit, and two cache misses that overlap.
///
/// Unlike [`LineRank`](crate::LineRank) it keeps the bits in one piece, has no limit on the
/// number of ones, and cannot be stored.
///
/// ```
/// use succinct_bits::CompactRank;
///
/// let rank = CompactRank::new(&[true, false, true].into_iter().collect());
/// assert_eq!((rank.rank(2), rank.rank(99)), (1, 2));
/// ```
#[derive(Clone, Debug)]
pub struct CompactRank(Rank9<BitVec<Vec<u64>>>);

impl CompactRank {
    /// Indexes `bits`, in time by their number of words.
    pub fn new(bits: &Bits) -> Self {
        steps::add(bits.words().len());
        let mut copy = BitVec::<Vec<u64>>::with_capacity(bits.len());
        for (index, &word) in bits.words().iter().enumerate() {
            copy.append_value(word, (bits.len() - 64 * index).min(64));
        }
        Self(Rank9::new(copy))
    }

    /// The number of ones before `index`; past the end, all of them.
    #[inline(always)]
    pub fn rank(&self, index: usize) -> usize {
        steps::add(2);
        self.0.rank(index)
    }

    /// Starts loading what a query at `index` reads.
    #[inline(always)]
    pub fn prefetch(&self, index: usize) {
        self.0.prefetch(index);
    }

    /// The bytes that this takes.
    pub fn size_in_bytes(&self) -> usize {
        self.0.len().div_ceil(512) * (64 + 16)
    }
}
