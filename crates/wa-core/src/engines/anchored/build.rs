//! Construction of the anchored engine.
//!
//! The LCP values are computed inside the positions' own records. One pass in rank order then
//! swaps each for its rank, so neither an LCP array nor an inverse suffix array ever exists.

use std::marker::PhantomData;
use std::sync::atomic::{AtomicUsize, Ordering};

use irreducible_lcp::{Anchors, IrreducibleTotals, LongValues, MaximalRepeats};
use succinct_bits::{Buffer, Cpu, Sizes, Word};
use suffix_structs::{RankChunk, SuffixArray, tasks};

use super::AnchoredEngine;
use super::deep::Deep;
use super::positions::{Positions, Unbounded, Unmarked, Unranked};
use crate::engines::halves::{Long, RowLayout, Short, WORDS_PER_ANCHOR};
use crate::engines::index_engine::Counts;
use crate::error::Error;

impl<W: Word, S: Sizes> AnchoredEngine<W, S> {
    /// Builds the engine in linear time, on rayon's threads.
    pub fn new(suffixes: &SuffixArray<W>) -> Self {
        Draft::new(suffixes, 0, usize::MAX).expect("there is no limit").finish().0
    }
}

/// The engine after the passes whose memory depends on the text's length alone.
pub(crate) struct Draft<'a, W, S> {
    suffixes: &'a SuffixArray<W>,
    positions: Unmarked<W>,
    values: Buffer<u8>,
    stretches: Vec<LongValues<W>>,
    totals: IrreducibleTotals,
    sizes: PhantomData<S>,
}

impl<'a, W: Word, S: Sizes> Draft<'a, W, S> {
    /// Fails if finishing would pass `max_memory`, of which so many bytes are `in_use` for other things.
    pub(crate) fn new(
        suffixes: &'a SuffixArray<W>,
        in_use: usize,
        max_memory: usize,
    ) -> Result<Self, Error> {
        let ranks = suffixes.positions().len();
        let mut positions = Unmarked::zeroed(ranks);
        suffixes.plcp_into(positions.as_mut_slice());

        let mut values = Short::<W, S>::buffer(ranks);
        let (text, anchors) = (suffixes.text(), AtomicUsize::new(0));
        let held = in_use + positions.size_in_bytes() + values.len() + size_of_val(text.alphabet());
        let held = held + ranks * (size_of::<W>() + text.code_size());
        let peak = |anchors: usize| held + anchors * WORDS_PER_ANCHOR * size_of::<W>();
        let chunk_len = SuffixArray::<W>::CHUNK;
        let chunks = suffixes.rank_chunks(positions.as_mut_slice());
        let done = tasks::map(
            chunks.zip(values.chunks_mut(chunk_len)).enumerate(),
            |(index, (chunk, values))| {
                let done = Self::swap_in_ranks(chunk, index * chunk_len, values);
                // Past the limit they are only counted, so that the error can say what is needed.
                let kept = done.0.kept();
                (peak(anchors.fetch_add(kept, Ordering::Relaxed) + kept) <= max_memory)
                    .then_some(done)
            },
        );
        Error::check_memory(peak(anchors.into_inner()), max_memory)?;
        let (stretches, totals): (Vec<_>, Vec<_>) = done.into_iter().flatten().unzip();
        let totals = totals.into_iter().fold(IrreducibleTotals::default(), |sum, part| sum + part);
        Ok(Self { suffixes, positions, values, stretches, totals, sizes: PhantomData })
    }

    pub(crate) fn finish(self) -> (AnchoredEngine<W, S>, Counts) {
        let Self { suffixes, positions, values, stretches, totals, .. } = self;
        let deep = Deep::<W, S>::gather(&stretches);
        let (short, (repeats, anchors)) = tasks::join(
            || Short::new(values, RowLayout::RectangleUnlessLarge),
            || {
                let repeats = MaximalRepeats::from_stretches(stretches);
                let anchors = Anchors::new(suffixes, &repeats);
                (repeats, anchors)
            },
        );
        let (marks, count) = (&anchors.marks().clone(), anchors.len());
        let ((positions, deep), long) = tasks::join(
            || {
                let deep = deep.map(|values| Deep::new(values, suffixes.positions(), marks));
                (Positions::new(positions, marks), deep)
            },
            || Long::new(repeats, anchors),
        );
        let engine = AnchoredEngine { positions, short, long, deep, cpu: Cpu::detect() };
        (engine, Counts { totals, anchors: Some(count) })
    }

    fn swap_in_ranks(
        chunk: RankChunk<'_, W, Unranked<W>>,
        first_rank: usize,
        values: &mut [u8],
    ) -> (LongValues<W>, IrreducibleTotals) {
        let mut stretch = LongValues::new(S::CAP.into(), first_rank);
        let mut totals = IrreducibleTotals::default();
        let mut previous: Option<(Unbounded<'_, W>, W)> = None;
        for ((rank, position), capped) in chunk.zip(values) {
            let (lcp, irreducible) = position.lcp();
            *capped = lcp.get().min(S::CAP.into()) as u8;
            stretch.push(lcp, irreducible);
            totals = totals + IrreducibleTotals::of(lcp.get(), irreducible);
            // The last of a chunk has no next value at hand, and goes without a bound.
            if let Some((before, lcp_before)) = previous.replace((position.replace_by(rank), lcp)) {
                before.set_longest_repeat(lcp_before.max(lcp).get());
            }
        }
        (stretch, totals)
    }
}
