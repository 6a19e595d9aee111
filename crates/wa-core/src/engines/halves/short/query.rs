//! The order of the short half's steps.
//!
//! 1. For the shortest lengths, the group's cuts mostly show both ends.
//! 2. A row may list an interval that leaves the group.
//! 3. The rank's own line may hold either end.
//! 4. On each side that is still open, the minima tell the line of the end, and that line the end.
//!
//! A lone query has its row on the way already, and reads it in step 2. In a round of many, only
//! those do that the cuts have failed; the others do if the minima fail them.

use succinct_bits::{Sizes, Vectors, Word};

use super::{LEFT, RIGHT, Short, Values};
use crate::engines::answer::Answer;
use crate::engines::engine::Locus;
use crate::engines::halves::list::List;
use crate::engines::halves::round::{Candidate, Round, put_draft, stage};

pub(in crate::engines::halves) struct ShortRoom<W, const N: usize> {
    /// The queries whose own line is to be read.
    near: List<N>,
    /// For each side, those whose end is not in that line.
    far: [List<N>; 2],
    /// Those that the rows may answer, and those that they did not.
    leaving: List<N>,
    unlisted: List<N>,
    /// Those whose end on one side is in a known line, and by place, that line.
    located: List<N>,
    lines: [W; N],
}

impl<W: Word, const N: usize> ShortRoom<W, N> {
    #[inline(always)]
    pub(in crate::engines::halves) fn new() -> Self {
        let [near, leaving, unlisted, located] = [List::EMPTY; 4];
        Self { near, far: [List::EMPTY; 2], leaving, unlisted, located, lines: [W::new(0); N] }
    }
}

impl<W: Word, S: Sizes, L: Values> Short<W, S, L> {
    /// Puts the intervals of both lists in `out`. A depth is capped, or 0 if it takes more work.
    #[inline(always)]
    pub(in crate::engines::halves) fn intervals<A: Answer, V: Vectors, const N: usize>(
        &self,
        v: V,
        round: &Round<'_, W, N>,
        shortest: &List<N>,
        shorts: &List<N>,
        room: &mut ShortRoom<W, N>,
        out: &mut [A],
    ) -> Option<()> {
        room.near.clear();
        room.leaving.clear();
        if const { N == 1 } {
            self.prefetch_around(round.short(0).0, round.short(0).1);
            room.leaving.copy_from(shorts);
        } else {
            room.near.copy_from(shorts);
        }
        stage!(v, self.between_cuts(v, round, shortest, &mut room.leaving, out))?;
        stage!(v, self.by_rows(round, &room.leaving, &mut room.near, out))?;
        stage!(v, self.in_own_lines(v, round, room, out))?;
        stage!(v, self.far_ends::<LEFT, A, V, N>(v, round, room, out))?;
        stage!(v, self.far_ends::<RIGHT, A, V, N>(v, round, room, out))
    }

    /// Completes the loci of `shorts`. If a depth does not fit a byte, the first 255 symbols have
    /// the same locus, and the query joins `longs`.
    #[inline(always)]
    pub(in crate::engines::halves) fn depths<A: Answer, V: Vectors, const N: usize>(
        &self,
        v: V,
        round: &mut Round<'_, W, N>,
        shorts: &List<N>,
        longs: &mut List<N>,
        out: &mut [A],
    ) -> Option<()> {
        for place in shorts.iter() {
            let Locus { ranks, mut depth } = out.get(place)?.to_locus();
            let is_leaf = ranks.len() == 1;
            if is_leaf {
                depth = round.leaf_depth(round.range(place)?.start);
            } else if depth == 0 {
                depth = self.depth(v, &ranks, round.short(place).1)?.into();
            }
            put_draft(out, place, Locus { ranks, depth })?;
            round.set_len(place, S::CAP.into());
            longs.push_if(!is_leaf & (depth >= S::CAP.into()), place);
        }
        Some(())
    }

    /// Step 1. Adds those that it leaves open to `rest`.
    #[inline(always)]
    fn between_cuts<A: Answer, V: Vectors, const N: usize>(
        &self,
        v: V,
        round: &Round<'_, W, N>,
        list: &List<N>,
        rest: &mut List<N>,
        out: &mut [A],
    ) -> Option<()> {
        list.each(
            |place| self.cuts.prefetch(round.rank(place)),
            #[inline(always)]
            |place| {
                let (rank, len) = round.short(place);
                let Candidate { value: ranks, is_found } = self.cuts.around(v, rank, len)?;
                rest.push_if(!(is_found & round.is_sound(&ranks)), place);
                put_draft(out, place, Locus { ranks, depth: 0 })
            },
        )
    }

    /// Step 2. Adds those that it leaves open to `rest`.
    #[inline(always)]
    fn by_rows<A: Answer, const N: usize>(
        &self,
        round: &Round<'_, W, N>,
        list: &List<N>,
        rest: &mut List<N>,
        out: &mut [A],
    ) -> Option<()> {
        list.each(
            |place| self.prefetch_row(round.short(place).0, round.short(place).1),
            #[inline(always)]
            |place| {
                let (rank, len) = round.short(place);
                match self.in_rows(rank, len) {
                    Some(locus) => round.put(out, place, locus)?,
                    None => rest.push_if(true, place),
                }
                Some(())
            },
        )
    }

    /// Step 3.
    #[inline(always)]
    fn in_own_lines<A: Answer, V: Vectors, const N: usize>(
        &self,
        v: V,
        round: &Round<'_, W, N>,
        ShortRoom { near, far, .. }: &mut ShortRoom<W, N>,
        out: &mut [A],
    ) -> Option<()> {
        far.iter_mut().for_each(List::clear);
        near.each(
            |place| self.prefetch_line(round.rank(place)),
            #[inline(always)]
            |place| {
                let (rank, len) = round.short(place);
                let [start, end] = self.in_line(v, rank, len)?;
                far[LEFT].push_if(!start.is_found, place);
                far[RIGHT].push_if(!end.is_found, place);
                let ranks = start.value..round.clamped(end.value);
                put_draft(out, place, Locus { ranks, depth: 0 })
            },
        )
    }

    /// Step 4, on one side.
    #[inline(always)]
    fn far_ends<const SIDE: usize, A: Answer, V: Vectors, const N: usize>(
        &self,
        v: V,
        round: &Round<'_, W, N>,
        ShortRoom { far, leaving, unlisted, located, lines, .. }: &mut ShortRoom<W, N>,
        out: &mut [A],
    ) -> Option<()> {
        leaving.clear();
        unlisted.clear();
        located.clear();
        far[SIDE].each(
            |place| self.prefetch_minima(round.rank(place)),
            #[inline(always)]
            |place| {
                let (rank, len) = round.short(place);
                let line = self.in_group(v, rank, len)?[SIDE];
                lines[place] = W::saturating(line.value);
                located.push_if(line.is_found, place);
                if const { N == 1 } { &mut *unlisted } else { &mut *leaving }
                    .push_if(!line.is_found, place);
                Some(())
            },
        )?;
        if const { N > 1 } {
            stage!(v, self.by_rows(round, leaving, unlisted, out))?;
        }
        for place in unlisted.iter() {
            let (rank, len) = round.short(place);
            lines[place] = W::saturating(self.in_next_group(v, rank, len, SIDE)?);
            located.push_if(true, place);
        }
        located.each(
            |place| self.prefetch_line(lines[place].get()),
            #[inline(always)]
            |place| {
                let end = self.in_end_line(v, lines[place].get(), round.short(place).1, SIDE)?;
                let ranks = out.get_mut(place)?.ranks_mut();
                if SIDE == LEFT {
                    ranks.start = end;
                } else {
                    ranks.end = round.clamped(end);
                }
                Some(())
            },
        )
    }
}
