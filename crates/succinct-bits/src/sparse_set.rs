//! A set in about a byte a key.

use crate::{Array, Buffer, PackedArray, PackedArrayBuilder, Vectors, low_bits, stored};

const BLOCK: usize = 256;

/// Tells in constant time whether a number is a key, and which.
///
/// A key keeps its lowest byte, and each block of 256 numbers the count of the keys before it. At
/// one key in 32 that is 12 bits a key, a third of a [`LineRank`](crate::LineRank). A query is two
/// dependent cache misses and one vector compare, or up to four in a crowded block. Elias–Fano
/// coding is smaller, but its select may scan and has to trust its arrays.
///
/// ```
/// use succinct_bits::{Portable, SparseSet};
///
/// let set = SparseSet::new(1000, 3, [4, 300, 999]);
/// assert_eq!((set.index_of(Portable, 300), set.index_of(Portable, 301)), (Some(1), None));
/// ```
#[derive(Clone, Debug)]
pub struct SparseSet {
    starts: PackedArray,
    /// Padded, so that a whole vector can be read from any key on.
    low_bytes: Array<u8>,
}

impl SparseSet {
    /// Takes the `len` increasing `keys`, all below `end`.
    ///
    /// # Panics
    /// If they do not increase, or one is too large, or there are more.
    pub fn new(end: usize, len: usize, keys: impl IntoIterator<Item = usize>) -> Self {
        let blocks = end.div_ceil(BLOCK);
        let mut starts = PackedArrayBuilder::zeroed(len, blocks + 1);
        let mut low_bytes = Buffer::zeroed(len + 64);
        let (mut count, mut begun, mut least) = (0, 0, 0);
        for key in keys {
            assert!((least..end).contains(&key) && count < len, "key {key} is out of place");
            (begun..=key / BLOCK).for_each(|block| starts.set(block, count));
            low_bytes[count] = key as u8;
            (count, begun, least) = (count + 1, key / BLOCK + 1, key + 1);
        }
        (begun..=blocks).for_each(|block| starts.set(block, count));
        Self { starts: starts.finish(), low_bytes: low_bytes.into() }
    }

    /// How many keys are below `number`, if it is a key itself.
    #[inline(always)]
    pub fn index_of<V: Vectors>(&self, v: V, number: usize) -> Option<usize> {
        let start = self.starts.at(number / BLOCK)?;
        let count = self.starts.at(number / BLOCK + 1)?.checked_sub(start)?.min(BLOCK);
        let (mut below, mut done) = (0, 0);
        while done < count {
            let lanes =
                v.bytes_below(self.low_bytes.window(start.wrapping_add(done))?, number as u8);
            below += (lanes & low_bits(count - done)).count_ones() as usize;
            done += 64;
        }
        (below < count && self.low_bytes.at(start + below)? == number as u8).then(|| start + below)
    }

    /// Starts loading what a query for `number` reads first.
    #[inline(always)]
    pub fn prefetch(&self, number: usize) {
        self.starts.prefetch(number / BLOCK);
    }

    /// Reads that, and starts loading the rest.
    #[inline(always)]
    pub fn prefetch_keys(&self, number: usize) {
        let start = self.starts.at(number / BLOCK).unwrap_or(0);
        self.low_bytes.prefetch(start);
        self.low_bytes.prefetch(start.wrapping_add(63));
    }
}

stored!(SparseSet { starts: "starts", low_bytes: "keys" });
