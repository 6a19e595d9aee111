//! The query. Each step is taken for a whole round of substrings, and passes on those that it
//! leaves open.
//!
//! In a round of many, a step asks for its memory some queries ahead, so that the misses overlap.
//! What counts then is how many lines are fetched, so nothing is fetched on a guess. A lone query is
//! a round of one, whose lists compile to branches. It can only wait, so it does guess.

use std::ops::Range;

use succinct_bits::{Sizes, Vectors, Word};

use super::list::List;
use super::long::{AnchorCounts, Long, LongRoom};
use super::round::{Open, Round, Wanted, stage};
use super::short::{Short, ShortRoom, Values};
use crate::engines::answer::Answer;
use crate::engines::engine::Engine;
use crate::error::Error;

/// The most queries in a round.
const ROUND: usize = 512;
/// For fewer queries than this, making room for a round would take longer than answering them singly.
const FEWEST: usize = 4;

/// An engine that puts the halves behind its own way to a suffix's rank.
pub(in crate::engines) trait RankSource: Engine + AnchorCounts {
    type Word: Word;
    type Sizes: Sizes;
    type Values: Values;

    fn short(&self) -> &Short<Self::Word, Self::Sizes, Self::Values>;

    fn long(&self) -> &Long<Self::Word, Self::Sizes>;

    /// Starts loading what the first of a batch's `ranges` need.
    fn look_ahead(&self, ranges: &[Range<usize>]);

    /// Fills `out` with what [`Round::enter`] or [`Round::root`] gives for each of the first ranges.
    fn begin<A: Answer, V: Vectors, const N: usize>(
        &self,
        v: V,
        round: &mut Round<'_, Self::Word, N>,
        open: &mut Open<N>,
        out: &mut [A],
    ) -> Option<()>;

    /// Where no depth is wanted, may find the intervals of some `longs` in its own way, and take them off the list.
    #[inline(always)]
    fn shorten<A: Answer, V: Vectors, const N: usize>(
        &self,
        _: V,
        _: &Round<'_, Self::Word, N>,
        _longs: &mut List<N>,
        _out: &mut [A],
    ) -> Option<()> {
        Some(())
    }
}

/// What the steps pass on to each other.
struct Room<W, const N: usize> {
    open: Open<N>,
    short: ShortRoom<W, N>,
    long: LongRoom<W, N>,
}

impl<W: Word, const N: usize> Room<W, N> {
    #[inline(always)]
    fn new() -> Self {
        Self { open: Open::EMPTY, short: ShortRoom::new(), long: LongRoom::new() }
    }
}

/// Answers the first of the round's ranges, as many as `out` holds.
#[inline(always)]
fn answer_round<E: RankSource, A: Answer, V: Vectors, const N: usize>(
    engine: &E,
    v: V,
    round: &mut Round<'_, E::Word, N>,
    Room { open, short, long }: &mut Room<E::Word, N>,
    out: &mut [A],
) -> Option<()> {
    open.0.iter_mut().for_each(List::clear);
    stage!(v, engine.begin(v, round, open, out))?;
    let [shortest, shorts, longs] = &mut open.0;
    if !(shortest.is_empty() && shorts.is_empty()) {
        engine.short().intervals(v, round, shortest, shorts, short, out)?;
        if A::WITH_DEPTH {
            shorts.append(shortest);
            stage!(v, engine.short().depths(v, round, shorts, longs, out))?;
        }
    }
    if const { !A::WITH_DEPTH } && !longs.is_empty() {
        stage!(v, engine.shorten(v, round, longs, out))?;
    }
    if longs.is_empty() {
        return Some(());
    }
    engine.long().loci(v, round, longs, engine, long, out)
}

#[inline(always)]
pub(in crate::engines) fn answer_one<E: RankSource, A: Answer, V: Vectors>(
    engine: &E,
    v: V,
    range: Range<usize>,
    wanted: Wanted,
) -> Result<A, Error> {
    let (ranges, mut out) = ([range.clone()], [A::default()]);
    let round =
        &mut Round::<_, 1>::new(&ranges, wanted, engine.text_len() + 1, engine.short().shortest());
    let done = answer_round(engine, v, round, &mut Room::new(), &mut out);
    let [answer] = out;
    done.map(|()| answer).ok_or_else(move || fault(&[range], engine.text_len()))
}

#[inline(always)]
pub(in crate::engines) fn answer_all<E: RankSource, A: Answer, V: Vectors>(
    engine: &E,
    v: V,
    ranges: &[Range<usize>],
    out: &mut [A],
    wanted: Wanted,
) -> Result<(), Error> {
    Error::check_batch(ranges.len(), out.len())?;
    if ranges.len() < FEWEST {
        for (range, answer) in ranges.iter().zip(out) {
            *answer = A::from_locus(engine.locus(range.clone())?);
        }
        return Ok(());
    }
    engine.look_ahead(ranges);
    let round = &mut Round::<_, ROUND>::new(
        ranges,
        wanted,
        engine.text_len() + 1,
        engine.short().shortest(),
    );
    let room = &mut Room::new();
    for (number, out) in out.chunks_mut(ROUND).enumerate() {
        round.ranges = &ranges[number * ROUND..];
        if answer_round(engine, v, round, room, out).is_none() {
            return Err(fault(&round.ranges[..out.len()], engine.text_len()));
        }
    }
    Ok(())
}

/// Why a round failed: for a bad range, or else for damage.
#[cold]
fn fault(ranges: &[Range<usize>], text_len: usize) -> Error {
    let bad = ranges.iter().find_map(|range| Error::check_range(range, text_len).err());
    bad.unwrap_or_else(Error::inconsistent)
}
