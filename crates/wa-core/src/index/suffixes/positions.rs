//! From a rank to its suffix's position.

use std::sync::Arc;

use once_cell::race::OnceBox;
use succinct_bits::{Array, Cpu, SectionError, Sections, Standard, Word, with_vectors};
use suffix_structs::{Bwt, PositionSamples, RankSamples};

use super::optional;
use crate::engines::{CompactEngine, sections_of};
use crate::error::Error;
use crate::index::width::{ByWidth, by_width};

const SUFFIX_ARRAY: &str = "suffix-array";
const SAMPLES: &str = "suffix-samples";

/// The position at each rank, as a plain array in either width.
pub(crate) type PlainPositions = ByWidth<Array<u32>, Array<u64>>;

/// The position of the suffix at each rank. What comes from a file may hold anything.
#[derive(Clone, Debug)]
pub(crate) enum Positions {
    Plain(PlainPositions),
    Sampled(Arc<Sampled>),
}

/// Every 32nd position, and the compact engine's ways between the suffixes.
#[derive(Debug)]
pub(crate) struct Sampled {
    pub(crate) bwt: Bwt,
    ranks: RankSamples,
    positions: PositionSamples,
    first_ranks: OnceBox<Vec<usize>>,
    is_wide: bool,
    pub(crate) cpu: Cpu,
}

impl Sampled {
    /// The rank at which the suffixes of each of the text's `letters` start, and last where they all end.
    /// The first call takes a step for each letter.
    pub(crate) fn first_ranks(&self, letters: usize) -> &[usize] {
        // This takes no lock, which a child of `fork` would wait for in vain.
        self.first_ranks.get_or_init(|| {
            let start =
                |letter| self.bwt.extend(0..0, letter as u32).map_or(0, |ranks| ranks.start);
            Box::new((0..letters).map(start).chain([self.ranks.text_len() + 1]).collect())
        })
    }

    /// Replaces each of `ranks` by its position, in a batch.
    pub(crate) fn locate(&self, ranks: &mut [usize]) -> Option<()> {
        with_vectors!(self.cpu, v => self.positions.positions(v, &self.bwt, ranks))
    }
}

impl Positions {
    pub(in crate::index) fn plain<W: Word>(all: &Array<W>) -> Self {
        Self::Plain(match size_of::<W>() {
            4 => ByWidth::Narrow(all.cast().expect("the word is the same")),
            _ => ByWidth::Wide(all.cast().expect("the word is the same")),
        })
    }

    pub(in crate::index) fn sampled<W: Word>(
        engine: &CompactEngine<W, Standard>,
        positions: PositionSamples,
    ) -> Self {
        let ((bwt, ranks), is_wide) = (engine.bwt_and_samples(), size_of::<W>() == 8);
        Self::Sampled(Arc::new(Sampled {
            bwt,
            ranks,
            positions,
            first_ranks: OnceBox::new(),
            is_wide,
            cpu: Cpu::detect(),
        }))
    }

    /// The number of ranks.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Plain(all) => by_width!(all, all => all.len()),
            Self::Sampled(all) => all.ranks.text_len() + 1,
        }
    }

    /// The position at `rank`, which must exist. It may be past the text if the index is damaged.
    #[inline]
    pub(crate) fn get(&self, rank: usize) -> usize {
        match self {
            Self::Plain(all) => by_width!(all, all => all.at(rank).map(Word::get)),
            Self::Sampled(all) => {
                with_vectors!(all.cpu, v => all.positions.position(v, &all.bwt, rank))
            }
        }
        .unwrap_or(usize::MAX)
    }

    /// Replaces each of `ranks` by its position, checked to be within the text.
    pub(crate) fn locate(&self, ranks: &mut [usize]) -> Option<()> {
        match self {
            Self::Plain(all) => by_width!(all, all => {
                let all = &all[..];
                ranks.iter_mut().try_for_each(|rank| all.get(*rank).map(|at| *rank = at.get()))
            }),
            Self::Sampled(all) => all.locate(ranks),
        }?;
        let len = self.len();
        ranks.iter().all(|&position| position < len).then_some(())
    }

    /// The position at `rank`, checked to be within the text.
    #[inline]
    pub(crate) fn checked(&self, rank: usize) -> Result<usize, Error> {
        Some(self.get(rank)).filter(|&at| at < self.len()).ok_or_else(Error::inconsistent)
    }

    /// All of them, unchecked, for what is built in a pass over the ranks. From samples, that takes
    /// linear time and a word for each.
    pub(crate) fn to_plain(&self) -> Result<PlainPositions, Error> {
        match self {
            Self::Plain(all) => Some(all.clone()),
            Self::Sampled(all) if all.is_wide => {
                all.ranks.suffix_array(&all.bwt).map(ByWidth::Wide)
            }
            Self::Sampled(all) => all.ranks.suffix_array(&all.bwt).map(ByWidth::Narrow),
        }
        .ok_or_else(Error::inconsistent)
    }

    pub(in crate::index) fn sections(&self) -> Sections {
        match self {
            Self::Plain(all) => by_width!(all, all => sections_of(all, SUFFIX_ARRAY)),
            Self::Sampled(all) => sections_of(&all.positions, SAMPLES),
        }
    }

    /// The plain positions of a text of `len` symbols, if they were kept.
    pub(in crate::index) fn load_plain<W: Word>(
        sections: &Sections,
        len: usize,
    ) -> Result<Option<Self>, SectionError> {
        let fits = |all: &Array<W>| all.len() == len + 1;
        Ok(optional(SUFFIX_ARRAY, "", sections, fits)?.as_ref().map(Self::plain))
    }

    /// The samples that go with `engine`, if they were kept.
    pub(in crate::index) fn load_sampled<W: Word>(
        sections: &Sections,
        engine: &CompactEngine<W, Standard>,
    ) -> Result<Option<Self>, SectionError> {
        Ok(optional(SAMPLES, ".rate", sections, |_| true)?.map(|all| Self::sampled(engine, all)))
    }
}
