//! From a position to its rank.

use succinct_bits::{
    Array, Buffer, Cpu, PackedArray, PackedArrayBuilder, SectionError, Sections, Stored, Word,
    low_bits, prefetch, with_vectors,
};

use super::{Bwt, is_rate, load_rate};

/// Walks that take their steps side by side, so that their cache misses overlap.
const CHAINS: usize = 256;

/// The rank at every `rate`th position, each with a few bits of the caller's beside it.
///
/// Any other rank is fewer than `rate` steps of a [`Bwt`] away. A sample takes the bits of the greatest
/// rank and of the tag. `Bwt` has an example.
#[derive(Clone, Debug)]
pub struct RankSamples {
    /// The last is for the terminator, wherever that is.
    samples: PackedArray,
    rate: usize,
    tag_bits: usize,
    text_len: usize,
}

/// The first sample at or after some position.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct RankSample {
    /// The rank of its suffix.
    pub rank: usize,
    /// How far after the position it is.
    pub steps: usize,
    /// Its tag, which is 0 for the terminator unless that was given.
    pub tag: usize,
}

impl RankSamples {
    /// Takes the rank, position and tag of each multiple of `rate` up to `text_len`, in any order.
    ///
    /// # Panics
    /// If `rate` is no power of two up to 256, `tag_bits` is above 8, or a sample does not fit.
    pub fn new(
        text_len: usize,
        rate: usize,
        tag_bits: usize,
        samples: impl IntoIterator<Item = (usize, usize, usize)>,
    ) -> Self {
        assert!(is_rate(rate) && tag_bits <= 8, "a rate of {rate} with tags of {tag_bits} bits");
        let largest = text_len << tag_bits | low_bits(tag_bits) as usize;
        let mut packed = PackedArrayBuilder::zeroed(largest, text_len.div_ceil(rate) + 1);
        let (mut samples, mut some) = (samples.into_iter().peekable(), Vec::new());
        while samples.peek().is_some() {
            // Writes that follow each other closely overlap their cache misses.
            some.extend(samples.by_ref().take(CHAINS));
            for (rank, position, tag) in some.drain(..) {
                assert!(
                    position & (rate - 1) == 0 && tag >> tag_bits == 0,
                    "the sample at {position}"
                );
                packed.set(position >> rate.ilog2(), rank << tag_bits | tag);
            }
        }
        Self { samples: packed.finish(), rate, tag_bits, text_len }
    }

    /// The length of the text.
    #[inline(always)]
    pub fn text_len(&self) -> usize {
        self.text_len
    }

    /// The first sample at or after `position`, unless that is past the terminator's.
    #[inline(always)]
    pub fn next(&self, position: usize) -> Option<RankSample> {
        let number = self.number(position);
        let sample = self.samples.at(number)?;
        Some(RankSample {
            rank: sample >> self.tag_bits,
            steps: (number * self.rate).min(self.text_len).checked_sub(position)?,
            tag: sample & low_bits(self.tag_bits) as usize,
        })
    }

    /// Starts loading the [`next`](Self::next) sample.
    #[inline(always)]
    pub fn prefetch(&self, position: usize) {
        self.samples.prefetch(self.number(position));
    }

    #[inline(always)]
    fn number(&self, position: usize) -> usize {
        position.wrapping_add(self.rate - 1) >> self.rate.trailing_zeros()
    }

    /// The rank of the suffix at `position`.
    #[inline(always)]
    pub fn rank(&self, bwt: &Bwt, position: usize) -> Option<usize> {
        let RankSample { mut rank, steps, .. } = self.next(position)?;
        for _ in 0..steps {
            rank = bwt.previous(rank)?;
        }
        Some(rank)
    }

    /// The whole suffix array, in one step for each position. `W` must hold the text's length.
    pub fn suffix_array<W: Word>(&self, bwt: &Bwt) -> Option<Array<W>> {
        let mut positions = Buffer::<W>::zeroed(self.text_len + 1);
        with_vectors!(Cpu::detect(), _v => {
            // The whole text has the one rank that is not written, and its position is 0.
            let last = self.text_len / self.rate * self.rate;
            for position in last + 1..=self.text_len {
                *positions.get_mut(self.rank(bwt, position)?)? = W::saturating(position);
            }
            for first in (self.rate..=last).step_by(CHAINS * self.rate) {
                let starts = (first..=last).step_by(self.rate).take(CHAINS);
                let ranks = starts.clone().map(|start| Some(self.next(start)?.rank));
                let mut ranks: Vec<_> = ranks.collect::<Option<_>>()?;
                for steps in 0..self.rate {
                    ranks.iter().for_each(|&rank| prefetch(positions.as_ptr().wrapping_add(rank)));
                    for (start, &rank) in starts.clone().zip(&ranks) {
                        *positions.get_mut(rank)? = W::saturating(start - steps);
                    }
                    bwt.step_back(&mut ranks)?;
                }
            }
            Some(())
        })?;
        Some(positions.into())
    }
}

impl Stored for RankSamples {
    fn store(&self, name: &str, sections: &mut Sections) {
        self.samples.store(name, sections);
        sections.put(name, "rate", &self.rate);
        sections.put(name, "tag-bits", &self.tag_bits);
        sections.put(name, "text-len", &self.text_len);
    }

    fn load(name: &str, sections: &Sections) -> Result<Self, SectionError> {
        let (samples, rate) = (PackedArray::load(name, sections)?, load_rate(name, sections)?);
        let (tag_bits, text_len): (usize, usize) =
            (sections.get(name, "tag-bits")?, sections.get(name, "text-len")?);
        if tag_bits > 8 || text_len.div_ceil(rate).checked_add(1) != Some(samples.len()) {
            return Err(SectionError::new(format!("{name}.words")));
        }
        Ok(Self { samples, rate, tag_bits, text_len })
    }
}
