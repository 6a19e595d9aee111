//! The steps of `query` for a round: one pass for each cache miss, so that the misses overlap.

use succinct_bits::{Sizes, Vectors, Word};

use super::Long;
use super::lookback::{Lookback, Search};
use super::query::Cover;
use crate::engines::answer::Answer;
use crate::engines::halves::list::List;
use crate::engines::halves::round::{Round, Wanted, stage};

/// Where the anchors lie, which each engine keeps in its own way.
pub(in crate::engines) trait AnchorCounts {
    /// The number of anchors at or before `position`.
    fn anchors_up_to(&self, position: usize) -> Option<usize>;

    /// Starts loading what that needs, unless the engine has read it on its way to the rank.
    #[inline(always)]
    fn prefetch_anchors_up_to(&self, _position: usize) {}
}

/// What is known of a query between two passes.
#[derive(Clone, Copy, Default)]
struct Progress<W> {
    search: Search<W>,
    cover: Cover<W>,
}

pub(in crate::engines::halves) struct LongRoom<W, const N: usize> {
    queries: [Progress<W>; N],
    /// The queries whose search goes beyond its own line.
    far: List<N>,
    /// Those that a repeat covers.
    covered: List<N>,
}

impl<W: Word, const N: usize> LongRoom<W, N> {
    #[inline(always)]
    pub(in crate::engines::halves) fn new() -> Self {
        Self { queries: [Progress::default(); N], far: List::EMPTY, covered: List::EMPTY }
    }
}

impl<W: Word, S: Sizes> Long<W, S> {
    /// Puts in `out` the loci of those of `longs` that are not unique.
    #[inline(always)]
    pub(in crate::engines::halves) fn loci<A: Answer, V: Vectors, const N: usize>(
        &self,
        v: V,
        round: &Round<'_, W, N>,
        longs: &List<N>,
        engine: &impl AnchorCounts,
        LongRoom { queries, far, covered }: &mut LongRoom<W, N>,
        out: &mut [A],
    ) -> Option<()> {
        /// Takes a `step` for each query of a `list`, having asked for its memory some queries earlier.
        macro_rules! pass {
            ($list:ident, |$place:ident, $query:ident| $prefetch:expr => $step:block) => {
                stage!(v, $list.each_of(
                    queries,
                    #[inline(always)]
                    #[allow(unused_variables, reason = "most need only the place or the query")]
                    |$place, $query| $prefetch,
                    #[inline(always)]
                    #[allow(unused_variables, reason = "likewise")]
                    |$place, $query| { $step Some(()) },
                ))?
            };
        }
        let anchors = &self.anchors;
        far.clear();
        covered.clear();

        // Step 1, in each query's own line, and then for the far ones in an earlier line.
        pass!(longs, |place, query| engine.prefetch_anchors_up_to(round.start(place)) => {
            let range = round.range(place)?;
            query.search = Lookback::<W, S>::search(engine.anchors_up_to(range.start)?, range.end);
        });
        pass!(longs, |place, query| anchors.prefetch_lines(&query.search, 1) => {
            let cover = self.longest_cover(v, query.search)?;
            query.cover = cover.value;
            covered.push_if(cover.is_found, place);
            far.push_if(!cover.is_found, place);
        });
        pass!(far, |place, query| anchors.prefetch_minima(&query.search) => {
            query.search = anchors.earlier_line(v, query.search)?;
        });
        pass!(far, |place, query| anchors.prefetch_lines(&query.search, 1) => {
            let cover = self.longest_cover(v, query.search)?;
            query.cover = cover.value;
            covered.push_if(cover.is_found, place);
        });

        // Step 2. A lone query cannot wait for it, and guesses what step 3 will read.
        pass!(covered, |place, query| self.repeats.prefetch(query.cover.repeat.get()) => {
            if const { N == 1 } {
                for back in [0, 8, 16] {
                    self.repeat_ranks.prefetch(query.cover.repeat.get().wrapping_sub(back));
                }
            }
            query.cover = self.shortest_cover(v, query.cover)?;
        });

        // Step 3.
        pass!(covered, |place, query| self.repeat_ranks.prefetch(query.cover.repeat.get()) => {
            let rank = (round.wanted == Wanted::Ranks).then(|| round.rank(place));
            round.put(out, place, self.shifted(query.cover, round.len(place), rank)?)?;
        });
        Some(())
    }
}
