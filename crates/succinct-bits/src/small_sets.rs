//! Searching a few keys by vector compare.

use crate::{Array, Buffer, Vectors, Word, low_bits, stored};

/// A flat array of keys, in which any run of at most 64 is a set searched in constant time.
///
/// A search is at most four compares of 16 keys each. The keys need no order and take no extra
/// space. This stands in for the fusion heap, Lemma 7 of *Weighted Ancestors in Suffix Trees
/// Revisited*.
///
/// ```
/// use succinct_bits::{Portable, SmallSets};
///
/// let sets = SmallSets::<u32>::new(&[10, 20, 30, 7, 3, 9]);
/// // The sorted set {10, 20, 30}: two keys are below 25, so its predecessor is the second.
/// assert_eq!(sets.below(Portable, 0, 3, 25).map(u64::count_ones), Some(2));
/// assert_eq!(sets.below(Portable, 3, 3, 8), Some(0b011));
/// ```
#[derive(Clone, Debug)]
pub struct SmallSets<W> {
    /// Padded, so that a whole set can be read from any key on.
    keys: Array<W>,
}

const LANES: usize = 16;

impl<W: Word> SmallSets<W> {
    /// The most keys in one set.
    pub const CAPACITY: usize = 64;

    /// Copies `keys`.
    pub fn new(keys: &[W]) -> Self {
        Self::from_fn(keys.len(), |index| keys[index])
    }

    /// Computes each of `len` keys from its index, in order.
    pub fn from_fn(len: usize, mut key: impl FnMut(usize) -> W) -> Self {
        let padded = |index| if index < len { key(index) } else { W::NONE };
        Self { keys: Buffer::from_fn(len + Self::CAPACITY, padded).into() }
    }

    /// All the keys.
    pub fn keys(&self) -> &[W] {
        self.keys.get(..self.keys.len().saturating_sub(Self::CAPACITY)).unwrap_or_default()
    }

    /// The key at `index`. Past the last key it is `None` or [`Word::NONE`].
    #[inline(always)]
    pub fn key(&self, index: usize) -> Option<W> {
        self.keys.at(index)
    }

    /// Bit `i` tells whether key `start + i` is below `threshold`, for `i < len`.
    ///
    /// `None` if `len` is above 64 or the run lies far out of bounds.
    #[inline(always)]
    pub fn below<V: Vectors>(&self, v: V, start: usize, len: usize, threshold: W) -> Option<u64> {
        if len > Self::CAPACITY {
            return None;
        }
        let mut mask = v.keys_below(self.keys.window(start)?, threshold);
        let mut done = LANES;
        while done < len {
            mask |= v.keys_below(self.keys.window(start + done)?, threshold) << done;
            done += LANES;
        }
        Some(mask & low_bits(len))
    }

    /// Starts loading the key at `index`.
    #[inline(always)]
    pub fn prefetch(&self, index: usize) {
        self.keys.prefetch(index);
    }
}

stored!(SmallSets<W: Word> { keys: "" });
