//! From a rank to its position.

use succinct_bits::{
    PackedArray, PackedArrayBuilder, SectionError, Sections, SparseSet, Stored, Vectors,
};

use super::{Bwt, is_rate, load_rate};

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
