//! A shortcut to the intervals of long substrings, which reads fewer lines than the long half.
//!
//! No long repeat starts between a substring and the last anchor up to it, so widening it to that anchor
//! loses no occurrence. All the suffixes that share 255 symbols with an anchor's are anchors too. So
//! their LCP values are few enough to keep in 16 bits, and the interval ends at the nearest smaller
//! value on each side. That is looked for
//!
//! 1. in the anchor's own *line* of 32 values;
//! 2. by the minima of the 32 lines on each side, which name the line to look in.
//!
//! A wider interval, or a length beyond 16 bits, is left to the long half.

use std::cell::Cell;
use std::hint::select_unpredictable;
use std::marker::PhantomData;

use irreducible_lcp::LongValues;
use succinct_bits::{Array, Buffer, LineRank, Sizes, Vectors, Word, low_bits, steps, stored};

use crate::engines::answer::Answer;
use crate::engines::engine::Locus;
use crate::engines::halves::{Candidate, LEFT, List, RIGHT, Round, nearest, put_draft};

/// The values in one compare.
const WINDOW: usize = 32;

#[derive(Clone, Debug)]
pub(super) struct Deep<W, S> {
    /// Each anchor's position, and the *slot* of its value. They count from 1, and the first stands
    /// for "no anchor": its slot is a block of its own.
    anchors: Array<[W; 2]>,
    /// In the order of the ranks. Each *block* of consecutive ranks starts with a zero, and zeros follow.
    values: Array<u16>,
    /// The least value of each line, with a line's worth of padding before and a window's after.
    minima: Array<u16>,
    sizes: PhantomData<S>,
}

/// The values, until the anchors are known.
pub(super) struct Unplaced {
    values: Vec<u16>,
    /// The first rank of each block and its number of ranks, from slot 1 on.
    blocks: Vec<(usize, usize)>,
}

/// A search between its steps.
#[derive(Clone, Copy, Default)]
struct Search<W> {
    /// The anchor's number at first.
    slot: W,
    /// The length from the anchor on.
    len: u16,
    /// For each side, the line to look in; none while the minima have yet to tell.
    lines: [W; 2],
}

impl<W: Word, S: Sizes> Deep<W, S> {
    const LINE: usize = 2 * S::LANES;

    /// The values of `stretches`, if they are worth 10 bytes an anchor: if there are too many anchors to stay
    /// in the first cache, and the search can cover the blocks of at least half of them.
    pub(super) fn gather(stretches: &[LongValues<W>]) -> Option<Unplaced> {
        let (mut values, mut blocks) = (vec![0], Vec::<(usize, usize)>::new());
        for stretch in stretches {
            stretch.for_each_kept(|rank, value, _| {
                match blocks.last_mut().filter(|(first, len)| first + *len == rank) {
                    Some((_, len)) => *len += 1,
                    None => {
                        blocks.push((rank - 1, 2));
                        values.push(0);
                    }
                }
                values.push(value.try_into().unwrap_or(u16::MAX));
            });
        }
        let covered = blocks.iter().map(|&(_, len)| len).filter(|&len| len <= Self::LINE.pow(2));
        let covered = covered.sum::<usize>();
        let pays = values.len() >= S::WORD.pow(2) && 2 * covered >= values.len();
        pays.then_some(Unplaced { values, blocks })
    }

    /// `positions` is the suffix array, and `marks` tell the anchors.
    pub(super) fn new(
        Unplaced { values, blocks }: Unplaced,
        positions: &[W],
        marks: &LineRank,
    ) -> Self {
        steps::add(2 * values.len());
        let count = marks.rank(positions.len()).expect("there is a mark for each position");
        let mut anchors = Buffer::zeroed(1 + count);
        let ranks = blocks.into_iter().flat_map(|(first, len)| first..first + len);
        for (slot, rank) in (1..).zip(ranks) {
            // A block at the border of a stretch is kept even if it has no anchors.
            if let Some((before, true)) = marks.rank_and_bit(positions[rank].get()) {
                anchors[before + 1] = [positions[rank], W::new(slot)];
            }
        }
        let lines = (values.len() + 1).div_ceil(Self::LINE);
        let mut padded = Buffer::zeroed(lines * Self::LINE + WINDOW);
        padded[..values.len()].copy_from_slice(&values);
        let minima = Buffer::from_fn(Self::LINE + lines + WINDOW, |index| {
            let line = index.checked_sub(Self::LINE).filter(|&line| line < lines);
            let values = line.map_or(&[][..], |line| &padded[line * Self::LINE..][..Self::LINE]);
            values.iter().copied().fold(u16::MAX, u16::min)
        });
        Self {
            anchors: anchors.into(),
            values: padded.into(),
            minima: minima.into(),
            sizes: PhantomData,
        }
    }

    /// For a lone query: asks for the anchors around a `guess` at their number.
    #[inline(always)]
    pub(super) fn prefetch_anchors(&self, guess: usize) {
        for back in [16, 8, 0, 24, 32] {
            self.anchors.prefetch(guess.wrapping_add(16).wrapping_sub(back));
        }
    }

    /// Puts in `out` the intervals that it finds, and takes those queries off `longs`.
    #[inline(always)]
    pub(super) fn intervals<A: Answer, V: Vectors, const N: usize>(
        &self,
        v: V,
        round: &Round<'_, W, N>,
        longs: &mut List<N>,
        anchors_up_to: impl Fn(usize) -> Option<usize>,
        out: &mut [A],
    ) -> Option<()> {
        let searches = &mut [Search::<W>::default(); N];
        let searches = Cell::from_mut(searches).as_array_of_cells();
        let [mut near, mut far, mut located, mut rest] = [List::<N>::EMPTY; 4];
        for place in longs.iter() {
            let slot = W::saturating(anchors_up_to(round.range(place)?.start)?);
            searches[place].set(Search { slot, ..Search::default() });
        }
        longs.each(
            |place| self.anchors.prefetch(searches[place].get().slot.get()),
            #[inline(always)]
            |place| {
                let [position, slot] = self.anchors.at(searches[place].get().slot.get())?;
                let len = round.range(place)?.end.wrapping_sub(position.get());
                let lines = [W::new(slot.get() / Self::LINE); 2];
                searches[place].set(Search { slot, len: len as u16, lines });
                if const { N == 1 } {
                    self.prefetch_around(slot.get());
                }
                near.push_if(len <= u16::MAX.into(), place);
                rest.push_if(len > u16::MAX.into(), place);
                Some(())
            },
        )?;
        near.each(
            |place| self.values.prefetch(searches[place].get().slot.get()),
            #[inline(always)]
            |place| {
                let search = searches[place].get();
                let below = self.lanes_below(v, search, LEFT)?;
                let (start, end) =
                    (Self::end(search, LEFT, below), Self::end(search, RIGHT, below));
                let locus = Self::shifted(round.rank(place), search, start.value, end.value);
                let is_done = start.is_found & end.is_found & round.is_sound(&locus.ranks);
                far.push_if(!is_done, place);
                let own_if = |is_found| select_unpredictable(is_found, search.lines[LEFT], W::NONE);
                let lines = [own_if(start.is_found), own_if(end.is_found)];
                searches[place].set(Search { lines, ..search });
                // The long half expects the leaf there.
                let leaf = round.rank(place)..round.rank(place) + 1;
                let ranks = select_unpredictable(is_done, locus.ranks, leaf);
                put_draft(out, place, Locus { ranks, depth: 0 })
            },
        )?;
        far.each(
            |place| self.prefetch_minima(searches[place].get().slot.get()),
            #[inline(always)]
            |place| {
                let search = searches[place].get();
                let [left, right] = [self.line(v, search, LEFT)?, self.line(v, search, RIGHT)?];
                searches[place].set(Search { lines: [left.value, right.value], ..search });
                located.push_if(left.is_found & right.is_found, place);
                rest.push_if(!(left.is_found & right.is_found), place);
                Some(())
            },
        )?;
        located.each(
            #[inline(always)]
            |place| {
                for line in searches[place].get().lines {
                    self.values.prefetch(line.get().wrapping_mul(Self::LINE));
                }
            },
            #[inline(always)]
            |place| {
                let search = searches[place].get();
                let start = Self::end(search, LEFT, self.lanes_below(v, search, LEFT)?).value;
                let end = Self::end(search, RIGHT, self.lanes_below(v, search, RIGHT)?).value;
                round.put(out, place, Self::shifted(round.rank(place), search, start, end))
            },
        )?;
        longs.copy_from(&rest);
        Some(())
    }

    /// All that a lone query is likely to need, once it has its `slot`.
    #[inline(always)]
    fn prefetch_around(&self, slot: usize) {
        self.values.prefetch(slot);
        self.prefetch_minima(slot);
        self.values.prefetch(slot.wrapping_sub(Self::LINE));
        self.values.prefetch(slot.wrapping_add(Self::LINE));
    }

    /// The two windows around the line of `slot` lie in three cache lines.
    #[inline(always)]
    fn prefetch_minima(&self, slot: usize) {
        (0..3).for_each(|part| self.minima.prefetch(slot / Self::LINE + part * Self::LINE));
    }

    /// Which values of the line on `side` are below the length.
    #[inline(always)]
    fn lanes_below<V: Vectors>(&self, v: V, search: Search<W>, side: usize) -> Option<u64> {
        let line = self.values.window(search.lines[side].get().wrapping_mul(Self::LINE))?;
        Some(v.u16s_below(line, search.len) & low_bits(Self::LINE))
    }

    /// The slot of the end on `side`, if it is among the lanes `below` of that side's line.
    #[inline(always)]
    fn end(search: Search<W>, side: usize, below: u64) -> Candidate<usize> {
        let first = search.lines[side].get().wrapping_mul(Self::LINE);
        let left = low_bits(search.slot.get().wrapping_add(1).saturating_sub(first));
        let mask = below & if side == LEFT { left } else { !left };
        Candidate { value: first.wrapping_add(nearest(mask, side)), is_found: mask != 0 }
    }

    /// The line on `side` if that is known, or else the nearest there that can hold an end.
    #[inline(always)]
    fn line<V: Vectors>(&self, v: V, search: Search<W>, side: usize) -> Option<Candidate<W>> {
        let first = search.slot.get() / Self::LINE + side * (Self::LINE + 1);
        let below = v.u16s_below(self.minima.window(first)?, search.len) & low_bits(Self::LINE);
        let line = W::saturating((first + nearest(below, side)).wrapping_sub(Self::LINE));
        let is_known = search.lines[side] != W::NONE;
        let value = select_unpredictable(is_known, search.lines[side], line);
        Some(Candidate { value, is_found: is_known | (below != 0) })
    }

    /// The ranks that lie around `rank` as the slots from `start` to `end` do around the anchor's.
    #[inline(always)]
    fn shifted(rank: usize, search: Search<W>, start: usize, end: usize) -> Locus {
        let shift = rank.wrapping_sub(search.slot.get());
        Locus { ranks: start.wrapping_add(shift)..end.wrapping_add(shift), depth: 0 }
    }
}

stored!(Deep<W: Word, S: Sizes> { anchors: "anchors", values: "values", minima: "minima"; sizes });
