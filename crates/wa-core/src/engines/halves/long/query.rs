//! The long half's three steps, in order.

use std::cell::Cell;
use std::ops::Range;

use succinct_bits::{Sizes, Vectors, Word};

use super::lookback::{Lookback, Search, Slot};
use super::{Long, Shift};
use crate::engines::answer::Answer;
use crate::engines::halves::list::List;
use crate::engines::halves::query::RankSource;
use crate::engines::halves::round::{Round, Wanted, stage};

/// The arrays are by place. Their cells let a step write to one while its prefetches read it.
pub(in crate::engines::halves) struct LongRoom<W, const N: usize> {
    searches: [Cell<Search<W>>; N],
    /// The queries whose search goes beyond its own line.
    far: List<N>,
    /// Those that have an anchor.
    anchored: List<N>,
    anchors: [Slot; N],
    shifts: [Cell<Shift<W>>; N],
}

impl<W: Word, const N: usize> LongRoom<W, N> {
    #[inline(always)]
    pub(in crate::engines::halves) fn new() -> Self {
        Self {
            searches: [Search::default(); N].map(Cell::new),
            far: List::EMPTY,
            anchored: List::EMPTY,
            anchors: [Slot::default(); N],
            shifts: [Shift::default(); N].map(Cell::new),
        }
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
        engine: &impl RankSource,
        room: &mut LongRoom<W, N>,
        out: &mut [A],
    ) -> Option<()> {
        stage!(v, self.find_anchors(v, round, longs, engine, room))?;
        let LongRoom { anchored, anchors, shifts, .. } = &*room;
        stage!(v, {
            for place in anchored.iter() {
                shifts[place].set(self.longest_repeat(anchors[place], round.range(place)?.end)?);
                if const { N == 1 } {
                    for back in [0, 8, 16] {
                        self.prefetch_ranks(&shifts[place].get(), back);
                    }
                }
            }
            anchored.each(
                |place| self.prefetch_prefixes(&shifts[place].get()),
                #[inline(always)]
                |place| {
                    shifts[place].set(self.shortest_prefix(v, shifts[place].get())?);
                    Some(())
                },
            )
        })?;
        stage!(v, {
            anchored.each(
                |place| self.prefetch_ranks(&shifts[place].get(), 0),
                #[inline(always)]
                |place| {
                    let rank = (round.wanted == Wanted::Ranks).then(|| round.rank(place));
                    let locus = self.shifted(shifts[place].get(), round.len(place), rank)?;
                    round.put(out, place, locus)
                },
            )
        })
    }

    /// Step 1: in the line of the last anchor up to the substring, or else in an earlier line.
    #[inline(always)]
    fn find_anchors<V: Vectors, const N: usize>(
        &self,
        v: V,
        round: &Round<'_, W, N>,
        longs: &List<N>,
        engine: &impl RankSource,
        LongRoom { searches, far, anchored, anchors, .. }: &mut LongRoom<W, N>,
    ) -> Option<()> {
        let (lookback, searches) = (&self.anchors, &*searches);
        longs.each(
            #[inline(always)]
            |place| engine.prefetch_anchors_up_to(round.range(place).map_or(0, |it| it.start)),
            #[inline(always)]
            |place| {
                let Range { start, end } = round.range(place)?;
                searches[place].set(Lookback::<W, S>::search(engine.anchors_up_to(start)?, end));
                Some(())
            },
        )?;
        far.clear();
        anchored.clear();
        self.in_lines(v, longs, searches, anchors, anchored, |missed, place| {
            far.push_if(missed, place);
        })?;
        stage!(v, {
            far.each(
                |place| lookback.prefetch_minima(&searches[place].get()),
                #[inline(always)]
                |place| {
                    searches[place].set(lookback.earlier_line(v, searches[place].get())?);
                    Some(())
                },
            )
        })?;
        self.in_lines(v, far, searches, anchors, anchored, |_, _| ())
    }

    /// Looks for each query's anchor in the line that its search has come to.
    #[inline(always)]
    fn in_lines<V: Vectors, const N: usize>(
        &self,
        v: V,
        list: &List<N>,
        searches: &[Cell<Search<W>>; N],
        anchors: &mut [Slot; N],
        anchored: &mut List<N>,
        mut if_missed: impl FnMut(bool, usize),
    ) -> Option<()> {
        list.each(
            |place| self.anchors.prefetch_lines(&searches[place].get(), 1),
            #[inline(always)]
            |place| {
                let anchor = self.anchors.in_line(v, searches[place].get())?;
                anchors[place] = anchor.value;
                anchored.push_if(anchor.is_found, place);
                if_missed(!anchor.is_found, place);
                Some(())
            },
        )
    }
}
