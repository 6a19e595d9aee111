//! The anchored engine: the two halves, behind a rank for every position.
//!
//! | file | holds |
//! |---|---|
//! | `positions` | each position's rank, a bound that settles most unique substrings, and the anchors' marks |
//! | `deep` | a shortcut to the intervals of long substrings |
//! | `build` | construction |

mod build;
mod deep;
mod positions;

use std::ops::Range;

use succinct_bits::{
    Array, Cpu, SectionError, Sections, Sizes, Standard, Stored, Vectors, Word, prefetch,
    with_vectors,
};

pub(crate) use self::build::Draft;
use self::deep::Deep;
use self::positions::Positions;
use super::answer::Answer;
use super::engine::{Engine, Locus};
use super::halves::{
    AnchorCounts, List, Long, Open, RankSource, Round, Short, Wanted, answer_all, answer_one,
};
use super::index_engine::{check_shape, parts_of, store_shape};
use crate::error::Error;

/// How many queries ahead the positions are prefetched.
const AHEAD: usize = 96;

/// The practical engine: worst-case constant time, in about 6.5 bytes a symbol on real texts.
///
/// It keeps neither the text nor the suffix array. A substring of up to 255 symbols is found by a
/// few vector compares in a byte-sized LCP array. A longer one is widened to the left to an
/// *anchor*, a position where a long maximal repeat starts, and found by two searches
/// among the anchors and their repeats. Most queries take one or two cache misses.
///
/// [`Index`](crate::Index) uses it by default. Build it directly to choose the word `W` or the
/// instructions, or to use a [`SuffixArray`](suffix_structs::SuffixArray) that you already have.
///
/// ```
/// use wa_core::suffix_structs::{SuffixArray, Text};
/// use wa_core::{AnchoredEngine, Engine};
///
/// let suffixes = SuffixArray::new(Text::new(b"mississippi"))?;
/// let engine: AnchoredEngine = AnchoredEngine::new(&suffixes);
/// drop(suffixes);
/// assert_eq!(engine.interval(1..5)?, 3..5);
/// # Ok::<(), wa_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct AnchoredEngine<W = u32, S = Standard> {
    positions: Positions<W, S>,
    short: Short<W, S>,
    long: Long<W, S>,
    /// It changes no answer, and many texts and all older files have none.
    deep: Option<Deep<W, S>>,
    cpu: Cpu,
}

impl<W: Word, S: Sizes> AnchoredEngine<W, S> {
    /// Runs queries on the instructions of `cpu` instead of the best that the machine has.
    #[must_use]
    pub fn with_cpu(self, cpu: Cpu) -> Self {
        Self { cpu, ..self }
    }
}

impl<W: Word, S: Sizes> RankSource for AnchoredEngine<W, S> {
    type Word = W;
    type Sizes = S;
    type Values = Array<u8>;

    #[inline(always)]
    fn short(&self) -> &Short<W, S> {
        &self.short
    }

    #[inline(always)]
    fn long(&self) -> &Long<W, S> {
        &self.long
    }

    #[inline(always)]
    fn look_ahead(&self, ranges: &[Range<usize>]) {
        ranges.iter().take(AHEAD).for_each(|range| self.positions.prefetch(range.start));
    }

    #[inline(always)]
    fn begin<A: Answer, V: Vectors, const N: usize>(
        &self,
        _: V,
        round: &mut Round<'_, W, N>,
        open: &mut Open<N>,
        out: &mut [A],
    ) -> Option<()> {
        let (ranges, here) = (round.ranges, round.ranges.get(..out.len().min(N))?);
        for place in 0..here.len() {
            let range = &here[place].clone();
            if const { N > 1 } {
                if let Some(later) = ranges.get(place + AHEAD) {
                    self.positions.prefetch(later.start);
                }
                // These two may come from another core's cache, too late for the processor's own prefetching.
                prefetch(ranges.as_ptr().wrapping_add(place + 4 * AHEAD));
                prefetch(out.as_ptr().wrapping_add(place + 2 * AHEAD));
            }
            if !round.is_proper(range) {
                out[place] = round.root(range)?;
                continue;
            }
            let suffix = self.positions.at(range.start)?;
            if const { N == 1 } && (A::WITH_DEPTH || range.len() > S::CAP.into()) {
                let guess = self.positions.guess_anchors(range.start);
                match &self.deep {
                    Some(deep) if !A::WITH_DEPTH => deep.prefetch_anchors(guess),
                    _ => self.long.prefetch_anchors(guess),
                }
            }
            out[place] = round.enter::<S, A>(open, place, range, suffix)?;
        }
        Some(())
    }

    #[inline(always)]
    fn shorten<A: Answer, V: Vectors, const N: usize>(
        &self,
        v: V,
        round: &Round<'_, W, N>,
        longs: &mut List<N>,
        out: &mut [A],
    ) -> Option<()> {
        let Some(deep) = &self.deep else { return Some(()) };
        deep.intervals(
            v,
            round,
            longs,
            #[inline(always)]
            |position| self.anchors_up_to(position),
            out,
        )
    }
}

impl<W: Word, S: Sizes> AnchorCounts for AnchoredEngine<W, S> {
    #[inline(always)]
    fn anchors_up_to(&self, position: usize) -> Option<usize> {
        self.positions.anchors_up_to(position)
    }
}

impl<W: Word, S: Sizes> Engine for AnchoredEngine<W, S> {
    #[inline(always)]
    fn text_len(&self) -> usize {
        self.positions.len() - 1
    }

    fn locus(&self, range: Range<usize>) -> Result<Locus, Error> {
        with_vectors!(self.cpu, v => answer_one(self, v, range, Wanted::Ranks))
    }

    fn interval(&self, range: Range<usize>) -> Result<Range<usize>, Error> {
        with_vectors!(self.cpu, v => answer_one(self, v, range, Wanted::Ranks))
    }

    fn rank(&self, position: usize) -> Result<usize, Error> {
        Error::check_range(&(position..position), self.text_len())?;
        let rank = self.positions.at(position).map(|suffix| suffix.rank);
        rank.filter(|&rank| rank < self.positions.len()).ok_or_else(Error::inconsistent)
    }

    fn intervals(&self, ranges: &[Range<usize>], out: &mut [Range<usize>]) -> Result<(), Error> {
        with_vectors!(self.cpu, v => answer_all(self, v, ranges, out, Wanted::Ranks))
    }

    fn loci(&self, ranges: &[Range<usize>], out: &mut [Locus]) -> Result<(), Error> {
        with_vectors!(self.cpu, v => answer_all(self, v, ranges, out, Wanted::Ranks))
    }

    fn parts(&self) -> Vec<(String, usize)> {
        parts_of(self)
    }
}

impl<W: Word, S: Sizes> Stored for AnchoredEngine<W, S> {
    fn store(&self, name: &str, sections: &mut Sections) {
        sections.put(name, "positions", &self.positions);
        store_shape::<W, S>(&format!("{name}.positions"), sections);
        self.short.store(name, sections);
        self.long.store(name, sections);
        self.deep.iter().for_each(|deep| sections.put(name, "deep", deep));
    }

    fn load(name: &str, sections: &Sections) -> Result<Self, SectionError> {
        check_shape::<W, S>(&format!("{name}.positions"), sections)?;
        let positions = sections.get(name, "positions")?;
        let (short, long) = (Short::load(name, sections)?, Long::load(name, sections)?);
        let deep = sections.get(name, "deep").ok();
        Ok(Self { positions, short, long, deep, cpu: Cpu::detect() })
    }
}
