//! The capped LCP values, as plain bytes or packed.

use std::ops::Range;

use succinct_bits::{Array, ByteLines, Sizes, Stored, Vectors, low_bits};

/// Lines of `S::WORD` values. Each method takes any rank of the line that it asks about.
pub(in crate::engines) trait Values: Stored {
    fn prefetch_line<S: Sizes>(&self, rank: usize);

    /// Which lanes hold a value below `len`.
    fn lanes_below<S: Sizes>(&self, v: impl Vectors, rank: usize, len: u8) -> Option<u64>;

    /// The least value of some lanes, or 255 if there are none.
    fn least_of<S: Sizes>(&self, v: impl Vectors, rank: usize, lanes: Range<usize>) -> Option<u8>;
}

impl Values for Array<u8> {
    #[inline(always)]
    fn prefetch_line<S: Sizes>(&self, rank: usize) {
        self.prefetch(rank);
    }

    #[inline(always)]
    fn lanes_below<S: Sizes>(&self, v: impl Vectors, rank: usize, len: u8) -> Option<u64> {
        Some(v.bytes_below(self.window(rank / S::WORD * S::WORD)?, len) & low_bits(S::WORD))
    }

    #[inline(always)]
    fn least_of<S: Sizes>(&self, v: impl Vectors, rank: usize, lanes: Range<usize>) -> Option<u8> {
        Some(v.least_byte(self.window(rank / S::WORD * S::WORD)?, lanes))
    }
}

impl Values for ByteLines {
    #[inline(always)]
    fn prefetch_line<S: Sizes>(&self, rank: usize) {
        self.prefetch(rank / S::WORD);
    }

    #[inline(always)]
    fn lanes_below<S: Sizes>(&self, v: impl Vectors, rank: usize, len: u8) -> Option<u64> {
        Some(self.below(v, rank / S::WORD, len)? & low_bits(S::WORD))
    }

    #[inline(always)]
    fn least_of<S: Sizes>(&self, v: impl Vectors, rank: usize, lanes: Range<usize>) -> Option<u8> {
        self.least(v, rank / S::WORD, lanes)
    }
}
