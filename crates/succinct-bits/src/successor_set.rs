//! One sorted set with constant-time rank.

use crate::{Bits, Directories, DirectoriesBuilder, Directory, stored};

/// A sorted set that counts its keys below any value in constant time.
///
/// It is a pool of [`Directories`] with one set: `k` keys up to `u` take O(`k` + `u` / 4096) words.
///
/// ```
/// use succinct_bits::SuccessorSet;
///
/// let line_starts = SuccessorSet::new(&[0, 12, 80, 81]);
/// assert_eq!(line_starts.count_below(40 + 1), Some(2)); // byte 40 is on line 2
/// ```
#[derive(Clone, Debug)]
pub struct SuccessorSet {
    pool: Directories,
    len: usize,
    /// One more than the largest key.
    end: usize,
}

impl SuccessorSet {
    /// Indexes `keys`.
    ///
    /// # Panics
    /// If they do not increase strictly.
    pub fn new(keys: &[usize]) -> Self {
        let mut pool = DirectoriesBuilder::default();
        pool.push(keys.iter().copied());
        Self { pool: pool.finish(), len: keys.len(), end: keys.last().map_or(0, |last| last + 1) }
    }

    /// Indexes the places of the ones in `bits`, without making a list of them.
    pub fn of_ones(bits: &Bits) -> Self {
        let mut pool = DirectoriesBuilder::default();
        let occupancy = pool.push_occupancy(bits.ones());
        let (mut len, mut end) = (0, 0);
        pool.push_buckets(occupancy, bits.ones().inspect(|key| (len, end) = (len + 1, key + 1)));
        Self { pool: pool.finish(), len, end }
    }

    /// How many keys are below `value`, which is the index of its successor.
    ///
    /// `None` only if the set was loaded from damaged sections.
    #[inline(always)]
    pub fn count_below(&self, value: usize) -> Option<usize> {
        // The first set of a pool starts at zero in both of its arrays.
        if value < self.end {
            self.pool.count_below(Directory::default(), value)
        } else {
            Some(self.len)
        }
    }

    /// Reads the smaller of the two arrays that a count at `value` needs, and starts loading the other.
    #[inline(always)]
    pub fn prefetch(&self, value: usize) {
        self.pool.prefetch(Directory::default(), value);
    }
}

stored!(SuccessorSet { pool: "", len: "len", end: "end" });
