//! Many queries at once: the steps of a single query, each taken for a whole round of queries.
//!
//! Each step asks for its memory some queries ahead, so that the misses overlap. What counts then is
//! how many lines are fetched and how many instructions are run. So nothing is fetched on a guess,
//! and each step passes on only the queries that it leaves open.

/// Calls a step in a function of its own, so that it has the registers to itself.
macro_rules! stage {
    ($v:ident, $call:expr) => {
        $v.outlined(
            #[inline(always)]
            || $call,
        )
    };
}

mod list;
mod long;
mod short;

use std::ops::Range;

use succinct_bits::{Sizes, Vectors, Word, prefetch};

use self::list::{List, ROUND};
use self::long::LongRoom;
use self::short::ShortRoom;
use super::AnchoredEngine;
use crate::answer::Answer;
use crate::{Engine, Error, Locus};

/// How many queries ahead the positions are prefetched.
const AHEAD: usize = 48;
/// For fewer queries than this, making room for a round would take longer than answering them singly.
const FEWEST: usize = 4;

/// The queries of a round, by place.
struct Round<'a, W> {
    /// They go on into the later rounds.
    ranges: &'a [Range<usize>],
    ranks: [W; ROUND],
    lens: [W; ROUND],
}

/// What the steps pass on to each other.
struct Room<W> {
    /// The queries that are not known to be unique: the shortest, the other short ones, and the long.
    open: [List; 3],
    short: ShortRoom<W>,
    long: LongRoom<W>,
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
        if ranges.len() < FEWEST {
            for (range, answer) in ranges.iter().zip(out) {
                *answer = A::from_locus(self.locus(range.clone())?);
            }
            return Ok(());
        }
        ranges.iter().take(AHEAD).for_each(|range| self.positions.prefetch(range.start));
        let round = &mut Round { ranges, ranks: [W::new(0); ROUND], lens: [W::new(0); ROUND] };
        let room =
            &mut Room { open: [List::EMPTY; 3], short: ShortRoom::new(), long: LongRoom::new() };
        for (number, out) in out.chunks_mut(ROUND).enumerate() {
            round.ranges = &ranges[number * ROUND..];
            if self.round(v, round, room, out).is_none() {
                let mut ranges = round.ranges.iter().take(ROUND);
                ranges.try_for_each(|range| Error::check_range(range, self.text_len()))?;
                return Err(Error::inconsistent());
            }
        }
        Ok(())
    }

    /// Answers the first of the round's ranges, as many as `out` holds.
    #[inline(always)]
    fn round<A: Answer, V: Vectors>(
        &self,
        v: V,
        round: &mut Round<'_, W>,
        Room { open, short, long }: &mut Room<W>,
        out: &mut [A],
    ) -> Option<()> {
        stage!(v, self.leaves(round, open, out))?;
        let [shortest, shorts, longs] = open;
        self.short_steps(v, round, shortest, shorts, short, out)?;
        if A::WITH_DEPTH {
            for list in [shortest, shorts] {
                stage!(v, self.depths(v, round, list, longs, out))?;
            }
        }
        self.long_steps(v, round, longs, long, out)
    }

    /// Answers every query with its leaf, and lists those that may have another locus.
    #[inline(always)]
    fn leaves<A: Answer>(
        &self,
        round: &mut Round<'_, W>,
        open: &mut [List; 3],
        out: &mut [A],
    ) -> Option<()> {
        open.iter_mut().for_each(List::clear);
        let (count, shortest) = (self.positions.len(), self.short.cuts.usual_limit());
        let (ranges, here) = (round.ranges, round.ranges.get(..out.len().min(ROUND))?);
        for place in 0..here.len() {
            if let Some(later) = ranges.get(place + AHEAD) {
                self.positions.prefetch(later.start);
            }
            // These two may come from another core's cache, too late for the processor's own prefetching.
            prefetch(ranges.as_ptr().wrapping_add(place + 4 * AHEAD));
            prefetch(out.as_ptr().wrapping_add(place + 2 * AHEAD));
            let Range { start, end } = here[place];
            if start >= end || end >= count {
                std::hint::cold_path();
                out[place] = A::from_locus((start == end && end < count).then(|| self.root())?);
                continue;
            }
            let (suffix, len) = (self.positions.at(start)?, end - start);
            let rank = Some(suffix.rank).filter(|&rank| rank < count)?;
            (round.ranks[place], round.lens[place]) = (W::new(rank), W::new(len));
            out[place] = A::from_locus(self.leaf(start, rank));
            let kind = usize::from(len > shortest) + usize::from(len > S::CAP.into());
            open[kind].push_if(len <= suffix.longest_repeat, place);
        }
        Some(())
    }

    /// Puts a finished answer in `out`, unless it shows that the index is damaged.
    #[inline(always)]
    fn put<A: Answer>(&self, out: &mut [A], place: usize, locus: Locus) -> Option<()> {
        put_draft(out, place, self.is_sound(&locus.ranks).then_some(locus)?)
    }

    /// Completes the loci of `shorts`, and adds to `longs` those whose depth does not fit a byte.
    #[inline(always)]
    fn depths<A: Answer, V: Vectors>(
        &self,
        v: V,
        Round { ranges, lens, .. }: &mut Round<'_, W>,
        shorts: &List,
        longs: &mut List,
        out: &mut [A],
    ) -> Option<()> {
        for place in shorts.iter() {
            let (mut locus, start) = (out.get(place)?.to_locus(), ranges.get(place)?.start);
            let is_known = self.add_depth(v, start, lens[place].get() as u8, &mut locus)?;
            (out[place], lens[place]) = (A::from_locus(locus), W::new(S::CAP.into()));
            longs.push_if(!is_known, place);
        }
        Some(())
    }
}

/// Puts an answer in `out` that a later step may have to correct.
#[inline(always)]
fn put_draft<A: Answer>(out: &mut [A], place: usize, locus: Locus) -> Option<()> {
    *out.get_mut(place)? = A::from_locus(locus);
    Some(())
}
