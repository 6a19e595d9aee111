//! The steps of [`Short`](crate::anchored::short::Short) for a round.
//!
//! Unlike a single query, a batch reads a row only when the cuts or the minima have failed it.

use succinct_bits::{Sizes, Vectors, Word};

use super::list::{List, ROUND};
use super::{Round, put_draft};
use crate::anchored::short::{LEFT, RIGHT};
use crate::answer::Answer;
use crate::{AnchoredEngine, Locus};

pub(super) struct ShortRoom<W> {
    /// The queries whose own line is to be read.
    near: List,
    /// For each side, those whose end is not in that line.
    far: [List; 2],
    /// Those that the rows may answer, and those that they did not.
    leaving: List,
    unlisted: List,
    /// Those whose end on one side is in a known line, and by place, that line.
    located: List,
    lines: [W; ROUND],
}

impl<W: Word> ShortRoom<W> {
    pub(super) fn new() -> Self {
        let [near, leaving, unlisted, located] = [List::EMPTY; 4];
        Self { near, far: [List::EMPTY; 2], leaving, unlisted, located, lines: [W::new(0); ROUND] }
    }
}

impl<W: Word> Round<'_, W> {
    /// The rank and the length of a short query.
    #[inline(always)]
    fn short(&self, place: usize) -> (usize, u8) {
        (self.ranks[place].get(), self.lens[place].get() as u8)
    }
}

impl<W: Word, S: Sizes> AnchoredEngine<W, S> {
    /// Puts the intervals of both lists in `out`, with depths as a single query's steps give them.
    #[inline(always)]
    pub(super) fn short_steps<A: Answer, V: Vectors>(
        &self,
        v: V,
        round: &Round<'_, W>,
        shortest: &List,
        shorts: &List,
        room: &mut ShortRoom<W>,
        out: &mut [A],
    ) -> Option<()> {
        room.near.copy_from(shorts);
        stage!(v, self.between_cuts(v, round, shortest, &mut room.leaving, out))?;
        stage!(v, self.in_rows(round, &room.leaving, &mut room.near, out))?;
        stage!(v, self.in_own_lines(v, round, room, out))?;
        stage!(v, self.far_ends::<LEFT, A, V>(v, round, room, out))?;
        stage!(v, self.far_ends::<RIGHT, A, V>(v, round, room, out))
    }

    /// Answers those of `list` that the cuts can, and puts the others in `rest`.
    #[inline(always)]
    fn between_cuts<A: Answer, V: Vectors>(
        &self,
        v: V,
        round: &Round<'_, W>,
        list: &List,
        rest: &mut List,
        out: &mut [A],
    ) -> Option<()> {
        rest.clear();
        list.each(
            |place| self.short.cuts.prefetch(round.short(place).0),
            #[inline(always)]
            |place| {
                let (rank, len) = round.short(place);
                let (ranks, is_exact) = self.short.cuts.around(v, rank, len)?;
                rest.push_if(!(is_exact & self.is_sound(&ranks)), place);
                put_draft(out, place, Locus { ranks, depth: 0 })
            },
        )
    }

    /// Answers those of `list` that a row has, and adds the others to `rest`.
    #[inline(always)]
    fn in_rows<A: Answer>(
        &self,
        round: &Round<'_, W>,
        list: &List,
        rest: &mut List,
        out: &mut [A],
    ) -> Option<()> {
        list.each(
            |place| self.short.prefetch_row(round.short(place).0, round.short(place).1),
            #[inline(always)]
            |place| {
                let (rank, len) = round.short(place);
                match self.short.in_rows(rank, len) {
                    Some(locus) => self.put(out, place, locus)?,
                    None => rest.push_if(true, place),
                }
                Some(())
            },
        )
    }

    #[inline(always)]
    fn in_own_lines<A: Answer, V: Vectors>(
        &self,
        v: V,
        round: &Round<'_, W>,
        ShortRoom { near, far, .. }: &mut ShortRoom<W>,
        out: &mut [A],
    ) -> Option<()> {
        far.iter_mut().for_each(List::clear);
        near.each(
            |place| self.short.prefetch_line(round.short(place).0),
            #[inline(always)]
            |place| {
                let (rank, len) = round.short(place);
                let [start, end] = self.short.in_line(v, rank, len)?;
                far[LEFT].push_if(!start.is_found, place);
                far[RIGHT].push_if(!end.is_found, place);
                let ranks = start.rank..end.rank.min(self.positions.len());
                put_draft(out, place, Locus { ranks, depth: 0 })
            },
        )
    }

    /// Finds the ends on one side that lie outside their query's own line.
    #[inline(always)]
    fn far_ends<const SIDE: usize, A: Answer, V: Vectors>(
        &self,
        v: V,
        round: &Round<'_, W>,
        ShortRoom { far, leaving, unlisted, located, lines, .. }: &mut ShortRoom<W>,
        out: &mut [A],
    ) -> Option<()> {
        let short = &self.short;
        [&mut *leaving, unlisted, located].into_iter().for_each(List::clear);
        far[SIDE].each(
            |place| short.prefetch_minima(round.short(place).0),
            #[inline(always)]
            |place| {
                let (rank, len) = round.short(place);
                let line = short.in_group(v, rank, len)?[SIDE];
                lines[place] = W::saturating(line.rank);
                located.push_if(line.is_found, place);
                leaving.push_if(!line.is_found, place);
                Some(())
            },
        )?;
        stage!(v, self.in_rows(round, leaving, unlisted, out))?;
        for place in unlisted.iter() {
            let (rank, len) = round.short(place);
            lines[place] = W::saturating(short.in_next_group(v, rank, len, SIDE)?);
            located.push_if(true, place);
        }
        located.each(
            |place| short.prefetch_line(lines[place].get()),
            #[inline(always)]
            |place| {
                let end = short.in_end_line(v, lines[place].get(), round.short(place).1, SIDE)?;
                let ranks = out.get_mut(place)?.ranks_mut();
                if SIDE == LEFT {
                    ranks.start = end;
                } else {
                    ranks.end = end.min(self.positions.len());
                }
                Some(())
            },
        )
    }
}
