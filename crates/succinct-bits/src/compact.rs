//! The in-memory structures that `sux` provides, with its types kept out of sight.

use sux::bits::{BitFieldVec, BitVec};
use sux::rank_sel::Rank9;
use sux::traits::{Rank, RankUnchecked, SliceByValue};

use crate::{Bits, prefetch, steps};

/// Integers stored in as many bits each as the largest needs. A read is one cache miss.
///
/// ```
/// use succinct_bits::PackedArray;
///
/// let digits = PackedArray::new(9, [3, 1, 4, 1, 5]);
/// assert_eq!((digits.at(2), digits.at(5)), (Some(4), None));
/// ```
#[derive(Clone, Debug)]
pub struct PackedArray(BitFieldVec);

impl PackedArray {
    /// Packs `values`, none of which is above `largest`.
    ///
    /// # Panics
    /// If a value needs more bits than `largest`.
    pub fn new(largest: usize, values: impl IntoIterator<Item = usize>) -> Self {
        let values = values.into_iter();
        let width = (largest | 1).ilog2() as usize + 1;
        let mut packed = BitFieldVec::with_capacity(width, values.size_hint().0);
        values.for_each(|value| packed.push(value));
        steps::add(packed.len());
        Self(packed)
    }

    /// The value at `index`, if there is one.
    #[inline]
    pub fn at(&self, index: usize) -> Option<usize> {
        steps::add(1);
        self.0.get_value(index)
    }

    /// Starts loading the value at `index`, which may be out of bounds.
    #[inline(always)]
    pub fn prefetch(&self, index: usize) {
        let word = index.wrapping_mul(self.0.bit_width()) / usize::BITS as usize;
        prefetch(self.0.as_slice().as_ptr().wrapping_add(word));
    }

    /// The bytes that this takes.
    pub fn size_in_bytes(&self) -> usize {
        size_of_val(self.0.as_slice())
    }
}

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
