//! Brings together the places where the same block of symbols stands, on either strand.

use std::hint::select_unpredictable;
use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use succinct_bits::{Cpu, low_bits, prefetch, with_vectors};
use suffix_structs::tasks;

use super::planes::{Planes, funnel, ones};

/// About so many seeds share a bucket, which is sorted within the cache.
const BUCKET: usize = 1 << 17;
/// An odd number whose bits look random.
pub(super) const MIXER: u64 = 0x9e37_79b9_7f4a_7c15;

/// One place of a block: from the highest bit, a hash of the block, whether the seed is an echo, and
/// its position.
///
/// A block and its reverse complement are one, and the position is on the strand whose hash is less.
/// If neither is, both strands have a seed, and the reverse one is an echo.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Seed(u64);

/// The seeds of all blocks of one length that hold no separator, in buckets by their hash.
pub(super) struct Seeds<'a> {
    planes: &'a Planes,
    /// At most 64.
    len: usize,
    bucket_bits: u32,
    position_bits: usize,
    /// The chunks that one thread scans at a time, with their number of seeds in each bucket.
    shares: Vec<(Range<usize>, Vec<usize>)>,
}

impl<'a> Seeds<'a> {
    /// Counts the seeds in each bucket, by one pass over the text.
    pub(super) fn new(planes: &'a Planes, len: usize) -> Self {
        let chunks = planes.layout().chunks;
        let bucket_bits = (64 * chunks / BUCKET).max(32).ilog2() + 1;
        let position_bits = (128 * chunks).ilog2() as usize + 1;
        let seeds = Self { planes, len, bucket_bits, position_bits, shares: Vec::new() };
        let share = chunks.div_ceil(4 * rayon::current_num_threads());
        let shares = tasks::map((0..chunks).step_by(share), |first| {
            let (own, mut sizes) = (first..chunks.min(first + share), vec![0; 1 << bucket_bits]);
            seeds.scan(own.clone(), 0..sizes.len(), |bucket, _| sizes[bucket] += 1);
            (own, sizes)
        });
        Self { shares, ..seeds }
    }

    /// The number of seeds in each bucket.
    pub(super) fn sizes(&self) -> Vec<usize> {
        let size = |bucket: usize| self.shares.iter().map(|(_, sizes)| sizes[bucket]).sum();
        (0..1 << self.bucket_bits).map(size).collect()
    }

    /// Writes these `buckets` one after another, by one pass over the text.
    pub(super) fn fill(&self, buckets: Range<usize>, mut out: &mut [Seed]) {
        let mut places = Vec::from_iter(self.shares.iter().map(|_| Vec::new()));
        for bucket in buckets.clone() {
            for ((_, sizes), places) in self.shares.iter().zip(&mut places) {
                places.extend(out.split_off_mut(..sizes[bucket]).map(<[Seed]>::iter_mut));
            }
        }
        tasks::map(self.shares.iter().zip(places), |((chunks, _), mut places)| {
            self.scan(chunks.clone(), buckets.clone(), |bucket, seed| {
                prefetch(places[bucket].as_slice().as_ptr().wrapping_add(12));
                *places[bucket].next().expect("each seed was counted") = seed;
            });
        });
    }

    /// Sorts a `bucket`, without most of the seeds that are alone with their hash.
    pub(super) fn sort<'b>(&self, bucket: &'b mut [Seed], marks: &mut Vec<[u64; 2]>) -> &'b [Seed] {
        let bits = (16 * bucket.len()).clamp(64, 32 * BUCKET).ilog2();
        let mark =
            |seed: Seed| ((seed.0 >> (70 - bits - 1) >> 1) as usize, seed.0 >> (64 - bits) & 63);
        marks.clear();
        marks.resize(1 << (bits - 6), [0; 2]);
        for (word, bit) in bucket.iter().copied().map(mark) {
            let [once, twice] = &mut marks[word];
            *twice |= *once & 1 << bit;
            *once |= 1 << bit;
        }
        let mut kept = 0;
        for at in 0..bucket.len() {
            let (word, bit) = mark(bucket[at]);
            bucket[kept] = bucket[at];
            kept += (marks[word][1] >> bit & 1) as usize;
        }
        bucket[..kept].sort_unstable();
        &bucket[..kept]
    }

    /// Whether two seeds of a bucket have the same hash. Their blocks may still differ.
    #[inline(always)]
    pub(super) fn agree(&self, first: Seed, second: Seed) -> bool {
        (first.0 ^ second.0) >> (self.position_bits + 1) == 0
    }

    #[inline(always)]
    pub(super) fn position(&self, seed: Seed) -> usize {
        (seed.0 & ((1 << self.position_bits) - 1)) as usize
    }

    #[inline(always)]
    pub(super) fn is_echo(&self, seed: Seed) -> bool {
        seed.0 >> self.position_bits & 1 == 1
    }

    /// Visits the seeds of `chunks` that lie in `buckets`, with their bucket's number among those.
    fn scan(
        &self,
        chunks: Range<usize>,
        buckets: Range<usize>,
        mut visit: impl FnMut(usize, Seed),
    ) {
        with_vectors!(Cpu::detect(), _vectors => {
            for chunk in chunks {
                self.scan_chunk(64 * chunk, &buckets, &mut visit);
            }
        });
    }

    #[inline(always)]
    fn scan_chunk(
        &self,
        first: usize,
        buckets: &Range<usize>,
        visit: &mut impl FnMut(usize, Seed),
    ) {
        let (planes, height) = (self.planes, self.planes.layout().height);
        let own = self.hashes(first);
        let mut opposite = [u64::MAX; 64];
        if planes.layout().has_reverse {
            opposite = self.hashes(planes.opposite(first + 63, self.len));
        }
        let separators = planes.chunks(first, 2, height);
        let (low, high) = (separators[height - 1], separators[2 * height - 1]);
        let bucket_of = |key: u64| (key >> (64 - self.bucket_bits)) as usize;
        let (mut keys, mut wanted) = ([0; 64], u64::MAX);
        for (at, key) in keys.iter_mut().enumerate() {
            let hash = own[at].min(opposite[63 - at]);
            *key = (hash ^ hash >> 29).wrapping_mul(MIXER);
        }
        if buckets.len() < 1 << self.bucket_bits {
            wanted = flags(|at| bucket_of(keys[at]).wrapping_sub(buckets.start) < buckets.len());
        }
        if low | high != 0 {
            wanted &= flags(|at| funnel(low, high, at) & low_bits(self.len) == 0);
        }
        for at in ones(wanted) {
            let hash = keys[at] << self.bucket_bits & u64::MAX << (self.position_bits + 1);
            let (bucket, forward) = (bucket_of(keys[at]) - buckets.start, first + at);
            let reverse = planes.opposite(forward, self.len);
            let position = select_unpredictable(own[at] <= opposite[63 - at], forward, reverse);
            visit(bucket, Seed(hash | position as u64));
            if own[at] == opposite[63 - at] && planes.layout().has_reverse {
                visit(bucket, Seed(hash | 1 << self.position_bits | reverse as u64));
            }
        }
    }

    /// The hashes of the 64 blocks from `first` on: their planes side by side, or overlaid if need be.
    #[inline(always)]
    fn hashes(&self, first: usize) -> [u64; 64] {
        let height = self.planes.layout().height;
        let (words, mut hashes) = (self.planes.chunks(first, 3, height), [0u64; 64]);
        let turn = 64 / (height as u32 - 1);
        for plane in 0..height - 1 {
            let word =
                |at: usize| funnel(words[at + plane], words[at + height + plane], first % 64);
            let (low, high) = (word(0), word(height));
            for (at, hash) in hashes.iter_mut().enumerate() {
                *hash = hash.rotate_left(turn) ^ funnel(low, high, at) & low_bits(self.len);
            }
        }
        hashes
    }
}

/// The bits that pass a `test`.
#[inline(always)]
fn flags(test: impl Fn(usize) -> bool) -> u64 {
    let mut flags = 0;
    for at in 0..64 {
        flags |= u64::from(test(at)) << at;
    }
    flags
}
