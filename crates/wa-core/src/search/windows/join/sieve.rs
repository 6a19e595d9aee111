//! Finds the pairs of windows that may be near each other, without trying all pairs.

use succinct_bits::{Cpu, Vectors, low_bits, with_vectors};

use super::planes::ones;
use super::seeds::MIXER;
use crate::error::Error;

/// The sketches that one step compares with another.
const LANES: usize = 16;
/// So many pairs are handed over at a time, or fewer after so many comparisons.
const BATCH: usize = 1 << 10;
const PATIENCE: usize = 1 << 21;

/// A window folded by XOR into 32 columns of two bits. A mismatch changes one column at most, so two
/// sketches never differ in more columns than their windows do.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sketch {
    pub(super) bits: [u32; 2],
    pub(super) row: u32,
}

/// The two planes of some sketches.
type Lanes = [[u32; LANES]; 2];

/// Takes the rows of some pairs, and the share of the sieve's work that is done.
pub(super) type Sink<'a> = dyn FnMut(&[[u32; 2]], f64) -> Result<(), Error> + 'a;

/// Lists each pair of sketches that differ in at most so many columns, once.
///
/// A small set has all its pairs compared. A large one is split as the text was: its columns are dealt
/// into one part more than there are mismatches, and the sketches that agree on a part form a subset.
/// A pair is listed in the subset of the first part that it agrees on.
#[derive(Debug)]
pub(super) struct Sieve {
    mismatches: usize,
    /// A set that is no larger is never split.
    small: usize,
    cpu: Cpu,
    /// Sets of columns, in each of which a pair must differ to be listed in the present subset.
    earlier: Vec<u32>,
    lanes: Vec<Lanes>,
    /// A sketch's place in its set; and the number of some lanes, above a bit for each that is near it.
    hits: Vec<[usize; 2]>,
    pairs: Vec<[u32; 2]>,
    compared: usize,
    done: f64,
}

impl Sieve {
    pub(super) fn new(mismatches: usize, small: usize) -> Self {
        let (earlier, lanes, hits, pairs) = Default::default();
        let (mismatches, cpu) = (mismatches.min(32), Cpu::detect());
        Self { mismatches, small, cpu, earlier, lanes, hits, pairs, compared: 0, done: 0.0 }
    }

    pub(super) fn run(&mut self, sketches: &[Sketch], sink: &mut Sink<'_>) -> Result<(), Error> {
        self.done = 0.0;
        self.sift(sketches, 0, 1.0, sink)?;
        if self.pairs.is_empty() { Ok(()) } else { self.hand_over(sink) }
    }

    /// Lists the pairs of a `set` that agree in the `fixed` columns, which is this `share` of the work.
    fn sift(
        &mut self,
        set: &[Sketch],
        fixed: u32,
        share: f64,
        sink: &mut Sink<'_>,
    ) -> Result<(), Error> {
        if set.len() > self.small {
            let differing =
                |it: &Sketch| (it.bits[0] ^ set[0].bits[0]) | (it.bits[1] ^ set[0].bits[1]);
            let free = set.iter().map(differing).fold(0, |all, columns| all | columns) & !fixed;
            if self.earlier.iter().any(|part| part & free == 0) {
                self.done += share;
                return Ok(());
            }
            let mut parts = vec![0; self.mismatches + 1];
            for (turn, column) in ones(free.into()).enumerate() {
                parts[turn % (self.mismatches + 1)] |= 1 << column;
            }
            let splits = Vec::from_iter(parts.into_iter().map(|part| Split::new(set, part)));
            let work: f64 = splits.iter().flat_map(Split::sizes).map(squared).sum();
            if work < 0.8 * squared(set.len()) {
                let depth = self.earlier.len();
                for split in splits {
                    let part = split.part;
                    split.for_each(set, |subset| {
                        self.sift(subset, fixed | part, share * squared(subset.len()) / work, sink)
                    })?;
                    self.earlier.push(part);
                }
                self.earlier.truncate(depth);
                return Ok(());
            }
        }
        with_vectors!(self.cpu, vectors => self.compare(vectors, set, fixed, share, sink))
    }

    #[inline(always)]
    fn compare(
        &mut self,
        vectors: impl Vectors,
        set: &[Sketch],
        fixed: u32,
        share: f64,
        sink: &mut Sink<'_>,
    ) -> Result<(), Error> {
        self.lanes.resize(set.len().div_ceil(LANES).max(self.lanes.len()), [[0; LANES]; 2]);
        for (at, sketch) in set.iter().enumerate() {
            let [lows, highs] = &mut self.lanes[at / LANES];
            [lows[at % LANES], highs[at % LANES]] = sketch.bits;
        }
        let (before, mut next) = (self.done, 1);
        self.hits.resize(self.hits.len().max(BATCH + self.lanes.len()), [0; 2]);
        while next < set.len() {
            // The loop over the mismatches is unrolled for the usual ones.
            let count = match self.mismatches {
                1 => self.find_hits(vectors, set, &mut next, 1),
                2 => self.find_hits(vectors, set, &mut next, 2),
                3 => self.find_hits(vectors, set, &mut next, 3),
                4 => self.find_hits(vectors, set, &mut next, 4),
                more => self.find_hits(vectors, set, &mut next, more),
            };
            for &[at, hit] in &self.hits[..count] {
                let (sketch, step) = (&set[at], hit >> LANES);
                let differing = differing(sketch, &self.lanes[step]);
                let mut near = hit as u64 & low_bits(LANES) & agreeing(vectors, &differing, fixed);
                for &part in &self.earlier {
                    near &= !agreeing(vectors, &differing, part);
                }
                for lane in ones(near) {
                    self.pairs.push([sketch.row, set[LANES * step + lane].row]);
                }
            }
            self.done = before + share * squared(next) / squared(set.len());
            if self.pairs.len() >= BATCH || self.compared >= PATIENCE {
                self.hand_over(sink)?;
            }
        }
        Ok(())
    }

    /// Compares the sketches from the `next` on with those before them, until a batch is full. It
    /// returns the number of hits.
    #[inline(always)]
    fn find_hits(
        &mut self,
        vectors: impl Vectors,
        set: &[Sketch],
        next: &mut usize,
        mismatches: usize,
    ) -> usize {
        let (lanes, hits, mut count) = (&self.lanes[..], &mut self.hits[..], 0);
        while *next < set.len() && count < BATCH && self.compared < PATIENCE {
            let (at, sketch) = (*next, set[*next]);
            for (step, lanes) in lanes[..at / LANES].iter().enumerate() {
                let near = near(vectors, &sketch, lanes, mismatches);
                hits[count] = [at, step << LANES | near as usize];
                count += usize::from(near != 0);
            }
            let near =
                near(vectors, &sketch, &lanes[at / LANES], mismatches) & low_bits(at % LANES);
            hits[count] = [at, (at / LANES) << LANES | near as usize];
            count += usize::from(near != 0);
            (*next, self.compared) = (at + 1, self.compared + at);
        }
        count
    }

    fn hand_over(&mut self, sink: &mut Sink<'_>) -> Result<(), Error> {
        sink(&self.pairs, self.done)?;
        self.pairs.clear();
        self.compared = 0;
        Ok(())
    }
}

/// The columns in which each of `lanes` differs from a `sketch`.
#[inline(always)]
fn differing(sketch: &Sketch, [lows, highs]: &Lanes) -> [u32; LANES] {
    std::array::from_fn(|lane| (lows[lane] ^ sketch.bits[0]) | (highs[lane] ^ sketch.bits[1]))
}

/// The `lanes` that are within so many `mismatches` of a `sketch`.
#[inline(always)]
fn near(vectors: impl Vectors, sketch: &Sketch, lanes: &Lanes, mismatches: usize) -> u64 {
    let mut excess = differing(sketch, lanes);
    for _ in 0..mismatches {
        excess = excess.map(|columns| columns & columns.wrapping_sub(1));
    }
    vectors.keys_below(&excess, 1)
}

/// The lanes in which none of `columns` is `differing`.
#[inline(always)]
fn agreeing(vectors: impl Vectors, differing: &[u32; LANES], columns: u32) -> u64 {
    vectors.keys_below(&differing.map(|all| all & columns), 1)
}

fn squared(count: usize) -> f64 {
    count as f64 * count as f64
}

/// The subsets of a set by a hash of one `part` of the columns. A few may fall together.
struct Split {
    part: u32,
    sizes: Vec<u32>,
}

impl Split {
    fn new(set: &[Sketch], part: u32) -> Self {
        let mut split = Self { part, sizes: vec![0; (set.len() / 8).max(4)] };
        for sketch in set {
            let subset = split.subset_of(sketch);
            split.sizes[subset] += 1;
        }
        split
    }

    fn sizes(&self) -> impl Iterator<Item = usize> {
        self.sizes.iter().map(|&size| size as usize)
    }

    /// Visits each subset that has a pair.
    fn for_each(
        &self,
        set: &[Sketch],
        mut visit: impl FnMut(&[Sketch]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let start = |end: &mut usize, size| Some(std::mem::replace(end, *end + size));
        let mut next = Vec::from_iter(self.sizes().scan(0, start));
        let mut sorted = vec![Sketch::default(); set.len()];
        for sketch in set {
            let place = &mut next[self.subset_of(sketch)];
            sorted[*place] = *sketch;
            *place += 1;
        }
        let subsets = self.sizes().zip(next).filter(|&(size, _)| size > 1);
        subsets.into_iter().try_for_each(|(size, end)| visit(&sorted[end - size..end]))
    }

    #[inline(always)]
    fn subset_of(&self, sketch: &Sketch) -> usize {
        let [low, high] = sketch.bits.map(|bits| u64::from(bits & self.part));
        let hash = u128::from(low << 32 | high) * u128::from(MIXER);
        let hash = (hash as u64 ^ (hash >> 64) as u64).wrapping_mul(MIXER);
        (((hash >> 32) * self.sizes.len() as u64) >> 32) as usize
    }
}
