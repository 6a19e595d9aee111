//! Bucketed successor directories, many in one pool.

use std::marker::PhantomData;

use bytemuck::{Pod, Zeroable};

use crate::{Array, Bits, LineRank, Sizes, Standard, low_bits, steps, stored};

/// A pool of sorted sets that count their keys below any value in constant time.
///
/// The count is the index of the value's successor. A set's range is cut into buckets of 64
/// values. Its *occupancy* has one bit a bucket, with rank, and each occupied bucket takes two
/// words: a mask of its keys and the number of keys before it. So `k` keys up to `u` take
/// O(`k` + `u` / 4096) words, and a query two cache misses.
///
/// In Section 5 of *Weighted Ancestors in Suffix Trees Revisited* the occupancy is â and the
/// buckets are the sets S_d. As there, sets that occupy the same buckets can share one occupancy.
/// For a single set, [`SuccessorSet`](crate::SuccessorSet) is simpler.
///
/// ```
/// use succinct_bits::DirectoriesBuilder;
///
/// let mut pool: DirectoriesBuilder = DirectoriesBuilder::default();
/// let occupancy = pool.push_occupancy([0, 70, 1000]);
/// let first = pool.push_buckets(occupancy, [0, 70, 1000]);
/// let second = pool.push_buckets(occupancy, [1, 2, 99]);
/// let pool = pool.finish();
/// assert_eq!(pool.count_below(first, 500), Some(2));
/// assert_eq!(pool.count_below(second, 3), Some(2));
/// ```
#[derive(Clone, Debug)]
pub struct Directories<S = Standard> {
    occupied: LineRank,
    /// The mask of a bucket's keys, and how many keys of its set come before it.
    buckets: Array<[u64; 2]>,
    sizes: PhantomData<S>,
}

/// Names one set in a pool of [`Directories`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct Directory {
    first_bit: u64,
    /// Added, with wrap-around, to a rank in the occupancy bits to give a bucket.
    bucket_shift: u64,
}

/// Names the occupancy bits of a set, for [`DirectoriesBuilder::push_buckets`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Occupancy {
    first_bit: u64,
    ones_before: u64,
}

impl<S: Sizes> Directories<S> {
    /// How many keys of `set` are below `value`, which must be at most its largest key.
    ///
    /// For a larger value the result is `None` or meaningless.
    #[inline(always)]
    pub fn count_below(&self, set: Directory, value: usize) -> Option<usize> {
        let (bucket, occupied) = self.bucket(set, value)?;
        // If the value's own bucket is empty this is the next one. If it holds only smaller
        // keys, the count runs on to the first key of the next one.
        let [keys, before] = self.buckets.at(bucket)?;
        let smaller = if occupied { keys & low_bits(value % S::WORD) } else { 0 };
        Some((before as usize).wrapping_add(smaller.count_ones() as usize))
    }

    /// Reads the occupancy, and starts loading the bucket.
    #[inline(always)]
    pub(crate) fn prefetch(&self, set: Directory, value: usize) {
        self.buckets.prefetch(self.bucket(set, value).map_or(0, |(bucket, _)| bucket));
    }

    /// The first occupied bucket from that of `value` on, and whether it is the value's own.
    #[inline(always)]
    fn bucket(&self, set: Directory, value: usize) -> Option<(usize, bool)> {
        let bit = (set.first_bit as usize).wrapping_add(value / S::WORD);
        let (ones, occupied) = self.occupied.rank_and_bit(bit)?;
        Some((ones.wrapping_add(set.bucket_shift as usize), occupied))
    }

    /// The bytes that this takes.
    pub fn size_in_bytes(&self) -> usize {
        self.occupied.size_in_bytes() + size_of_val(&*self.buckets)
    }
}

stored!(Directories<S: Sizes> { occupied: "occupied", buckets: "buckets"; sizes });

/// Collects the sets of a pool of [`Directories`]. Keys are given in strictly increasing order.
#[derive(Clone, Debug, Default)]
pub struct DirectoriesBuilder<S = Standard> {
    occupied: Bits,
    ones: u64,
    buckets: Vec<[u64; 2]>,
    sizes: PhantomData<S>,
}

impl<S: Sizes> DirectoriesBuilder<S> {
    /// Adds a set with an occupancy of its own.
    ///
    /// # Panics
    /// If the keys do not increase.
    pub fn push(&mut self, keys: impl IntoIterator<Item = usize> + Clone) -> Directory {
        let occupancy = self.push_occupancy(keys.clone());
        self.push_buckets(occupancy, keys)
    }

    /// Adds the bits that tell which buckets `keys` occupy, in O(keys + largest key / 4096) time.
    pub fn push_occupancy(&mut self, keys: impl IntoIterator<Item = usize>) -> Occupancy {
        let first_bit = self.occupied.len();
        let occupancy = Occupancy { first_bit: first_bit as u64, ones_before: self.ones };
        for key in keys {
            steps::add(1);
            let bit = first_bit + key / S::WORD;
            if bit >= self.occupied.len() {
                self.occupied.grow(bit + 1 - self.occupied.len());
                self.occupied.set(bit);
                self.ones += 1;
            }
        }
        occupancy
    }

    /// Adds a set in O(keys) time. Up to its last bucket it must occupy the same buckets as the
    /// keys that `occupancy` was made from, or its counts are meaningless.
    ///
    /// # Panics
    /// If the keys do not increase.
    pub fn push_buckets(
        &mut self,
        occupancy: Occupancy,
        keys: impl IntoIterator<Item = usize>,
    ) -> Directory {
        let bucket_shift = (self.buckets.len() as u64).wrapping_sub(occupancy.ones_before);
        let mut last = None;
        for (before, key) in keys.into_iter().enumerate() {
            steps::add(1);
            assert!(last < Some(key), "keys must increase");
            let bit = 1 << (key % S::WORD);
            let same_bucket = last.is_some_and(|last| last / S::WORD == key / S::WORD);
            match self.buckets.last_mut() {
                Some([mask, _]) if same_bucket => *mask |= bit,
                _ => self.buckets.push([bit, before as u64]),
            }
            last = Some(key);
        }
        Directory { first_bit: occupancy.first_bit, bucket_shift }
    }

    /// Makes the pool ready for queries.
    pub fn finish(self) -> Directories<S> {
        Directories {
            occupied: LineRank::new(&self.occupied),
            buckets: self.buckets.into(),
            sizes: PhantomData,
        }
    }
}
