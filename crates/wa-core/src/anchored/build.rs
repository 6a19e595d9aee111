//! Construction of the anchored engine.
//!
//! The LCP values are computed inside the positions' own records. One pass in rank order then
//! swaps each for its rank, so neither an LCP array nor an inverse suffix array ever exists.

use irreducible_lcp::{Anchors, IrreducibleTotals, LongValues, MaximalRepeats};
use rayon::prelude::*;
use succinct_bits::{Buffer, Cpu, Sizes, Word};
use suffix_structs::{RankChunk, SuffixArray};

use super::AnchoredEngine;
use super::long::Long;
use super::positions::Position;
use super::short::Short;
use crate::stats::Counts;

impl<W: Word, S: Sizes> AnchoredEngine<W, S> {
    /// Builds the engine in linear time, on rayon's threads.
    pub fn new(suffixes: &SuffixArray<W>) -> Self {
        Self::with_counts(suffixes).0
    }

    pub(crate) fn with_counts(suffixes: &SuffixArray<W>) -> (Self, Counts) {
        let ranks = suffixes.positions().len();
        let mut positions = Buffer::zeroed(ranks);
        suffixes.plcp_into(&mut positions);

        let mut values = Short::<W, S>::buffer(ranks);
        let chunk_len = SuffixArray::<W>::CHUNK;
        let (stretches, totals): (Vec<_>, Vec<_>) = (suffixes.by_rank(&mut positions))
            .zip(values.par_chunks_mut(chunk_len).enumerate())
            .map(|(chunk, (index, values))| Self::swap_in_ranks(chunk, index * chunk_len, values))
            .unzip();

        let (short, (long, anchors)) = rayon::join(
            || Short::new(values),
            || {
                let repeats = MaximalRepeats::from_stretches(stretches);
                let anchors = Anchors::new(suffixes, &repeats);
                (Long::new(ranks - 1, &repeats, &anchors), anchors.len())
            },
        );
        let totals = totals.into_iter().fold(IrreducibleTotals::default(), |sum, part| sum + part);
        let engine = Self { positions: positions.into(), short, long, cpu: Cpu::detect() };
        (engine, Counts { totals, anchors: Some(anchors) })
    }

    fn swap_in_ranks(
        chunk: RankChunk<'_, W, Position<W>>,
        first_rank: usize,
        values: &mut [u8],
    ) -> (LongValues<W>, IrreducibleTotals) {
        let mut stretch = LongValues::new(S::CAP.into(), first_rank);
        let mut totals = IrreducibleTotals::default();
        let mut previous: Option<(&mut Position<W>, W)> = None;
        for ((rank, position), capped) in chunk.zip(values) {
            let (lcp, irreducible) = position.take_lcp(rank);
            *capped = lcp.get().min(S::CAP.into()) as u8;
            stretch.push(lcp, irreducible);
            totals = totals + IrreducibleTotals::of(lcp.get(), irreducible);
            // The last of a chunk has no next value at hand, and goes without a bound.
            if let Some((before, lcp_before)) = previous.replace((position, lcp)) {
                before.set_longest_repeat(lcp_before.max(lcp).get());
            }
        }
        (stretch, totals)
    }
}
