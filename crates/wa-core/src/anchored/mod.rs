//! The anchored engine.
//!
//! | file | holds |
//! |---|---|
//! | `positions` | each position's rank, a bound that settles most unique substrings, and the anchors' marks |
//! | `short`, `cuts`, `rows` | substrings of up to 255 symbols, by scanning byte-sized LCP values |
//! | `long`, `lookback` | longer ones, by reduction to an anchor |
//! | `batch` | the same steps in stages, with prefetching |
//! | `build` | construction |

mod batch;
mod build;
mod cuts;
mod long;
mod lookback;
mod positions;
mod rows;
mod short;

use std::ops::Range;

use succinct_bits::{
    Array, Cpu, SectionError, Sections, Sizes, Standard, Stored, Vectors, Word, with_vectors,
};

pub(crate) use self::build::Draft;
use self::long::Long;
use self::positions::{Positions, Suffix};
use self::short::Short;
use crate::answer::Answer;
use crate::stats::parts_of;
use crate::{Engine, Error, Locus};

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
    cpu: Cpu,
}

/// The ranks in a group, on which `short`, `cuts` and `rows` must agree: one line of minima's worth.
const fn group_len<S: Sizes>() -> usize {
    S::WORD * S::WORD
}

impl<W: Word, S: Sizes> AnchoredEngine<W, S> {
    /// Stored with the arrays, so that an engine of other type parameters does not load them.
    const SHAPE: [u8; 4] = [size_of::<W>() as u8, S::WORD as u8, S::LANES as u8, S::CAP];

    /// Runs queries on the instructions of `cpu` instead of the best that the machine has.
    #[must_use]
    pub fn with_cpu(self, cpu: Cpu) -> Self {
        Self { cpu, ..self }
    }

    #[inline(always)]
    fn query<A: Answer, V: Vectors>(&self, v: V, range: Range<usize>) -> Result<A, Error> {
        if range.is_empty() || range.end >= self.positions.len() {
            return self.root_or_error(range).map(A::from_locus);
        }
        let locus = self.find::<A, V>(v, range.start, range.end - range.start);
        locus
            .filter(|locus| self.is_sound(&locus.ranks))
            .map(A::from_locus)
            .ok_or_else(Error::inconsistent)
    }

    /// The locus of a substring that is not empty. `None` means that the arrays are damaged.
    #[inline(always)]
    fn find<A: Answer, V: Vectors>(&self, v: V, start: usize, len: usize) -> Option<Locus> {
        let Suffix { rank, longest_repeat } = self.positions.at(start)?;
        if A::WITH_DEPTH || len > S::CAP.into() {
            self.long.prefetch_anchors(self.positions.guess_anchors(start));
        }
        if len > longest_repeat {
            return Some(self.leaf(start, rank));
        }
        if let Some(len) = u8::try_from(len).ok().filter(|&len| len <= S::CAP) {
            let mut locus = self.short.find(v, rank, len)?;
            if !A::WITH_DEPTH || self.add_depth(v, start, len, &mut locus)? {
                return Some(locus);
            }
        }
        let range = start..start + len.max(S::CAP.into());
        let locus = self.long.find(v, range, rank, self.positions.anchors_up_to(start)?)?;
        Some(locus.unwrap_or(self.leaf(start, rank)))
    }

    /// Completes a short substring's locus, unless its depth does not fit a byte. Then the first
    /// 255 symbols have the same locus, and the long half finds it.
    #[inline(always)]
    fn add_depth<V: Vectors>(
        &self,
        v: V,
        start: usize,
        len: u8,
        locus: &mut Locus,
    ) -> Option<bool> {
        if locus.ranks.len() == 1 {
            locus.depth = self.positions.len() - start;
            return Some(true);
        }
        if locus.depth == 0 {
            locus.depth = self.short.depth(v, &locus.ranks, len)?.into();
        }
        Some(locus.depth < S::CAP.into())
    }

    #[inline(always)]
    fn leaf(&self, start: usize, rank: usize) -> Locus {
        Locus { ranks: rank..rank.wrapping_add(1), depth: self.positions.len().wrapping_sub(start) }
    }

    /// Keeps what damaged arrays give within the ranks, so that callers can rely on that.
    #[inline(always)]
    fn is_sound(&self, ranks: &Range<usize>) -> bool {
        (ranks.start < ranks.end) & (ranks.end <= self.positions.len())
    }

    #[inline(always)]
    fn root(&self) -> Locus {
        Locus { ranks: 0..self.positions.len(), depth: 0 }
    }

    #[cold]
    fn root_or_error(&self, range: Range<usize>) -> Result<Locus, Error> {
        Error::check_range(&range, self.text_len())?;
        Ok(self.root())
    }
}

impl<W: Word, S: Sizes> Engine for AnchoredEngine<W, S> {
    fn text_len(&self) -> usize {
        self.positions.len() - 1
    }

    fn locus(&self, range: Range<usize>) -> Result<Locus, Error> {
        with_vectors!(self.cpu, v => self.query(v, range))
    }

    fn interval(&self, range: Range<usize>) -> Result<Range<usize>, Error> {
        with_vectors!(self.cpu, v => self.query(v, range))
    }

    fn rank(&self, position: usize) -> Result<usize, Error> {
        Error::check_range(&(position..position), self.text_len())?;
        let rank = self.positions.at(position).map(|suffix| suffix.rank);
        rank.filter(|&rank| rank < self.positions.len()).ok_or_else(Error::inconsistent)
    }

    fn intervals(&self, ranges: &[Range<usize>], out: &mut [Range<usize>]) -> Result<(), Error> {
        with_vectors!(self.cpu, v => self.batch(v, ranges, out))
    }

    fn loci(&self, ranges: &[Range<usize>], out: &mut [Locus]) -> Result<(), Error> {
        with_vectors!(self.cpu, v => self.batch(v, ranges, out))
    }

    fn parts(&self) -> Vec<(String, usize)> {
        parts_of(self)
    }
}

impl<W: Word, S: Sizes> Stored for AnchoredEngine<W, S> {
    fn store(&self, name: &str, sections: &mut Sections) {
        sections.put(name, "positions", &self.positions);
        sections.put(name, "positions.shape", &Array::from(&Self::SHAPE[..]));
        self.short.store(name, sections);
        self.long.store(name, sections);
    }

    fn load(name: &str, sections: &Sections) -> Result<Self, SectionError> {
        if *sections.get::<Array<u8>>(name, "positions.shape")? != Self::SHAPE {
            return Err(SectionError::new(format!("{name}.positions.shape")));
        }
        let positions = sections.get(name, "positions")?;
        let (short, long) = (Short::load(name, sections)?, Long::load(name, sections)?);
        Ok(Self { positions, short, long, cpu: Cpu::detect() })
    }
}
