//! The steps of [`Long`](crate::anchored::long::Long) for a round.

use std::cell::Cell;
use std::ops::Range;

use succinct_bits::{Sizes, Vectors, Word};

use super::Round;
use super::list::{List, ROUND};
use crate::AnchoredEngine;
use crate::anchored::long::Shift;
use crate::anchored::lookback::{Lookback, Search, Slot};
use crate::answer::Answer;

/// The arrays are by place. Their cells let a step write to one while its prefetches read it.
pub(super) struct LongRoom<W> {
    searches: [Cell<Search<W>>; ROUND],
    /// The queries whose search goes beyond its own line.
    far: List,
    /// Those that have an anchor.
    anchored: List,
    anchors: [Slot; ROUND],
    shifts: [Cell<Shift<W>>; ROUND],
}

impl<W: Word> LongRoom<W> {
    pub(super) fn new() -> Self {
        Self {
            searches: [Search::default(); ROUND].map(Cell::new),
            far: List::EMPTY,
            anchored: List::EMPTY,
            anchors: [Slot::default(); ROUND],
            shifts: [Shift::default(); ROUND].map(Cell::new),
        }
    }
}

impl<W: Word> Round<'_, W> {
    #[inline(always)]
    fn range(&self, place: usize) -> Option<Range<usize>> {
        let start = self.ranges.get(place)?.start;
        Some(start..start.wrapping_add(self.lens[place].get()))
    }
}

impl<W: Word, S: Sizes> AnchoredEngine<W, S> {
    /// Puts in `out` the loci of those of `longs` that are not unique.
    #[inline(always)]
    pub(super) fn long_steps<A: Answer, V: Vectors>(
        &self,
        v: V,
        round: &Round<'_, W>,
        longs: &List,
        room: &mut LongRoom<W>,
        out: &mut [A],
    ) -> Option<()> {
        stage!(v, self.find_anchors(v, round, longs, room))?;
        let (long, LongRoom { anchored, anchors, shifts, .. }) = (&self.long, &*room);
        stage!(v, {
            for place in anchored.iter() {
                shifts[place].set(long.longest_repeat(anchors[place], round.range(place)?.end)?);
            }
            anchored.each(
                |place| long.prefetch_prefixes(&shifts[place].get()),
                #[inline(always)]
                |place| {
                    shifts[place].set(long.shortest_prefix(v, shifts[place].get())?);
                    Some(())
                },
            )
        })?;
        stage!(v, {
            anchored.each(
                |place| long.prefetch_ranks(&shifts[place].get(), 0),
                #[inline(always)]
                |place| {
                    let (len, rank) = (round.lens[place].get(), round.ranks[place].get());
                    self.put(out, place, long.shifted(shifts[place].get(), len, rank)?)
                },
            )
        })
    }

    /// [`Lookback::find`] for all `longs`.
    #[inline(always)]
    fn find_anchors<V: Vectors>(
        &self,
        v: V,
        round: &Round<'_, W>,
        longs: &List,
        LongRoom { searches, far, anchored, anchors, .. }: &mut LongRoom<W>,
    ) -> Option<()> {
        let (lookback, searches) = (&self.long.anchors, &*searches);
        for place in longs.iter() {
            let Range { start, end } = round.range(place)?;
            searches[place]
                .set(Lookback::<W, S>::search(self.positions.anchors_up_to(start)?, end));
        }
        far.clear();
        anchored.clear();
        let prefetch_line = |place: usize| lookback.prefetch_lines(&searches[place].get(), 1);
        longs.each(
            prefetch_line,
            #[inline(always)]
            |place| {
                let is_found;
                (anchors[place], is_found) = lookback.in_line(v, searches[place].get())?;
                anchored.push_if(is_found, place);
                far.push_if(!is_found, place);
                Some(())
            },
        )?;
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
        far.each(
            prefetch_line,
            #[inline(always)]
            |place| {
                let is_found;
                (anchors[place], is_found) = lookback.in_line(v, searches[place].get())?;
                anchored.push_if(is_found, place);
                Some(())
            },
        )
    }
}
