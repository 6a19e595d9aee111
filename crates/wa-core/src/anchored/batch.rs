//! Many queries at once: the steps of a single query, each taken for a whole round of queries.
//!
//! Each step asks for the memory that the next will read, so that the misses overlap. What counts
//! then is how many lines are fetched, not how many in a row, so nothing is fetched on a guess.
//! Prefetches are spread among the work because the processor drops some of a dense burst.

use std::ops::Range;

use succinct_bits::{Sizes, Vectors, Word, prefetch};

use super::long::Shift;
use super::short::Ends;
use super::{AnchoredEngine, Answer};
use crate::{Engine, Error};

/// A query's place in its round is a byte.
const ROUND: usize = 256;
/// How many queries ahead the positions are prefetched.
const AHEAD: usize = 48;
/// How many places ahead [`List::ahead`] prefetches.
const AGAIN: usize = 24;

/// Some queries of a round.
struct List {
    places: [u8; ROUND],
    len: usize,
}

impl List {
    /// Those of `places` for which `keep` says so. They are sorted out without a branch, which
    /// would often be mispredicted.
    #[inline(always)]
    fn of(
        places: impl Iterator<Item = usize>,
        mut keep: impl FnMut(usize) -> Option<bool>,
    ) -> Option<Self> {
        let (mut kept, mut len) = ([0; ROUND], 0);
        for place in places {
            kept[len % ROUND] = place as u8;
            len += usize::from(keep(place)?);
        }
        Some(Self { places: kept, len })
    }

    #[inline(always)]
    fn iter(&self) -> impl Iterator<Item = usize> {
        self.places[..self.len].iter().map(|&place| place.into())
    }

    /// Like [`iter`](Self::iter), and prefetches for a later place meanwhile. After the first step,
    /// which saturates the memory, this makes up for the prefetches that were dropped.
    #[inline(always)]
    fn ahead(&self, prefetch: impl Fn(usize)) -> impl Iterator<Item = usize> {
        self.iter().take(AGAIN).for_each(&prefetch);
        (0..self.len).map(
            #[inline(always)]
            move |index| {
                prefetch(self.places[(index + AGAIN).min(self.len - 1) % ROUND].into());
                self.places[index % ROUND].into()
            },
        )
    }
}

/// What is known of each query of a round.
struct Round {
    ranks: [usize; ROUND],
    lens: [usize; ROUND],
    ends: [Ends; ROUND],
    tails: [usize; ROUND],
    /// How many anchors are left to search; then the anchor.
    anchors: [usize; ROUND],
    shifts: [Shift; ROUND],
}

/// Calls a stage in a function of its own, so that it has the registers to itself.
macro_rules! stage {
    ($v:ident, $call:expr) => {
        $v.outlined(
            #[inline(always)]
            || $call,
        )
    };
}

impl<W: Word, S: Sizes> AnchoredEngine<W, S> {
    #[inline(always)]
    pub(super) fn batch<A: Answer, V: Vectors>(
        &self,
        v: V,
        ranges: &[Range<usize>],
        out: &mut [A],
    ) -> Result<(), Error> {
        Error::check_batch(ranges.len(), out.len())?;
        let round = &mut Round {
            ranks: [0; ROUND],
            lens: [0; ROUND],
            ends: [Ends::default(); ROUND],
            tails: [0; ROUND],
            anchors: [0; ROUND],
            shifts: [Shift::default(); ROUND],
        };
        for (number, out) in out.chunks_mut(ROUND).enumerate() {
            let ranges = &ranges[number * ROUND..];
            if self.round(v, ranges, round, out).is_none() {
                // A range is empty or bad, or the index is damaged.
                for (range, answer) in ranges.iter().zip(out) {
                    *answer = A::from_locus(self.locus(range.clone())?);
                }
            }
        }
        Ok(())
    }

    /// Answers the first of the `ranges`, as many as `out` holds.
    #[inline(always)]
    fn round<A: Answer, V: Vectors>(
        &self,
        v: V,
        ranges: &[Range<usize>],
        round: &mut Round,
        out: &mut [A],
    ) -> Option<()> {
        let (short, long) = stage!(v, self.leaves(ranges, round, out))?;
        let deep = stage!(v, self.short_steps(v, &short, ranges, round, out))?;
        for list in [&long, &deep] {
            stage!(v, self.long_steps(v, list, ranges, round, out))?;
        }
        Some(())
    }

    /// Answers every query with its leaf. Lists the short and the long ones that may have another locus.
    #[inline(always)]
    fn leaves<A: Answer>(
        &self,
        ranges: &[Range<usize>],
        round: &mut Round,
        out: &mut [A],
    ) -> Option<(List, List)> {
        let (positions, ranges_here) = (&*self.positions, ranges.get(..out.len())?);
        let (mut long, mut longs) = ([0; ROUND], 0);
        let short = List::of(
            0..out.len().min(ROUND),
            #[inline(always)]
            |place| {
                if let Some(ahead) = ranges.get(place + AHEAD) {
                    prefetch(positions.as_ptr().wrapping_add(ahead.start));
                }
                let Range { start, end } = ranges_here[place];
                if start >= end || end >= positions.len() {
                    return None;
                }
                let (position, len) = (positions[start], end - start);
                let rank = Some(position.rank()).filter(|&rank| rank < positions.len())?;
                (round.ranks[place], round.lens[place]) = (rank, len);
                out[place] = A::from_locus(self.leaf(start, rank));
                let open = !position.is_surely_unique(len);
                if len <= S::CAP.into() {
                    self.short.prefetch_line(rank * usize::from(open));
                    return Some(open);
                }

                self.long.prefetch_marks(start * usize::from(open));
                long[longs % ROUND] = place as u8;
                longs += usize::from(open);
                Some(false)
            },
        )?;
        Some((short, List { places: long, len: longs }))
    }

    /// Returns the queries whose depth only the long half can tell.
    #[inline(always)]
    fn short_steps<A: Answer, V: Vectors>(
        &self,
        v: V,
        all: &List,
        ranges: &[Range<usize>],
        round: &mut Round,
        out: &mut [A],
    ) -> Option<List> {
        let (short, Round { ranks, lens, ends, .. }) = (&self.short, round);
        let len = |place: usize| lens[place] as u8;

        let open = List::of(
            all.ahead(|place| short.prefetch_line(ranks[place])),
            #[inline(always)]
            |place| {
                ends[place] = short.in_line(v, ranks[place], len(place))?;
                let open = !ends[place].are_exact();
                short.prefetch_row(ranks[place] * usize::from(open), len(place));
                Some(open)
            },
        )?;
        let open = List::of(
            open.iter(),
            #[inline(always)]
            |place| {
                short.prefetch_minima(ranks[place]);
                Some(!short.in_rows(ranks[place], len(place), &mut ends[place]))
            },
        )?;
        for place in open.iter() {
            short.in_group::<false, V>(v, ranks[place], len(place), &mut ends[place])?;
            short.prefetch_end_lines(&ends[place]);
        }
        for place in open.iter() {
            short.in_end_lines(v, len(place), &mut ends[place])?;
        }
        let deep = List::of(
            all.iter(),
            #[inline(always)]
            |place| {
                let mut locus =
                    Some(ends[place].locus()).filter(|locus| self.is_sound(&locus.ranks))?;
                let deep = A::WITH_DEPTH
                    && !self.add_depth(v, ranges[place].start, len(place), &mut locus)?;
                if A::WITH_DEPTH {
                    self.long.prefetch_marks(ranges[place].start * usize::from(deep));
                }
                out[place] = A::from_locus(locus);
                Some(deep)
            },
        )?;
        deep.iter().for_each(|place| lens[place] = S::CAP.into());
        Some(deep)
    }

    #[inline(always)]
    fn long_steps<A: Answer, V: Vectors>(
        &self,
        v: V,
        all: &List,
        ranges: &[Range<usize>],
        round: &mut Round,
        out: &mut [A],
    ) -> Option<()> {
        let (long, Round { ranks, lens, tails, anchors, shifts, .. }) = (&self.long, round);

        for place in all.ahead(|place| long.prefetch_marks(ranges[place].start)) {
            anchors[place] = long.anchors_up_to(ranges[place].start)?;
            long.prefetch_tails(anchors[place]);
            tails[place] = self.text_len().checked_sub(ranges[place].start + lens[place])?;
        }
        let far = List::of(
            all.iter(),
            #[inline(always)]
            |place| {
                let near = long.near_anchor(v, anchors[place], tails[place])?;
                anchors[place] = near.unwrap_or(anchors[place]);
                long.prefetch_anchor(near.unwrap_or(0));
                Some(near.is_none())
            },
        )?;
        for place in far.iter() {
            anchors[place] = long.far_anchor(v, anchors[place], tails[place])?;
            long.prefetch_tails(anchors[place]);
        }
        for place in far.iter() {
            anchors[place] =
                long.near_anchor(v, anchors[place], tails[place])?.unwrap_or(usize::MAX);
            long.prefetch_anchor(anchors[place]);
        }
        let repeated = List::of(all.iter(), |place| Some(anchors[place] != usize::MAX))?;
        for place in repeated.iter() {
            shifts[place] = long.longest_repeat(anchors[place], tails[place])?;
            long.prefetch_prefixes(&shifts[place]);
        }
        for place in repeated.iter() {
            shifts[place] = long.shortest_prefix(v, shifts[place])?;
            long.prefetch_ranks(&shifts[place], 0);
        }
        for place in repeated.iter() {
            let locus = long.shifted(shifts[place], lens[place], ranks[place])?;
            out[place] = A::from_locus(Some(locus).filter(|locus| self.is_sound(&locus.ranks))?);
        }
        Some(())
    }
}
