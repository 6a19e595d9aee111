//! From a rank to its position.

use succinct_bits::{
    PackedArray, PackedArrayBuilder, SectionError, Sections, SparseSet, Stored, Vectors,
};

use super::{Bwt, is_rate, load_rate};

/// How many walks ahead the marks are prefetched.
const AHEAD: usize = 12;

/// The ranks of every `rate`th position, each with its position.
///
/// Any other position is fewer than `rate` steps of a [`Bwt`] away, since it is positions that are
/// picked and not ranks. A sample takes its number's bits and its place in a [`SparseSet`]. `Bwt` has an
/// example.
#[derive(Clone, Debug)]
pub struct PositionSamples {
    marks: SparseSet,
    /// The position of each marked rank, divided by the rate.
    numbers: PackedArray,
    rate: usize,
}

impl PositionSamples {
    /// Takes the rank and position of each multiple of `rate` up to `text_len`, in the order of the ranks.
    ///
    /// # Panics
    /// If `rate` is no power of two up to 256, or a sample is out of place.
    pub fn new(
        text_len: usize,
        rate: usize,
        samples: impl IntoIterator<Item = (usize, usize)>,
    ) -> Self {
        assert!(is_rate(rate), "a rate of {rate}");
        let count = text_len / rate + 1;
        let mut numbers = PackedArrayBuilder::zeroed(count - 1, count);
        let ranks = samples.into_iter().enumerate().map(|(index, (rank, position))| {
            assert!(position & (rate - 1) == 0, "the sample at {position}");
            numbers.set(index, position >> rate.ilog2());
            rank
        });
        Self { marks: SparseSet::new(text_len + 1, count, ranks), numbers: numbers.finish(), rate }
    }

    /// The position of the suffix at `rank`.
    #[inline(always)]
    pub fn position<V: Vectors>(&self, v: V, bwt: &Bwt, mut rank: usize) -> Option<usize> {
        for steps in 0..self.rate {
            bwt.prefetch(rank);
            if let Some(index) = self.marks.index_of(v, rank) {
                return Some(self.numbers.at(index)?.wrapping_mul(self.rate) + steps);
            }
            rank = bwt.previous(rank)?;
        }
        None
    }

    /// Replaces each of `ranks` by its [`position`](Self::position). The walks take their steps side
    /// by side, so that their cache misses overlap; a few hundred at a time stay in the cache.
    #[inline(always)]
    pub fn positions<V: Vectors>(&self, v: V, bwt: &Bwt, ranks: &mut [usize]) -> Option<()> {
        let (mut walks, mut places) = (ranks.to_vec(), Vec::from_iter(0..ranks.len()));
        let mut arrived = Vec::with_capacity(ranks.len());
        for steps in 0..self.rate {
            walks.iter().for_each(|&rank| self.marks.prefetch(rank));
            walks.iter().take(AHEAD).for_each(|&rank| self.marks.prefetch_keys(rank));
            let mut kept = 0;
            for at in 0..walks.len() {
                if let Some(&later) = walks.get(at + AHEAD) {
                    self.marks.prefetch_keys(later);
                }
                if let Some(index) = self.marks.index_of(v, walks[at]) {
                    self.numbers.prefetch(index);
                    arrived.push((places[at], index, steps));
                } else {
                    (walks[kept], places[kept]) = (walks[at], places[at]);
                    kept += 1;
                }
            }
            walks.truncate(kept);
            bwt.step_back(&mut walks)?;
        }
        for (place, index, steps) in arrived {
            ranks[place] = self.numbers.at(index)?.wrapping_mul(self.rate) + steps;
        }
        walks.is_empty().then_some(())
    }
}

impl Stored for PositionSamples {
    fn store(&self, name: &str, sections: &mut Sections) {
        sections.put(name, "marks", &self.marks);
        sections.put(name, "numbers", &self.numbers);
        sections.put(name, "rate", &self.rate);
    }

    fn load(name: &str, sections: &Sections) -> Result<Self, SectionError> {
        Ok(Self {
            marks: sections.get(name, "marks")?,
            numbers: sections.get(name, "numbers")?,
            rate: load_rate(name, sections)?,
        })
    }
}
