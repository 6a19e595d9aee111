//! The Burrows–Wheeler transform, and the samples that lead from it to ranks and positions.

mod position_samples;
mod rank_samples;

use std::ops::Range;

use succinct_bits::{SectionError, Sections, SymbolRank, stored};

pub use self::position_samples::PositionSamples;
pub use self::rank_samples::{RankSample, RankSamples};

/// The greatest distance between two samples. It bounds every walk, also in a damaged file.
const MAX_RATE: usize = 256;

/// The symbol before each suffix, with the step from a suffix to the one before it in the text (LF).
///
/// It is a [`SymbolRank`] with the separators as gaps: for DNA, a third of a byte a symbol and one
/// cache miss a step. An alphabet of σ takes ⌈log₄ σ⌉ times as much of both. Call its methods within
/// [`with_vectors!`](succinct_bits::with_vectors), for the bit-counting instructions.
///
/// A *letter* is a symbol's place in the text's alphabet.
///
/// ```
/// use suffix_structs::{Bwt, PositionSamples, RankSamples};
/// use suffix_structs::succinct_bits::{Portable, SymbolRankBuilder};
///
/// // "banana": a, b and n are the letters 0, 1 and 2. The whole text has rank 4.
/// let mut letters = SymbolRankBuilder::new(1, &[3, 1, 2]);
/// for letter in [Some(0), Some(2), Some(2), Some(1), None, Some(0), Some(0)] {
///     letters.push(letter);
/// }
/// let bwt = Bwt::new(letters.finish(), 4);
/// assert_eq!(bwt.extend(1..4, 2), Some(5..7)); // from "a" to "na"
///
/// // The positions 0 and 4 have the ranks 4 and 5.
/// let ranks = RankSamples::new(6, 4, 0, [(4, 0, 0), (5, 4, 0)]);
/// assert_eq!(ranks.rank(&bwt, 1), Some(3));
/// let positions = PositionSamples::new(6, 4, [(4, 0), (5, 4)]);
/// assert_eq!(positions.position(Portable, &bwt, 3), Some(1));
/// ```
#[derive(Clone, Debug)]
pub struct Bwt {
    letters: SymbolRank,
    /// The rank of the whole text. Its gap stands for the terminator, which sorts before the others.
    whole: usize,
}

impl Bwt {
    /// `letters` has the letter before the suffix at each rank, with a gap for a separator and at the
    /// rank of the `whole` text.
    pub fn new(letters: SymbolRank, whole: usize) -> Self {
        Self { letters, whole }
    }

    /// The rank of the suffix that starts one position before that at `rank`, which must have one.
    #[inline(always)]
    pub fn previous(&self, rank: usize) -> Option<usize> {
        let sorted = self.letters.sorted_index(rank)?;
        if sorted < self.letters.gaps() {
            std::hint::cold_path();
            return Some(sorted + usize::from(rank < self.whole));
        }
        Some(sorted)
    }

    /// Replaces each of `ranks` by the [`previous`](Self::previous) one. Their cache misses overlap; a few
    /// hundred at a time stay in the cache.
    #[inline(always)]
    pub fn step_back(&self, ranks: &mut [usize]) -> Option<()> {
        self.letters.sorted_indices(ranks)?;
        let gaps = self.letters.gaps();
        if ranks.iter().fold(false, |has_gap, &sorted| has_gap | (sorted < gaps)) {
            let whole = self.letters.sorted_index(self.whole)?;
            ranks.iter_mut().for_each(|sorted| *sorted += usize::from(*sorted < whole));
        }
        Some(())
    }

    /// The interval of `letter` followed by the string whose interval is `ranks`. It may be empty.
    #[inline(always)]
    pub fn extend(&self, ranks: Range<usize>, letter: u32) -> Option<Range<usize>> {
        let start = self.letters.count_before(letter, ranks.start)?;
        Some(start..self.letters.count_before(letter, ranks.end)?)
    }

    /// Tells `visit` what [`extend`](Self::extend) gives for each letter that stands before one of `ranks`,
    /// or for `only` one, and last the same for the separators. It may be told of empty intervals too. Up to
    /// four letters come in order.
    #[inline(always)]
    pub fn extensions(
        &self,
        ranks: Range<usize>,
        only: Option<u32>,
        mut visit: impl FnMut(Option<u32>, Range<usize>),
    ) -> Option<()> {
        if let Some(letter) = only {
            return self.extend(ranks, letter).map(|ranks| visit(only, ranks));
        }
        let moved = |sorted: usize, rank: usize| sorted.wrapping_add((rank <= self.whole).into());
        self.letters.split(
            ranks.clone(),
            #[inline(always)]
            |letter, sorted| match letter {
                Some(_) => visit(letter, sorted),
                None => visit(None, moved(sorted.start, ranks.start)..moved(sorted.end, ranks.end)),
            },
        )
    }

    /// Starts loading what a step from `rank` reads first.
    #[inline(always)]
    pub fn prefetch(&self, rank: usize) {
        self.letters.prefetch(rank);
    }
}

stored!(Bwt { letters: "", whole: "whole" });

fn is_rate(rate: usize) -> bool {
    rate.is_power_of_two() && rate <= MAX_RATE
}

fn load_rate(name: &str, sections: &Sections) -> Result<usize, SectionError> {
    Some(sections.get(name, "rate")?)
        .filter(|&rate| is_rate(rate))
        .ok_or_else(|| SectionError::new(format!("{name}.rate")))
}
