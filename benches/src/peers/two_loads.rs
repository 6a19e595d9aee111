//! The yardstick for queries.

use std::ops::Range;

use succinct_bits::{Array, Buffer, Vectors};

use super::{Peer, pipeline};

/// Reads the rank of the query's start, then one byte at that rank. Its answers mean nothing.
#[derive(Debug)]
pub struct TwoLoads {
    ranks: Array<u32>,
    bytes: Array<u8>,
}

impl TwoLoads {
    /// The reference for a text with this inverse suffix array.
    pub fn new(ranks: Array<u32>) -> Self {
        // Pages that were never written would all be one page, which stays in the cache.
        let bytes = Buffer::from_fn(ranks.len(), |rank| rank as u8 | 1).into();
        Self { ranks, bytes }
    }

    /// The reference for a text of `len` symbols whose suffixes are not at hand. Its ranks are
    /// drawn at random: a uniform start leads to a uniform place either way.
    pub fn scattered(len: usize) -> Self {
        let mut rng = fastrand::Rng::with_seed(3);
        Self::new(Buffer::from_fn(len + 1, |_| rng.u32(..=len as u32)).into())
    }
}

impl Peer for TwoLoads {
    #[inline(always)]
    fn interval<V: Vectors>(&self, _: V, query: Range<usize>) -> Range<usize> {
        let rank = self.ranks[query.start] as usize;
        rank..rank + usize::from(self.bytes[rank])
    }

    #[inline(always)]
    fn intervals<V: Vectors>(&self, v: V, queries: &[Range<usize>], out: &mut [Range<usize>]) {
        pipeline(
            queries,
            queries.len(),
            |start| self.ranks.prefetch(start),
            |start| self.bytes.prefetch(self.ranks[start] as usize),
            |index, query| out[index] = self.interval(v, query.clone()),
        );
    }

    fn bytes(&self) -> usize {
        size_of_val(&*self.ranks) + self.bytes.len()
    }
}
